package model

import (
	"slices"
	"strings"
)

// A form says how a step depends on the unknowns. Each includes those before it.
type form int

const (
	constant  form = iota
	inVectors      // linearly, on Gaussian vectors and one direction
	inScalars      // linearly on those, each times a scalar, and on scalars
	otherwise
)

// generalisedLinear reports whether every likelihood is log-concave in a linear predictor.
// Such a posterior has few peaks, in large basins, so a short search finds them.
func (m *Model) generalisedLinear() bool {
	links := map[string][]string{
		"Normal": nil, "LogNormal": nil, "VonMisesFisher": nil, "Poisson": {"Exp"}, "NegativeBinomial": {"Exp"},
		"Bernoulli": {"Logistic", "NormalCDF"}, "Binomial": {"Logistic", "NormalCDF"}, "Categorical": {"Softmax"},
	}
	forms, spheres := m.forms(func(*expr) bool { return false }), 0
	for _, v := range m.with(latent, observed, likelihood, term) {
		if v.role == latent {
			if v.value.unknown.cones {
				spheres++
			}
			continue
		}
		law := v.law.unaltered()
		if v.role != observed {
			return false
		}
		link, concave := links[law.recipe.op]
		args := slices.DeleteFunc(slices.Clone(law.recipe.args), func(e *expr) bool { return forms[e] == constant || e.isScalarUnknown() })
		switch {
		case !concave || len(args) > 1:
			return false
		case len(args) == 0:
		case link == nil && (args[0] != law.recipe.args[0] || forms[args[0]] == otherwise):
			return false
		case link != nil && (!slices.Contains(link, args[0].op) || forms[args[0].args[0]] == otherwise):
			return false
		}
	}
	return spheres < 2
}

// linearInVectors reports whether the unknown vectors enter the likelihood only through linear
// predictors and their links, whatever their priors and scalings, and in families that have one peak.
func (m *Model) linearInVectors(scalings map[*expr]bool) bool {
	forms := m.forms(func(e *expr) bool { return scalings[e] || e.unknown != nil && !e.isScalarUnknown() })
	for _, v := range m.with(observed, likelihood, term) {
		law := v.law.unaltered()
		if v.role != observed || law.family.Period > 0 || law.family.Directions || strings.HasPrefix(law.recipe.op, "Mixture") {
			return false
		}
		for _, e := range law.recipe.args {
			for forms[e] == otherwise && !e.ofScalars() {
				// A link, or a factor that is known or rests on scalars alone.
				rest := slices.DeleteFunc(slices.Clone(e.args), (*expr).ofScalars)
				if len(rest) != 1 || !slices.Contains([]string{"Exp", "Logistic", "NormalCDF", "Softmax", "Softplus", "Mul", "Div", "Scale"}, e.op) {
					return false
				}
				e = rest[0]
			}
		}
	}
	return true
}

// ofScalars reports whether it rests on no unknown but scalars.
func (e *expr) ofScalars() (only bool) {
	only = true
	visit(map[*expr]bool{}, func(e *expr) { only = only && (e.unknown == nil || e.isScalarUnknown()) }, e)
	return only
}

func (e *expr) isScalarUnknown() bool {
	return e.unknown != nil && e.node.Len() == 1 && !e.unknown.cones
}

// forms returns that of every step. Some may be taken for Gaussian vectors.
func (m *Model) forms(taken func(*expr) bool) map[*expr]form {
	forms, seen := map[*expr]form{}, map[*expr]bool{}
	for _, v := range m.variables {
		visit(seen, func(e *expr) {
			if forms[e] = e.form(forms); taken(e) {
				forms[e] = inVectors
			}
		}, v.roots()...)
	}
	return forms
}

func (e *expr) form(of map[*expr]form) form {
	lowest, highest := otherwise, constant
	for _, a := range e.args {
		lowest, highest = min(lowest, of[a]), max(highest, of[a])
	}
	switch {
	case e.node.Value != nil:
		return constant
	case e.isScalarUnknown():
		return inScalars
	case e.unknown != nil && e.unknown.linear:
		if r := e.unknown.prior.recipe; r != nil && of[r.args[0]]+of[r.args[1]] > constant { // a hierarchy
			if of[r.args[1]] > constant && !r.args[1].isScalarUnknown() {
				return otherwise
			}
			return max(inScalars, of[r.args[0]])
		}
		return inVectors
	}
	switch e.op {
	case "Add", "Sub", "Scale", "Shift", "At", "Slice", "Col", "T", "Sum", "RowSums", "CumSum", "Concat", "Columns", "Like", "Labelled":
		return highest
	case "Mul", "Times", "Dot":
		if lowest == constant || lowest == inVectors && slices.ContainsFunc(e.args, (*expr).isScalarUnknown) {
			return highest
		}
	}
	return otherwise
}
