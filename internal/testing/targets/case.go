// Package targets is a catalogue of posteriors whose answers are known without
// MCMC: from closed forms, quadrature or importance sampling.
//
// The prior is uniform on the sphere unless a case says otherwise, and the last
// number in most names is the dimension d. Formulas count coordinates from 1,
// and code from 0.
package targets

import (
	"fmt"

	"github.com/spheremc/spheremc/sphmc"
)

// A Kind says what a sampler with default settings owes a case.
type Kind int

// The kinds of case.
const (
	Solvable  Kind = iota // must be right and reliable
	Flaggable             // must be right, or flagged as unreliable
	Needle                // must be right given more search, or a start in each mode
)

func (k Kind) String() string {
	switch k {
	case Solvable:
		return "solvable"
	case Flaggable:
		return "flaggable"
	case Needle:
		return "needle"
	}
	return fmt.Sprintf("Kind(%d)", int(k))
}

// A Case is a posterior with its answers.
type Case struct {
	Name string
	Kind Kind

	// Target has its Gradient if there is one. It is never Symmetric and has no Start.
	Target sphmc.Target

	// Observe holds 1 to 4 quantities. Truth holds their posterior means and then
	// those of the target's Parameters, as a result's Quantities do. A mean may be
	// +Inf, or NaN if unknown. TruthSE holds their standard errors, 0 if exact.
	Observe        []sphmc.Observable
	Truth, TruthSE []float64

	// LogZ is log E[exp(−Φ)] under the normalised prior, or NaN if unknown.
	LogZ, LogZSE float64

	// Weights holds the masses of well-separated modes in decreasing order, or
	// is nil. Mirror images, under changes of sign or of order, count as one.
	Weights []float64

	// Peaks holds a point in each mode, or is nil. It lists both of two mirror
	// images, so it need not line up with Weights.
	Peaks [][]float64
}

// observe adds a quantity whose mean is known exactly.
func (c *Case) observe(o sphmc.Observable, truth float64) { c.observeWithin(o, estimate{truth, 0}) }

func (c *Case) observeWithin(o sphmc.Observable, truth estimate) {
	c.Observe = append(c.Observe, o)
	c.Truth, c.TruthSE = append(c.Truth, truth.value), append(c.TruthSE, truth.se)
}

// unknown adds a Parameter whose mean is known exactly. It comes after the last observable.
func (c *Case) unknown(name string, prior sphmc.ScalarPrior, truth float64) {
	c.Target.Parameters = append(c.Target.Parameters, sphmc.Parameter{Name: name, Prior: prior})
	c.Truth, c.TruthSE = append(c.Truth, truth), append(c.TruthSE, 0)
}

// An estimate is a Monte Carlo result and its standard error.
type estimate struct{ value, se float64 }

// store adds quantities and log Z from a long run of importance sampling.
func (c *Case) store(results []estimate, observe ...sphmc.Observable) {
	c.LogZ, c.LogZSE = results[0].value, results[0].se
	c.Observe = append(c.Observe, observe...)
	for _, r := range results[1:] {
		c.Truth, c.TruthSE = append(c.Truth, r.value), append(c.TruthSE, r.se)
	}
}
