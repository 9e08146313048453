package sphmc

import (
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/internal/fitted"
)

// A Target is the distribution proportional to exp(−Potential(Map·x)) Prior(dx).
//
// Its functions must be deterministic, and must neither change nor keep their
// argument. Chains call them concurrently, unless they come from PerChain.
type Target struct {
	Prior Prior

	// Map is an optional matrix with one column per coordinate. If the
	// potential begins with a product Map·x, declare it here: the products of
	// many steps are then computed at once, several times faster.
	Map mat.Matrix

	// Potential is Φ, the negative log-likelihood, as a function of u = Map·x,
	// or of x if there is no Map. +Inf excludes a point and NaN is an error.
	// Nil means Φ = 0.
	Potential func(u []float64) float64

	// Gradient, which is optional and enables [HMC], sets grad to ∂Φ/∂u.
	// [CheckGradient] tests it.
	Gradient func(grad, u []float64)

	// PerChain takes the place of Potential and Gradient when they need
	// scratch space. Each chain calls it for a private pair; gradient may be nil.
	PerChain func() (potential func(u []float64) float64, gradient func(grad, u []float64))

	// Parameters are unknown scalars, which are sampled together with x. Their
	// values follow, in this order, at the end of every argument of Potential,
	// Gradient, Pointwise and an observable; grad has room for them too. Each is
	// also a quantity of the result, after the observables.
	Parameters []Parameter

	// NonNegative excludes every x at which Map·x has a negative entry. [Auto]
	// then finds a start itself, and bounces off those walls.
	NonNegative bool

	// Pointwise, which is optional, returns the log-likelihood of each datum at
	// u, for [Settings.LogLikelihood].
	Pointwise func(u []float64) []float64

	// Symmetric declares that x and −x are equally probable. A chain then
	// needs to find only one of the two, and reports each new state with a
	// random sign.
	Symmetric bool

	// Rugged declares that the potential has countless shallow minima, as that of
	// a level set in the plane does. A search would never be done with them, so
	// [Auto] makes none, unless the settings ask for Search or Evidence. It then
	// often calls Gradient right after Potential at one point, so a cache pays.
	Rugged bool

	// Start returns a first state, which is normalised if the prior is on the
	// sphere. It is called again while Φ is +Inf there. Nil means a draw from
	// the prior. Values of the parameters may follow; if not, they are drawn.
	Start func(rng *rand.Rand) []float64

	fitted  fitted.Model
	earlier earlierRun
}

// An Observable is a quantity of interest. It is recorded at every draw, so
// that states need not be kept.
type Observable struct {
	Name string

	// Func returns the quantity at the state x. Chains call it concurrently.
	Func func(x []float64) float64

	// Mapped makes Func receive Map·x, which the chain already has, instead of x.
	Mapped bool

	// Period, such as 360 or 2π, makes the quantity an angle. See [Quantity.Period].
	Period float64
}
