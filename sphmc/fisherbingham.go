package sphmc

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/sphmc/internal/directional"
	"github.com/spheremc/spheremc/sphmc/internal/numeric"
	"github.com/spheremc/spheremc/sphmc/internal/space"
)

// FisherBingham is the distribution on the sphere with density proportional to
// exp(κ·μᵀx − xᵀAx). As a prior it is sampled through the ACG envelope of Kent,
// Ganeiber and Mardia (2018).
type FisherBingham struct {
	kappa    float64
	mu       []float64
	diagonal []float64  // of A, if A is diagonal
	dense    *mat.Dense // A otherwise
	logNorm  float64
	envelope directional.Envelope
}

// maxConcentration keeps differences of the log-density accurate.
const maxConcentration = 1e12

// NewBingham returns the distribution with density proportional to exp(−xᵀAx).
// A [mat.DiagDense] avoids every d×d matrix.
func NewBingham(a mat.Symmetric) (*FisherBingham, error) {
	if a == nil {
		return nil, errors.New("sphmc: the matrix A is nil")
	}
	return NewFisherBingham(slices.Repeat([]float64{1}, a.SymmetricDim()), 0, a)
}

// NewVonMisesFisher returns the distribution with density proportional to
// exp(κ·μᵀx), where μ is the direction of mean.
func NewVonMisesFisher(mean []float64, kappa float64) (*FisherBingham, error) {
	if err := space.CheckDim(len(mean), space.MaxDim); err != nil {
		return nil, err
	}
	return NewFisherBingham(mean, kappa, mat.NewDiagDense(len(mean), nil))
}

// NewFisherBingham returns the distribution with density proportional to
// exp(κ·μᵀx − xᵀAx), where μ is the direction of mean.
func NewFisherBingham(mean []float64, kappa float64, a mat.Symmetric) (*FisherBingham, error) {
	theta, axes, err := space.Spectrum(a, "matrix A")
	if err != nil {
		return nil, err
	}
	d := len(theta)
	f := &FisherBingham{kappa: kappa, mu: numeric.Direction(mean)}
	switch {
	case d < 2:
		return nil, errNoSphere
	case len(mean) != d:
		return nil, fmt.Errorf("sphmc: the mean has length %d, but A has dimension %d", len(mean), d)
	case math.IsNaN(f.mu[0]):
		return nil, errors.New("sphmc: the mean is zero or not finite, so it has no direction")
	case !(kappa >= 0 && kappa <= maxConcentration):
		return nil, fmt.Errorf("sphmc: κ is %v, and must be from 0 to %g", kappa, maxConcentration)
	case max(slices.Max(theta), -slices.Min(theta)) > maxConcentration:
		return nil, fmt.Errorf("sphmc: A has an eigenvalue beyond ±%g", maxConcentration)
	}
	along := slices.Clone(f.mu) // μ in the eigenbasis of A
	if axes == nil {
		f.diagonal = theta
	} else {
		f.dense = mat.DenseCopyOf(a)
		mat.NewVecDense(d, along).MulVec(axes.T(), mat.NewVecDense(d, f.mu))
	}
	s := directional.NewSaddle(theta, kappa, along)
	f.logNorm = s.LogNormaliser()
	if f.envelope, err = directional.NewEnvelope(kappa, f.mu, a, theta, axes, s.Cosine()); err != nil {
		return nil, err
	}
	return f, nil
}

// Dim returns d, the number of coordinates.
func (f *FisherBingham) Dim() int { return len(f.mu) }

func (f *FisherBingham) law() law {
	if f == nil {
		return law{}
	}
	return law{cov: f.envelope.Covariance, logDensity: space.Function{Value: f.exponent, Gradient: f.gradient}, logNorm: f.logNorm, start: f.Rand}
}

// LogDensity returns the normalised log-density at x/‖x‖ with respect to
// surface measure.
func (f *FisherBingham) LogDensity(x []float64) float64 {
	mustHaveLength(x, f.Dim())
	return f.exponent(numeric.Direction(x)) - f.logNorm
}

// Rand returns an exact draw, by rejection from the envelope.
func (f *FisherBingham) Rand(rng *rand.Rand) []float64 {
	for {
		x := numeric.Direction(f.envelope.Draw(rng))
		cosine, quadratic := simd.Dot(f.mu, x), f.quadratic(x)
		if f.kappa*cosine-quadratic+rng.ExpFloat64() >= f.envelope.LogBound(f.kappa, cosine, quadratic) {
			return x
		}
	}
}

func (f *FisherBingham) exponent(x []float64) float64 {
	return f.kappa*simd.Dot(f.mu, x) - f.quadratic(x)
}

func (f *FisherBingham) quadratic(x []float64) (sum float64) {
	if f.dense == nil {
		_, sum = simd.Dots(x, x, f.diagonal)
		return sum
	}
	for i, v := range x {
		sum += v * simd.Dot(f.dense.RawRowView(i), x)
	}
	return sum
}

func (f *FisherBingham) gradient(grad, x []float64) {
	if f.dense == nil {
		simd.Mul(grad, 1, f.diagonal, x)
	} else {
		for i := range grad {
			grad[i] = simd.Dot(f.dense.RawRowView(i), x)
		}
	}
	simd.Combine(grad, -2, grad, f.kappa, f.mu)
}
