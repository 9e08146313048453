package densityest

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/sphmc"
)

// Options describe a model.
type Options struct {
	Domain [2]float64 // the interval on which the density lives
	Dim    int        // the number of cosines in its square root
}

// A Model is the posterior of a density. It is safe for concurrent use.
type Model struct {
	domain [2]float64
	dim    int
	target sphmc.Target
}

const (
	maxDim     = 50_000
	maxEntries = 1 << 27
)

// New returns the posterior for data drawn independently from the density.
func New(data []float64, opts Options) (*Model, error) {
	m := &Model{domain: opts.Domain, dim: opts.Dim}
	if length := m.length(); !(length > 0) || math.IsInf(length, 1) {
		return nil, fmt.Errorf("densityest: the domain [%v, %v] is not an interval of finite, positive length", m.domain[0], m.domain[1])
	}
	if len(data) == 0 {
		return nil, errors.New("densityest: there are no data")
	}
	if m.dim < 2 || m.dim > min(maxDim, maxEntries/len(data)) {
		return nil, fmt.Errorf("densityest: the dimension is %d, and must be from 2 to %d", m.dim, min(maxDim, maxEntries/len(data)))
	}
	basis := mat.NewDense(len(data), m.dim, nil)
	for i, y := range data {
		if !(y >= m.domain[0] && y <= m.domain[1]) {
			return nil, fmt.Errorf("densityest: the datum at index %d is %v, outside the domain [%v, %v]", i, y, m.domain[0], m.domain[1])
		}
		cosines(basis.RawRowView(i), m.unit(y))
	}
	variances := make([]float64, m.dim)
	for i := range variances {
		variances[i] = 1 / (0.1 + math.Pow(math.Pi*float64(i), 2)) // κ = 0.1 and r = 1; σ has no effect
	}
	prior, err := sphmc.NewDiagonalACG(variances)
	if err != nil {
		return nil, err
	}
	ones := slices.Repeat([]float64{1}, len(data))
	// The gradient −2/g has a pole where the posterior has almost no mass.
	// Capping it keeps HMC exact and its trajectories from exploding.
	steepest := max(20, 4*math.Sqrt(float64(len(data))))
	m.target = sphmc.Target{
		Prior:     prior,
		Map:       basis,
		Potential: func(g []float64) float64 { return -2 * simd.SumLogAbs(g) },
		Gradient: func(grad, g []float64) {
			if simd.Div(grad, -2, ones, g); simd.Dot(grad, grad) > steepest*steepest {
				for i, v := range grad {
					grad[i] = max(-steepest, min(steepest, v))
				}
			}
		},
		Symmetric: true,
		// g can change sign in a gap of the data, which makes minor modes.
		// Chains keep clear of them by starting near the flat density.
		Start: func(rng *rand.Rand) []float64 {
			x := make([]float64, m.dim)
			for i, v := range variances {
				x[i] = math.Sqrt(v) * rng.NormFloat64() / 10
			}
			x[0] = math.Sqrt(variances[0])
			return x
		},
	}
	return m, nil
}

// Target returns the posterior for [sphmc.Sample].
func (m *Model) Target() sphmc.Target { return m.target }

func (m *Model) length() float64 { return m.domain[1] - m.domain[0] }

// unit maps the domain to [0, 1].
func (m *Model) unit(y float64) float64 { return (y - m.domain[0]) / m.length() }

// cosines sets row to φ₁(t) = 1 and φᵢ(t) = √2·cos(π(i−1)t).
func cosines(row []float64, t float64) {
	for k := range row {
		row[k] = math.Sqrt2 * math.Cos(math.Pi*float64(k)*t)
	}
	row[0] = 1
}
