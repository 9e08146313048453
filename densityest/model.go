package densityest

import (
	"fmt"
	"math"
	"slices"

	"github.com/spheremc/spheremc/densityest/internal/legacy"
	"github.com/spheremc/spheremc/densityest/internal/line"
	"github.com/spheremc/spheremc/densityest/internal/rounding"
	"github.com/spheremc/spheremc/densityest/internal/stored"
	"github.com/spheremc/spheremc/internal/binfile"
	"github.com/spheremc/spheremc/internal/fitted"
	"github.com/spheremc/spheremc/sphmc"
)

// A Model is the posterior of a density. It is safe for concurrent use.
type Model struct {
	opts   Options
	domain [2]float64
	sample *rounding.Sample
	fit    *stored.Holder[*line.Model]
	notes  []string
}

// New returns the posterior for data drawn independently from the density.
//
// It departs from the model of [Paper] in three ways. A quick fit of normal
// mixtures warps the axis, so that every peak, cluster and tail has its share of
// the cosines. The prior is centred on that fit, and learns from the data how
// rough a departure from it to allow. Rounded values are known only to lie in
// their cells, which [Estimate.Notes] reports.
//
// That fit is made when it is first needed, and a checkpoint holds it.
func New(data []float64, opts Options) (*Model, error) { return newModel(data, nil, false, opts) }

// NewCounted is [New] for a table of frequencies, in which each value was
// observed a whole number of times.
func NewCounted(values, counts []float64, opts Options) (*Model, error) {
	if err := checkWeights(values, counts, "count"); err != nil {
		return nil, err
	}
	const most = 1e12
	for i, c := range counts {
		if c != math.Round(c) || c > most {
			return nil, fmt.Errorf("densityest: the count at index %d is %v, and must be a whole number up to %g", i, c, most)
		}
	}
	return newModel(values, counts, false, opts)
}

// NewWeighted is [New] for data with survey or importance weights, of which only
// the ratios matter. The posterior is as wide as for their effective sample size.
func NewWeighted(data, weights []float64, opts Options) (*Model, error) {
	if err := checkWeights(data, weights, "weight"); err != nil {
		return nil, err
	}
	m, err := newModel(data, weights, true, opts)
	if err == nil {
		m.notes = append(m.notes, fmt.Sprintf("the weights are relative, and make the %d values worth %.0f of equal weight", len(data), m.sample.N))
	}
	return m, err
}

func newModel(all, allWeights []float64, relative bool, opts Options) (*Model, error) {
	if err := opts.Check(); err != nil {
		return nil, err
	}
	data, weights, err := usable(all, allWeights, opts)
	if err != nil {
		return nil, err
	}
	m := &Model{opts: opts, domain: opts.Domain}
	limits, automatic := opts.Domain, opts.Domain == [2]float64{}
	if automatic {
		limits = rounding.NaturalLimits(slices.Min(data), slices.Max(data))
	}
	m.sample = rounding.NewSample(rounding.Tally(data, weights, relative), limits, opts.Rounding, opts.Periodic)
	if automatic {
		m.domain = rounding.ChooseDomain(m.sample, limits)
		if err := checkDomain(m.domain); err != nil {
			return nil, fmt.Errorf("%w; it was chosen to fit the data", err)
		}
	}
	m.notes = m.assumptions()
	recipe := m.recipe(digest(all, allWeights, relative))
	if weights == nil && !opts.Periodic && opts.Rounding == 0 {
		recipe.Legacy = func() (*line.Model, error) { return legacy.New(data, m.sample, opts.Domain, opts.Dim) }
	}
	m.fit = stored.Hold(recipe)
	return m, nil
}

func (m *Model) recipe(data string) stored.Recipe[*line.Model] {
	o := m.opts
	return stored.Recipe[*line.Model]{
		Kind: "density of one variable", Data: data,
		Options: fmt.Sprintf("domain %v, dimension %d, rounding %v, periodic %t", o.Domain, o.Dim, o.Rounding, o.Periodic),
		Fit: func() (*line.Model, error) {
			return line.Fit(m.sample, m.domain, line.Basis{Dim: o.Dim, Periodic: o.Periodic})
		},
		Load: func(c *binfile.Codec) *line.Model { return line.Load(c, m.sample) },
	}
}

// digest is the same for the same observations in any order, whether they are listed or counted.
func digest(data, weights []float64, relative bool) string {
	var values, counts []float64
	for _, c := range rounding.Tally(data, weights, false) {
		if c.Count > 0 {
			values, counts = append(values, c.Value), append(counts, c.Count)
		}
	}
	if relative { // weights are other data than counts of the same size
		return fitted.Digest(values, nil, counts)
	}
	return fitted.Digest(values, counts)
}

// Target returns the posterior for [sphmc.Sample].
func (m *Model) Target() sphmc.Target { return m.fit.Target() }

// Domain returns the interval on which the density lives.
func (m *Model) Domain() [2]float64 { return m.domain }

// Dim returns the number of cosines.
func (m *Model) Dim() int {
	fit, err := m.fit.Own()
	if err != nil {
		return 0
	}
	return fit.Dim
}

// Options returns those that the model was given.
func (m *Model) Options() Options { return m.opts }
