package likelihood

import (
	"fmt"
	"math"

	"github.com/spheremc/spheremc/sphmc"
)

// A Scalar is a number in a model, either [Known] or [Unknown]. The zero value
// is a known 1, or a known 0 if it is an intercept.
type Scalar struct {
	known   *float64
	unknown *sphmc.Parameter
}

// Known returns a scalar that is fixed at the value.
func Known(value float64) Scalar { return Scalar{known: &value} }

// Unknown returns a scalar that is sampled, and reported under the name.
func Unknown(name string, prior sphmc.ScalarPrior) Scalar {
	return Scalar{unknown: &sphmc.Parameter{Name: name, Prior: prior}}
}

// A domain is the set of values that mean something for a scalar.
type domain string

const (
	anyNumber   domain = "finite"
	nonNegative domain = "finite and not negative"
	positive    domain = "finite and positive"
)

func (d domain) holds(v float64) bool {
	return finite(v) && (d == anyNumber || v > 0 || v == 0 && d == nonNegative)
}

func finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }

// A slot finds a scalar's value, given the argument of a potential.
type slot struct {
	value float64
	index int // in the argument, or 0 if the value is known: data come first
}

func (s slot) unknown() bool { return s.index > 0 }

func (s slot) at(u []float64) float64 {
	if s.unknown() {
		return u[s.index]
	}
	return s.value
}

// A layout places the unknown scalars after the first entries of an argument.
// It keeps its first error for check.
type layout struct {
	first      int
	parameters []sphmc.Parameter
	err        error
}

func (l *layout) add(role string, s Scalar, unset float64, d domain) slot {
	if p := s.unknown; p != nil {
		if lo, _ := p.Prior.Support(); l.err == nil && lo < 0 && d != anyNumber {
			l.err = fmt.Errorf("likelihood: the prior of %q allows negative values, which the %s cannot take; use one such as LogNormal or HalfNormal", p.Name, role)
		}
		l.parameters = append(l.parameters, *p)
		return slot{index: l.first + len(l.parameters) - 1}
	}
	if s.known == nil {
		return slot{value: unset}
	}
	if l.err == nil && !d.holds(*s.known) {
		l.err = fmt.Errorf("likelihood: the %s is %v, and must be %s", role, *s.known, d)
	}
	return slot{value: *s.known}
}

// check reports bad scalars, and what Sample would say of their names and priors.
func (l *layout) check(prior sphmc.Prior) error {
	if l.err != nil || len(l.parameters) == 0 {
		return l.err
	}
	return sphmc.Check(sphmc.Target{Prior: prior, Parameters: l.parameters}, sphmc.Slice{}, sphmc.Settings{})
}
