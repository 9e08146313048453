package sphmc

import (
	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/sphmc/internal/space"
)

// Gaussian is the prior N(0, C) on ℝᵈ. With it, [PCN] and [Slice] are the
// ambient Algorithms 1 to 3, and states are not normalised.
type Gaussian struct {
	cov *space.Covariance
}

// NewGaussian returns N(0, C) for a positive definite C.
func NewGaussian(c mat.Symmetric) (*Gaussian, error) {
	return newGaussian(space.Dense(c))
}

// NewDiagonalGaussian returns N(0, diag(variances)). It stores no d×d matrix.
func NewDiagonalGaussian(variances []float64) (*Gaussian, error) {
	return newGaussian(space.Diagonal(variances))
}

func newGaussian(cov *space.Covariance, err error) (*Gaussian, error) {
	if err != nil {
		return nil, err
	}
	return &Gaussian{cov}, nil
}

// Dim returns d, the number of coordinates.
func (g *Gaussian) Dim() int { return g.cov.Dim() }

func (g *Gaussian) law() law {
	if g == nil {
		return law{}
	}
	return law{cov: g.cov, ambient: true}
}
