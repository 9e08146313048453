package densityest

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/spheremc/spheremc/internal/earlier"
	"github.com/spheremc/spheremc/sphmc"
)

// A Model is the posterior of a density. It is safe for concurrent use.
type Model struct {
	opts   Options
	domain [2]float64
	axis   axis
	basis
	target sphmc.Target

	sample   *sample
	probed   []float64 // points of [0, 1] at which the verdict watches the density
	tooSmall bool      // the dimension, for the data
	notes    []string
	warnings []string // reasons to distrust even a perfect sample

	plain  []float64 // the data, if the first release could have fitted them
	legacy *legacy   // nil unless this is that release's model
	lent   sync.Map  // of each [loan], to the legacy model
}

const fewData = 30

// New returns the posterior for data drawn independently from the density.
//
// It departs from the model of [Paper] in three ways. A quick fit of normal
// mixtures warps the axis, so that every peak, cluster and tail has its share of
// the cosines. The prior is centred on that fit, and learns from the data how
// rough a departure from it to allow. Rounded values are known only to lie in
// their cells, which [Estimate.Notes] reports.
func New(data []float64, opts Options) (*Model, error) {
	m, err := newModel(data, nil, false, opts)
	if err == nil && !opts.Periodic && opts.Rounding == 0 {
		m.plain = slices.Clone(data)
		earlier.Attach(&m.target, m.sampleLegacy)
	}
	return m, err
}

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
		m.notes = append(m.notes, fmt.Sprintf("the weights are relative, and make the %d values worth %.0f of equal weight", len(data), m.sample.n))
	}
	return m, err
}

func newModel(data, weights []float64, relative bool, opts Options) (*Model, error) {
	if err := opts.Check(); err != nil {
		return nil, err
	}
	data, weights, err := usable(data, weights, opts)
	if err != nil {
		return nil, err
	}
	m := &Model{opts: opts, domain: opts.Domain}
	limits, automatic := opts.Domain, opts.Domain == [2]float64{}
	if automatic {
		limits = naturalLimits(slices.Min(data), slices.Max(data))
	}
	m.sample = newSample(tally(data, weights, relative), limits, opts)
	if automatic {
		m.domain = chooseDomain(m.sample, limits)
		if err := checkDomain(m.domain); err != nil {
			return nil, fmt.Errorf("%w; it was chosen to fit the data", err)
		}
	}
	m.describeSample()
	if err := m.build(); err != nil {
		return nil, err
	}
	return m, nil
}

// build chooses the axis, the dimension and the prior.
func (m *Model) build() error {
	s, periodic := m.sample, m.opts.Periodic
	p := newPilot(s, s.groups(), m.domain, periodic)
	m.axis = newWarp(p, m.domain, periodic)
	d := newDesign(s, p, m.axis, basis{max(maxDenseDim, m.opts.Dim), periodic})
	m.basis = basis{m.opts.Dim, periodic}
	const tolerable = 25
	if wanted := d.chooseDim(); m.dim == 0 {
		m.dim = wanted
	} else if m.tooSmall = m.dim < wanted && d.lost(m.dim) > tolerable; m.tooSmall {
		m.warnings = append(m.warnings, fmt.Sprintf("the dimension %d is too small for these data, so the estimate is too smooth and its band too narrow; "+
			"raise it to %d, or leave it unset", m.dim, wanted))
	}
	l := newLikelihood(s, m.axis, powerOfTwo(max(256, 6*m.dim)))
	prior, start, err := d.prior(m.basis, l)
	if err != nil {
		return fmt.Errorf("densityest: no prior suits these data: %w", err)
	}
	m.target = sphmc.Target{Prior: prior, PerChain: l.perChain(m.basis), Start: start}
	for _, p := range []float64{0.01, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.9, 0.99} {
		m.probed = append(m.probed, m.axis.unit(s.quantile(p)))
	}
	return nil
}

// describeSample notes what was assumed of the data, and warns of what no density describes.
func (m *Model) describeSample() {
	s := m.sample
	if s.n < fewData {
		m.notes = append(m.notes, "with so few values, the estimate owes much to the domain and to the prior")
	}
	switch {
	case s.heap > 0:
		m.notes = append(m.notes, fmt.Sprintf("the values heap on multiples of %s, so they are taken as rounded to that", m.showLength(s.heap)))
	case s.rounding > 0 && len(s.cells) > 1 && s.rounding > 1.2*slices.Min(gapsOf(s.cells)):
		m.notes = append(m.notes, fmt.Sprintf("some values are tied, so each is taken as rounded, in a cell typically %s wide", m.showLength(s.rounding)))
	case s.rounding > 0:
		m.notes = append(m.notes, fmt.Sprintf("the values are taken as rounded to the nearest %s", m.showLength(s.rounding)))
	}
	if s.distinct <= 3 && s.n >= 10 {
		m.warnings = append(m.warnings, fmt.Sprintf("the data take only %d values, which is too few to show the shape of a density", s.distinct))
	}
	for _, c := range s.atoms[:min(len(s.atoms), 3)] {
		m.warnings = append(m.warnings, fmt.Sprintf("%.0f of the %.0f values are exactly %s, and no density describes such a point mass; "+
			"if it is a code for missing values or a limit of detection, leave them out", c.count, s.n, m.show(c.value, 1e-12*math.Abs(c.value))))
	}
}

// Target returns the posterior for [sphmc.Sample].
func (m *Model) Target() sphmc.Target { return m.target }

// Domain returns the interval on which the density lives.
func (m *Model) Domain() [2]float64 { return m.domain }

// Dim returns the number of cosines.
func (m *Model) Dim() int { return m.dim }

// Options returns those that the model was given.
func (m *Model) Options() Options { return m.opts }
