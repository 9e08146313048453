// Package line is the model of a density on an interval or a circle.
//
// The density is g² on an axis that maps the domain onto [0, 1]. The coefficients
// of g in a cosine basis lie on a sphere, where they get an ACG prior.
package line

import (
	"fmt"
	"math"
	"slices"

	"github.com/spheremc/spheremc/densityest/internal/mixture"
	"github.com/spheremc/spheremc/densityest/internal/rounding"
	"github.com/spheremc/spheremc/internal/binfile"
	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/sphmc"
	"github.com/spheremc/spheremc/sphmc/diag"
)

// A Model is the posterior of a density. It is safe for concurrent use.
type Model struct {
	Basis
	Axis   Axis
	Domain [2]float64
	Sample *rounding.Sample
	Wanted int // the dimension that the data need, if Dim is too small for them

	Posterior sphmc.Target
	probes    []probe

	// These are nil unless the model is of Fit or Load.
	warp       *mixture.Warp
	likelihood *likelihood
	prior      prior

	// Caveats, if not nil, returns what is to be said of a run on another kind of model.
	Caveats func(states [][]float64) (notes []string, doubts []diag.Doubt)
}

// A probe is a point of [0, 1] at which the verdict watches the density.
type probe struct {
	name string
	at   float64
}

// Fit chooses the axis, the prior and, if it is 0, the dimension.
func Fit(s *rounding.Sample, domain [2]float64, b Basis) (*Model, error) {
	p := mixture.NewPilot(s, domain, b.Periodic)
	m := &Model{Basis: b, Domain: domain, Sample: s, warp: mixture.NewWarp(p, domain, b.Periodic)}
	m.Axis = m.warp
	d := newDesign(s, p, m.Axis, Basis{max(maxDenseDim, b.Dim), b.Periodic})
	const tolerable = 25
	if wanted := d.chooseDim(); m.Dim == 0 {
		m.Dim = wanted
	} else if m.Dim < wanted && d.lost(m.Dim) > tolerable {
		m.Wanted = wanted
	}
	m.likelihood = newLikelihood(s, m.Axis, PowerOfTwo(max(256, 6*m.Dim)))
	for _, p := range []float64{0.01, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.9, 0.99} {
		m.watch(m.Axis.Unit(s.Quantile(p)))
	}
	var err error
	if m.prior, err = d.prior(m.Basis); err == nil {
		err = m.assemble()
	}
	if err != nil {
		return nil, fmt.Errorf("densityest: no prior suits these data: %w", err)
	}
	return m, nil
}

// Load reads the model that was fitted to the sample.
func Load(c *binfile.Codec, s *rounding.Sample) *Model {
	m := &Model{Sample: s, warp: new(mixture.Warp), likelihood: new(likelihood)}
	m.Axis = m.warp
	if m.Transfer(c); c.Reading() {
		c.Fail(m.assemble())
	}
	return m
}

// Transfer saves or loads all that [Fit] chose, and so defines the format.
func (m *Model) Transfer(c *binfile.Codec) {
	c.Float(&m.Domain[0], &m.Domain[1])
	c.Int(&m.Dim, &m.Wanted)
	c.Bool(&m.Periodic)
	m.warp.Transfer(c)
	m.likelihood.transfer(c)
	m.prior.transfer(c)
	binfile.Each(c, &m.probes, func(p *probe, c *binfile.Codec) {
		c.String(&p.name)
		c.Float(&p.at)
	})
}

func (m *Model) assemble() error {
	law, err := m.prior.law()
	m.Posterior = sphmc.Target{Prior: law, PerChain: m.likelihood.perChain(m.Basis), Start: m.prior.starts(m.Basis, m.likelihood)}
	return err
}

// Target returns the posterior.
func (m *Model) Target() sphmc.Target { return m.Posterior }

// Warped reports whether the axis and the prior were fitted to the data.
func (m *Model) Warped() bool { return m.warp != nil }

// LogConstant returns the axis's Jacobian, which takes the likelihood from [0, 1]
// to the data's units. A rounded value has the mean density over its cell.
func (m *Model) LogConstant() (sum float64) {
	if _, paper := m.Axis.(even); paper { // which takes its data to be on [0, 1]
		return 0
	}
	for _, c := range m.Sample.Cells {
		const resolved = 1e-9
		slope := m.Axis.Slope(c.Value)
		if slope*(c.Hi-c.Lo) > resolved {
			slope = (m.Axis.Unit(c.Hi) - m.Axis.Unit(c.Lo)) / (c.Hi - c.Lo)
		}
		sum += c.Count * math.Log(slope)
	}
	return sum
}

func (m *Model) watch(t float64) {
	y := m.Axis.Value(t)
	name := fmt.Sprintf("density at %v", rounding.Tidy(y, 0.002/m.Axis.Slope(y)))
	if !slices.ContainsFunc(m.probes, func(p probe) bool { return p.name == name }) {
		m.probes = append(m.probes, probe{name, t})
	}
}

// Probes returns the density at points across the data.
func (m *Model) Probes() (probes []sphmc.Observable) {
	for _, p := range m.probes {
		row, slope := m.At(p.at), m.Axis.Slope(m.Axis.Value(p.at))
		probes = append(probes, sphmc.Observable{Name: p.name, Func: func(x []float64) float64 {
			g := simd.Dot(row, x)
			return g * g * slope
		}})
	}
	return probes
}
