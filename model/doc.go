// Package model lets you write a Bayesian model line by line, and then fits it,
// predicts from it and criticises it. It finds every gradient itself.
//
//	m := model.New()
//	x := m.Sphere("x", model.Isotropic(d))
//	b := m.Scalar("b", model.Normal(0, 1))
//	s := m.Scalar("s", model.HalfCauchy(1))
//	mean := m.Data("a", a).Times(x).Tanh().Scale(3).Add(b)
//	m.Observe("y", model.StudentT(4, mean, s), y)
//
//	fit, err := m.Fit(ctx, sphmc.Settings{})
//	prediction, err := fit.Predict("y", model.Rows{"a": newRows})
//	loo, err := fit.LOO(ctx)
//
// An [Expr] is a scalar, a vector or a matrix. Shapes must agree exactly, except that
// a scalar goes with anything. Indices count from 0, as in Go; errors count rows from 1.
//
// No line returns an error. The first mistake is kept, with its variable and the line
// that made it, and [Model.Fit] returns it. All data are copied.
//
// Every unknown is a function of standard normal coordinates. So a hierarchy is
// non-centred, and the samplers of package sphmc do not slow down as a block's
// dimension grows, if its prior variances decay.
package model
