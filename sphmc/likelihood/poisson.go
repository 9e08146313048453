package likelihood

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/internal/special"
	"github.com/spheremc/spheremc/sphmc"
)

// Poisson returns the regression in which the count yᵢ is Poisson with mean exp(ηᵢ).
func Poisson(prior sphmc.Prior, a mat.Matrix, y []float64, options Options) (sphmc.Target, error) {
	r, err := newRegression(prior, a, y, options, anyNumber)
	if err != nil {
		return sphmc.Target{}, err
	}
	m := &poisson{regression: r, y: slices.Clone(y)}
	for i, count := range y {
		if count < 0 || count != math.Floor(count) {
			return sphmc.Target{}, fmt.Errorf("likelihood: y is %v in row %d; counts must be whole numbers, and not negative", count, i+1)
		}
		unit := max(count, 1)
		m.units, m.logUnits, m.floors = append(m.units, unit), append(m.logUnits, math.Log(unit)), append(m.floors, special.PoissonFloor(count))
	}
	m.floor = simd.Sum(m.floors)
	return r.target(m, 2*r.n)
}

// poisson measures each term of Φ from its least value, where the mean is the
// count. The plain exp(η) − yη + log y! is a small difference of large numbers.
type poisson struct {
	*regression
	y               []float64
	units, logUnits []float64 // max(y, 1)
	floors          []float64 // the least value of each term
	floor           float64   // their sum
}

// excess returns the terms of Φ less their floors, in the first half of work.
// They are NaN only where a predictor has overflowed.
func (m *poisson) excess(work, u []float64) []float64 {
	mean, logRatio := work[:m.n], work[m.n:]
	m.predict(logRatio, u)
	simd.Combine(logRatio, 1, logRatio, -1, m.logUnits)
	simd.Exp(mean, logRatio)
	simd.Mul(mean, 1, m.units, mean)
	simd.Mul(logRatio, 1, m.y, logRatio)
	simd.Combine3(mean, 1, mean, -1, m.y, -1, logRatio)
	return mean
}

func infiniteIfNaN(v float64) float64 {
	if math.IsNaN(v) {
		return math.Inf(1)
	}
	return v
}

func (m *poisson) potential(work, u []float64) float64 {
	return infiniteIfNaN(simd.Sum(m.excess(work, u))) + m.floor
}

func (m *poisson) gradient(grad, u []float64) {
	g := grad[:m.n]
	m.predict(g, u)
	simd.Exp(g, g)
	simd.Combine(g, 1, g, -1, m.y)
	m.chainRule(grad, u)
}

func (m *poisson) pointwise(u []float64) []float64 {
	terms := slices.Clip(m.excess(make([]float64, 2*m.n), u))
	for i, v := range terms {
		terms[i] = -infiniteIfNaN(v) - m.floors[i]
	}
	return terms
}
