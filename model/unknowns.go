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

// An unknown is a function of its own standard normal coordinates.
type unknown struct {
	z *expr

	// sd says how much each row of z matters, if they differ. The sampler leaves the
	// least to the prior, which keeps it independent of their number.
	sd []float64

	cones        bool        // the length of each column of z means nothing
	surface      bool        // and its direction has a log-density of its own
	unnormalised bool        // whose constant is not known
	alone        sphmc.Prior // the same prior, if the sampler can take it as it is
	linear       bool        // it is a Gaussian vector, or the direction of one

	prior Distribution // of each row, if those are independent
}

func coordinates(rows, cols int) *expr {
	return leaf("z", func() *graph.Node { return graph.Input(rows, cols) })
}

// add declares an unknown. Its value is a step of its own, which draws can stand in for.
func (m *Model) add(name string, u *unknown, value Expr, terms ...*expr) Expr {
	e := value.unary("unknown", func(n *graph.Node) *graph.Node { return n }).e
	e.name, e.unknown, e.period, e.direction = name, u, value.e.period, value.e.direction
	m.declare(&variable{name: name, role: latent, value: e, terms: terms})
	return Expr{e}
}

// refuse declares an unknown that is a mistake.
func (m *Model) refuse(name, format string, args ...any) Expr {
	return m.add(name, nil, Expr{leaf("", func() *graph.Node {
		graph.Fail(format, args...)
		return nil
	})})
}

// A Prior is that of a number: a [Distribution] or a [sphmc.ScalarPrior], and nothing else.
type Prior interface{ Support() (lo, hi float64) }

// Scalar adds an unknown number. Under [VonMises] it is an angle.
func (m *Model) Scalar(name string, prior Prior) Expr { return m.Matrix(name, 1, 1, prior) }

// Vector adds n unknown numbers, which are independent given the arguments of their prior.
func (m *Model) Vector(name string, n int, prior Prior) Expr { return m.Matrix(name, n, 1, prior) }

// Matrix is [Model.Vector] in the shape of a matrix.
func (m *Model) Matrix(name string, rows, cols int, prior Prior) Expr {
	u := &unknown{z: coordinates(rows, cols)}
	switch p := prior.(type) {
	case Distribution:
		if p.family != nil && p.family.Period > 0 && !p.family.Transports() && p.plain == nil && u.z.err == nil {
			return m.angles(name, rows, cols, p)
		}
		if u.prior, u.linear = p, p.family != nil && p.family.Name == "Normal"; u.linear && cols == 1 && len(p.recipe.args[1].node.Value) == rows {
			u.sd = p.recipe.args[1].node.Value
		}
		value, term := transport(p, u.z)
		return m.add(name, u, Expr{value}, term)
	case sphmc.ScalarPrior:
		s, err := fitted.ScalarOf(p)
		if err != nil {
			return m.refuse(name, "its prior is invalid: %v", err)
		}
		lo, hi := p.Support()
		value := Expr{u.z}.unary("ScalarPrior", func(z *graph.Node) *graph.Node { return graph.Apply(z, s.Value).Within(lo, hi) })
		correction := Expr{u.z}.unary("correction", func(z *graph.Node) *graph.Node { return graph.Neg(graph.Apply(z, s.Correction)) })
		value.e.opaque = p
		return m.add(name, u, value, correction.e)
	}
	return m.refuse(name, "its prior is a %T, and must be a Distribution or a sphmc.ScalarPrior", prior)
}

// transport returns the values of z under a prior, and the term of the log-density that goes with them.
func transport(prior Distribution, z *expr) (values, term *expr) {
	return prior.derive(".values", func(d *family.Distribution, z nodes) *graph.Node { values, _ := d.Transport(z[0]); return values }, z),
		prior.derive(".term", func(d *family.Distribution, z nodes) *graph.Node { _, term := d.Transport(z[0]); return term }, z)
}

// quantile needs no term, and is slower.
func quantile(prior Distribution, z *expr) *expr {
	return prior.derive(".quantile", func(d *family.Distribution, z nodes) *graph.Node { return d.Quantile(z[0]) }, z)
}

// angles are those of points in the plane, so that the sampler meets no seam.
func (m *Model) angles(name string, rows, cols int, prior Distribution) Expr {
	u := &unknown{z: coordinates(2, rows*cols), cones: true}
	value := step("angles", func(z nodes) *graph.Node {
		return graph.Span(graph.Atan2(graph.Slice(z[0], 1, 2), graph.Slice(z[0], 0, 1)), 0, rows, cols)
	}, u.z)
	value.period = 2 * math.Pi
	return m.add(name, u, Expr{value}, prior.derive(".ratio", func(d *family.Distribution, y nodes) *graph.Node {
		d.Fit(y[0])
		return graph.Affine(d.LogDensity(y[0]), 1, family.LogArea(2))
	}, value))
}

// colour returns what a prior of package sphmc makes of each column of z, before its scale and mean.
func colour(prior sphmc.Prior, v fitted.Vector, z Expr) Expr {
	e := z.whole("Prior", func(z *graph.Node) *graph.Node {
		return eachColumn(z, func(z *graph.Node) *graph.Node { return graph.Linear(z, v.Colour, v.Back) })
	})
	e.opaque = prior
	return Expr{e}
}

func eachColumn(x *graph.Node, f func(*graph.Node) *graph.Node) *graph.Node {
	if x.Cols == 1 {
		return f(x)
	}
	var columns nodes
	for j := range x.Cols {
		columns = append(columns, f(graph.Col(x, j)))
	}
	return graph.Columns(columns...)
}

// Gaussian adds an unknown vector whose entries may be correlated.
func (m *Model) Gaussian(name string, prior *sphmc.Gaussian) Expr {
	v := fitted.VectorOf(prior)
	if v.SD == nil {
		return m.refuse(name, "it has no prior")
	}
	u := &unknown{z: coordinates(len(v.SD), 1), sd: v.SD, linear: true}
	value := colour(prior, v, Expr{u.z}).whole("Gaussian", func(x *graph.Node) *graph.Node {
		if x = graph.Affine(x, v.Scale, 0); v.Mean != nil {
			x = graph.Add(x, graph.Known(x.Rows, 1, v.Mean))
		}
		return x
	})
	return m.add(name, u, Expr{value})
}

// Simplex adds k proportions that sum to 1, with the prior Dirichlet(concentration). That
// is a scalar, for which Const(1) is flat, or a vector.
func (m *Model) Simplex(name string, k int, concentration Expr) Expr {
	if k < 2 {
		return m.refuse(name, "a simplex needs at least 2 entries, and has %d", k)
	}
	u := &unknown{z: coordinates(k, 1)}
	value := step("Simplex", func(a nodes) *graph.Node { p, _ := family.Dirichlet(a[0], a[1]); return p }, u.z, concentration.get())
	return m.add(name, u, Expr{value}, step("narrowing", func(a nodes) *graph.Node { _, term := family.Dirichlet(a[0], a[1]); return term }, u.z, concentration.get()))
}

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
		if v.SD == nil || v.Ambient || v.LogDensity != nil && v.Gradient == nil {
			return m.refuse(name, "its prior must be on the sphere, and have a gradient if it is a SurfaceDensity")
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
