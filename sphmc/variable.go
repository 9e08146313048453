package sphmc

import (
	"slices"

	"github.com/spheremc/spheremc/internal/variables"
)

// A Variable is an unknown of a model of package model, or something derived from
// those. Each of its entries is a [Quantity], with a name such as b[age] or U[2,1].
type Variable struct {
	Name string

	// Labels has those of the rows of a vector, and then those of the columns of a
	// matrix, whose entries follow column by column. A scalar has none.
	Labels [][]string

	Direction bool // it is a unit vector, or each of its columns is
}

// A Direction summarises a [Variable] that is one, or a column of that.
type Direction struct {
	Name string
	Mean []float64 // a unit vector
	Cone float64   // the angle from Mean, in degrees, within which 95% of the draws lie

	// Axial is true if the sign is free, so that each draw has a random one. Mean and
	// Cone, and the summaries of the coordinates, are then of the draws turned to one side.
	Axial bool
}

// summarise sets the summaries of the quantities, and the directions, from the draws.
func (r *Result) summarise(workers int) {
	shown := r.shown()
	inParallel(len(shown), workers, func(i int) {
		r.Quantities[i].Summary = variables.Summarize(shown[i], r.Quantities[i].Period, len(r.Variables) > 0)
	})
}

// shown returns each quantity's draws, with axes turned to one side, and sets the directions.
func (r *Result) shown() []variables.Series {
	var entries []variables.Series
	for _, q := range r.Quantities {
		entries = append(entries, q.Draws)
	}
	var all []variables.Variable
	for _, v := range r.Variables {
		all = append(all, variables.Variable(v))
	}
	entries, directions := variables.Orient(entries, all)
	r.Directions = nil
	for _, d := range directions {
		r.Directions = append(r.Directions, Direction(d))
	}
	return entries
}

// glance returns the result with a few of a model's many quantities, unsummarised. If
// those alone make a run go on, the rest need no look.
func (r *Result) glance() *Result {
	const few = 8
	part, step := *r, len(r.Quantities)/few
	if len(r.Variables) == 0 || step < 2 {
		return nil
	}
	part.Quantities, part.Variables = nil, []Variable{{}}
	for chunk := range slices.Chunk(r.Quantities, step) {
		part.Quantities = append(part.Quantities, chunk[0])
	}
	return &part
}
