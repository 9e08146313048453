package likelihood

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/internal/special"
	"github.com/spheremc/spheremc/sphmc"
)

// lengthTolerance lets in unit vectors that were printed with two decimals.
const lengthTolerance = 0.01

// VonMisesFisher returns the model in which each row r of readings is a direction
// with density proportional to exp(κ·rᵀx), normalised with respect to surface
// measure. Under a Gaussian prior the mean direction is x/‖x‖. A reading must have
// length 1 to within 1%, and is then normalised.
//
// The potential needs only the readings' sum, so its cost does not grow with
// their number. The target has no Map: the pointwise log-likelihood needs all of x.
func VonMisesFisher(prior sphmc.Prior, readings mat.Matrix, kappa Scalar) (sphmc.Target, error) {
	rows, err := copyRows(prior, "readings", readings)
	if err != nil {
		return sphmc.Target{}, err
	}
	n, d := rows.Dims()
	if d < 2 {
		return sphmc.Target{}, errors.New("likelihood: a direction needs at least 2 coordinates")
	}
	l, given := layout{first: d}, slices.Clone(rows.RawMatrix().Data)
	m := &vonMisesFisher{readings: rows, n: n, d: d, kappa: l.add("concentration", kappa, 1, nonNegative), mass: special.NewSphereMass(d), centre: make([]float64, d)}
	for i := range n {
		row := rows.RawRowView(i)
		length := floats.Norm(row, 2)
		if math.Abs(length-1) > lengthTolerance {
			return sphmc.Target{}, fmt.Errorf("likelihood: the reading in row %d has length %.4g, and must be a unit vector", i+1, length)
		}
		floats.Scale(1/length, row)
		floats.Add(m.centre, row)
	}
	if m.resultant = math.Sqrt(simd.Dot(m.centre, m.centre)); m.resultant > 0 {
		floats.Scale(1/m.resultant, m.centre)
	} else {
		m.centre[0] = 1 // the readings cancel, and any direction serves
	}
	work := make([]float64, d)
	for i := range n {
		m.scatter += versine(work, rows.RawRowView(i), 1, m.centre)
	}
	if !m.kappa.unknown() {
		m.logMass, _ = m.mass.Log(m.kappa.value)
	}
	return newTarget(prior, nil, &l, m, d, given)
}

// vonMisesFisher writes Σ(1 − rᵢᵀx) as scatter + resultant·(1 − centreᵀx). No term
// is negative, so nothing cancels however large κ is.
type vonMisesFisher struct {
	readings  *mat.Dense
	n, d      int
	kappa     slot
	centre    []float64 // the direction of the readings' sum
	resultant float64   // its length
	scatter   float64   // n − resultant
	mass      special.SphereMass
	logMass   float64 // at a known κ
}

// versine sets chord = unit·x − r, and returns 1 − cos of the angle between those unit vectors.
func versine(chord, x []float64, unit float64, r []float64) float64 {
	simd.Combine(chord, unit, x, -1, r)
	return simd.Dot(chord, chord) / 2
}

// split returns x and 1/‖x‖, which is +Inf at the origin.
func (m *vonMisesFisher) split(u []float64) (x []float64, unit float64) {
	x = u[:m.d]
	return x, 1 / math.Sqrt(simd.Dot(x, x))
}

func (m *vonMisesFisher) logNormaliser(u []float64) float64 {
	if !m.kappa.unknown() {
		return m.logMass
	}
	value, _ := m.mass.Log(m.kappa.at(u))
	return value
}

func (m *vonMisesFisher) potential(work, u []float64) float64 {
	x, unit := m.split(u)
	if math.IsInf(unit, 1) {
		return unit
	}
	return m.kappa.at(u)*(m.scatter+m.resultant*versine(work, x, unit, m.centre)) + float64(m.n)*m.logNormaliser(u)
}

func (m *vonMisesFisher) gradient(grad, u []float64) {
	x, unit := m.split(u)
	g, kappa := grad[:m.d], m.kappa.at(u)
	gap := versine(g, x, unit, m.centre)
	pull := kappa * m.resultant * unit
	simd.Combine(g, pull, g, -pull*gap*unit, x)
	if m.kappa.unknown() {
		_, slope := m.mass.Log(kappa)
		grad[m.kappa.index] = m.scatter + m.resultant*gap + float64(m.n)*slope
	}
}

func (m *vonMisesFisher) pointwise(u []float64) []float64 {
	x, unit := m.split(u)
	terms, work, constant := make([]float64, m.n), make([]float64, m.d), m.logNormaliser(u)
	for i := range terms {
		terms[i] = -m.kappa.at(u)*versine(work, x, unit, m.readings.RawRowView(i)) - constant
	}
	return terms
}
