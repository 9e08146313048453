package line

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/densityest/internal/rounding"
	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/sphmc"
)

// Paper returns the paper's model: the axis is even, the prior is fixed, and g may change sign.
func Paper(data []float64, s *rounding.Sample, domain [2]float64, dim int) (m *Model, err error) {
	m = &Model{Basis: Basis{Dim: dim}, Axis: even(domain), Domain: domain, Sample: s}
	var points []float64
	for _, y := range data {
		points = append(points, m.Axis.Unit(y))
	}
	m.WatchAmong(points)
	m.Posterior, err = paperTarget(points, dim)
	return m, err
}

// WatchAmong puts probes at quantiles of sorted points of [0, 1], and across it,
// where gaps and tails are.
func (m *Model) WatchAmong(points []float64) {
	at := []float64{0, 0.25, 0.5, 0.75, 1}
	for _, p := range []float64{0.1, 0.3, 0.5, 0.7, 0.9} {
		at = append(at, rounding.Quantile(points, p))
	}
	slices.Sort(at)
	for _, t := range at {
		m.watch(t)
	}
}

func paperTarget(points []float64, dim int) (sphmc.Target, error) {
	variances := PaperVariances(dim)
	prior, err := sphmc.NewDiagonalACG(variances)
	ones := slices.Repeat([]float64{1}, len(points))
	// The gradient −2/g has a pole where the posterior has almost no mass.
	// Capping it keeps HMC exact and its trajectories from exploding.
	steepest := max(20, 4*math.Sqrt(float64(len(points))))
	return sphmc.Target{
		Prior:     prior,
		Map:       Rows(points, dim),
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
			x := make([]float64, dim)
			for i, v := range variances {
				x[i] = math.Sqrt(v) * rng.NormFloat64() / 10
			}
			x[0] = math.Sqrt(variances[0])
			return x
		},
	}, err
}

// PaperVariances are the paper's, with κ = 0.1 and r = 1; σ has no effect.
func PaperVariances(dim int) []float64 {
	variances := make([]float64, dim)
	for i := range variances {
		variances[i] = 1 / (0.1 + math.Pow(math.Pi*float64(i), 2))
	}
	return variances
}

// Rows returns the matrix that takes x to g at the points of [0, 1].
func Rows(points []float64, dim int) *mat.Dense {
	basis := mat.NewDense(len(points), dim, nil)
	for i, t := range points {
		cosines(basis.RawRowView(i), t)
	}
	return basis
}
