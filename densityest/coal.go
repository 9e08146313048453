package densityest

import (
	_ "embed"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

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
// to the part [0.435, 0.574] of the domain. Unlike in [New], g may change sign.
func Paper(dim int) (*Model, sphmc.Observable, error) {
	const first, span = 1850, 115
	if err := checkDim(dim, maxPaperDim); err != nil {
		return nil, sphmc.Observable{}, err
	}
	m := &Model{axis: axis{domain: [2]float64{first, first + span}}, dim: dim}
	for _, year := range Coal() {
		m.points = append(m.points, m.axis.unit(year))
	}
	var err error
	if m.target, err = paperTarget(m.points, dim); err != nil {
		return nil, sphmc.Observable{}, err
	}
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
