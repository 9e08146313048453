package model

import (
	"slices"
)

// A hierarchy is an unknown vector that makes β = μ + σ·z, for an unknown σ.
type hierarchy struct {
	*variable
	mu, sigma *expr
	factor    *expr // β over the unknown: 1, unless the user has multiplied by σ
}

// hierarchies returns the model's, each after those that it rests on, if they enter a
// linear predictor. Elsewhere the likelihood may have several peaks, and a centring would favour one.
func (m *Model) hierarchies() (list []hierarchy) {
	found, users, scalings := map[*expr]hierarchy{}, m.users(), map[*expr]bool{}
	for _, v := range m.with(latent) {
		u := v.value.unknown
		if u.cones {
			return nil
		} else if !u.linear || u.prior.recipe == nil || v.coordinates() == 1 {
			continue
		}
		h := hierarchy{v, u.prior.recipe.args[0], u.prior.recipe.args[1], Const(1).e}
		if mean := h.mu.node; h.sigma.node.Value != nil && mean.Lo == 0 && mean.Hi == 0 {
			h.factor = factorOf(v.value, users, scalings)
			h.sigma = Expr{h.sigma}.Mul(Expr{h.factor}).e
		}
		if h.sigma.node.Value == nil {
			found[v.value] = h
		}
	}
	if !m.linearInVectors(scalings) {
		return nil
	}
	seen := map[*expr]bool{}
	var add func(e *expr)
	add = func(e *expr) {
		if h, ok := found[e]; ok {
			visit(seen, add, h.sigma)
			list = append(list, h)
		}
	}
	for _, v := range m.with(latent) {
		visit(seen, add, v.value)
	}
	return list
}

// users returns the steps that take each step, on the way to the log-density.
func (m *Model) users() map[*expr][]*expr {
	users, seen := map[*expr][]*expr{}, map[*expr]bool{}
	for _, v := range m.variables {
		visit(seen, func(e *expr) {
			for _, a := range e.args {
				users[a] = append(users[a], e)
			}
		}, v.terms...)
	}
	return users
}

// factorOf follows an unknown through the linear steps that alone use it, and returns the product
// of the positive unknowns that scale it there. It marks the steps that do so.
func factorOf(e *expr, users map[*expr][]*expr, scalings map[*expr]bool) *expr {
	factor, entrywise := Const(1), true
	for ; len(users[e]) == 1; e = users[e][0] {
		switch next := users[e][0]; next.op {
		case "Scale", "Labelled":
		case "At", "Times", "CumSum":
			entrywise = false
		case "Mul":
			other := next.args[1-slices.Index(next.args, e)]
			if other.node.Value != nil {
				continue
			} else if other.node.Lo < 0 || other.node.Len() > 1 && !entrywise {
				return factor.e
			}
			factor, scalings[next] = factor.Mul(Expr{other}), true
		default:
			return factor.e
		}
	}
	return factor.e
}

// sparse reports whether its entries have unknown scales of their own.
func (h hierarchy) sparse() (sparse bool) {
	visit(map[*expr]bool{}, func(e *expr) { sparse = sparse || e.unknown != nil && e.node.Len() >= h.coordinates() }, h.sigma)
	return sparse
}
