package fitted

import (
	"github.com/spheremc/spheremc/internal/variables"
)

// A Graph is a model whose unknowns are functions of the target's x and parameters.
// A run records its variables in their place.
type Graph struct {
	Digest    string // of all that can be read of the model
	Variables []variables.Variable
	Periods   []float64 // by entry

	// Values sets the entries of all the variables, given x and the parameters.
	Values func(entries, x []float64)

	// LogLikelihood returns that of each datum, given those entries.
	LogLikelihood func(entries []float64) []float64

	// Explain says why the potential is NaN at its argument.
	Explain func(u []float64) string

	Cones []Cone

	// Sparse says that coefficients have scales of their own, as under a horseshoe prior. Each
	// choice of the large ones is then a shallow peak, and trajectories cross between those.
	Sparse bool
}

// Identify returns the digest of a *model.Model, and the functions and priors in it
// that the digest cannot read, or else the model's first mistake.
var Identify func(model any) (digest string, opaque []any, err error)

// A Cone is the part from ≤ i < to of an ambient x, whose length the model ignores.
type Cone struct {
	From, To int
	Surface  bool // its direction's prior is not the projection of the Gaussian
}

// A Vector is a prior of package sphmc: that of Scale·Colour(z) + Mean for a
// standard normal z, or of its direction.
type Vector struct {
	SD           []float64 // of Colour(z) along its axes, falling from 1
	Scale        float64
	Mean         []float64 // or nil
	Ambient      bool
	Colour, Back func(dst, src []float64) // the second is the transpose

	// A prior on the sphere that is not that one has a log-density, whose gradient may be nil.
	LogDensity func(x []float64) float64
	Gradient   func(grad, x []float64)
	LogNorm    float64 // NaN if it is not known
}

// VectorOf opens a sphmc.Prior. SD is nil if that was not made by a constructor.
var VectorOf func(prior any) Vector

// A Scalar is a sphmc.ScalarPrior, as a function of a standard normal whose law
// a potential corrects. Each function returns its slope too.
type Scalar struct {
	Value, Correction func(t float64) (value, slope float64)
}

// ScalarOf opens one, or says what is wrong with it.
var ScalarOf func(prior any) (Scalar, error)

// Summarise sets the summaries and directions of a *sphmc.Result from its draws. Shown
// returns those draws by quantity, with axes turned to one side.
var (
	Summarise func(result any)
	Shown     func(result any) []variables.Series
)
