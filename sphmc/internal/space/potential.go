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
	Explain  func(u []float64) string // why the value is NaN, if that can be told
}

// A Potential evaluates Φ at points, relative to ACG(C) or to N(0, C). It has
// scratch space, so each chain needs its own.
type Potential struct {
	Evals int // of Φ and of its gradient; the caller may reset it

	space   *Space
	terms   []term
	surface bool // the prior has a log-density of its own
	work    []float64
	stacked []float64 // for a Force
	single  []float32 // for a Force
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

// NewPotential returns likelihood(Mapped, parameters) − logDensity(Direct).
func (s *Space) NewPotential(likelihood, logDensity Function) *Potential {
	f := &Potential{space: s, surface: logDensity.Value != nil, work: numeric.Scratch(s.Dim())}
	add := func(t term, parameters int) {
		if t.Value != nil {
			t.arg, t.grad = numeric.Scratch(t.Len+parameters), numeric.Scratch(t.Len+parameters)
			f.terms = append(f.terms, t)
		}
	}
	add(term{Image: s.Mapped, Function: likelihood, name: "potential", sign: 1}, len(s.Scalars))
	add(term{Image: s.Direct, Function: logDensity, name: "prior's log-density", sign: -1}, 0)
	return f
}

// argument sets u to the term's, given its image and z.
func (f *Potential) argument(u []float64, t *term, unit float64, image, z []float64) {
	t.show(u[:t.Len], unit, image)
	f.space.parameters(u[t.Len:], z)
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
	p.Phi = f.space.Narrowing(nil, p.Data)
	unit := f.space.Unit(p)
	for i, m := range f.space.Scalars {
		p.Phi += m.Correction(p.Data[i])
	}
	if !(p.Phi < math.MaxFloat64) || f.space.Walls != nil && !f.space.Walls.admit(p) {
		p.Phi = math.Inf(1)
		return
	}
	for i := range f.terms {
		t := &f.terms[i]
		f.argument(t.arg, t, unit, t.Of(p), p.Data)
		v := t.sign * t.Value(t.arg)
		if math.IsNaN(v) || math.IsInf(v, -1) {
			if strict && t.Explain != nil {
				Fail("%s", t.Explain(t.arg))
			} else if strict {
				Fail("the %s is %v", t.name, t.sign*v)
			}
			v = math.Inf(1)
		}
		if audit {
			f.argument(t.grad, t, unit, t.Of(p), p.Data)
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

// Differentiate sets g to the leading len(g) entries of ∂Φ/∂z at p. Those must
// include the parameters.
func (f *Potential) Differentiate(g []float64, p *Point) {
	f.Evals++
	clear(g)
	s, n := f.space, len(f.space.Scalars)
	part, unit := f.work[n:len(g)], s.Unit(p)
	radial := 0.0
	for i := range f.terms {
		t := &f.terms[i]
		radial += f.slope(g, t, unit, t.Of(p), p.Data)
		t.op.MulTransVec(part, t.grad[:t.Len])
		simd.Combine(g[n:], 1, g[n:], t.sign*unit, part)
	}
	s.Narrowing(g, p.Data)
	f.finishGradient(g, p.Data, radial, s.RR(p), p.XX)
}

// slope leaves the term's gradient in t.grad, and adds to g that in the
// parameters. It returns ∂Φ/∂log‖x‖, were x not normalised.
func (f *Potential) slope(g []float64, t *term, unit float64, image, z []float64) (radial float64) {
	f.argument(t.arg, t, unit, image, z)
	clear(t.grad)
	t.Gradient(t.grad, t.arg)
	for i, outer := range t.grad[t.Len:] {
		_, inner := f.space.Scalars[i].Value(z[i])
		g[i] += outer * inner
	}
	return t.sign * unit * simd.Dot(t.grad[:t.Len], image)
}

// finishGradient adds to g what comes from the parameters' priors, and from the
// normalisation of x.
func (f *Potential) finishGradient(g, z []float64, radial, rr, xx float64) {
	s, n := f.space, len(f.space.Scalars)
	for i, m := range s.Scalars {
		g[i] += m.CorrectionSlope(z[i])
	}
	if s.Ambient {
		return
	}
	shrink := 0.0
	if f.surface { // the gradient of LogACG
		radial -= float64(s.Cov.Dim())
		shrink = float64(s.Cov.Dim()) / rr
	}
	part, z := f.work[n:len(g)], z[n:len(g)]
	simd.Mul(part, 1, s.Lambda[n:len(g)], z)
	simd.Combine3(g[n:], 1, g[n:], -radial/xx, part, -shrink, z)
}
