package sphmc

import (
	"math"

	"github.com/spheremc/spheremc/internal/simd"
)

// A term is one of the user's functions, with the image that it is a function
// of. The potential is Σ sign·value(image).
type term struct {
	image
	name      string
	sign      float64
	value     func(u []float64) float64
	gradient  func(grad, u []float64)
	arg, grad []float64
}

// auditEvery is the number of steps between checks that the user's functions
// leave their argument alone. They get a copy, so a miss does no harm.
const auditEvery = 16

func (m *model) newTerms() []term {
	potential, gradient := m.instance()
	var terms []term
	for _, t := range []term{
		{image: m.mapped, name: "potential", sign: 1, value: potential, gradient: gradient},
		{image: m.direct, name: "prior's log-density", sign: -1, value: m.logDensity, gradient: m.gradient},
	} {
		if t.value != nil {
			t.arg, t.grad = scratch(t.n), scratch(t.n)
			terms = append(terms, t)
		}
	}
	return terms
}

// evaluate sets p.phi to the potential relative to ACG(C), or to N(0, C).
func (c *chain) evaluate(p *point) {
	c.outcome.evals++
	p.phi = 0
	unit := c.unit(p)
	for i := range c.terms {
		t := &c.terms[i]
		simd.Scale(t.arg, unit, t.of(p.data))
		v := t.sign * t.value(t.arg)
		if math.IsNaN(v) || math.IsInf(v, -1) {
			fail("the %s is %v", t.name, t.sign*v)
		}
		if c.steps%auditEvery == 0 {
			simd.Scale(t.grad, unit, t.of(p.data))
			if !simd.Equal(t.arg, t.grad) {
				fail("the %s wrote to its argument", t.name)
			}
		}
		p.phi += v
	}
	if c.logDensity != nil {
		p.phi += c.logACG(p)
	}
}

// logACG is the log-density of ACG(C) at p/‖p‖, up to a constant.
func (c *chain) logACG(p *point) float64 {
	return -float64(c.dim()) / 2 * math.Log(p.zz/p.xx)
}

// logSurface is log ρ (Appendix C): the target's log-density with respect to
// surface measure, up to a constant, at an evaluated point.
func (c *chain) logSurface(p *point) float64 { return c.logACG(p) - p.phi }

// differentiate sets g to the leading len(g) entries of ∂Φ/∂z at p.
func (c *chain) differentiate(g []float64, p *point) {
	c.outcome.evals++
	clear(g)
	part, z, unit := c.work[:len(g)], p.data[:len(g)], c.unit(p)
	radial := 0.0 // ∂Φ/∂log‖x‖, were x not normalised
	for i := range c.terms {
		t := &c.terms[i]
		simd.Scale(t.arg, unit, t.of(p.data))
		clear(t.grad)
		t.gradient(t.grad, t.arg)
		radial += t.sign * unit * simd.Dot(t.grad, t.of(p.data))
		t.op.MulTransVec(part, t.grad)
		simd.Combine(g, 1, g, t.sign*unit, part)
	}
	if c.ambient {
		return
	}
	shrink := 0.0
	if c.logDensity != nil { // the gradient of logACG
		radial -= float64(c.dim())
		shrink = float64(c.dim()) / p.zz
	}
	simd.Mul(part, 1, c.lambda[:len(g)], z)
	simd.Combine3(g, 1, g, -radial/p.xx, part, -shrink, z)
}

// nearlyEqual reports whether two potentials differ by no more than rounding.
func nearlyEqual(a, b float64) bool {
	return a == b || math.Abs(a-b) <= 1e-9*(1+min(math.Abs(a), math.Abs(b)))
}
