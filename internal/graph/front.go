package graph

import (
	"math"
	"slices"

	"github.com/spheremc/spheremc/internal/simd"
)

// A Front is the linear part of a computation, as one matrix.
type Front struct {
	Rows   int
	Matrix []float64 // by columns, one for each entry of the inputs
	Inputs []*Node   // take the product with that
	Root   *Node     // the rest of the computation
}

// affineIn returns the nodes beneath root that are affine functions of the inputs alone.
func affineIn(root *Node, inputs []*Node) map[*Node]bool {
	linear := map[*Node]bool{}
	walk(map[*Node]bool{}, func(n *Node) {
		unknown, all := 0, true
		for _, a := range n.args {
			if a.Value == nil {
				unknown, all = unknown+1, all && linear[a]
			}
		}
		linear[n] = slices.Contains(inputs, n) || unknown > 0 && all && (n.op.reads == nothing || n.op.reads == others && unknown == 1)
	}, root)
	return linear
}

// Split parts root at the last nodes that are affine in the inputs. It returns nil
// unless their matrix has at most so many entries, and at most gain times those of
// the products that it stands for.
func Split(root *Node, inputs []*Node, most int, gain float64) *Front {
	linear := affineIn(root, inputs)
	var front []*Node
	f, dim, products := new(Front), 0, 0
	walk(map[*Node]bool{}, func(n *Node) {
		if linear[n] && n.is(&product) {
			products += n.Len() * n.args[0].Cols
		}
		for _, a := range n.args {
			if linear[a] && !linear[n] && !slices.Contains(front, a) {
				front, f.Rows = append(front, a), f.Rows+a.Len()
			}
		}
	}, root)
	for _, n := range inputs {
		dim += n.Len()
	}
	if f.Rows == 0 || f.Rows > most/dim || float64(f.Rows*dim) > gain*float64(products) {
		return nil
	}
	m, x := Compile(inputs, Concat(front...)).NewMachine(), make([]float64, dim)
	m.Run(x)
	offset := slices.Clone(m.Output(0))
	f.Matrix = make([]float64, f.Rows*dim)
	for j := range x {
		const far = 0x1p200 // so that the offset is lost in rounding, and the column is not
		clear(x)
		x[j] = far
		m.Run(x)
		simd.Combine(f.Matrix[j*f.Rows:][:f.Rows], 1/far, m.Output(0), -1/far, offset)
	}
	if size := simd.Dot(f.Matrix, f.Matrix); math.IsNaN(size - size) {
		return nil
	}
	copies := map[*Node]*Node{}
	for _, n := range front {
		input, shift := Input(n.Rows, n.Cols), Known(n.Rows, n.Cols, offset[:n.Len()])
		if copies[n], f.Inputs, offset = input, append(f.Inputs, input), offset[n.Len():]; shift.Lo != 0 || shift.Hi != 0 {
			copies[n] = Add(input, shift)
		}
	}
	walk(map[*Node]bool{}, func(n *Node) {
		if copies[n] == nil {
			c := *n
			c.args = nil
			for _, a := range n.args {
				c.args = append(c.args, copies[a])
			}
			if copies[n] = &c; n.op == nil {
				copies[n] = n
			}
		}
	}, root)
	f.Root = copies[root]
	return f
}
