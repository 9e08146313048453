package densityest

import (
	_ "embed"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/sphmc"
)

//go:embed coal.txt
var coalText string

// Coal returns the dates, as decimal years, of the 191 British coal-mine
// disasters from 1851 to 1962 (Jarrett 1979; Hand et al. 1994, data set 204;
// by way of the R package boot).
func Coal() []float64 {
	var years []float64
	for line := range strings.Lines(coalText) {
		if year, err := strconv.ParseFloat(strings.TrimSpace(line), 64); err == nil { // the rest is the credit
			years = append(years, year)
		}
	}
	return years
}

const maxPaperDim = 50_000

// Paper returns the paper's model of the coal-mine data on 1850–1965, and its
// quantity of interest: the probability of 1900–1916, which the paper rounds
// to the part [0.435, 0.574] of the domain. Unlike in [New], the cosines lie on
// an even axis, the prior is fixed, and g may change sign.
func Paper(dim int) (*Model, sphmc.Observable, error) {
	const first, span = 1850, 115
	if err := checkDim(dim, maxPaperDim); err != nil {
		return nil, sphmc.Observable{}, err
	}
	domain := [2]float64{first, first + span}
	m := &Model{domain: domain, axis: asinhAxis{domain: domain}, basis: basis{dim: dim}}
	var points []float64
	for _, year := range Coal() {
		points = append(points, m.axis.unit(year))
	}
	var err error
	if m.target, err = paperTarget(points, dim); err != nil {
		return nil, sphmc.Observable{}, err
	}
	m.probed, m.sample = probesAmong(points), newSample(tally(Coal(), nil, false), domain, Options{})
	probability, err := m.Probability(first+0.435*span, first+0.574*span)
	probability.Name = "probability"
	return m, probability, err
}

func paperTarget(points []float64, dim int) (sphmc.Target, error) {
	variances := priorVariances(dim)
	prior, err := sphmc.NewDiagonalACG(variances)
	ones := slices.Repeat([]float64{1}, len(points))
	// The gradient −2/g has a pole where the posterior has almost no mass.
	// Capping it keeps HMC exact and its trajectories from exploding.
	steepest := max(20, 4*math.Sqrt(float64(len(points))))
	return sphmc.Target{
		Prior:     prior,
		Map:       basisAt(points, dim),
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

// priorVariances are the paper's, with κ = 0.1 and r = 1; σ has no effect.
func priorVariances(dim int) []float64 {
	variances := make([]float64, dim)
	for i := range variances {
		variances[i] = 1 / (0.1 + math.Pow(math.Pi*float64(i), 2))
	}
	return variances
}

// basisAt returns the matrix that takes x to g at the points of [0, 1].
func basisAt(points []float64, dim int) *mat.Dense {
	basis := mat.NewDense(len(points), dim, nil)
	for i, t := range points {
		cosines(basis.RawRowView(i), t)
	}
	return basis
}
