package model

import (
	"math"
	"slices"

	"github.com/spheremc/spheremc/internal/family"
	"github.com/spheremc/spheremc/internal/fitted"
	"github.com/spheremc/spheremc/internal/graph"
	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/internal/special"
	"github.com/spheremc/spheremc/sphmc"
)

// A DirectionPrior is that of a unit vector: a [Distribution] of directions, or a
// [sphmc.Prior] on the sphere, and nothing else.
type DirectionPrior interface{ Dim() int }

// Sphere adds an unknown unit vector.
func (m *Model) Sphere(name string, prior DirectionPrior) Expr {
	return m.directions(name, 1, prior, false)
}

// Spheres adds k of them, as the columns of a matrix. They are independent given the arguments of their prior.
func (m *Model) Spheres(name string, k int, prior DirectionPrior) Expr {
	return m.directions(name, k, prior, false)
}

// Frame adds k orthonormal columns. They are k draws of an angular central Gaussian prior,
// each made orthogonal to those before it. Under [Isotropic] the frame is uniform.
func (m *Model) Frame(name string, k int, prior DirectionPrior) Expr {
	return m.directions(name, k, prior, true)
}

func (m *Model) directions(name string, k int, prior DirectionPrior, orthogonal bool) Expr {
	u := &unknown{cones: true}
	var lifted Expr
	var ratio func(x Expr) *expr // the logarithm of the prior's density over that of lifted's direction
	switch p := prior.(type) {
	case Distribution:
		if p.get().recipe.err != nil {
			return m.add(name, nil, Expr{p.get().recipe})
		} else if p.Dim() == 0 || p.plain != nil {
			return m.refuse(name, "its prior, %s, is no law of directions", p.family.Name)
		}
		lifted, ratio = u.follow(p, k)
	case sphmc.Prior:
		v := fitted.VectorOf(p)
		if v.SD == nil || v.Ambient {
			return m.refuse(name, "its prior must be on the sphere")
		}
		lifted, ratio = u.open(p, v, k)
	default:
		return m.refuse(name, "its prior is a %T, and must be a Distribution or a sphmc.Prior", prior)
	}
	if k > 1 {
		u.alone, u.linear = nil, false
	}
	value := lifted.whole("directions", func(x *graph.Node) *graph.Node { return eachColumn(x, graph.Unit) })
	var terms []*expr
	switch d, _ := lifted.Dims(); {
	case orthogonal && ratio != nil:
		return m.refuse(name, "the prior of a frame must be an angular central Gaussian")
	case orthogonal && k > d && d > 0:
		return m.refuse(name, "%d dimensions have no room for %d orthogonal columns", d, k)
	case orthogonal:
		value = lifted.whole("Frame", func(x *graph.Node) *graph.Node { q, _ := orthonormalise(x); return q })
		terms = append(terms, Expr{u.z}.whole("narrowing", keepApart))
	case ratio != nil:
		terms = append(terms, ratio(Expr{value}))
	}
	value.direction = true
	return m.add(name, u, Expr{value}, terms...)
}

// follow sets the unknown's coordinates for a distribution of this package.
func (u *unknown) follow(prior Distribution, k int) (lifted Expr, ratio func(Expr) *expr) {
	d := prior.Dim()
	u.z = coordinates(d, k)
	if sd := prior.family.SD; sd == nil {
		return Expr{u.z}, func(x Expr) *expr {
			return prior.LogDensity(x.T()).unary("ratio", func(n *graph.Node) *graph.Node { return graph.Affine(n, 1, family.LogArea(float64(d))) }).e
		}
	} else if acg, err := sphmc.NewDiagonalACG(prior.recipe.args[0].node.Value); err == nil {
		u.sd, u.alone, u.linear = sd.Value, acg, true
	}
	return Expr{prior.derive(".lift", func(d *family.Distribution, z nodes) *graph.Node {
		return graph.Add(graph.Mul(z[0], graph.Repeat(d.SD, k)), d.Check())
	}, u.z).byRow()}, nil
}

// open does so for a prior of package sphmc.
func (u *unknown) open(prior sphmc.Prior, v fitted.Vector, k int) (lifted Expr, ratio func(Expr) *expr) {
	d := float64(len(v.SD))
	u.z, u.sd, u.alone, u.surface = coordinates(len(v.SD), k), v.SD, prior, v.LogDensity != nil
	if lifted = colour(prior, v, Expr{u.z}); !u.surface {
		u.linear = true
		return lifted, nil
	}
	if v.Gradient == nil {
		u.alone, v.Gradient = nil, byDifferences(v.LogDensity)
	}
	constant := family.LogArea(d) + simd.SumLogAbs(v.SD)
	if u.unnormalised = math.IsNaN(v.LogNorm); !u.unnormalised {
		constant -= v.LogNorm
	}
	logDensity := func(x *graph.Node) *graph.Node {
		return graph.Call(x, 1, func(y, x []float64) { y[0] = v.LogDensity(x) }, func(grad, x, weight []float64) {
			v.Gradient(grad, x)
			simd.Scale(grad, weight[0], grad)
		})
	}
	return lifted, func(x Expr) *expr {
		return step("ratio", func(a nodes) *graph.Node {
			stretch := graph.Log(graph.Div(eachColumn(a[0], graph.Norm), eachColumn(a[1], graph.Norm))) // ½·log(xᵀC⁻¹x)
			return graph.Add(graph.Affine(stretch, d, constant), eachColumn(a[2], logDensity))
		}, u.z, lifted.e, x.e)
	}
}

// byDifferences returns the gradient of a function of directions. It may overwrite x.
func byDifferences(f func(x []float64) float64) func(grad, x []float64) {
	const h = 1e-6
	return func(grad, x []float64) {
		for i, v := range x {
			at := func(step float64) float64 {
				length := math.Sqrt(1 + step*(2*v+step))
				x[i] += step
				simd.Scale(x, 1/length, x)
				value := f(x)
				simd.Scale(x, length, x)
				x[i] -= step
				return value
			}
			grad[i] = (at(h) - at(-h)) / (2 * h)
		}
	}
}

// orthonormalise is the modified Gram–Schmidt process. It also returns the sine of the
// angle between each column and the span of those before it.
func orthonormalise(x *graph.Node) (frame *graph.Node, sines nodes) {
	var columns nodes
	for j := range x.Cols {
		column := graph.Col(x, j)
		rest := column
		for _, q := range columns {
			rest = graph.Sub(rest, graph.Mul(q, graph.Dot(q, rest)))
		}
		columns, sines = append(columns, graph.Unit(rest)), append(sines, graph.Div(graph.Norm(rest), graph.Norm(column)))
	}
	return graph.Columns(slices.Clip(columns)...).Within(-1, 1), sines
}

// keepApart returns a term that keeps each column of z from the span of those before it, where
// the frame would turn too fast for any trajectory. The frame is independent of those angles,
// whose squared sines are Beta((d − j)/2, j/2), so the term may give them another beta law.
func keepApart(z *graph.Node) *graph.Node {
	const added = 8 // degrees of freedom
	_, sines := orthonormalise(z)
	total := graph.Number(0)
	for j := 1; j < z.Cols; j++ {
		free, taken := float64(z.Rows-j), float64(j)
		total = graph.Add(total, graph.Affine(graph.Log(sines[j]), added, special.LogBeta(free/2, taken/2)-special.LogBeta((free+added)/2, taken/2)))
	}
	return total
}
