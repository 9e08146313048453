package sphmc

import (
	"errors"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/sphmc/internal/numeric"
	"github.com/spheremc/spheremc/sphmc/internal/space"
)

// ACG is the angular central Gaussian distribution: the law of X/‖X‖ for
// X ~ N(0, C). Scaling C does not change it.
//
// Like the other distributions it is safe for concurrent use, and its methods
// panic if given a vector whose length is not Dim.
type ACG struct {
	cov *space.Covariance
}

// NewACG returns ACG(C) for a positive definite C of dimension at least 2.
func NewACG(c mat.Symmetric) (*ACG, error) {
	return newACG(space.Dense(c))
}

// NewDiagonalACG returns ACG(diag(variances)). It stores no d×d matrix.
func NewDiagonalACG(variances []float64) (*ACG, error) {
	return newACG(space.Diagonal(variances))
}

var errNoSphere = errors.New("sphmc: the dimension is 1, and a sphere needs at least 2")

func newACG(cov *space.Covariance, err error) (*ACG, error) {
	if err != nil {
		return nil, err
	}
	if cov.Dim() < 2 {
		return nil, errNoSphere
	}
	return &ACG{cov}, nil
}

// Dim returns d, the number of coordinates.
func (a *ACG) Dim() int { return a.cov.Dim() }

func (a *ACG) law() law {
	if a == nil {
		return law{}
	}
	return law{cov: a.cov}
}

// Covariance returns C as a new d×d matrix.
func (a *ACG) Covariance() *mat.SymDense {
	d := a.Dim()
	root, z := mat.NewDense(d, d, nil), make([]float64, d)
	for j := range d {
		z[j] = a.cov.Scale
		a.cov.Colour(root.RawRowView(j), z)
		z[j] = 0
	}
	var c mat.SymDense
	c.SymOuterK(1, root.T())
	return &c
}

// Rand returns a draw.
func (a *ACG) Rand(rng *rand.Rand) []float64 { return numeric.Direction(a.cov.Draw(rng)) }

// LogDensity returns the normalised log-density at x/‖x‖ with respect to
// surface measure: the logarithm of Γ(d/2) / (2π^(d/2) √det C) · (xᵀC⁻¹x)^(−d/2).
func (a *ACG) LogDensity(x []float64) float64 {
	half := float64(a.Dim()) / 2
	logGamma, _ := math.Lgamma(half)
	_, q := a.precisionNorm(x)
	return logGamma - math.Ln2 - half*math.Log(math.Pi*q) - simd.SumLogAbs(a.cov.SD)
}

// Lift returns a draw from N(0, C) given that its direction is that of x
// (Proposition 3.5). It is the first move of every reprojected kernel.
func (a *ACG) Lift(x []float64, rng *rand.Rand) []float64 {
	unit, q := a.precisionNorm(x)
	simd.Scale(unit, a.cov.Scale*math.Sqrt(space.ChiSquared(rng, a.Dim())/q), unit)
	return unit
}

// precisionNorm returns u = x/‖x‖ and scale²·uᵀC⁻¹u.
func (a *ACG) precisionNorm(x []float64) (unit []float64, q float64) {
	mustHaveLength(x, a.Dim())
	unit = numeric.Direction(x)
	z := make([]float64, len(x))
	a.cov.Whiten(z, unit)
	return unit, simd.Dot(z, z)
}
