package model

import (
	"math"

	"github.com/spheremc/spheremc/internal/family"
	"github.com/spheremc/spheremc/internal/fitted"
	"github.com/spheremc/spheremc/internal/graph"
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
