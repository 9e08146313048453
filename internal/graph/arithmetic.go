package graph

import (
	"math"

	"github.com/spheremc/spheremc/internal/simd"
)

// spread sets g to a times an adjoint, which it sums if g is a scalar's.
func spread(g []float64, a float64, adjoint []float64) {
	if len(g) == 1 {
		g[0] = a * simd.Sum(adjoint)
	} else {
		simd.Scale(g, a, adjoint)
	}
}

var affine = op{
	name: "scaling", reads: nothing, entrywise: true,
	forward:  func(c *call) { simd.Affine(c.out.value, c.a, c.in[0].value, c.b) },
	backward: func(c *call, _ int, g []float64) { simd.Scale(g, c.a, c.out.adjoint) },
}

// Affine returns a·x + b.
func Affine(x *Node, a, b float64) *Node {
	if x.is(&affine) {
		x, a, b = x.args[0], a*x.op.a, a*x.op.b+b
	}
	switch {
	case a == 1 && b == 0:
		return x
	case a == 0:
		return Fill(Number(b), x.Rows, x.Cols)
	case a == -1 && b == 1 && (x.is(&logistic) || x.is(&normalCDF)): // F(−t) = 1 − F(t)
		return x.op.each(Neg(x.args[0])).Within(0, 1)
	}
	o, lo, hi := affine, a*x.Lo+b, a*x.Hi+b
	o.a, o.b = a, b
	return o.each(x).Within(min(lo, hi), max(lo, hi))
}

// Neg returns −x.
func Neg(x *Node) *Node { return Affine(x, -1, 0) }

// unscaled writes n as a·x.
func unscaled(n *Node) (a float64, x *Node) {
	if n.is(&affine) && n.op.b == 0 {
		return n.op.a, n.args[0]
	}
	return 1, n
}

func (n *Node) isNumber() bool { return len(n.Value) == 1 }

var combination = op{
	name: "addition", reads: nothing, entrywise: true,
	forward: func(c *call) {
		if x, y := c.in[0].value, c.in[1].value; len(y) == 1 {
			simd.Affine(c.out.value, c.a, x, c.b*y[0])
		} else {
			simd.Combine(c.out.value, c.a, x, c.b, y)
		}
	},
	backward: func(c *call, i int, g []float64) { spread(g, [...]float64{c.a, c.b}[i], c.out.adjoint) },
}

// ordered puts a scalar, or else what is known, second.
func ordered(x, y *Node) (_, _ *Node) {
	if Common(x, y); x.Len() < y.Len() || x.Len() == y.Len() && x.Value != nil {
		return y, x
	}
	return x, y
}

// Add returns the sum of the terms.
func Add(x *Node, terms ...*Node) *Node {
	for _, y := range terms {
		if x, y = ordered(x, y); y.isNumber() {
			x = Affine(x, 1, y.Value[0])
			continue
		}
		o, lo, hi := combination, x.Lo+y.Lo, x.Hi+y.Hi
		o.a, x = unscaled(x)
		o.b, y = unscaled(y)
		x = o.each(x, y).Within(lo, hi)
	}
	return x
}

// Sub returns x − y.
func Sub(x, y *Node) *Node { return Add(x, Neg(y)) }

// multiply sets dst = x·y, where y may be a scalar.
func (m *Machine) multiply(dst, x, y []float64) {
	switch {
	case m.careful:
		for i, v := range x {
			dst[i] = times(v, entry(y, i))
		}
	case len(y) == 1:
		simd.Scale(dst, y[0], x)
	default:
		simd.Mul(dst, 1, x, y)
	}
}

func (m *Machine) dot(x, y []float64) (sum float64) {
	if !m.careful {
		return simd.Dot(x, y)
	}
	for i, v := range x {
		sum += times(v, y[i])
	}
	return sum
}

var multiplication = op{
	name: "multiplication", reads: others, entrywise: true,
	forward: func(c *call) { c.multiply(c.out.value, c.in[0].value, c.in[1].value) },
	backward: func(c *call, i int, g []float64) {
		if other := c.in[1-i].value; len(g) < len(other) {
			g[0] = c.dot(c.out.adjoint, other)
		} else {
			c.multiply(g, c.out.adjoint, other)
		}
	},
}

// Mul returns x·y, entry by entry.
func Mul(x, y *Node) *Node {
	if x, y = ordered(x, y); y.isNumber() {
		return Affine(x, y.Value[0], 0)
	}
	if a, bare := unscaled(x); a != 1 && (y.Value != nil || y.Len() < x.Len()) { // where the factor costs nothing
		x, y = bare, Affine(y, a, 0)
	}
	p, q, r, s := times(x.Lo, y.Lo), times(x.Lo, y.Hi), times(x.Hi, y.Lo), times(x.Hi, y.Hi)
	return multiplication.each(x, y).Within(min(p, q, r, s), max(p, q, r, s))
}

var reciprocal = op{
	name: "division", entrywise: true,
	forward: func(c *call) { simd.Div(c.out.value, 1, c.one(c.out.Len()), c.in[0].value) },
	backward: func(c *call, _ int, g []float64) {
		simd.Mul(g, -1, c.out.adjoint, c.out.value)
		simd.Mul(g, 1, g, c.out.value)
	},
}

// Div returns x/y, entry by entry.
func Div(x, y *Node) *Node {
	if y.is(&exp) {
		return Mul(x, Exp(Neg(y.args[0])))
	}
	inverse := reciprocal.each(y)
	if y.Lo >= 0 {
		inverse.Within(1/y.Hi, 1/math.Abs(y.Lo))
	}
	return Mul(x, inverse)
}

var square = op{
	name: "the square", reads: arguments, entrywise: true,
	forward:  func(c *call) { simd.Mul(c.out.value, 1, c.in[0].value, c.in[0].value) },
	backward: func(c *call, _ int, g []float64) { simd.Mul(g, 2, c.out.adjoint, c.in[0].value) },
}

// Square returns x², entry by entry.
func Square(x *Node) *Node { return square.each(x).Within(0, max(x.Lo*x.Lo, x.Hi*x.Hi)) }

// Fill returns x in the given shape, if it is a scalar.
func Fill(x *Node, rows, cols int) *Node {
	if x.Len() > 1 || rows*cols == 1 {
		return x
	}
	return Gather(x, rows, cols, func(_, _ int) int { return 0 })
}
