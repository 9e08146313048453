package model

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/internal/earlier"
	"github.com/spheremc/spheremc/internal/fitted"
	"github.com/spheremc/spheremc/internal/graph"
	"github.com/spheremc/spheremc/internal/variables"
	"github.com/spheremc/spheremc/sphmc"
)

// machines lends those of one program, so that there are only as many as are at work.
type machines struct{ pool sync.Pool }

func compile(inputs nodes, outputs ...*graph.Node) *machines {
	p := graph.Compile(inputs, outputs...)
	return &machines{sync.Pool{New: func() any { return p.NewMachine() }}}
}

func (p *machines) borrow() *graph.Machine { return p.pool.Get().(*graph.Machine) }

// run appends the outputs at x to dst.
func (p *machines) run(dst, x []float64) []float64 {
	m := p.borrow()
	m.Run(x)
	dst = m.AppendOutputs(dst)
	p.pool.Put(m)
	return dst
}

// Target compiles the model for [sphmc.Sample], as [Model.Fit] does, or returns its
// first mistake. Any kernel's run on it records the model's variables. Its own x and
// parameters are coordinates that may change between releases.
func (m *Model) Target() (t sphmc.Target, err error) {
	if err := m.check(); err != nil {
		return t, err
	}
	defer catch(&err)
	if err := m.rehearse(); err != nil {
		return t, err
	}
	m = &Model{variables: slices.Clone(m.variables)} // which later lines leave alone
	hierarchies := m.hierarchies()
	ours := m.fitCentrings(hierarchies)
	t = m.target(hierarchies, ours)
	// Another build would fit other centrings, so a run goes on under those of its checkpoint.
	earlier.Attach(&t, func(ctx context.Context, kernel sphmc.Kernel, s sphmc.Settings) (_ *sphmc.Result, err error) {
		var saved centrings
		if h, err := fitted.ReadHeader(s.Checkpoint); err != nil || bytes.Equal(h.Saved, ours.marshal()) || !saved.unmarshal(h.Saved, hierarchies) {
			return nil, nil
		}
		defer catch(&err)
		return sphmc.Sample(ctx, m.target(hierarchies, saved), kernel, s)
	})
	return t, nil
}

func (m *Model) target(hierarchies []hierarchy, list centrings) sphmc.Target {
	l := m.layOut()
	l.centreAll(hierarchies, list)
	p, g := m.potential(l), m.record(l)
	t := sphmc.Target{Prior: l.prior, Parameters: l.parameters, Map: p.front, Potential: p.value, Gradient: p.gradient}
	g.Cones, g.Explain = l.cones, p.explain
	g.Sparse = slices.ContainsFunc(hierarchies, hierarchy.sparse)
	fitted.Attach(&t, fitted.Model{Graph: g, Saved: list.marshal(), Data: m.dataDigest(), Convex: m.generalisedLinear()})
	return t
}

// maxDerived is the most entries of derived quantities that a run records.
const maxDerived = 4096

// recorded returns the variables that a run records: the unknowns, and then as many of the derived as fit.
func (m *Model) recorded() []*variable {
	list, room := m.with(latent), maxDerived
	for _, v := range m.with(derived) {
		if n := v.value.node.Len(); n <= room {
			list, room = append(list, v), room-n
		}
	}
	return list
}

// record tells the sampler how to turn its states into the variables.
func (m *Model) record(l *layout) *fitted.Graph {
	g, labels := new(fitted.Graph), m.labelling()
	var outputs nodes
	for _, v := range m.recorded() {
		g.Variables = append(g.Variables, variables.Variable{Name: v.name, Labels: labels.of(v.value), Direction: v.value.direction})
		g.Periods, outputs = append(g.Periods, slices.Repeat([]float64{v.value.period}, v.value.node.Len())...), append(outputs, l.node(v.value))
	}
	values := compile(slices.Concat(l.x, l.theta), outputs...)
	pointwise := sync.OnceValue(func() *machines {
		s, inputs := m.overDraws()
		var terms nodes
		for _, v := range m.with(observed, likelihood) {
			terms = append(terms, s.node(v.terms[0]))
		}
		return compile(inputs, terms...)
	})
	g.Digest, _ = m.digest()
	g.Values = func(entries, x []float64) { values.run(entries[:0], x) }
	g.LogLikelihood = func(entries []float64) []float64 { return pointwise().run(nil, entries) }
	return g
}

// overDraws returns a scope whose inputs are the values of the unknowns.
func (m *Model) overDraws() (s *scope, inputs nodes) {
	s = newScope()
	for _, v := range m.with(latent) {
		inputs = append(inputs, s.input(v.value))
	}
	return s, inputs
}

// A potential is minus the sum of the model's terms.
type potential struct {
	front  mat.Matrix  // the leading products with data, or nil
	total  *machines   // the quick way
	terms  *machines   // each term apart, which shows where a NaN began
	owners []*variable // of those
}

// terms builds those of the log-density, but for the target's own prior.
func (m *Model) terms(l *layout) (terms nodes, owners []*variable) {
	for _, v := range m.variables {
		if correction := l.corrections[v]; correction != nil {
			terms, owners = append(terms, correction), append(owners, v)
		}
		for _, e := range v.terms {
			if v != l.own {
				terms, owners = append(terms, l.node(e)), append(owners, v)
			}
		}
	}
	return terms, owners
}

func negativeSum(terms nodes) *graph.Node {
	sum := graph.Number(0)
	for _, n := range terms {
		sum = graph.Sub(sum, graph.Total(n))
	}
	return sum
}

// worthMapping reports whether a front would be quicker as the target's Map, which the
// sampler multiplies by in batches and in half precision.
func worthMapping(f *graph.Front) bool {
	const gain, maxEntries = 2, 1 << 22 // beyond which the sampler's copies would take too much memory
	return f.Rows > 0 && f.Rows <= maxEntries/f.Cols && f.Rows*f.Cols <= gain*f.Products
}

func (m *Model) potential(l *layout) *potential {
	p, inputs := new(potential), l.x
	terms, owners := m.terms(l)
	if f := graph.FrontOf(l.x, terms...); len(l.cones) == 0 && worthMapping(f) && worthMapping(graph.FrontOf(l.x, negativeSum(terms))) {
		if matrix, products, rest := f.Split(); matrix != nil {
			p.front, inputs, terms = mat.NewDense(f.Cols, f.Rows, matrix).T(), products, rest
		}
	}
	inputs = slices.Concat(inputs, l.theta)
	p.total, p.terms, p.owners = compile(inputs, negativeSum(terms)), compile(inputs, terms...), owners
	return p
}

// value is NaN only if the model is at fault. An overflow, as at the end of a wild trajectory, excludes the point.
func (p *potential) value(u []float64) float64 {
	var room [1]float64
	phi := p.total.run(room[:0], u)[0]
	if math.IsInf(phi, -1) || math.IsNaN(phi) && p.fault(u) == nil {
		return math.Inf(1)
	}
	return phi
}

func (p *potential) gradient(grad, u []float64) {
	m := p.total.borrow()
	m.Gradient(grad, u)
	p.total.pool.Put(m)
}

func (p *potential) fault(u []float64) error {
	m := p.terms.borrow()
	defer p.terms.pool.Put(m)
	m.Run(u)
	if f := m.Fault(); f != nil && !f.Overflow {
		return p.owners[f.Output].blame(errors.New(f.Site + ": " + f.Cause + ", at values that the priors allow"))
	}
	return nil
}

func (p *potential) explain(u []float64) string { return fmt.Sprint(p.fault(u)) }
