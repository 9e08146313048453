package densityest

import (
	"fmt"
	"slices"

	"github.com/spheremc/spheremc/densityest/internal/line"
	"github.com/spheremc/spheremc/sphmc"
	"github.com/spheremc/spheremc/sphmc/diag"
)

// Probability returns the probability of the interval [a, b], in the data's
// units, as an observable. Either end may be infinite, and the part outside the
// domain has none. For periodic data it is the arc from a up to b, which may pass
// the end of the period: from 350 to 10 degrees, or from −10 to 10.
func (m *Model) Probability(a, b float64) (sphmc.Observable, error) {
	if err := line.CheckInterval(m.domain, m.opts.Periodic, a, b); err != nil {
		return sphmc.Observable{}, fmt.Errorf("densityest: %w", err)
	}
	return sphmc.Observable{Name: fmt.Sprintf("P(%v to %v)", a, b), Func: m.fit.Follow(func(fit *line.Model) func([]float64) float64 {
		f, _ := fit.Probability(a, b)
		return f
	})}, nil
}

// A Probability is the posterior of the probability of an interval.
type Probability struct {
	Mean, SD     float64
	MCSE         float64 // the Monte Carlo standard error of Mean
	Lower, Upper float64 // a 95% credible interval with equal tails, unless it was widened

	// Reliable is false if the estimate as a whole is not, or for the further
	// reasons in Warnings.
	Reliable bool
	Warnings []string
	Doubts   []diag.Doubt // the same, as values

	// Notes says if the answer may not be to the question that was meant.
	Notes []string
}

// Probability returns the posterior of the probability of [a, b], from the kept
// states. The interval is as for [Model.Probability]. If the share of the data in
// it lies outside the credible interval, that is widened to take in the one of a
// plain count, and a note says so. That of [Paper] never is.
func (e *Estimate) Probability(a, b float64) (Probability, error) {
	m := e.Model
	o, err := m.Probability(a, b)
	if err != nil {
		return Probability{}, err
	}
	fit, _ := m.fit.Own() // which has been sampled
	f, whole := fit.Probability(a, b)
	if whole { // the draws would be rounding error
		return Probability{Mean: 1, Lower: 1, Upper: 1, Reliable: e.Reliable}, nil
	}
	p := summarise(e.Run, e.Reliable, o.Name, func(x []float64) float64 { return max(0, min(1, f(x))) })
	p.Notes = m.cutCells(fit, a, b, p.SD)
	count := headcount{of: "values"}
	count.inside, count.n = fit.Count(a, b, p.Mean)
	count.judge(&p, "interval")
	// The paper's model and the first release's keep their own intervals.
	widened := fit.Warped() && (count.share() < p.Lower || count.share() > p.Upper)
	if widened {
		count.widen(&p)
	}
	switch s := m.sample; {
	case !fit.Periodic && (a > s.Cells[len(s.Cells)-1].Hi || b < s.Cells[0].Lo):
		_, most, _ := count.interval()
		p.Notes = append(p.Notes, fmt.Sprintf("the interval lies beyond all the data, so its probability rests on the fitted tail and on the domain; "+
			"the data alone say only that it is under about %.2g", most))
	case widened:
		p.Notes = append(p.Notes, fmt.Sprintf("the estimate is smoother than the data in the interval, which holds %s; "+
			"so the credible interval is widened to take in that of a plain count", showShares(count.share(), p.Mean, "values")))
	}
	return p, nil
}

// summarise returns the posterior of a function of the kept states.
func summarise(run *sphmc.Result, reliable bool, name string, f func(x []float64) float64) Probability {
	draws := make([][]float64, len(run.Chains))
	for c, chain := range run.Chains {
		for _, x := range chain.States {
			draws[c] = append(draws[c], f(x))
		}
	}
	s, all := diag.Summarize(draws), slices.Concat(draws...)
	slices.Sort(all)
	p := Probability{Mean: s.Mean, SD: s.SD, MCSE: s.MCSE, Reliable: (s.Reliable || s.Constant) && reliable}
	p.Lower, p.Upper = line.Credible(all, level)
	for _, d := range s.Doubts {
		d.Quantity = name
		p.Warnings, p.Doubts = append(p.Warnings, d.String()), append(p.Doubts, d)
	}
	return p
}

func (p *Probability) distrust(d diag.Doubt) {
	p.Reliable, p.Warnings, p.Doubts = false, append(p.Warnings, d.String()), append(p.Doubts, d)
}

// cutCells returns a note if a or b is a rounded value, and the part of its cell
// that [a, b] leaves out matters beside the standard deviation sd.
func (m *Model) cutCells(fit *line.Model, a, b, sd float64) []string {
	whole, left := fit.Uncut(a, b)
	if m.sample.Width == 0 || left < sd/2 {
		return nil
	}
	show := func(y float64) string { return m.show(y, m.sample.Width/1000) }
	return []string{fmt.Sprintf("the ends of [%s, %s] cut through rounding cells, so this is the probability of a value before it is rounded; "+
		"for that of a recorded value from %[1]s to %[2]s, which is about %.2g more, give the interval %s,%s", show(a), show(b), left, show(whole[0]), show(whole[1]))}
}
