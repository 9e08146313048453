// Package toy makes small posteriors and a kernel for them, so that the parts of
// the warm-up can be tested without the sampler. Only tests import it.
package toy

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/spheremc/spheremc/sphmc/internal/scalar"
	"github.com/spheremc/spheremc/sphmc/internal/space"
	"github.com/spheremc/spheremc/sphmc/internal/walk"
)

// Target returns the prior N(0, I) in d dimensions, after so many N(0, 1) parameters.
func Target(d, parameters int) walk.Target {
	cov, err := space.Diagonal(slices.Repeat([]float64{1}, d))
	if err != nil {
		panic(err)
	}
	standard := scalar.Normal(scalar.Interval{Lo: math.Inf(-1), Hi: math.Inf(1)}, 0, 1)
	s := space.New(cov, true, nil, slices.Repeat([]*scalar.Map{standard}, parameters))
	s.Mapped, _ = s.AddImage(nil) // which fails only for a matrix
	return walk.Target{Space: s}
}

// A Bump is a part of a posterior: Mass times N(Centre, SD²·I).
type Bump struct {
	Mass, SD float64
	Centre   []float64
}

// Bumps returns the potential under which the prior N(0, I) becomes their sum.
func Bumps(bumps ...Bump) space.Function {
	logs := func(u []float64) (terms []float64) {
		for _, b := range bumps {
			r := floats.Distance(u, b.Centre, 2) / b.SD
			terms = append(terms, math.Log(b.Mass)-float64(len(u))*math.Log(b.SD)-r*r/2)
		}
		return terms
	}
	return space.Function{
		Value: func(u []float64) float64 { return -floats.LogSumExp(logs(u)) - floats.Dot(u, u)/2 },
		Gradient: func(grad, u []float64) {
			terms := logs(u)
			floats.ScaleTo(grad, -1, u)
			for k, b := range bumps {
				pull := math.Exp(terms[k]-floats.LogSumExp(terms)) / (b.SD * b.SD)
				floats.AddScaled(grad, pull, u)
				floats.AddScaled(grad, -pull, b.Centre)
			}
		},
	}
}

// Slice is a step of the elliptical slice sampler.
func Slice(w *walk.Walker) {
	level, v := w.Potential(&w.X)+w.Rand.ExpFloat64(), w.Noise()
	theta := 2 * math.Pi * w.Rand.Float64()
	for bracket := [2]float64{theta - 2*math.Pi, theta}; bracket[1]-bracket[0] > 1e-12; {
		if w.Potential(w.Ellipse(math.Cos(theta), math.Sin(theta), v)) <= level {
			w.Move()
			return
		}
		if theta < 0 {
			bracket[0] = theta
		} else {
			bracket[1] = theta
		}
		theta = bracket[0] + (bracket[1]-bracket[0])*w.Rand.Float64()
	}
}
