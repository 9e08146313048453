package sphmc

import (
	"errors"
	"math"

	"github.com/spheremc/spheremc/sphmc/internal/numeric"
	"github.com/spheremc/spheremc/sphmc/internal/space"
)

// SurfaceDensity is any distribution on the sphere, given by its log-density.
type SurfaceDensity struct {
	of law
}

// NewSurfaceDensity returns the distribution with the given log-density with
// respect to surface measure, up to a constant; −Inf excludes a point. The
// gradient, which may be nil, sets grad to the log-density's gradient in ℝᵈ.
// Both are held to the same rules as a [Target]'s functions.
//
// Chains propose from the reference and correct for the difference. Any
// reference gives the right answer, and one that resembles the distribution
// gives it fast: [FitACG] makes one from the states of a pilot run.
func NewSurfaceDensity(reference *ACG, logDensity func(x []float64) float64, gradient func(grad, x []float64)) (*SurfaceDensity, error) {
	if reference.law().cov == nil {
		return nil, errors.New("sphmc: the surface density has no reference")
	}
	if logDensity == nil {
		return nil, errors.New("sphmc: the surface density has no log-density")
	}
	return &SurfaceDensity{law{cov: reference.cov, logDensity: space.Function{Value: logDensity, Gradient: gradient}, logNorm: math.NaN()}}, nil
}

// Dim returns d, the number of coordinates.
func (s *SurfaceDensity) Dim() int { return s.of.cov.Dim() }

func (s *SurfaceDensity) law() law {
	if s == nil {
		return law{}
	}
	return s.of
}

// LogDensity returns the log-density that s was given, at x/‖x‖. It is not normalised.
func (s *SurfaceDensity) LogDensity(x []float64) float64 {
	mustHaveLength(x, s.Dim())
	return s.of.logDensity.Value(numeric.Direction(x))
}
