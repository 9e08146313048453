package graph

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/spheremc/spheremc/internal/simd"
)

// A Front is the last nodes of a computation that are affine in its inputs.
type Front struct {
	Rows, Cols int // of their matrix
	Products   int // the entries of the matrices by which they multiply

	nodes, inputs, roots []*Node
}

// FrontOf finds that of the roots.
func FrontOf(inputs []*Node, roots ...*Node) *Front {
	f, linear := &Front{inputs: inputs, roots: roots}, map[*Node]bool{}
	include := func(nodes []*Node) {
		for _, n := range nodes {
			if linear[n] && !slices.Contains(f.nodes, n) {
				f.nodes, f.Rows = append(f.nodes, n), f.Rows+n.Len()
			}
		}
	}
	for _, n := range inputs {
		linear[n], f.Cols = true, f.Cols+n.Len()
	}
	walk(maps.Clone(linear), func(n *Node) {
		unknown, all := 0, true
		for _, a := range n.args {
			if a.Value == nil {
				unknown, all = unknown+1, all && linear[a]
			}
		}
		if linear[n] = unknown > 0 && all && (n.op.reads == nothing || n.op.reads == others && unknown == 1); !linear[n] {
			include(n.args)
		} else if n.is(&product) {
			f.Products += n.Len() * n.args[0].Cols
		}
	}, roots...)
	include(roots)
	return f
}

// Split returns the front's matrix, by columns, and the roots as functions of new
// inputs, which take its product with the old ones. The matrix is nil unless it is finite.
func (f *Front) Split() (matrix []float64, inputs, roots []*Node) {
	m, x := Compile(f.inputs, Concat(f.nodes...)).NewMachine(), make([]float64, f.Cols)
	m.Run(x)
	offset := slices.Clone(m.Output(0))
	matrix = make([]float64, f.Rows*f.Cols)
	for j := range x {
		const far = 0x1p200 // so that the offset is lost in rounding, and the column is not
		clear(x)
		x[j] = far
		m.Run(x)
		simd.Combine(matrix[j*f.Rows:][:f.Rows], 1/far, m.Output(0), -1/far, offset)
	}
	if size := simd.Dot(matrix, matrix); math.IsNaN(size - size) {
		return nil, nil, nil
	}
	copies, seen := map[*Node]*Node{}, map[*Node]bool{}
	for _, n := range f.nodes {
		input, shift := Input(n.Rows, n.Cols), Known(n.Rows, n.Cols, offset[:n.Len()])
		if copies[n], seen[n], inputs, offset = input, true, append(inputs, input), offset[n.Len():]; shift.Lo != 0 || shift.Hi != 0 {
			copies[n] = Add(input, shift)
		}
	}
	copied := func(nodes []*Node) (list []*Node) {
		for _, n := range nodes {
			list = append(list, cmp.Or(copies[n], n))
		}
		return list
	}
	walk(seen, func(n *Node) {
		if c := *n; n.op != nil {
			c.args, copies[n] = copied(n.args), &c
		}
	}, f.roots...)
	return matrix, inputs, copied(f.roots)
}
