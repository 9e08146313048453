package sphmc

import (
	"fmt"
	"math"
	"slices"

	"github.com/spheremc/spheremc/sphmc/diag"
)

// Every monitor must meet these. The bound on R-hat is looser than that for a
// quantity of interest, because ten monitors have ten chances of a false alarm.
const (
	monitorRHat        = 1.05
	monitorESS         = 100
	monitorESSPerChain = 50
)

// judge adds to each quantity's own verdict the reasons to distrust the whole run.
func (r *run) judge(res *Result) {
	doubts := []string{r.plan.bias, res.divergenceDoubt(), r.slowMonitor(), r.missedAntipode()}
	doubts = slices.DeleteFunc(doubts, func(s string) bool { return s == "" })
	res.Reliable, res.Warnings = true, slices.Clone(doubts)
	for i := range res.Quantities {
		q := &res.Quantities[i]
		for _, w := range q.Warnings {
			res.Warnings = append(res.Warnings, q.Name+": "+w)
		}
		q.Warnings = append(q.Warnings, doubts...)
		q.Reliable = q.Reliable && len(doubts) == 0
		res.Reliable = res.Reliable && q.Reliable
	}
}

func (r *run) monitorSeries(i int) (series [][]float64, lo, hi float64) {
	lo, hi = math.Inf(1), math.Inf(-1)
	for _, c := range r.chains {
		s := c.record.monitors.series[i]
		series, lo, hi = append(series, s), min(lo, slices.Min(s)), max(hi, slices.Max(s))
	}
	return series, lo, hi
}

// slowMonitor describes the worst of the monitors that have not mixed.
func (r *run) slowMonitor() string {
	needed := max(monitorESS, monitorESSPerChain*len(r.chains))
	worst, message := math.Inf(1), ""
	for i := range r.chains[0].record.monitors.series {
		series, lo, hi := r.monitorSeries(i)
		if i < firstAxisMonitor && nearlyEqual(lo, hi) {
			continue // constant by construction, as for Φ = 0 or C = I
		}
		s := diag.Summarize(series)
		if math.IsNaN(s.BulkESS) {
			return fmt.Sprintf("the chains are too short or have not moved: %s has no effective sample size", monitorName(i))
		}
		if (s.BulkESS < float64(needed) || s.RHat > monitorRHat) && s.BulkESS < worst {
			worst = s.BulkESS
			message = fmt.Sprintf("the chains have not mixed: %s has ESS %.0f and R-hat %.2f, and needs at least %d and at most %.2f; run longer or use another sampler",
				monitorName(i), s.BulkESS, s.RHat, needed, monitorRHat)
		}
	}
	return message
}

// missedAntipode looks for the failure that R-hat cannot see and that a
// symmetric prior invites: all chains stayed on one side, and the other side
// is about as probable.
func (r *run) missedAntipode() string {
	if r.model.target.Symmetric {
		return ""
	}
	oneSided := false
	for i := firstAxisMonitor; i < len(r.chains[0].record.monitors.series); i++ {
		_, lo, hi := r.monitorSeries(i)
		oneSided = oneSided || lo > 0 || hi < 0
	}
	if !oneSided || len(r.chains[0].record.potential) < monitorESS {
		return ""
	}
	const negligible = 5 // a mode under e⁻⁵ of the mass is let pass
	for _, c := range r.chains {
		if c.guard(func() { c.antipodalPotential() }) != nil || c.y.phi > c.x.phi+negligible {
			return ""
		}
	}
	return "the chains stayed near x and never visited −x, which is not much less probable; if the two are equally probable, declare the target Symmetric"
}
