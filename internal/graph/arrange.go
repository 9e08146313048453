package graph

import (
	"cmp"
	"slices"
)

// Gather returns the matrix whose entry (i, j) is entry index(i, j) of x.
func Gather(x *Node, rows, cols int, index func(i, j int) int) *Node {
	places := make([]int32, 0, Input(rows, cols).Len())
	for j := range cols {
		for i := range rows {
			places = append(places, int32(index(i, j)))
		}
	}
	return selection(x, rows, cols, &op{
		forward: func(c *call) {
			x, y := c.in[0].value, c.out.value[:len(places)]
			for i, at := range places {
				y[i] = x[at]
			}
		},
		backward: func(c *call, _ int, g []float64) {
			clear(g)
			adjoint, last, sum := c.out.adjoint[:len(places)], places[0], 0.0
			for i, at := range places { // a run of one group stays in a register
				if at != last {
					g[last] += sum
					last, sum = at, 0
				}
				sum += adjoint[i]
			}
			g[last] += sum
		},
	})
}

func selection(x *Node, rows, cols int, o *op) *Node {
	o.name, o.reads = "selection", nothing
	o.reapply = func(x *Node) *Node { return o.apply(rows, cols, x).Within(x.Lo, x.Hi) }
	return o.reapply(x)
}

// Span returns the entries of x from the given one on, in a new shape.
func Span(x *Node, from, rows, cols int) *Node {
	if rows == x.Rows && cols == x.Cols {
		return x
	}
	return selection(x, rows, cols, &op{
		forward: func(c *call) { copy(c.out.value, c.in[0].value[from:]) },
		backward: func(c *call, _ int, g []float64) {
			clear(g)
			copy(g[from:], c.out.adjoint)
		},
	})
}

// Slice returns the rows from ≤ i < to.
func Slice(x *Node, from, to int) *Node {
	switch {
	case from < 0 || to > x.Rows || from >= to:
		Fail("%s has no rows [%d:%d]; they count from 0", x.Shape(), from, to)
	case x.Cols == 1 || to-from == x.Rows:
		return Span(x, from, to-from, x.Cols)
	}
	return Gather(x, to-from, x.Cols, func(i, j int) int { return j*x.Rows + from + i })
}

// Col returns column j.
func Col(x *Node, j int) *Node {
	if j < 0 || j >= x.Cols {
		Fail("%s has no column %d; they count from 0", x.Shape(), j)
	}
	return Span(x, j*x.Rows, x.Rows, 1)
}

// Transpose exchanges rows and columns.
func Transpose(x *Node) *Node {
	if x.Rows == 1 || x.Cols == 1 {
		return Span(x, 0, x.Cols, x.Rows)
	}
	return Gather(x, x.Cols, x.Rows, func(i, j int) int { return i*x.Rows + j })
}

// Repeat returns a vector as each of so many columns.
func Repeat(x *Node, cols int) *Node { return Columns(slices.Repeat([]*Node{x}, cols)...) }

// Concat returns the vector of all the parts' entries.
func Concat(parts ...*Node) *Node {
	if len(parts) == 1 {
		return Span(parts[0], 0, parts[0].Len(), 1)
	}
	return join(0, parts)
}

// Columns sets the parts side by side. A scalar among them fills its column.
func Columns(parts ...*Node) *Node {
	parts = slices.Clone(parts)
	tallest := slices.MaxFunc(parts, func(p, q *Node) int { return cmp.Compare(p.Rows, q.Rows) })
	for i, p := range parts {
		if parts[i] = Fill(p, tallest.Rows, 1); parts[i].Rows != tallest.Rows {
			Fail("%s cannot stand beside %s", p.Shape(), tallest.Shape())
		}
	}
	return join(tallest.Rows, parts)
}

func join(rows int, parts []*Node) *Node {
	starts, n, lo, hi := make([]int, len(parts)), 0, inf, -inf
	for i, p := range parts {
		starts[i], n, lo, hi = n, n+p.Len(), min(lo, p.Lo), max(hi, p.Hi)
	}
	o := op{
		name: "joining", reads: nothing,
		forward: func(c *call) {
			for i, part := range c.in {
				copy(c.out.value[starts[i]:], part.value)
			}
		},
		backward: func(c *call, i int, g []float64) { copy(g, c.out.adjoint[starts[i]:]) },
	}
	rows = cmp.Or(rows, n)
	return o.apply(rows, n/rows, parts...).Within(lo, hi)
}

// SortedBy returns the entries of a vector, or the columns of a matrix, in the order of rising keys.
func SortedBy(x, key *Node) *Node {
	k, size := key.Len(), x.Len()/key.Len()
	if key.Cols > 1 || k != x.Cols && (x.Cols > 1 || k != x.Rows) {
		Fail("%s cannot be sorted by %s; it needs a key for each entry of a vector, or each column of a matrix", x.Shape(), key.Shape())
	}
	o := op{
		name: "sorting", work: k,
		forward: func(c *call) {
			order, keys := c.scratch, c.in[1].value
			for i := range order {
				order[i] = float64(i)
			}
			slices.SortStableFunc(order, func(a, b float64) int { return cmp.Compare(keys[int(a)], keys[int(b)]) })
			for i, from := range order {
				copy(c.out.value[i*size:][:size], c.in[0].value[int(from)*size:])
			}
		},
		backward: func(c *call, arg int, g []float64) {
			clear(g)
			for i := 0; i < k && arg == 0; i++ {
				copy(g[int(c.scratch[i])*size:][:size], c.out.adjoint[i*size:])
			}
		},
	}
	return o.apply(x.Rows, x.Cols, x, key).Within(x.Lo, x.Hi)
}
