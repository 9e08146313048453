package sphmc

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/spheremc/spheremc/internal/advice"
	"github.com/spheremc/spheremc/sphmc/diag"
	"github.com/spheremc/spheremc/sphmc/internal/explore"
	"github.com/spheremc/spheremc/sphmc/internal/verdict"
)

// judge adds to each quantity's own verdict the reasons to distrust the whole
// run, unless the run is to go on, which it reports.
func (r *run) judge(res *Result) (more bool) {
	if part := res.glance(); part != nil && r.judge(part) {
		return true
	}
	res.summarise(r.settings.Workers)
	recorded := r.recorded(res)
	doubts := slices.Concat(r.ownDoubts(), recorded.Doubts())
	r.doubts = doubts
	more, stopped := r.length.decide(res, doubts)
	if more {
		return true
	}
	if r.explorer != nil {
		r.describeSearch(res, recorded)
	}
	var whole []diag.Doubt
	for i := range doubts {
		if d := &doubts[i]; !math.IsInf(d.Shortfall, 1) && d.Advice == (advice.Advice{}) {
			d.Advice = r.advice(d.Shortfall * float64(res.Draws))
		}
		whole = append(whole, doubts[i].Doubt)
	}
	res.Reliable, res.Doubts = len(whole) == 0, slices.Concat(whole, stopped)
	for i := range res.Quantities {
		q := &res.Quantities[i]
		for _, d := range q.Doubts {
			d.Quantity = q.Name
			res.Doubts = append(res.Doubts, d)
		}
		q.Doubts = append(q.Doubts, whole...)
		q.Reliable, q.Warnings = q.Reliable && len(whole) == 0, diag.Warnings(q.Doubts)
		res.Reliable = res.Reliable && (q.Reliable || q.Constant)
	}
	res.Warnings = diag.Warnings(res.Doubts)
	return false
}

// ownDoubts returns those that come from how the run was made.
func (r *run) ownDoubts() (doubts []verdict.Doubt) {
	if r.plan.bias != "" {
		doubts = append(doubts, verdict.Lasting(diag.Biased, r.plan.bias, advice.Advice{}))
	}
	e := r.explorer
	if e != nil && !e.Tempered() && !e.Exhausted() {
		doubts = append(doubts, verdict.Lasting(diag.MissedMode, fmt.Sprintf("the search was still finding new peaks after %d descents, so a heavier mode may be missing", e.Descents()),
			advice.RaiseSearch.By(strconv.Itoa(10*e.Descents()))))
	}
	if slices.ContainsFunc(r.chains, func(c *chain) bool { return c.ladder != nil && len(c.ladder.Witness) > 0 }) {
		doubts = append(doubts, verdict.Lasting(diag.Biased, "the potential seemed to keep its value under a change of sign or order, and the chains relied on that, but it does not everywhere",
			advice.To(advice.FindException)))
	}
	return doubts
}

// advice says what to do about chains that would need about so many draws.
func (r *run) advice(draws float64) advice.Advice {
	twice := func(unit float64) string { return fmt.Sprintf("%.0f", math.Ceil(2*draws/unit)*unit) }
	switch {
	case r.explorer == nil && r.model.target.Rugged && !r.length.fixed:
		return advice.RaiseMaxDraws.By(twice(1e3))
	case r.explorer == nil:
		return advice.To(advice.UseAuto)
	case r.length.fixed || r.explorer.Warmup > 0 && r.explorer.Warmup < explore.NominalSlice:
		return advice.To(advice.LeaveUnset)
	case draws <= hopeless*float64(r.length.most):
		return advice.RaiseMaxDraws.By(twice(1e5))
	case r.explorer.LacksGradient():
		return advice.To(advice.GiveGradient)
	}
	return advice.LongerWarmup.By(strconv.Itoa(10 * r.warmup()))
}

func (r *run) recorded(res *Result) (v verdict.Run) {
	potential := verdict.Series{Name: "the potential"}
	for _, c := range r.chains {
		potential.Draws = append(potential.Draws, c.record.potential)
		v.Monitors, v.Divergent = append(v.Monitors, &c.record.monitors), append(v.Divergent, c.record.divergent)
	}
	v.Series = []verdict.Series{potential}
	for _, q := range res.Quantities {
		v.Series = append(v.Series, verdict.Series{Name: q.Name, Draws: q.Draws})
	}
	if e := r.explorer; e != nil {
		v.Tempered = e.Tempered()
		for _, m := range e.Modes() {
			v.Modes = append(v.Modes, m.Bounds)
		}
		for _, c := range r.chains {
			v.Labels, v.Trips = append(v.Labels, c.labels), v.Trips+c.ladder.Trips
		}
	}
	if !r.model.Symmetric && (r.explorer == nil || !r.explorer.Folded()) {
		v.Antipodes = r.antipodes
	}
	return v
}

// antipodes returns the largest rise of Φ from a chain's state x to −x.
func (r *run) antipodes() float64 {
	rise := math.Inf(-1)
	for _, c := range r.chains {
		w := c.walker
		if c.guard(func() { rise = max(rise, w.Antipode().Phi-w.X.Phi) }) != nil {
			return math.Inf(1)
		}
	}
	return rise
}
