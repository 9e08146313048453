// Package signs removes the random signs from the states of a run in which x
// and −x are equally probable. Those signs make every coordinate look like
// white noise about zero, however badly the chains mix.
package signs

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Align returns a copy of the states, by chain, in which each is x or −x,
// whichever points along the [Reference]. All chains share that, so chains in
// different modes still disagree.
func Align(chains [][][]float64) [][][]float64 {
	reference := Reference(chains)
	aligned := make([][][]float64, len(chains))
	for c, states := range chains {
		aligned[c] = make([][]float64, len(states))
		for i, x := range states {
			aligned[c][i] = floats.ScaleTo(make([]float64, len(x)), Of(x, reference), x)
		}
	}
	return aligned
}

// Of returns the sign, 1 or −1, that turns x along the reference.
func Of(x, reference []float64) float64 {
	if floats.Dot(x, reference) < 0 {
		return -1
	}
	return 1
}

// Reference returns a unit vector r at which Σ|x·r| has a local maximum, with
// its largest coordinate positive. For one mode that is its axis. Unlike the
// principal axis, it leaves no other mode at right angles, where the sign would
// stay random. It is nil if there are no states.
func Reference(chains [][][]float64) []float64 {
	const enough, rounds = 4000, 100
	var some [][]float64
	for _, states := range chains {
		for i := 0; i < len(states); i += 1 + len(states)*len(chains)/enough {
			some = append(some, states[i])
		}
	}
	if len(some) == 0 || len(some[0]) == 0 {
		return nil
	}
	r := make([]float64, len(some[0]))
	some = slices.DeleteFunc(some, func(x []float64) bool { return math.IsNaN(0 * floats.Sum(x)) })
	for _, x := range some {
		floats.AddScaled(r, Of(x, r), x)
	}
	for range rounds {
		next := make([]float64, len(r))
		for _, x := range some {
			floats.AddScaled(next, Of(x, r), x)
		}
		if slices.Equal(next, r) {
			break
		}
		r = next
	}
	if norm := floats.Norm(r, 2); norm > 0 {
		floats.Scale(math.Copysign(1/norm, floats.Max(r)+floats.Min(r)), r)
	}
	return r
}
