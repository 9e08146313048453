package graph

import (
	"fmt"
	"math"

	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/internal/special"
)

var inf = math.Inf(1)

// each applies f to every entry, for the forward pass of a function that has no vector kernel.
func each(f func(float64) float64) func(*call) {
	return func(c *call) {
		for i, v := range c.in[0].value {
			c.out.value[i] = f(v)
		}
	}
}

// rising applies a function that never falls, and so maps bounds to bounds.
func (o *op) rising(x *Node) *Node {
	if x.Value != nil {
		return o.each(x)
	}
	ends := o.each(Known(2, 1, []float64{x.Lo, x.Hi}))
	return o.each(x).Within(ends.Lo, ends.Hi)
}

func outside(function string) func(float64) string {
	return func(v float64) string { return fmt.Sprintf("%s is given %.6g", function, v) }
}

var exp = op{
	name: "Exp", entrywise: true,
	forward:  func(c *call) { simd.Exp(c.out.value, c.in[0].value) },
	backward: func(c *call, _ int, g []float64) { simd.Mul(g, 1, c.out.adjoint, c.out.value) },
}

// Exp returns eˣ.
func Exp(x *Node) *Node { return exp.rising(x) }

var log = op{
	name: "Log", reads: arguments, entrywise: true, explain: outside("Log"),
	forward:  each(math.Log),
	backward: func(c *call, _ int, g []float64) { simd.Div(g, 1, c.out.adjoint, c.in[0].value) },
}

// Log returns log x. It undoes what x's own last steps did where it can, so
// that the logarithm of a tiny probability or a huge rate stays finite.
func Log(x *Node) *Node {
	switch a, bare := unscaled(x); {
	case x.is(&exp):
		return x.args[0]
	case x.is(&logistic):
		return LogLogistic(x.args[0])
	case x.is(&normalCDF):
		return logNormalCDF.rising(x.args[0])
	case x.is(&affine) && x.op.a == -1 && x.op.b == 1 && x.args[0].is(&exp):
		return log1mExp.each(x.args[0].args[0])
	case x.is(&affine) && x.op.b == 1:
		return Log1p(Affine(x.args[0], x.op.a, 0))
	case a > 0 && a != 1 && bare.Lo >= 0:
		return Affine(Log(bare), 1, math.Log(a))
	case x.is(&multiplication) && x.args[0].Lo >= 0 && x.args[1].Lo >= 0 && (x.args[0].isExp() || x.args[1].isExp()):
		return Add(Log(x.args[0]), Log(x.args[1]))
	case x.isExp():
		return x.op.reapply(Log(x.args[0]))
	}
	return log.rising(x)
}

// isExp reports whether n is an exponential, or entries of one.
func (n *Node) isExp() bool {
	return n.is(&exp) || n.op != nil && n.op.reapply != nil && n.args[0].isExp()
}

var log1p = op{
	name: "Log1p", reads: arguments, entrywise: true,
	explain: func(v float64) string { return outside("Log")(1 + v) },
	forward: each(math.Log1p),
	backward: func(c *call, _ int, g []float64) {
		simd.Affine(g, 1, c.in[0].value, 1)
		simd.Div(g, 1, c.out.adjoint, g)
	},
}

// Log1p returns log(1 + x).
func Log1p(x *Node) *Node { return log1p.rising(x) }

var log1mExp = op{
	name: "Log1mExp", reads: arguments, entrywise: true,
	explain: func(v float64) string { return outside("Log")(-math.Expm1(v)) },
	forward: each(special.Log1mExp),
	backward: func(c *call, _ int, g []float64) {
		for i, v := range c.in[0].value {
			g[i] = -c.out.adjoint[i] / math.Expm1(-v)
		}
	},
}

var logistic = op{
	name: "Logistic", entrywise: true,
	forward: func(c *call) {
		y := c.out.value
		simd.Scale(y, -1, c.in[0].value)
		simd.Exp(y, y)
		simd.Affine(y, 1, y, 1)
		simd.Div(y, 1, c.one(len(y)), y)
	},
	backward: func(c *call, _ int, g []float64) {
		simd.LogisticTail(g, c.in[0].value)
		simd.Mul(g, 1, g, c.out.value)
		simd.Mul(g, 1, g, c.out.adjoint)
	},
}

// Logistic returns 1/(1 + e⁻ˣ).
func Logistic(x *Node) *Node { return logistic.rising(x) }

var logLogistic = op{
	name: "LogLogistic", reads: arguments, entrywise: true,
	forward: func(c *call) {
		x, y := c.in[0].value, c.out.value
		for i, v := range x {
			y[i] = -math.Abs(v)
		}
		simd.Exp(y, y)
		for i, v := range x {
			y[i] = min(v, 0) - math.Log1p(y[i])
		}
	},
	backward: func(c *call, _ int, g []float64) {
		simd.LogisticTail(g, c.in[0].value)
		simd.Mul(g, 1, g, c.out.adjoint)
	},
}

// LogLogistic returns −log(1 + e⁻ˣ).
func LogLogistic(x *Node) *Node { return logLogistic.rising(x) }

var tanh = op{
	name: "Tanh", entrywise: true,
	forward: func(c *call) { // 1 − 2/(e²ˣ + 1), which near zero is right to 1e-16 but not relatively
		y := c.out.value
		if len(y) == 1 {
			y[0] = math.Tanh(c.in[0].value[0])
			return
		}
		simd.Scale(y, 2, c.in[0].value)
		simd.Exp(y, y)
		simd.Affine(y, 1, y, 1)
		simd.Div(y, -2, c.one(len(y)), y)
		simd.Affine(y, 1, y, 1)
	},
	backward: func(c *call, _ int, g []float64) {
		simd.Mul(g, 1, c.out.value, c.out.value)
		simd.Affine(g, -1, g, 1)
		simd.Mul(g, 1, g, c.out.adjoint)
	},
}

// Tanh returns the hyperbolic tangent.
func Tanh(x *Node) *Node { return tanh.rising(x) }

// Sin returns the sine.
func Sin(x *Node) *Node {
	return wave(x, 1, func(c *call) { simd.Sincos(c.out.value, c.scratch, c.in[0].value) })
}

// Cos returns the cosine.
func Cos(x *Node) *Node {
	return wave(x, -1, func(c *call) { simd.Sincos(c.scratch, c.out.value, c.in[0].value) })
}

// wave takes a forward pass that leaves the other function in scratch, which times sign is the slope.
func wave(x *Node, sign float64, forward func(*call)) *Node {
	o := op{
		name: "a wave", entrywise: true, work: x.Len(), forward: forward,
		backward: func(c *call, _ int, g []float64) { simd.Mul(g, sign, c.scratch, c.out.adjoint) },
	}
	return o.each(x).Within(-1, 1)
}

var normalCDF = op{
	name: "NormalCDF", reads: arguments, entrywise: true,
	forward: each(func(v float64) float64 { return math.Erfc(-v/math.Sqrt2) / 2 }),
	backward: func(c *call, _ int, g []float64) {
		simd.Mul(g, -0.5, c.in[0].value, c.in[0].value)
		simd.Exp(g, g)
		simd.Mul(g, 1/(math.Sqrt2*math.SqrtPi), g, c.out.adjoint)
	},
}

// NormalCDF returns Φ(x).
func NormalCDF(x *Node) *Node { return normalCDF.rising(x) }

var logNormalCDF = op{
	name: "LogNormalCDF", reads: arguments, entrywise: true,
	forward: each(special.LogNormalCDF),
	backward: func(c *call, _ int, g []float64) {
		simd.NormalHazard(g, c.in[0].value)
		simd.Mul(g, 1, g, c.out.adjoint)
	},
}

// LogEither returns log p where the known y is 1, and log(1 − p) where it is 0.
func LogEither(y, p *Node) *Node {
	if p.is(&logistic) || p.is(&normalCDF) { // at the margin ±t, in one pass
		return Log(p.op.each(Mul(p.args[0], Affine(y, 2, -1))))
	}
	return Add(Mul(y, Log(p)), Mul(Affine(y, -1, 1), Log(Affine(p, -1, 1))))
}
