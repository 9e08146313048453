// Package amend changes a finished run's verdict in all the places that hold it.
// It returns copies, which share the draws.
package amend

import (
	"slices"

	"github.com/spheremc/spheremc/internal/advice"
	"github.com/spheremc/spheremc/sphmc"
	"github.com/spheremc/spheremc/sphmc/diag"
)

// Distrust adds a model's doubts, which spoil every estimate of the run. They go first.
func Distrust(res *sphmc.Result, doubts ...diag.Doubt) *sphmc.Result {
	return each(res, func(reliable *bool, own []diag.Doubt) []diag.Doubt {
		*reliable = *reliable && len(doubts) == 0
		return slices.Concat(doubts, own)
	})
}

// Reword puts the run's advice in a door's words.
func Reword(res *sphmc.Result, w advice.Wording) *sphmc.Result {
	return each(res, func(_ *bool, own []diag.Doubt) []diag.Doubt { return Doubts(own, w) })
}

// Doubts returns the doubts with their advice in a door's words.
func Doubts(doubts []diag.Doubt, w advice.Wording) []diag.Doubt {
	doubts = slices.Clone(doubts)
	for i := range doubts {
		doubts[i].Advice = w.Of(doubts[i].Advice)
	}
	return doubts
}

func each(res *sphmc.Result, change func(reliable *bool, own []diag.Doubt) []diag.Doubt) *sphmc.Result {
	apply := func(reliable *bool, doubts *[]diag.Doubt, warnings *[]string) {
		own := slices.Clone(*doubts)
		for _, w := range (*warnings)[min(len(own), len(*warnings)):] { // which a user has added
			own = append(own, diag.Doubt{Finding: w})
		}
		*doubts = change(reliable, own)
		*warnings = diag.Warnings(*doubts)
	}
	out := *res
	apply(&out.Reliable, &out.Doubts, &out.Warnings)
	out.Quantities = slices.Clone(res.Quantities)
	for i := range out.Quantities {
		q := &out.Quantities[i]
		apply(&q.Reliable, &q.Doubts, &q.Warnings)
	}
	if res.Evidence != nil {
		e := *res.Evidence
		apply(&e.Reliable, &e.Doubts, &e.Warnings)
		out.Evidence = &e
	}
	return &out
}
