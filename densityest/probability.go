package densityest

import (
	"fmt"
	"math"
	"slices"
	"sort"
	"sync"

	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/sphmc"
	"github.com/spheremc/spheremc/sphmc/diag"
)

// Probability returns the probability of the interval [a, b], in the data's
// units, as an observable. Either end may be infinite, and the part outside the
// domain has none. For periodic data it is the arc from a up to b, which may pass
// the end of the period: from 350 to 10 degrees, or from −10 to 10.
//
// It is the paper's xᵀWx, but costs O(d log d) and needs no matrix: g² is a
// cosine series of degree 2d−2, so a rule with 2d−1 nodes integrates it exactly.
func (m *Model) Probability(a, b float64) (sphmc.Observable, error) {
	lo, hi, err := m.interval(a, b)
	if err != nil {
		return sphmc.Observable{}, err
	}
	weights := m.indicator(lo, hi)
	n := len(weights)
	pool := sync.Pool{New: func() any { return m.transform(n) }}
	return sphmc.Observable{Name: fmt.Sprintf("P(%v to %v)", a, b), Func: m.followLoans(a, b, func(x []float64) float64 {
		t := pool.Get().(*transform)
		g := t.values(x)
		_, sum := simd.Dots(g, g, weights)
		pool.Put(t)
		return sum / float64(n)
	})}, nil
}

// interval returns the ends of [a, b] on the axis.
func (m *Model) interval(a, b float64) (lo, hi float64, err error) {
	if m.periodic && !math.IsInf(a-b, 0) && a != b {
		if lo, hi = m.axis.unit(a), m.axis.unit(b); a > b {
			hi += math.Ceil((a - b) / (m.domain[1] - m.domain[0]))
		}
		if hi-lo > 1e-12 {
			return lo, min(hi, lo+1), nil
		}
	}
	if !(a < b) {
		return 0, 0, fmt.Errorf("densityest: [%v, %v] is not an interval", a, b)
	}
	if lo, hi = max(0, m.axis.unit(a)), min(1, m.axis.unit(b)); lo >= hi {
		return 0, 0, fmt.Errorf("densityest: the interval [%v, %v] lies outside the domain [%v, %v]", a, b, m.domain[0], m.domain[1])
	}
	return lo, hi, nil
}

// indicator returns, at the nodes of a rule, the series of the indicator of
// [lo, hi] up to the degree of g².
func (b basis) indicator(lo, hi float64) []float64 {
	series := make([]float64, 2*b.frequency(b.dim-1)+1)
	series[0] = hi - lo
	if b.periodic {
		for k := 1; k < len(series); k += 2 {
			w := math.Pi * float64(k+1)
			series[k], series[k+1] = math.Sqrt2*(math.Cos(w*lo)-math.Cos(w*hi))/w, math.Sqrt2*(math.Sin(w*hi)-math.Sin(w*lo))/w
		}
		return basis{len(series), true}.transform(powerOfTwo(2 * len(series))).values(series)
	}
	for k := 1; k < len(series); k++ {
		w := math.Pi * float64(k)
		series[k] = 2 * (math.Sin(w*hi) - math.Sin(w*lo)) / w
	}
	weights := make([]float64, powerOfTwo(len(series)))
	simd.NewCosine(len(weights)).Eval(weights, series)
	return weights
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
	if lo, hi, _ := m.interval(a, b); hi-lo > 1-1e-14 { // the draws would be rounding error
		return Probability{Mean: 1, Lower: 1, Upper: 1, Reliable: e.Reliable}, nil
	}
	p := summarise(e.Run, e.Reliable, sphmc.Observable{Name: o.Name, Func: func(x []float64) float64 { return max(0, min(1, o.Func(x))) }})
	p.Notes = m.cutCells(a, b, p.SD)
	count := m.headcount(a, b, p.Mean)
	count.judge(&p, "interval")
	_, fitted := m.axis.(*warp) // the paper's model and the first release's keep their own intervals
	widened := fitted && (count.share() < p.Lower || count.share() > p.Upper)
	if widened {
		count.widen(&p)
	}
	switch s := m.sample; {
	case !m.periodic && (a > s.cells[len(s.cells)-1].hi || b < s.cells[0].lo):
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
func summarise(run *sphmc.Result, reliable bool, o sphmc.Observable) Probability {
	draws := make([][]float64, len(run.Chains))
	for c, chain := range run.Chains {
		for _, x := range chain.States {
			draws[c] = append(draws[c], o.Func(x))
		}
	}
	s, all := diag.Summarize(draws), slices.Concat(draws...)
	slices.Sort(all)
	p := Probability{Mean: s.Mean, SD: s.SD, MCSE: s.MCSE, Reliable: (s.Reliable || s.Constant) && reliable}
	p.Lower, p.Upper = credible(all, level)
	for _, w := range s.Warnings {
		p.Warnings = append(p.Warnings, o.Name+": "+w)
	}
	return p
}

// cutCells returns a note if a or b is a rounded value, and the part of its cell
// that [a, b] leaves out matters beside the standard deviation sd.
func (m *Model) cutCells(a, b, sd float64) []string {
	s, whole, left := m.sample, [2]float64{a, b}, 0.0
	if s.rounding == 0 {
		return nil
	}
	for end, y := range whole {
		shift := 0.0
		if period := m.domain[1] - m.domain[0]; m.periodic && !math.IsInf(y, 0) {
			shift = period * math.Floor((y-m.domain[0])/period)
		}
		y -= shift
		i := sort.Search(len(s.cells), func(i int) bool { return s.cells[i].hi > y })
		if i == len(s.cells) || math.Abs(s.cells[i].value-y) > (s.cells[i].hi-s.cells[i].lo)/100 {
			continue
		}
		c := s.cells[i]
		edge := [2]float64{c.lo, c.hi}[end]
		whole[end] = edge + shift
		if c.lo < c.hi {
			left += c.count / s.n * math.Abs(edge-y) / (c.hi - c.lo)
		}
	}
	if left < sd/2 {
		return nil
	}
	show := func(y float64) string { return m.show(y, s.rounding/1000) }
	return []string{fmt.Sprintf("the ends of [%s, %s] cut through rounding cells, so this is the probability of a value before it is rounded; "+
		"for that of a recorded value from %[1]s to %[2]s, which is about %.2g more, give the interval %s,%s", show(a), show(b), left, show(whole[0]), show(whole[1]))}
}
