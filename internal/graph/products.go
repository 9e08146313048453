package graph

import (
	"math"
	"slices"

	"github.com/spheremc/spheremc/internal/simd"
)

// strip is the number of rows that stay in the nearest cache while all columns pass.
const strip = 1024

// mulVec sets y = A·x, for A by columns. A zero in x costs nothing.
func mulVec(y, a, x []float64) {
	n := len(y)
	for from := 0; from < n; from += strip {
		y, waiting := y[from:min(n, from+strip)], -1
		column := func(j int) []float64 { return a[j*n+from:][:len(y)] }
		clear(y)
		for j, v := range x {
			switch {
			case v == 0:
			case waiting < 0:
				waiting = j
			default:
				simd.Combine3(y, 1, y, x[waiting], column(waiting), v, column(j))
				waiting = -1
			}
		}
		if waiting >= 0 {
			simd.Combine(y, 1, y, x[waiting], column(waiting))
		}
	}
}

// mulTransVec sets x = Aᵀy.
func (m *Machine) mulTransVec(x, a, y []float64) {
	clear(x)
	for from, n := 0, len(y); from < n; from += strip {
		y := y[from:min(n, from+strip)]
		for j := range x {
			x[j] += m.dot(a[j*n+from:][:len(y)], y)
		}
	}
}

var product = op{
	name: "the product", reads: others,
	forward: func(c *call) {
		a, b := c.in[0], c.in[1]
		for j := range b.Cols {
			mulVec(c.out.value[j*a.Rows:][:a.Rows], a.value, b.value[j*b.Rows:][:b.Rows])
		}
	},
	backward: func(c *call, i int, g []float64) {
		a, b, adjoint := c.in[0], c.in[1], c.out.adjoint
		for j := 0; i == 1 && j < b.Cols; j++ {
			c.mulTransVec(g[j*b.Rows:][:b.Rows], a.value, adjoint[j*a.Rows:][:a.Rows])
		}
		for l := 0; i == 0 && l < b.Rows; l++ {
			for j := range c.scratch {
				c.scratch[j] = b.value[j*b.Rows+l]
			}
			mulVec(g[l*a.Rows:][:a.Rows], adjoint, c.scratch)
		}
	},
}

// Times returns the matrix product a·b.
func Times(a, b *Node) *Node {
	if a.Cols != b.Rows {
		Fail("%s cannot multiply %s: the columns of the first must be as many as the rows of the second", a.Shape(), b.Shape())
	}
	if a.Value != nil && b.is(&multiplication) && b.args[1].Len() == 1 && b.Len() > 1 { // which leaves the product linear in the unknowns
		return Mul(Times(a, b.args[0]), b.args[1])
	}
	o := product
	o.work = b.Cols
	n := o.apply(a.Rows, b.Cols, a, b)
	if a.Lo >= 0 && b.Lo >= 0 {
		n.Within(0, inf)
	}
	return n
}

// Linear returns the product with a square matrix that is given by what it and its transpose do.
func Linear(x *Node, apply, transpose func(dst, src []float64)) *Node {
	o := op{
		name: "a linear map", reads: nothing,
		forward:  func(c *call) { apply(c.out.value, c.in[0].value) },
		backward: func(c *call, _ int, g []float64) { transpose(g, c.out.adjoint) },
	}
	return o.apply(x.Rows, x.Cols, x)
}

var dot = op{
	name: "the inner product", reads: others,
	forward:  func(c *call) { c.out.value[0] = c.dot(c.in[0].value, c.in[1].value) },
	backward: func(c *call, i int, g []float64) { c.multiply(g, c.in[1-i].value, c.out.adjoint) },
}

var sumOfSquares = op{
	name: "a sum of squares", reads: arguments,
	forward:  func(c *call) { c.out.value[0] = simd.Dot(c.in[0].value, c.in[0].value) },
	backward: func(c *call, _ int, g []float64) { simd.Scale(g, 2*c.out.adjoint[0], c.in[0].value) },
}

// Dot returns the sum of the products of corresponding entries.
func Dot(x, y *Node) *Node {
	if x.Rows != y.Rows || x.Cols != y.Cols {
		Fail("%s and %s have no inner product", x.Shape(), y.Shape())
	}
	if x == y {
		return sumOfSquares.apply(1, 1, x).Within(0, inf)
	}
	return dot.apply(1, 1, x, y)
}

// Norm returns ‖x‖, whose slope at 0 counts as 0.
func Norm(x *Node) *Node { return Pow(Dot(x, x), 0.5) }

// RowSums returns the sum of each row.
func RowSums(x *Node) *Node {
	if x.Cols == 1 {
		return x
	}
	return Times(x, Fill(Number(1), x.Cols, 1))
}

// byRows applies to a vector, as one row, what f does to each row of a matrix.
func byRows(x *Node, f func(*Node) *Node) *Node {
	if x.Cols == 1 {
		return Transpose(f(Transpose(x)))
	}
	return f(x)
}

// Unit returns a vector, or each row of a matrix, divided by its length.
func Unit(x *Node) *Node {
	if x.Cols == 1 {
		return Div(x, Norm(x)).Within(-1, 1)
	}
	return Div(x, Repeat(Pow(RowSums(Square(x)), 0.5), x.Cols)).Within(-1, 1)
}

// Softmax returns eˣ over its sum, for a vector or for each row of a matrix.
func Softmax(x *Node) *Node {
	p := Exp(byRows(x, func(x *Node) *Node { return Sub(x, Repeat(LogSumExp(x), x.Cols)) })).Within(0, 1)
	p.Normalised = true
	return p
}

// shifted leaves in scratch the largest entry of each row of x, the sum of
// exp(x − largest), and those terms themselves.
func shifted(c *call) (top, sum, terms []float64) {
	x, n := c.in[0].value, c.out.Len()
	top, sum, terms = c.scratch[:n], c.scratch[n:2*n], c.scratch[2*n:]
	copy(top, x)
	for column := range slices.Chunk(x[n:], n) {
		for i, v := range column {
			if v > top[i] {
				top[i] = v
			}
		}
	}
	for i := 0; c.careful && i < n; i++ {
		if math.IsInf(top[i], 0) {
			top[i] = 0
		}
	}
	for at := 0; at < len(x); at += n {
		simd.Combine(terms[at:][:n], 1, x[at:][:n], -1, top)
	}
	simd.Exp(terms, terms)
	clear(sum)
	for column := range slices.Chunk(terms, n) {
		simd.Combine(sum, 1, sum, 1, column)
	}
	return top, sum, terms
}

// LogSumExp returns log Σ eˣ over each row.
func LogSumExp(x *Node) *Node {
	o := op{
		name: "LogSumExp", reads: arguments, work: 2*x.Rows + x.Len(),
		forward: func(c *call) {
			top, sum, _ := shifted(c)
			for i, v := range sum {
				c.out.value[i] = top[i] + math.Log(v)
			}
		},
		backward: func(c *call, _ int, g []float64) {
			_, sum, terms := shifted(c)
			simd.Div(sum, 1, c.out.adjoint, sum)
			for at := 0; at < len(g); at += len(sum) {
				c.multiply(g[at:][:len(sum)], terms[at:][:len(sum)], sum)
			}
		},
	}
	return o.apply(x.Rows, 1, x)
}

var cumulativeSum = op{
	name: "CumSum", reads: nothing,
	forward: func(c *call) {
		copy(c.out.value, c.in[0].value)
		for column := range slices.Chunk(c.out.value, c.out.Rows) {
			for i := 1; i < len(column); i++ {
				column[i] += column[i-1]
			}
		}
	},
	backward: func(c *call, _ int, g []float64) {
		copy(g, c.out.adjoint)
		for column := range slices.Chunk(g, c.out.Rows) {
			for i := len(column) - 2; i >= 0; i-- {
				column[i] += column[i+1]
			}
		}
	},
}

// CumSum returns the running sums down each column.
func CumSum(x *Node) *Node {
	n := cumulativeSum.apply(x.Rows, x.Cols, x)
	if x.Lo >= 0 {
		n.Within(x.Lo, inf)
	}
	return n
}
