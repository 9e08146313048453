package model

import (
	"math"
	"slices"

	"github.com/spheremc/spheremc/internal/graph"
)

func (x Expr) whole(op string, f func(*graph.Node) *graph.Node) *expr {
	return step(op, func(a nodes) *graph.Node { return f(a[0]) }, x.get())
}

// rowwise is for what takes a matrix row by row, and a vector as a whole.
func (x Expr) rowwise(op string, f func(*graph.Node) *graph.Node) Expr {
	if x.get().isVector() {
		return Expr{x.whole(op, f)}
	}
	return x.unary(op, f)
}

// Dims returns the numbers of rows and columns, or zeros after a mistake.
func (x Expr) Dims() (rows, cols int) {
	if e := x.get(); e.err == nil {
		return e.node.Rows, e.node.Cols
	}
	return 0, 0
}

// Times returns the matrix product, such as that of data and coefficients.
func (x Expr) Times(y Expr) Expr {
	return Expr{step("Times", func(a nodes) *graph.Node { return graph.Times(a[0], a[1]) }, x.get(), y.get()).byRow(true, false)}
}

// T returns the transpose.
func (x Expr) T() Expr { return Expr{x.whole("T", graph.Transpose)} }

// Dot returns the inner product.
func (x Expr) Dot(y Expr) Expr {
	return Expr{step("Dot", func(a nodes) *graph.Node { return graph.Dot(a[0], a[1]) }, x.get(), y.get())}
}

// Sum returns the sum of all entries.
func (x Expr) Sum() Expr { return Expr{x.whole("Sum", graph.Sum)} }

// RowSums returns the sum of each row.
func (x Expr) RowSums() Expr { return x.unary("RowSums", graph.RowSums) }

// CumSum returns the running sums down each column.
func (x Expr) CumSum() Expr { return Expr{x.whole("CumSum", graph.CumSum)} }

// Norm returns the Euclidean length.
func (x Expr) Norm() Expr { return Expr{x.whole("Norm", graph.Norm)} }

// Unit returns a vector, or each row of a matrix, divided by its length.
func (x Expr) Unit() Expr {
	y := x.rowwise("Unit", graph.Unit)
	y.e.direction = y.e.isVector() && y.e.node.Rows > 1
	return y
}

// Softmax returns eˣ over its sum, for a vector or for each row of a matrix.
func (x Expr) Softmax() Expr { return x.rowwise("Softmax", graph.Softmax) }

// Slice returns the rows from ≤ i < to.
func (x Expr) Slice(from, to int) Expr {
	e := x.whole("Slice", func(n *graph.Node) *graph.Node { return graph.Slice(n, from, to) })
	e.period = x.get().period
	return e.with(float64(from), float64(to))
}

// Entry returns entry i of a vector, or row i of a matrix.
func (x Expr) Entry(i int) Expr { return x.Slice(i, i+1) }

// Col returns column j.
func (x Expr) Col(j int) Expr {
	e := x.unary("Col", func(n *graph.Node) *graph.Node { return graph.Col(n, j) }).e
	e.period, e.direction = x.get().period, x.get().direction
	return e.with(float64(j))
}

// At returns, for each row of the groups, that entry of a vector or that row of a matrix.
// In a prediction, a code beyond the end is a new group, whose effect is drawn from its prior.
func (x Expr) At(groups Expr) Expr {
	return Expr{step("At", func(a nodes) *graph.Node {
		values, codes := a[0], a[1]
		if codes.Value == nil || codes.Cols > 1 {
			graph.Fail("the groups must be one known column")
		}
		if i := slices.IndexFunc(codes.Value, func(v float64) bool { return v < 0 || v >= float64(values.Rows) || v != math.Floor(v) }); i >= 0 {
			graph.Fail("the group is %v%s, but %s has only those from 0 to %d", codes.Value[i], codes.Place(i), values.Shape(), values.Rows-1)
		}
		return graph.Gather(values, codes.Rows, values.Cols, func(i, j int) int { return j*values.Rows + int(codes.Value[i]) })
	}, x.get(), groups.get()).byRow(false, true)}
}

// Like repeats a column, or a single row, to fill the shape of y.
func (x Expr) Like(y Expr) Expr {
	return x.binary("Like", func(x, y *graph.Node) *graph.Node {
		if x.Rows > 1 && x.Rows != y.Rows || x.Cols > 1 && x.Cols != y.Cols {
			graph.Fail("%s cannot be repeated to fill %s; T turns a vector into a row", x.Shape(), y.Shape())
		}
		return graph.Gather(x, y.Rows, y.Cols, func(i, j int) int { return min(j, x.Cols-1)*x.Rows + min(i, x.Rows-1) })
	}, y)
}

// SortedBy returns the entries of a vector, or the columns of a matrix, in the order of
// rising keys. Derive the parts of a mixture so, since their own order is random.
func (x Expr) SortedBy(keys Expr) Expr {
	e := step("SortedBy", func(a nodes) *graph.Node { return graph.SortedBy(a[0], a[1]) }, x.get(), keys.get())
	e.period, e.direction = x.get().period, x.get().direction && !x.get().isVector()
	return Expr{e}
}

// Concat returns one vector of the entries of all its arguments.
func Concat(x Expr, others ...Expr) Expr {
	return Expr{step("Concat", func(a nodes) *graph.Node { return graph.Concat(a...) }, exprs(slices.Concat([]Expr{x}, others))...)}
}

// Columns sets its arguments side by side. A scalar among them fills its column.
func Columns(x Expr, others ...Expr) Expr {
	args := exprs(slices.Concat([]Expr{x}, others))
	e := entrywise("Columns", func(a nodes) *graph.Node { return graph.Columns(a...) }, args...)
	e.direction = !slices.ContainsFunc(args, func(a *expr) bool { return !a.direction })
	return Expr{e}
}
