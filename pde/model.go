package pde

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/spheremc/spheremc/internal/earlier"
	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/sphmc"
)

// A Model is the posterior of a [Problem]. It is safe for concurrent use.
type Model struct {
	posterior
	problem    Problem
	resistance resistances // unless the contrast is unknown
	gauges     []gauge     // in order of position
}

// A gauge is an observation, placed on the grid at node + offset.
type gauge struct {
	Observation
	node   int
	offset float64 // in [0, 1]
}

// New checks the problem and returns its posterior, with the prior ACG(diag(λ)).
func New(p Problem) (*Model, error) { return newModel(p, choices{}) }

func newModel(p Problem, c choices) (*Model, error) {
	c.apply(&p.Levels, &p.NoiseFactor, &p.Contrast)
	err := p.check()
	if err != nil {
		return nil, err
	}
	p.Observations = slices.Clone(p.Observations)
	m := &Model{problem: p, resistance: resistancesOf(p.Levels)}
	if m.posterior, err = newPosterior(p.Basis.save(p.Dim), p.media(), p.survey(), c); err != nil {
		return nil, err
	}
	grid := p.Basis.grid
	for _, o := range p.Observations {
		at := (o.Position - grid.Domain[0]) / grid.spacing()
		node := min(int(at), grid.Points-2)
		m.gauges = append(m.gauges, gauge{o, node, at - float64(node)})
	}
	slices.SortStableFunc(m.gauges, func(a, b gauge) int { return cmp.Compare(a.node, b.node) })
	m.target.Map, m.target.Potential = p.Basis.matrix(p.Dim), m.potential
	return m, nil
}

// Target returns the posterior for [sphmc.Sample]. Its Map takes x to g at the nodes.
// Its Potential leaves out the Gaussian likelihood's constant, −Σ log(σᵢ√(2π)), but the
// log Z of any run on it includes that, and so compares noise levels as well as priors.
func (m *Model) Target() sphmc.Target {
	t := m.target
	earlier.Attach(&t, m.sampleSaved)
	return t
}

// Problem returns the problem that m was made from.
func (m *Model) Problem() Problem { return m.problem }

// Observables returns [Model.Permeability] and, so that a run's verdict covers
// the materials too, the level-set function at five points across the domain.
func (m *Model) Observables() []sphmc.Observable {
	const probes = 5
	observe, nodes := []sphmc.Observable{m.Permeability()}, m.problem.Basis.Grid().Nodes()
	for k := range probes {
		i := (2*k + 1) * (len(nodes) - 1) / (2 * probes)
		o := sphmc.Observable{Name: fmt.Sprintf("level-set function at %.12g", nodes[i]), Mapped: true, Func: func(g []float64) float64 { return g[i] }}
		if o.Name != observe[len(observe)-1].Name { // as on a grid of few nodes
			observe = append(observe, o)
		}
	}
	return observe
}

// Permeability returns the effective permeability, the harmonic mean over the
// domain, as an observable named "permeability".
func (m *Model) Permeability() sphmc.Observable {
	return sphmc.Observable{Name: "permeability", Mapped: true, Func: func(u []float64) float64 {
		g, _, r := m.split(u)
		return float64(len(g)-1) / r.integral(g, len(g)-1, simd.CountNonNegative(g))
	}}
}

// potential is ½Σ((yⱼ − p(tⱼ))/(f·σⱼ))² + n·log f, for the noise factor f. The
// pressure rises in proportion to the integral of the resistance, which with two
// levels needs only counts of the signs of g.
func (m *Model) potential(u []float64) float64 {
	g, parameters, r := m.split(u)
	boundary := m.problem.Boundary
	flux := (boundary[1] - boundary[0]) / r.integral(g, len(g)-1, simd.CountNonNegative(g))
	sum, counted, count := 0.0, 0, 0
	for i := range m.gauges {
		o := &m.gauges[i]
		count += simd.CountNonNegative(g[counted : o.node+1])
		counted = o.node + 1
		beyond := o.offset * (r[material(g[o.node])] + r[material(g[o.node+1])]) / 2
		misfit := (boundary[0] + flux*(r.integral(g, o.node, count)+beyond) - o.Value) / o.Noise
		sum += misfit * misfit
	}
	if isSet(m.problem.NoiseFactor) {
		f := parameters[0]
		return sum/f/f/2 + float64(len(m.gauges))*math.Log(f)
	}
	return sum / 2
}

// integral is the trapezoidal one of the resistance up to a node, in units of the
// spacing, given how many of g[0..node] are not negative.
func (r *resistances) integral(g []float64, node, nonNegative int) float64 {
	upper := float64(nonNegative) - float64(material(g[0])+material(g[node]))/2
	return upper*r[1] + (float64(node)-upper)*r[0]
}

// material indexes the levels.
func material(g float64) int {
	if g >= 0 {
		return 1
	}
	return 0
}
