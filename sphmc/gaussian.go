package sphmc

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/sphmc/internal/numeric"
	"github.com/spheremc/spheremc/sphmc/internal/space"
)

// Gaussian is the prior N(m, C) on ℝᵈ. With it, [PCN] and [Slice] are the
// ambient Algorithms 1 to 3, and states are not normalised.
type Gaussian struct {
	cov  *space.Covariance
	mean *[]float64 // nil for zero; a pointer keeps the type comparable
}

// NewGaussian returns N(0, C) for a positive semidefinite C. It may be singular,
// or be so to rounding, as a squared-exponential covariance is.
func NewGaussian(c mat.Symmetric) (*Gaussian, error) {
	return newGaussian(space.Semidefinite(c))
}

// NewDiagonalGaussian returns N(0, diag(variances)). It stores no d×d matrix.
func NewDiagonalGaussian(variances []float64) (*Gaussian, error) {
	return newGaussian(space.Diagonal(variances))
}

func newGaussian(cov *space.Covariance, err error) (*Gaussian, error) {
	if err != nil {
		return nil, err
	}
	return &Gaussian{cov: cov}, nil
}

// WithMean returns the Gaussian with g's covariance and the given mean.
func (g *Gaussian) WithMean(mean []float64) (*Gaussian, error) {
	if len(mean) != g.Dim() {
		return nil, fmt.Errorf("sphmc: the mean has length %d, but the covariance has dimension %d", len(mean), g.Dim())
	}
	if i := slices.IndexFunc(mean, func(v float64) bool { return !numeric.Finite(v) }); i >= 0 {
		return nil, fmt.Errorf("sphmc: the mean is %v at index %d", mean[i], i)
	}
	if !slices.ContainsFunc(mean, func(v float64) bool { return v != 0 }) {
		return &Gaussian{cov: g.cov}, nil
	}
	mean = slices.Clone(mean)
	return &Gaussian{g.cov, &mean}, nil
}

// Dim returns d, the number of coordinates.
func (g *Gaussian) Dim() int { return g.cov.Dim() }

func (g *Gaussian) law() law {
	if g == nil {
		return law{}
	}
	l := law{cov: g.cov, ambient: true}
	if g.mean != nil {
		l.mean = *g.mean
	}
	return l
}
