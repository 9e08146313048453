package space

import (
	"math"

	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/sphmc/internal/numeric"
)

// A Function is one of the user's, with its gradient. Either may be nil.
type Function struct {
	Value    func(u []float64) float64
	Gradient func(grad, u []float64)
}

// A Potential evaluates Φ at points, relative to ACG(C) or to N(0, C). It has
// scratch space, so each chain needs its own.
type Potential struct {
	Evals int // of Φ and of its gradient; the caller may reset it

	space   *Space
	terms   []term
	surface bool // the prior has a log-density of its own
	work    []float64
}

// A term is a function with the image that it is a function of. The potential
// is Σ sign·Value(image).
type term struct {
	Image
	Function
	name      string
	sign      float64
	arg, grad []float64
}

// NewPotential returns likelihood(Mapped) − logDensity(Direct).
func (s *Space) NewPotential(likelihood, logDensity Function) *Potential {
	f := &Potential{space: s, surface: logDensity.Value != nil, work: numeric.Scratch(s.Dim())}
	for _, t := range []term{
		{Image: s.Mapped, Function: likelihood, name: "potential", sign: 1},
		{Image: s.Direct, Function: logDensity, name: "prior's log-density", sign: -1},
	} {
		if t.Value != nil {
			t.arg, t.grad = numeric.Scratch(t.Len), numeric.Scratch(t.Len)
			f.terms = append(f.terms, t)
		}
	}
	return f
}

// Evaluate sets p.Phi. An audit also checks that the user's functions leave
// their argument alone. They get a copy, so a miss does no harm.
func (f *Potential) Evaluate(p *Point, audit bool) { f.evaluate(p, audit, true) }

// Try sets and returns p.Phi at a point that no chain would land on, such as
// the top of a pole. What is no valid potential there counts as +Inf.
func (f *Potential) Try(p *Point) float64 {
	if p.Phi = math.Inf(1); numeric.Finite(p.ZZ) && (p.XX > 0 || f.space.Ambient) {
		f.evaluate(p, true, false)
	}
	return p.Phi
}

func (f *Potential) evaluate(p *Point, audit, strict bool) {
	f.Evals++
	p.Phi = 0
	unit := f.space.Unit(p)
	for i := range f.terms {
		t := &f.terms[i]
		simd.Scale(t.arg, unit, t.Of(p))
		v := t.sign * t.Value(t.arg)
		if math.IsNaN(v) || math.IsInf(v, -1) {
			if strict {
				Fail("the %s is %v", t.name, t.sign*v)
			}
			v = math.Inf(1)
		}
		if audit {
			simd.Scale(t.grad, unit, t.Of(p))
			if !simd.Equal(t.arg, t.grad) {
				Fail("the %s wrote to its argument", t.name)
			}
		}
		p.Phi += v
	}
	if f.surface {
		p.Phi += f.space.LogACG(p)
	}
}

// Surface reports whether the prior has a log-density of its own, so that Φ
// includes that of the ACG which stands in for it.
func (f *Potential) Surface() bool { return f.surface }

// Differentiate sets g to the leading len(g) entries of ∂Φ/∂z at p.
func (f *Potential) Differentiate(g []float64, p *Point) {
	f.Evals++
	clear(g)
	s := f.space
	part, z, unit := f.work[:len(g)], p.Data[:len(g)], s.Unit(p)
	radial := 0.0 // ∂Φ/∂log‖x‖, were x not normalised
	for i := range f.terms {
		t := &f.terms[i]
		simd.Scale(t.arg, unit, t.Of(p))
		clear(t.grad)
		t.Gradient(t.grad, t.arg)
		radial += t.sign * unit * simd.Dot(t.grad, t.Of(p))
		t.op.MulTransVec(part, t.grad)
		simd.Combine(g, 1, g, t.sign*unit, part)
	}
	if s.Ambient {
		return
	}
	shrink := 0.0
	if f.surface { // the gradient of LogACG
		radial -= float64(s.Dim())
		shrink = float64(s.Dim()) / p.ZZ
	}
	simd.Mul(part, 1, s.Lambda[:len(g)], z)
	simd.Combine3(g, 1, g, -radial/p.XX, part, -shrink, z)
}
