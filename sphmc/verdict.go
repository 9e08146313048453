package sphmc

import (
	"math"
	"slices"

	"github.com/spheremc/spheremc/sphmc/internal/verdict"
)

// judge adds to each quantity's own verdict the reasons to distrust the whole run.
func (r *run) judge(res *Result) {
	doubts := r.recorded(res).Doubts()
	if r.plan.bias != "" {
		doubts = slices.Insert(doubts, 0, r.plan.bias)
	}
	res.Reliable, res.Warnings = true, append([]string{}, doubts...)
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
	if !r.model.Symmetric {
		v.Antipodes = r.antipodes
	}
	return v
}

// antipodes returns the largest rise of Φ from a chain's state x to −x.
func (r *run) antipodes() float64 {
	rise := math.Inf(-1)
	for _, c := range r.chains {
		w := c.walker
		if c.guard(func() { rise = max(rise, w.Propose(-1, 0, &w.X).Phi-w.X.Phi) }) != nil {
			return math.Inf(1)
		}
	}
	return rise
}
