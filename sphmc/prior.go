package sphmc

import (
	"fmt"
	"math/rand/v2"

	"github.com/spheremc/spheremc/sphmc/internal/space"
)

// A Prior is the reference measure of a [Target]. On the sphere it is an
// [*ACG], a [*FisherBingham] (Bingham and von Mises–Fisher included) or a
// [*SurfaceDensity]. A [*Gaussian] prior puts the target on all of ℝᵈ.
type Prior interface {
	// Dim returns d, the number of coordinates of a state.
	Dim() int
	law() law
}

// law is what a chain needs to know of a prior.
type law struct {
	cov     *space.Covariance
	mean    []float64 // of an ambient prior, or nil
	ambient bool      // N(0, C) itself, not its projection

	// A prior other than ACG(C) gives its log-density with respect to surface
	// measure, up to a constant, and C is a reference that resembles it.
	logDensity space.Function
	logNorm    float64                        // of logDensity, or NaN if it is not known
	start      func(rng *rand.Rand) []float64 // nil for a draw from N(0, C)
}

// mustHaveLength panics, as gonum does, when a caller mixes up dimensions.
func mustHaveLength(x []float64, d int) {
	if len(x) != d {
		panic(fmt.Sprintf("sphmc: a vector of length %d was given to a distribution of dimension %d", len(x), d))
	}
}
