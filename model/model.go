package model

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/internal/family"
	"github.com/spheremc/spheremc/internal/graph"
)

// A Model is a list of named data, unknowns and observations. The zero value is empty.
// It must not be added to while another goroutine uses it.
type Model struct {
	variables []*variable
	err       error
}

// New returns an empty model.
func New() *Model { return new(Model) }

type role string

const (
	data       role = "data"
	latent     role = "unknown"
	derived    role = "derived quantity"
	observed   role = "observation"
	likelihood role = "likelihood"
	term       role = "term"
)

// A variable is a line of the model.
type variable struct {
	name  string
	role  role
	site  string
	value *expr // of an observation, the values that were seen

	terms []*expr // of the log-density; an observation has one, with an entry for each row
	law   Distribution
}

// declare adds the variable, and keeps the first mistake.
func (m *Model) declare(v *variable) {
	v.site = site()
	var err error
	for _, e := range append([]*expr{v.value}, v.terms...) {
		if err == nil && e != nil {
			err = e.err
		}
	}
	if earlier := m.find(v.name); earlier != nil {
		err = fmt.Errorf("%s: the name is taken, at %s", v.site, earlier.site)
	} else if strings.TrimSpace(v.name) == "" || strings.ContainsAny(v.name, "[]") {
		err = fmt.Errorf("%s: a name cannot be empty or hold square brackets, which mark entries", v.site)
	}
	if m.variables = append(m.variables, v); m.err == nil && err != nil {
		m.err = v.blame(err)
	}
}

func (v *variable) blame(err error) error { return fmt.Errorf("model: %s %q: %w", v.role, v.name, err) }

func (m *Model) find(name string) *variable {
	if i := slices.IndexFunc(m.variables, func(v *variable) bool { return v.name == name }); i >= 0 {
		return m.variables[i]
	}
	return nil
}

// with returns the variables that have one of the roles, in their order.
func (m *Model) with(roles ...role) []*variable {
	return slices.DeleteFunc(slices.Clone(m.variables), func(v *variable) bool { return !slices.Contains(roles, v.role) })
}

// named returns the variable of this name, if it has one of the roles.
func (m *Model) named(name string, roles ...role) (*variable, error) {
	var names []string
	for _, v := range m.with(roles...) {
		if names = append(names, fmt.Sprintf("%q", v.name)); v.name == name {
			return v, nil
		}
	}
	if len(names) == 0 {
		return nil, fmt.Errorf("model: %w", fmt.Errorf("there is no %s %q, nor any other", roles[0], name))
	}
	return nil, fmt.Errorf("model: %w", fmt.Errorf("there is no %s %q; choose from %s", roles[0], name, strings.Join(names, ", ")))
}

// Derived names a function of the unknowns, so that it is summarised and can be predicted. It returns x.
func (m *Model) Derived(name string, x Expr) Expr {
	m.declare(&variable{name: name, role: derived, value: x.get()})
	return x
}

// Observe says that the values y were drawn from d, each on its own.
func (m *Model) Observe(name string, d Distribution, y []float64) { m.ObserveRows(name, d, Column(y)) }

// ObserveRows is [Model.Observe] for a datum in each row of y: a direction, or several values.
func (m *Model) ObserveRows(name string, d Distribution, y mat.Matrix) {
	values := leaf("Const", func() *graph.Node { return known(y, true) })
	logDensity := d.derive("", func(d *family.Distribution, y nodes) *graph.Node {
		d.Fit(y[0])
		return graph.RowSums(d.LogDensity(y[0]))
	}, values)
	m.declare(&variable{name: name, role: observed, value: values, terms: []*expr{logDensity}, law: d})
}

// Likelihood adds a log-likelihood of your own, with an entry for each datum.
// Cross-validation can use it, but nothing can be predicted from it.
func (m *Model) Likelihood(name string, logLikelihood Expr) {
	m.declare(&variable{name: name, role: likelihood, terms: []*expr{logLikelihood.RowSums().e}})
}

// Term adds the sum of the entries of x to the log-density, as a penalty or a part of
// the prior does. −Inf excludes a point.
func (m *Model) Term(name string, x Expr) {
	m.declare(&variable{name: name, role: term, terms: []*expr{x.get()}})
}

// check returns the first mistake, if there was one.
func (m *Model) check() (err error) {
	switch {
	case m == nil:
		return errors.New("model: the model is nil")
	case m.err != nil:
		return m.err
	case len(m.with(latent)) == 0:
		return errors.New("model: there are no unknowns")
	}
	seen := map[*expr]bool{}
	for _, v := range m.variables {
		visit(seen, func(e *expr) {
			if own := m.find(e.name); err == nil && e.name != "" && (own == nil || own.value != e) {
				err = v.blame(fmt.Errorf("%s: it uses %q, which belongs to another model", v.site, e.name))
			}
		}, v.roots()...)
	}
	return err
}

func (v *variable) roots() []*expr {
	if v.value == nil {
		return v.terms
	}
	return slices.Concat([]*expr{v.value}, v.terms)
}
