package graph

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/spheremc/spheremc/internal/special"
)

// A Scalar is a function of one entry of each argument. Slope is empty unless
// derivatives are wanted. It is then NaN for each argument whose derivative is,
// and 0 for the others, which the function may leave.
type Scalar func(x, slope []float64) float64

// Map applies f entry by entry.
func Map(name string, f Scalar, args ...*Node) *Node { return mapping(name, f, args).each(args...) }

func mapping(name string, f Scalar, args []*Node) *op {
	rows, cols := Common(args...)
	n, k, wanted := rows*cols, len(args), make([]float64, len(args))
	work := k
	for i, a := range args {
		if a.Value == nil {
			wanted[i], work = math.NaN(), k+n*k
		}
	}
	return &op{
		name: name, entrywise: true, work: work,
		forward: func(c *call) {
			x, slope := c.scratch[:k], []float64(nil)
			for i := range n {
				for j, arg := range c.in {
					x[j] = entry(arg.value, i)
				}
				if c.differentiating {
					slope = c.scratch[k+i*k:][:k]
					copy(slope, wanted)
				}
				c.out.value[i] = f(x, slope)
			}
		},
		backward: func(c *call, j int, g []float64) {
			clear(g)
			for i, a := range c.out.adjoint {
				g[min(i, len(g)-1)] += times(a, c.scratch[k+i*k+j])
			}
		},
	}
}

func unary(name string, x *Node, value func(float64) float64, slope func(x, y float64) float64) *Node {
	o := mapping(name, func(x, s []float64) float64 {
		y := value(x[0])
		if len(s) > 0 {
			s[0] = slope(x[0], y)
		}
		return y
	}, []*Node{x})
	o.explain = outside(name)
	return o.each(x)
}

// Pow returns xᵖ. Its slope at 0 counts as 0 where it would be infinite.
func Pow(x *Node, p float64) *Node {
	name, value := "Pow", func(v float64) float64 { return math.Pow(v, p) }
	switch {
	case p == 1:
		return x
	case p == 2:
		return Square(x)
	case p == -1:
		return Div(Number(1), x)
	case x.is(&exp):
		return Exp(Affine(x.args[0], p, 0))
	case p == 0.5:
		name, value = "Sqrt", math.Sqrt
	}
	n := unary(name, x, value, func(x, y float64) float64 { return times(p*y, 1/x) })
	if x.Lo >= 0 || math.Mod(p, 2) != math.Trunc(math.Mod(p, 2)) {
		return n.Within(0, inf)
	}
	return n
}

// Atan2 returns the angle of (x, y).
func Atan2(y, x *Node) *Node {
	return Map("Angle", func(v, slope []float64) float64 {
		if len(slope) > 0 {
			inverse := 1 / (v[0]*v[0] + v[1]*v[1])
			slope[0], slope[1] = times(v[1], inverse), times(-v[0], inverse)
		}
		return math.Atan2(v[0], v[1])
	}, y, x).Within(-math.Pi, math.Pi)
}

// LogGamma returns log|Γ(x)|.
func LogGamma(x *Node) *Node {
	return unary("LogGamma", x, special.LogGamma, func(x, _ float64) float64 { return special.Digamma(x) })
}

// Where returns yes where the condition is positive, and no elsewhere.
func Where(condition, yes, no *Node) *Node {
	return Map("Where", func(x, slope []float64) float64 {
		chosen := 2
		if x[0] > 0 {
			chosen = 1
		} else if math.IsNaN(x[0]) {
			chosen = 0
		}
		return choose(chosen, x, slope)
	}, condition, yes, no).Within(min(yes.Lo, no.Lo), max(yes.Hi, no.Hi))
}

func choose(i int, x, slope []float64) float64 {
	if clear(slope); len(slope) > 0 {
		slope[i] = 1
	}
	return x[i]
}

// Max returns the larger of x and y.
func Max(x, y *Node) *Node {
	return Map("Max", func(x, slope []float64) float64 {
		if x[0] > x[1] || math.IsNaN(x[0]) {
			return choose(0, x, slope)
		}
		return choose(1, x, slope)
	}, x, y).Within(max(x.Lo, y.Lo), max(x.Hi, y.Hi))
}

// Min returns the smaller of x and y.
func Min(x, y *Node) *Node { return Neg(Max(Neg(x), Neg(y))) }

// Abs returns |x|.
func Abs(x *Node) *Node { return Max(x, Neg(x)).Within(0, max(x.Hi, -x.Lo)) }

// Check returns zeros where x is within the bounds, and elsewhere a NaN whose
// [Fault] begins with what and ends with must. It is known if the bounds of x settle it.
func Check(x *Node, lo, hi float64, what, must string) *Node {
	within := func(v float64) bool { return v >= lo && v <= hi }
	if within(x.Lo) && within(x.Hi) {
		return Number(0)
	}
	if i := slices.IndexFunc(x.Value, func(v float64) bool { return !within(v) }); i >= 0 {
		Fail("%s must %s, but is %v%s", what, must, x.Value[i], x.Place(i))
	}
	o := op{name: what, entrywise: true, explain: func(v float64) string { return fmt.Sprintf("%s must %s, but is %.6g", what, must, v) }}
	o.forward = each(func(v float64) float64 {
		if within(v) {
			return 0
		}
		return math.NaN()
	})
	return o.each(x)
}

const user, random = "the function", "a random draw"

// Apply applies a user's function, which returns its derivative too, to each entry.
func Apply(x *Node, f func(float64) (value, slope float64)) *Node {
	return Map(user, func(x, slope []float64) float64 {
		y, dy := f(x[0])
		if len(slope) > 0 {
			slope[0] = dy
		}
		return y
	}, x)
}

// Call applies a user's function of all of x, which has n values. Adjoint sets
// grad to the gradient of weights·value(x). Both get copies of what they only read.
func Call(x *Node, n int, value func(y, x []float64), adjoint func(grad, x, weights []float64)) *Node {
	Input(n, 1)
	argument := func(c *call) []float64 { return append(c.scratch[n:n], c.in[0].value...) }
	o := op{
		name: user, reads: arguments, work: n + x.Len(),
		forward: func(c *call) {
			clear(c.out.value)
			value(c.out.value, argument(c))
		},
		backward: func(c *call, _ int, g []float64) {
			clear(g)
			adjoint(g, argument(c), append(c.scratch[:0:n], c.out.adjoint...))
		},
	}
	return o.apply(n, 1, x)
}

// Random returns draws from the machine's generator. Draw fills one row, given
// that row of each argument, or all of one that has a single row, end to end.
func Random(rows, cols int, draw func(row, args []float64, rng *rand.Rand), args ...*Node) *Node {
	o := op{name: random, work: cols}
	for _, a := range args {
		o.work += a.Cols
	}
	o.forward = func(c *call) {
		for i := range rows {
			row, x := c.scratch[:cols], c.scratch[cols:cols]
			for _, a := range c.in {
				for j := range a.Cols {
					x = append(x, a.value[j*a.Rows+min(i, a.Rows-1)])
				}
			}
			if slices.ContainsFunc(x, math.IsNaN) {
				row[0] = math.NaN()
			} else {
				draw(row, x, c.Rand)
			}
			for j, v := range row {
				c.out.value[j*rows+i] = v
			}
		}
	}
	return o.apply(rows, cols, args...)
}
