package sphmc

import (
	"errors"
	"fmt"
	"math"

	"github.com/spheremc/spheremc/sphmc/internal/numeric"
	"github.com/spheremc/spheremc/sphmc/internal/scalar"
	"github.com/spheremc/spheremc/sphmc/internal/space"
)

// A Parameter is an unknown scalar beside x, such as a concentration or a noise
// level. It is independent of x, and of the others, under the prior.
type Parameter struct {
	Name   string
	Prior  ScalarPrior
	Period float64 // makes it an angle, as for an [Observable]
}

// A ScalarPrior is the prior of a [Parameter]. [Sample] reports one whose
// arguments are out of range.
type ScalarPrior struct {
	standard *scalar.Map
	err      error
}

var (
	wholeLine = scalar.Interval{Lo: math.Inf(-1), Hi: math.Inf(1)}
	positives = scalar.Interval{Hi: math.Inf(1)}
)

func isPositive(v float64) bool { return v > 0 && numeric.Finite(v) }

func normalOn(v scalar.Interval, mean, sd float64) ScalarPrior {
	if !numeric.Finite(mean) || !isPositive(sd) {
		return ScalarPrior{err: fmt.Errorf("its mean is %v and its standard deviation %v; both must be finite, and the latter positive", mean, sd)}
	}
	return ScalarPrior{standard: scalar.Normal(v, mean, sd)}
}

// tabulated takes the log-density of y, which the interval maps to θ.
func tabulated(v scalar.Interval, logDensity func(y float64) float64) (p ScalarPrior) {
	if err := space.Guard(func() { p.standard, p.err = scalar.New(v, logDensity) }); err != nil {
		p.err = err
	}
	return p
}

// Normal returns N(mean, sd²).
func Normal(mean, sd float64) ScalarPrior { return normalOn(wholeLine, mean, sd) }

// LogNormal returns the law of θ for log θ ~ N(mean, sd²).
func LogNormal(mean, sd float64) ScalarPrior { return normalOn(positives, mean, sd) }

// HalfNormal returns the law of |θ| for θ ~ N(0, sd²).
func HalfNormal(sd float64) ScalarPrior {
	if !isPositive(sd) {
		return ScalarPrior{err: fmt.Errorf("its standard deviation is %v, and must be positive and finite", sd)}
	}
	return tabulated(positives, func(y float64) float64 { return y - math.Exp(2*(y-math.Log(sd)))/2 })
}

// Gamma returns the law with density proportional to θ^(shape−1)·exp(−rate·θ).
func Gamma(shape, rate float64) ScalarPrior {
	if !isPositive(shape) || !isPositive(rate) {
		return ScalarPrior{err: fmt.Errorf("its shape is %v and its rate %v; both must be positive and finite", shape, rate)}
	}
	mode := math.Log(shape / rate)
	return tabulated(positives, func(y float64) float64 { return shape * (y - mode - math.Expm1(y-mode)) })
}

// Uniform returns the uniform law between lo and hi.
func Uniform(lo, hi float64) ScalarPrior {
	if !numeric.Finite(hi - lo) {
		return ScalarPrior{err: fmt.Errorf("its ends are %v and %v, and must be finite", lo, hi)}
	}
	return OnInterval(lo, hi, func(float64) float64 { return 0 })
}

// OnInterval returns the law with the given log-density between lo and hi, which
// may be infinite. The density need not be normalised, but its integral must be
// finite. It is never called at the ends, and chains call it concurrently.
func OnInterval(lo, hi float64, logDensity func(theta float64) float64) ScalarPrior {
	switch {
	case !(lo < hi):
		return ScalarPrior{err: fmt.Errorf("its interval runs from %v to %v, and so is empty", lo, hi)}
	case logDensity == nil:
		return ScalarPrior{err: errors.New("it has no log-density")}
	}
	v := scalar.Interval{Lo: lo, Hi: hi}
	const far = 300 // as a logarithm, beyond which the user's arithmetic may overflow
	p := tabulated(v, func(y float64) float64 {
		theta, slope := v.At(y)
		if v != wholeLine && math.Abs(y) > far {
			return math.Inf(-1)
		}
		return logDensity(theta) + math.Log(slope)
	})
	if p.err == nil && v != wholeLine && p.standard.Reaches(far/2) {
		return ScalarPrior{err: scalar.ErrImproper}
	}
	return p
}

// Support returns the ends of the interval on which the prior lives.
func (p ScalarPrior) Support() (lo, hi float64) {
	if p.standard == nil {
		return math.NaN(), math.NaN()
	}
	return p.standard.Lo, p.standard.Hi
}

const maxParameters = 64

func standardise(parameters []Parameter) (maps []*scalar.Map, err error) {
	if len(parameters) > maxParameters {
		return nil, fmt.Errorf("sphmc: the target has %d parameters, over the limit of %d", len(parameters), maxParameters)
	}
	for i, p := range parameters {
		switch {
		case p.Name == "":
			return nil, fmt.Errorf("sphmc: the parameter at index %d has no Name", i)
		case p.Prior.err != nil:
			return nil, fmt.Errorf("sphmc: the prior of parameter %q is invalid: %w", p.Name, p.Prior.err)
		case p.Prior.standard == nil:
			return nil, fmt.Errorf("sphmc: parameter %q has no Prior", p.Name)
		}
		maps = append(maps, p.Prior.standard)
	}
	return maps, nil
}
