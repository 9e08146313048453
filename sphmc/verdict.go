package sphmc

import (
	"fmt"
	"math"
	"slices"

	"github.com/spheremc/spheremc/sphmc/internal/explore"
	"github.com/spheremc/spheremc/sphmc/internal/verdict"
)

// judge adds to each quantity's own verdict the reasons to distrust the whole
// run, unless the run is to go on, which it reports.
func (r *run) judge(res *Result) (more bool) {
	recorded := r.recorded(res)
	doubts := slices.Concat(r.ownDoubts(), recorded.Doubts())
	r.doubts = doubts
	more, note := r.length.decide(res, doubts)
	if more {
		return true
	}
	if r.explorer != nil {
		r.describeSearch(res, recorded)
	}
	for i, d := range doubts {
		if !math.IsInf(d.Shortfall, 1) {
			doubts[i].Text += "; " + r.advice(d.Shortfall*float64(res.Draws))
		}
	}
	texts := verdict.Texts(doubts)
	res.Reliable, res.Warnings = len(doubts) == 0, slices.Clone(texts)
	if note != "" {
		res.Warnings = append(res.Warnings, note)
	}
	for i := range res.Quantities {
		q := &res.Quantities[i]
		for _, w := range q.Warnings {
			res.Warnings = append(res.Warnings, q.Name+": "+w)
		}
		q.Warnings = append(q.Warnings, texts...)
		q.Reliable = q.Reliable && len(doubts) == 0
		res.Reliable = res.Reliable && (q.Reliable || q.Constant)
	}
	return false
}

// ownDoubts returns those that come from how the run was made.
func (r *run) ownDoubts() (doubts []verdict.Doubt) {
	if r.plan.bias != "" {
		doubts = append(doubts, verdict.Lasting(r.plan.bias))
	}
	e := r.explorer
	if e != nil && !e.Tempered() && !e.Exhausted() {
		doubts = append(doubts, verdict.Lasting(fmt.Sprintf("the search was still finding new peaks after %d descents, so a heavier mode may be missing; "+
			"raise Search to %d, or give a Start near the mode that you expect", e.Descents(), 10*e.Descents())))
	}
	if slices.ContainsFunc(r.chains, func(c *chain) bool { return c.ladder != nil && len(c.ladder.Witness) > 0 }) {
		doubts = append(doubts, verdict.Lasting("the potential seemed to keep its value under a change of sign, and the chains relied on that, but it does not everywhere; "+
			"raise Search or Warmup, so that the exception is found in time"))
	}
	return doubts
}

// advice says what to do about chains that would need about so many draws.
func (r *run) advice(draws float64) string {
	switch {
	case r.explorer == nil && r.model.target.Rugged && !r.length.fixed:
		return fmt.Sprintf("raise MaxDraws to %.0f or more", math.Ceil(2*draws/1e3)*1e3)
	case r.explorer == nil:
		return "run longer, or use the sampler auto with its default length"
	case r.length.fixed || r.explorer.Warmup > 0 && r.explorer.Warmup < explore.NominalSlice:
		return "leave the warm-up and the draws unset, so that auto takes what it needs"
	case draws <= hopeless*float64(r.length.most):
		return fmt.Sprintf("raise MaxDraws to %.0f or more", math.Ceil(2*draws/1e5)*1e5)
	case r.explorer.LacksGradient():
		return "give the target a Gradient"
	}
	return fmt.Sprintf("set Warmup to %d for closer fits, give a Start in each mode that you know of, or make the potential less sharp", 10*r.warmup())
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
