// Package graph computes with whole vectors and matrices, and differentiates in
// reverse. It knows no statistics.
//
// A node never changes, but for its Site. The constructors fold what is known, and
// choose the stable form of what they are given, so that Log(Exp(x)) is x. They
// panic with an [Error] if their arguments do not fit. A scalar is broadcast, and
// nothing else is.
package graph

import (
	"fmt"
	"math"
	"slices"
)

// A Node is a matrix, stored by columns. A vector has one column.
type Node struct {
	Rows, Cols int
	Lo, Hi     float64   // bounds on its entries
	Value      []float64 // if it is known

	Normalised bool // it is a vector that sums to 1, or each of its rows does

	// Site says who made it, for the sake of errors.
	Site string

	op   *op // nil if it is known, or an input
	args []*Node
}

// An op is a value and its derivative, side by side.
type op struct {
	name    string
	forward func(c *call)

	// backward sets g to the adjoint that the op passes to its i-th argument. It is
	// nil if the op passes none.
	backward func(c *call, i int, g []float64)
	reads    reads

	entrywise bool
	work      int // the length of its scratch space

	a, b    float64           // its coefficients, if it is affine or a combination
	reapply func(*Node) *Node // if it only selects entries: the same selection of another node
	explain func(v float64) string
}

// reads is what an op's backward needs of the forward pass.
type reads int

const (
	everything reads = iota
	arguments
	others  // the other arguments: it is linear in each
	nothing // it is affine in all
)

// An Error is a misuse of a constructor.
type Error string

func (e Error) Error() string { return string(e) }

// Fail panics with an [Error].
func Fail(format string, args ...any) { panic(Error(fmt.Sprintf(format, args...))) }

// MaxLen is the most entries that a node may have.
const MaxLen = 1 << 28

// Input returns a node that a [Program] is given.
func Input(rows, cols int) *Node {
	if rows < 1 || cols < 1 || rows > MaxLen/cols {
		Fail("it would have %d × %d entries, and must have from 1 to %d", rows, cols, MaxLen)
	}
	return &Node{Rows: rows, Cols: cols, Lo: math.Inf(-1), Hi: math.Inf(1)}
}

// Known returns a node that holds the values, which it keeps.
func Known(rows, cols int, values []float64) *Node {
	n := Input(rows, cols)
	n.Value, n.Lo, n.Hi = values, slices.Min(values), slices.Max(values)
	return n
}

// Number returns a known scalar.
func Number(v float64) *Node { return Known(1, 1, []float64{v}) }

// Len returns the number of entries.
func (n *Node) Len() int { return n.Rows * n.Cols }

// Shape describes the size in words.
func (n *Node) Shape() string {
	switch {
	case n.Len() == 1:
		return "a scalar"
	case n.Cols == 1:
		return fmt.Sprintf("a vector of %d", n.Rows)
	}
	return fmt.Sprintf("a %d × %d matrix", n.Rows, n.Cols)
}

// Place names entry i, counting from 1, as the end of a sentence.
func (n *Node) Place(i int) string {
	switch {
	case n.Len() == 1:
		return ""
	case n.Cols == 1:
		return fmt.Sprintf(" in row %d", i+1)
	}
	return fmt.Sprintf(" in row %d, column %d", i%n.Rows+1, i/n.Rows+1)
}

// At returns entry i of a known node, or its only one.
func (n *Node) At(i int) float64 { return entry(n.Value, i) }

func entry(v []float64, i int) float64 { return v[min(i, len(v)-1)] }

// Stamp gives a site to n, and to all beneath it that have none.
func (n *Node) Stamp(site string) *Node {
	if n.Site == "" {
		n.Site = site
		for _, a := range n.args {
			a.Stamp(site)
		}
	}
	return n
}

// Within tells a node that has just been made the bounds of its entries.
func (n *Node) Within(lo, hi float64) *Node {
	if n.Value == nil && !math.IsNaN(lo) && !math.IsNaN(hi) {
		n.Lo, n.Hi = lo, hi
	}
	return n
}

func (n *Node) is(o *op) bool { return n.op != nil && n.op.name == o.name }

// apply returns the op's node, which is known if its arguments are.
func (o *op) apply(rows, cols int, args ...*Node) *Node {
	n := Input(rows, cols)
	n.op, n.args = o, args
	if o.name == random || slices.ContainsFunc(args, func(a *Node) bool { return a.Value == nil }) {
		return n
	}
	m := Compile(nil, n).NewMachine()
	m.Run(nil)
	return Known(rows, cols, m.Output(0))
}

// Common returns the shape that the nodes share, scalars aside.
func Common(nodes ...*Node) (rows, cols int) {
	large := nodes[0]
	for _, n := range nodes {
		switch {
		case large.Len() == 1:
			large = n
		case n.Len() > 1 && (n.Rows != large.Rows || n.Cols != large.Cols):
			Fail("%s does not fit %s; only a scalar is broadcast", large.Shape(), n.Shape())
		}
	}
	return large.Rows, large.Cols
}

func (o *op) each(args ...*Node) *Node {
	rows, cols := Common(args...)
	return o.apply(rows, cols, args...)
}

// walk visits each node that the roots rest on once, after its arguments. It goes
// no further than the nodes that have been seen, to which it adds.
func walk(seen map[*Node]bool, visit func(*Node), roots ...*Node) {
	for _, n := range roots {
		if !seen[n] {
			seen[n] = true
			walk(seen, visit, n.args...)
			visit(n)
		}
	}
}
