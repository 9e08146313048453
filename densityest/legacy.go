package densityest

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/spheremc/spheremc/internal/binfile"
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

// begunByLegacy reports whether the checkpoint is of a legacy model. Those were
// declared Symmetric and today's are not, which shows in the third line of a
// checkpoint's identity. The sampler checks all the rest.
func begunByLegacy(checkpoint string) bool {
	var kind string
	_ = binfile.Format{Magic: "spheremc checkpoint\n", Version: 2}.Read(checkpoint, func(c *binfile.Codec) {
		for range 3 {
			c.String(&kind)
		}
	})
	return strings.Contains(kind, "symmetric=true")
}

// asLegacy returns the model that the first release made of m's data.
func (m *Model) asLegacy() (*Model, error) {
	old, err := newLegacy(m.plain, m.opts)
	if err != nil {
		return nil, err
	}
	const note = "the checkpoint was begun by an earlier release, so the run has that release's model; begin a new one for a better fit"
	return &Model{
		opts: m.opts, domain: old.axis.domain, axis: old.axis, basis: basis{dim: old.dim}, target: old.target,
		sample: m.sample, probed: probesAmong(old.points), tooSmall: old.tooSmall, legacy: old,
		notes: append(old.notes, note), warnings: old.warnings,
	}, nil
}

// lend returns observables for a run of the old model. The caller has made them of
// m's, perhaps deep inside functions of their own, so while one runs its state is
// listed in m.lent, where [Model.followLoans] finds it.
func (m *Model) lend(observe []sphmc.Observable, old *Model) []sphmc.Observable {
	observe = slices.Clone(observe)
	for i, o := range observe {
		if o.Func == nil {
			continue // for the sampler to refuse
		}
		observe[i].Func = func(x []float64) float64 {
			x = slices.Clone(x)
			m.lent.Store(&x[0], old)
			defer m.lent.Delete(&x[0])
			return o.Func(x)
		}
	}
	return observe
}

// followLoans makes f, the probability of [a, b], that under the old model at a state of its.
func (m *Model) followLoans(a, b float64, f func([]float64) float64) func([]float64) float64 {
	if m.plain == nil {
		return f
	}
	return func(x []float64) float64 {
		old, lent := m.lent.Load(&x[0])
		if !lent {
			return f(x)
		}
		o, err := old.(*Model).Probability(a, b)
		if err != nil { // outside its domain
			return 0
		}
		return o.Func(x)
	}
}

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
