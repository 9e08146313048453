package targets

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/spheremc/spheremc/sphmc"
)

const curveKappa = 800

// A curve joins its knots by great-circle arcs. Its methods take u, the inner
// products of x with the knots.
type curve struct {
	knots    [][]float64
	cos, sin []float64 // of each arc's length
}

// newCurve returns a fixed random curve of nine arcs.
func newCurve(d int) curve {
	c, rng := curve{}, seeded(3)
	for range 10 {
		c.knots = append(c.knots, normalise(normals(d, rng)))
	}
	for j, next := range c.knots[1:] {
		cos := floats.Dot(c.knots[j], next)
		c.cos, c.sin = append(c.cos, cos), append(c.sin, math.Sqrt(1-cos*cos))
	}
	return c
}

// toArc returns the cosine of the distance to arc j, and the a and b for which
// the nearest point is a·knots[j] + b·knots[j+1].
func (c curve) toArc(j int, u []float64) (cos, a, b float64) {
	a, b = u[j]-c.cos[j]*u[j+1], u[j+1]-c.cos[j]*u[j]
	switch {
	case a > 0 && b > 0: // x projects into the arc
		cos = math.Sqrt(a*u[j]+b*u[j+1]) / c.sin[j]
		scale := 1 / (cos * c.sin[j] * c.sin[j])
		return cos, a * scale, b * scale
	case u[j] > u[j+1]:
		return u[j], 1, 0
	}
	return u[j+1], 0, 1
}

func (c curve) nearest(u []float64) (arc int, cos float64) {
	cos = math.Inf(-1)
	for j := range c.cos {
		if v, _, _ := c.toArc(j, u); v > cos {
			arc, cos = j, v
		}
	}
	return arc, cos
}

// target is exp(800·cos of the distance to the curve), after Habeck,
// Hasenpflug, Kodgirwar and Rudolf.
func (c curve) target() sphmc.Target {
	return sphmc.Target{
		Prior: uniform(len(c.knots[0])),
		Map:   fromRows(c.knots...),
		Potential: func(u []float64) float64 {
			_, cos := c.nearest(u)
			return -curveKappa * cos
		},
		Gradient: func(grad, u []float64) {
			j, _ := c.nearest(u)
			_, a, b := c.toArc(j, u)
			clear(grad)
			grad[j], grad[j+1] = -curveKappa*a, -curveKappa*b
		},
	}
}

// nearCurve observes two coordinates, and the index of the nearest arc, which
// mixes only as fast as a chain travels from end to end.
func nearCurve(d int, results []estimate) Case {
	path := newCurve(d)
	c := Case{Target: path.target()}
	c.store(results, coordinate(0), coordinate(1), sphmc.Observable{Name: "arc", Mapped: true, Func: func(u []float64) float64 {
		j, _ := path.nearest(u)
		return float64(j + 1)
	}})
	return c
}
