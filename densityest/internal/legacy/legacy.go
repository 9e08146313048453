// Package legacy is the first release's model of a density, whose checkpoints
// must finish under it. Nothing here may change a number.
package legacy

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/spheremc/spheremc/densityest/internal/line"
	"github.com/spheremc/spheremc/densityest/internal/rounding"
	"github.com/spheremc/spheremc/internal/advice"
	"github.com/spheremc/spheremc/sphmc"
	"github.com/spheremc/spheremc/sphmc/diag"
)

// A model has an even or asinh axis, the paper's prior, and ties that are
// scattered over their cells.
type model struct {
	axis   asinhAxis
	dim    int
	target sphmc.Target

	points []float64 // the data on [0, 1], in order
	bins   *bins     // nil if the likelihood is exact
	wanted int       // the dimension, if dim is too small for the data
	notes  []string
}

// BeginAnew is the remedy for all that this model gets wrong.
const BeginAnew advice.Remedy = "begin a new run, without this checkpoint"

// Up to this product of n and d, the likelihood is exact.
const maxExactEntries = 1 << 16

// New returns the model of the data, whose sample serves only to check and show it.
// A domain or a dimension of zero is chosen from them.
func New(data []float64, s *rounding.Sample, domain [2]float64, dim int) (*line.Model, error) {
	m := &model{dim: dim}
	sorted := slices.Clone(data)
	slices.Sort(sorted)

	limits := domain
	automatic := domain == [2]float64{}
	if automatic {
		limits = rounding.NaturalLimits(sorted[0], sorted[len(sorted)-1])
	}
	resolution := m.spreadTies(sorted, limits)
	if automatic {
		domain = chooseDomain(sorted, limits)
	}
	m.chooseBasis(sorted, domain, resolution)
	for i, y := range sorted {
		sorted[i] = m.axis.Unit(y)
	}
	m.points = sorted

	prior, err := sphmc.NewDiagonalACG(line.PaperVariances(m.dim))
	if err != nil {
		return nil, err
	}
	m.target = sphmc.Target{Prior: prior, Symmetric: true}
	if len(data)*m.dim <= maxExactEntries {
		m.useExact()
	} else {
		m.useBins()
	}
	old := &line.Model{Basis: line.Basis{Dim: m.dim}, Axis: m.axis, Domain: domain, Sample: s, Wanted: m.wanted, Posterior: m.target, Caveats: m.caveats}
	old.WatchAmong(m.points)
	return old, nil
}

func (m *model) caveats(states [][]float64) (notes []string, doubts []diag.Doubt) {
	notes = append(slices.Clone(m.notes), "the checkpoint was begun by an earlier release, so the run has that release's model; begin a new one for a better fit")
	if m.bins == nil {
		return notes, nil
	}
	d := m.checkBinning(states)
	if d.Value <= d.Limit {
		return append(notes, d.Finding), nil
	}
	return notes, []diag.Doubt{d}
}

// starts returns a Start that scatters chains about the root histogram, twice
// as widely as the posterior. lowest gives the least g at the data; the
// constant term is raised to make that positive.
func (m *model) starts(lowest func(x []float64) float64) func(*rand.Rand) []float64 {
	n, variances := float64(len(m.points)), line.PaperVariances(m.dim)
	centre, _ := rootHistogram(m.points, line.PowerOfTwo(m.dim), func(t float64) float64 { return t })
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
