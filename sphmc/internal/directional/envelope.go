package directional

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/sphmc/internal/space"
)

// An Envelope is an ACG that bounds a Fisher–Bingham density, in the two steps
// of Kent, Ganeiber and Mardia (2018):
//
//	κ·μᵀx ≤ κ(c + (μᵀx)²/c)/2, which leaves a Bingham density with B = A − κμμᵀ/2c;
//	exp(−q) ≤ exp((b−d)/2)·(d/(b+2q))^(d/2), for q = xᵀBx − λmin(B) and 0 < b ≤ d.
//
// They take c = 1. A typical value of μᵀx keeps the bound tight in high dimension.
type Envelope struct {
	*space.Covariance // (bI + 2B − 2λmin(B)·I)⁻¹
	c, b, lowest      float64
}

// NewEnvelope takes A with its eigenvalues and eigenvectors.
func NewEnvelope(kappa float64, mu []float64, a mat.Symmetric, theta []float64, axes *mat.Dense, c float64) (e Envelope, err error) {
	d, pull := len(mu), kappa/(2*c)
	onlyMean := pull > 0 && slices.Min(theta) == slices.Max(theta)
	switch {
	case onlyMean:
		theta, axes = slices.Clone(theta), nil
		theta[0] -= pull
	case pull > 0:
		if d > space.MaxDenseDim {
			return e, fmt.Errorf("sphmc: dimension %d is over the limit of %d for a Fisher–Bingham prior with both κ and A", d, space.MaxDenseDim)
		}
		b := mat.NewSymDense(d, nil)
		b.CopySym(a)
		b.SymRankOne(b, -pull, mat.NewVecDense(d, mu))
		if theta, axes, err = space.Spectrum(b, "matrix A"); err != nil {
			return e, err
		}
	}
	s := NewSaddle(theta, 0, mu)
	e = Envelope{c: c, b: 2 * s.t, lowest: s.lowest}
	variances := make([]float64, d)
	for i, v := range s.theta {
		variances[i] = 1 / (e.b + 2*v)
	}
	if onlyMean {
		e.Covariance, err = space.Axial(variances, mu)
	} else {
		e.Covariance, err = space.Rotated(variances, axes)
	}
	return e, err
}

// LogBound bounds κ·μᵀx − xᵀAx, given μᵀx and xᵀAx. It is the Envelope's
// log-density plus a constant.
func (e Envelope) LogBound(kappa, cosine, quadratic float64) float64 {
	d, q := float64(e.Dim()), max(0, quadratic-kappa*cosine*cosine/(2*e.c)-e.lowest)
	return kappa*e.c/2 - e.lowest + (e.b-d)/2 + d/2*math.Log(d/(e.b+2*q))
}
