package likelihood

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/internal/special"
	"github.com/spheremc/spheremc/sphmc"
)

// Normal returns the regression yᵢ ~ N(ηᵢ, noise²).
func Normal(prior sphmc.Prior, a mat.Matrix, y []float64, noise Scalar, options Options) (sphmc.Target, error) {
	r, err := newRegression(prior, a, y, options, anyNumber)
	if err != nil {
		return sphmc.Target{}, err
	}
	return r.target(&normal{r, r.add("noise", noise, 1, positive), slices.Clone(y)}, r.n)
}

type normal struct {
	*regression
	noise slot
	y     []float64
}

// leastNoise keeps 1/σ finite in the tail of a vague prior.
const leastNoise = 0x1p-1022

// residuals sets z to (η − y)/σ, and returns σ.
func (m *normal) residuals(z, u []float64) (sigma float64) {
	sigma = max(m.noise.at(u), leastNoise)
	// The intercept meets y first: if both are large, the rest is not rounded away.
	simd.Affine(z, -1, m.y, m.intercept.at(u))
	simd.Combine(z, 1, z, m.scale.at(u), u[:m.n])
	simd.Scale(z, 1/sigma, z)
	return sigma
}

func (m *normal) potential(work, u []float64) float64 {
	sigma := m.residuals(work, u)
	return simd.Dot(work, work)/2 + float64(m.n)*(math.Log(sigma)+special.LogSqrt2Pi)
}

func (m *normal) gradient(grad, u []float64) {
	g := grad[:m.n]
	sigma := m.residuals(g, u)
	if m.noise.unknown() {
		grad[m.noise.index] = (float64(m.n) - simd.Dot(g, g)) / sigma
	}
	simd.Scale(g, 1/sigma, g)
	m.chainRule(grad, u)
}

func (m *normal) pointwise(u []float64) []float64 {
	terms := make([]float64, m.n)
	constant := math.Log(m.residuals(terms, u)) + special.LogSqrt2Pi
	for i, z := range terms {
		terms[i] = -z*z/2 - constant
	}
	return terms
}
