package model

import (
	"math"
	"slices"

	"github.com/spheremc/spheremc/internal/graph"
)

type nodes = []*graph.Node

func (x Expr) unary(op string, f func(*graph.Node) *graph.Node) Expr {
	return Expr{entrywise(op, func(a nodes) *graph.Node { return f(a[0]) }, x.get())}
}

func (x Expr) binary(op string, f func(x, y *graph.Node) *graph.Node, y Expr) Expr {
	return Expr{entrywise(op, func(a nodes) *graph.Node { return f(a[0], a[1]) }, x.get(), y.get())}
}

// Add returns x + y.
func (x Expr) Add(y Expr) Expr {
	return x.binary("Add", func(x, y *graph.Node) *graph.Node { return graph.Add(x, y) }, y)
}

// Sub returns x − y.
func (x Expr) Sub(y Expr) Expr { return x.binary("Sub", graph.Sub, y) }

// Mul returns x·y, entry by entry. [Expr.Times] is the product of matrices.
func (x Expr) Mul(y Expr) Expr { return x.binary("Mul", graph.Mul, y) }

// Div returns x/y, entry by entry.
func (x Expr) Div(y Expr) Expr { return x.binary("Div", graph.Div, y) }

// Max returns the larger of x and y, entry by entry.
func (x Expr) Max(y Expr) Expr { return x.binary("Max", graph.Max, y) }

// Min returns the smaller of x and y, entry by entry.
func (x Expr) Min(y Expr) Expr { return x.binary("Min", graph.Min, y) }

func (x Expr) affine(op string, a, b float64) Expr {
	y := x.unary(op, func(x *graph.Node) *graph.Node {
		if math.IsNaN(a - a + b - b) {
			graph.Fail("its number is %v, and must be finite", a*(1+b))
		}
		return graph.Affine(x, a, b)
	})
	y.e.period = math.Abs(a) * x.get().period
	return y.e.with(a, b)
}

// Scale returns a·x. An angle stays one, in the new unit.
func (x Expr) Scale(a float64) Expr { return x.affine("Scale", a, 0) }

// Shift returns x + b.
func (x Expr) Shift(b float64) Expr { return x.affine("Shift", 1, b) }

// Pow returns xᵖ.
func (x Expr) Pow(p float64) Expr {
	return x.unary("Pow", func(x *graph.Node) *graph.Node { return graph.Pow(x, p) }).e.with(p)
}

// Sqrt returns √x.
func (x Expr) Sqrt() Expr { return x.Pow(0.5) }

// Abs returns |x|.
func (x Expr) Abs() Expr { return x.unary("Abs", graph.Abs) }

// Exp returns eˣ.
func (x Expr) Exp() Expr { return x.unary("Exp", graph.Exp) }

// Log returns the natural logarithm. That of an Exp, Logistic, NormalCDF or Softmax, and of 1
// plus something, is taken in one step, which stays accurate far in the tails.
func (x Expr) Log() Expr { return x.unary("Log", graph.Log) }

// LogGamma returns log|Γ(x)|.
func (x Expr) LogGamma() Expr { return x.unary("LogGamma", graph.LogGamma) }

// Logistic returns 1/(1 + e⁻ˣ).
func (x Expr) Logistic() Expr { return x.unary("Logistic", graph.Logistic) }

// Softplus returns log(1 + eˣ).
func (x Expr) Softplus() Expr {
	return x.unary("Softplus", func(x *graph.Node) *graph.Node { return graph.Neg(graph.LogLogistic(graph.Neg(x))) })
}

// NormalCDF returns the standard normal distribution function.
func (x Expr) NormalCDF() Expr { return x.unary("NormalCDF", graph.NormalCDF) }

// Tanh returns the hyperbolic tangent.
func (x Expr) Tanh() Expr { return x.unary("Tanh", graph.Tanh) }

// Sin returns the sine.
func (x Expr) Sin() Expr { return x.unary("Sin", graph.Sin) }

// Cos returns the cosine.
func (x Expr) Cos() Expr { return x.unary("Cos", graph.Cos) }

// Atan2 returns the angle of the point (x, y), in radians.
func Atan2(y, x Expr) Expr {
	angle := y.binary("Atan2", graph.Atan2, x)
	angle.e.period = 2 * math.Pi
	return angle
}

// Where returns yes where the condition is positive, and no elsewhere. The other
// branch may be NaN there. No gradient sees a jump, so one that moves with the unknowns is slow.
func Where(condition, yes, no Expr) Expr {
	return Expr{entrywise("Where", func(a nodes) *graph.Node { return graph.Where(a[0], a[1], a[2]) }, condition.get(), yes.get(), no.get())}
}

// LogSumExp returns log(eˣ + …), entry by entry, without overflow.
func LogSumExp(x Expr, others ...Expr) Expr {
	return Expr{entrywise("LogSumExp", func(a nodes) *graph.Node {
		rows, cols := graph.Common(a...)
		var columns nodes
		for _, n := range a {
			columns = append(columns, graph.Concat(n))
		}
		return graph.Span(graph.LogSumExp(graph.Columns(columns...)), 0, rows, cols)
	}, exprs(slices.Concat([]Expr{x}, others))...)}
}

// Apply applies your function, which returns its derivative too, to each entry.
// It must be deterministic, and chains call it concurrently.
func (x Expr) Apply(f func(x float64) (value, derivative float64)) Expr {
	y := x.unary("Apply", func(x *graph.Node) *graph.Node {
		if f == nil {
			graph.Fail("the function is nil")
		}
		return graph.Apply(x, f)
	})
	y.e.opaque = f
	return y
}

// A Func is your own function of a whole vector. Both parts must be deterministic,
// and chains call them concurrently. A fit first checks one against the other.
type Func struct {
	Len   int                  // of its value
	Value func(y, x []float64) // sets y = f(x)

	// Gradient sets grad to that of Σ weights[i]·f(x)[i]: the transposed Jacobian times the weights.
	Gradient func(grad, x, weights []float64)
}

// Call applies f to all the entries of x. [Concat] joins several arguments.
func (x Expr) Call(f Func) Expr {
	e := step("Call", func(a nodes) *graph.Node {
		if f.Value == nil || f.Gradient == nil {
			graph.Fail("the function needs both a Value and a Gradient")
		}
		return graph.Call(a[0], f.Len, f.Value, f.Gradient)
	}, x.get())
	e.opaque = f
	return e.with(float64(f.Len))
}

// Periodic declares that x is an angle, so that it is summarised on the circle.
func (x Expr) Periodic(period float64) Expr {
	y := x.unary("Periodic", func(x *graph.Node) *graph.Node {
		if !(period > 0 && period < math.Inf(1)) {
			graph.Fail("the period is %v, and must be positive and finite", period)
		}
		return x
	})
	y.e.period = period
	return y.e.with(period)
}

// Labelled names the entries of a vector or the columns of a matrix, for summaries, plots
// and exports. The unknowns that it rests on, entry by entry, take the names too.
func (x Expr) Labelled(labels ...string) Expr {
	e := x.get()
	y := x.unary("Labelled", func(n *graph.Node) *graph.Node {
		if first := e.node; len(labels) != first.Cols && (first.Cols > 1 || len(labels) != first.Rows) {
			graph.Fail("%s cannot take %d labels", first.Shape(), len(labels))
		}
		return n
	}).e
	if y.period, y.direction = e.period, e.direction; e.isVector() {
		y.rowLabels = slices.Clone(labels)
	} else {
		y.colLabels = slices.Clone(labels)
	}
	return Expr{y}
}
