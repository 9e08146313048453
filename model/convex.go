package model

import "slices"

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
	forms, spheres := m.forms(), 0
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

func (e *expr) isScalarUnknown() bool {
	return e.unknown != nil && e.node.Len() == 1 && !e.unknown.cones
}

func (m *Model) forms() map[*expr]form {
	forms, seen := map[*expr]form{}, map[*expr]bool{}
	for _, v := range m.variables {
		visit(seen, func(e *expr) { forms[e] = e.form(forms) }, v.roots()...)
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
