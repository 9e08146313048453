package densityest

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/spheremc/spheremc/sphmc"
)

// The files legacy*.go hold the model of the first release, whose checkpoints
// must finish under it. Nothing in them may change a number.

// A legacy model has an even or asinh axis, the paper's prior, and ties that are
// scattered over their cells.
type legacy struct {
	axis   asinhAxis
	dim    int
	target sphmc.Target

	points   []float64 // the data on [0, 1], in order
	bins     *bins     // nil if the likelihood is exact
	tooSmall bool      // the dimension, for the data
	notes    []string
	warnings []string
}

// Up to this product of n and d, the likelihood is exact.
const maxExactEntries = 1 << 16

func newLegacy(data []float64, opts Options) (*legacy, error) {
	m := &legacy{dim: opts.Dim}
	if len(data) < fewData {
		m.notes = append(m.notes, "with so few values, the estimate owes much to the domain and to the prior, which favours a flat density")
	}
	sorted := slices.Clone(data)
	slices.Sort(sorted)

	domain, limits := opts.Domain, opts.Domain
	automatic := domain == [2]float64{}
	if automatic {
		limits = naturalLimits(sorted[0], sorted[len(sorted)-1])
	}
	resolution := m.spreadTies(sorted, limits)
	if automatic {
		domain = legacyDomain(sorted, limits)
		if err := checkDomain(domain); err != nil {
			return nil, fmt.Errorf("%w; it was chosen to fit the data", err)
		}
	}
	m.chooseBasis(sorted, domain, resolution)
	for i, y := range sorted {
		sorted[i] = m.axis.unit(y)
	}
	m.points = sorted

	prior, err := sphmc.NewDiagonalACG(priorVariances(m.dim))
	if err != nil {
		return nil, err
	}
	m.target = sphmc.Target{Prior: prior, Symmetric: true}
	if len(data)*m.dim <= maxExactEntries {
		m.useExact()
	} else {
		m.useBins()
	}
	return m, nil
}

// starts returns a Start that scatters chains about the root histogram, twice
// as widely as the posterior. lowest gives the least g at the data; the
// constant term is raised to make that positive.
func (m *legacy) starts(lowest func(x []float64) float64) func(*rand.Rand) []float64 {
	n, variances := float64(len(m.points)), priorVariances(m.dim)
	centre, _ := rootHistogram(m.points, powerOfTwo(m.dim), func(t float64) float64 { return t })
	return func(rng *rand.Rand) []float64 {
		x := make([]float64, m.dim)
		for k, v := range variances {
			shrunk := 1 / (4*n + 1/v) // the posterior variance, were the data flat
			x[k] = 4*n*shrunk*centre[k] + 2*math.Sqrt(shrunk)*rng.NormFloat64()
		}
		x[0] += max(0, 1/math.Sqrt(n)-lowest(x))
		return x
	}
}
