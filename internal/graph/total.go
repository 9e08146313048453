package graph

import (
	"math"

	"github.com/spheremc/spheremc/internal/simd"
)

func fill(g []float64, v float64) {
	for i := range g {
		g[i] = v
	}
}

var sum = op{
	name: "the sum", reads: nothing,
	forward:  func(c *call) { c.out.value[0] = simd.Sum(c.in[0].value) },
	backward: func(c *call, _ int, g []float64) { fill(g, c.out.adjoint[0]) },
}

// Sum returns the sum of all entries.
func Sum(x *Node) *Node {
	n := float64(x.Len())
	return sum.apply(1, 1, x).Within(n*x.Lo, n*x.Hi)
}

// summed has, by the name of a function, the op that gives the sum of its values in
// one pass. A whole sum of logarithms takes one logarithm.
var summed = map[string]*op{
	log.name: {
		forward:  func(c *call) { c.out.value[0] = sumLog(c.in[0].value) },
		backward: func(c *call, _ int, g []float64) { simd.Div(g, c.out.adjoint[0], c.one(len(g)), c.in[0].value) },
	},
	log1p.name: {
		forward: func(c *call) {
			const slight = 1e-4 // a mean term whose digits 1 + x would lose
			x, total := c.in[0].value, 0.0
			simd.Affine(c.scratch, 1, x, 1)
			if total = sumLog(c.scratch); math.Abs(total) < slight*float64(len(x)) {
				total = 0
				for _, v := range x {
					total += math.Log1p(v)
				}
			}
			c.out.value[0] = total
		},
		backward: func(c *call, _ int, g []float64) {
			simd.Affine(g, 1, c.in[0].value, 1)
			simd.Div(g, c.out.adjoint[0], c.one(len(g)), g)
		},
	},
	logLogistic.name:  kernels(simd.SumLogLogistic, simd.LogisticTail),
	logNormalCDF.name: kernels(simd.SumLogNormalCDF, simd.NormalHazard),
}

func sumLog(x []float64) float64 {
	if !(simd.Min(x) >= 0) {
		return math.NaN()
	}
	return simd.SumLogAbs(x)
}

func kernels(total func([]float64) float64, slope func(dst, x []float64)) *op {
	return &op{
		forward: func(c *call) { c.out.value[0] = total(c.in[0].value) },
		backward: func(c *call, _ int, g []float64) {
			slope(g, c.in[0].value)
			simd.Scale(g, c.out.adjoint[0], g)
		},
	}
}

// Total is [Sum] in as few passes as it can find. It takes the sum inside the
// terms and factors of x, so that x itself need not be computed.
func Total(x *Node) *Node { return totals{}.of(x) }

// totals are those found so far, since a node may be reached by many paths.
type totals map[*Node]*Node

func (t totals) of(x *Node) *Node {
	if t[x] == nil {
		t[x] = t.find(x)
	}
	return t[x]
}

func (t totals) find(x *Node) *Node {
	switch {
	case x.Len() == 1:
		return x
	case x.op == nil:
		return Sum(x)
	}
	first, last, n := x.args[0], x.args[len(x.args)-1], float64(x.Len())
	switch fused := summed[x.op.name]; {
	case fused != nil:
		o := *fused
		o.name, o.reads = "a sum of "+x.op.name, arguments
		if x.is(&log1p) {
			o.work = x.Len()
		}
		return o.apply(1, 1, first)
	case x.is(&affine):
		return Affine(t.of(first), x.op.a, n*x.op.b)
	case x.is(&combination):
		return Add(Affine(t.of(first), x.op.a, 0), Affine(t.of(last), x.op.b*n/float64(last.Len()), 0))
	case x.is(&multiplication) && last.Len() == 1:
		return Mul(t.of(first), last)
	case x.is(&multiplication):
		return Dot(first, last)
	case x.is(&square) && first.is(&multiplication) && first.args[1].Len() == 1:
		return Square(Mul(Norm(first.args[0]), first.args[1]))
	case x.is(&square):
		return Dot(first, first)
	case x.is(&product) && first.Value != nil && x.Cols == 1: // the data's sufficient statistic
		return Dot(Transpose(Times(Fill(Number(1), 1, x.Rows), first)), last)
	}
	return Sum(x)
}
