package densityest

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// An axis maps the domain onto [0, 1], where the cosines live. If it has a
// width, it is linear in asinh((y − centre)/width): even within a width of the
// centre, and logarithmic beyond.
type axis struct {
	domain        [2]float64
	centre, width float64
	origin, span  float64 // of the domain, after the asinh
}

func stretched(domain [2]float64, centre, width float64) axis {
	origin := math.Asinh((domain[0] - centre) / width)
	return axis{domain, centre, width, origin, math.Asinh((domain[1]-centre)/width) - origin}
}

func (a axis) length() float64 { return a.domain[1] - a.domain[0] }

// unit maps the domain to [0, 1].
func (a axis) unit(y float64) float64 {
	if a.width == 0 {
		return (y - a.domain[0]) / a.length()
	}
	return (math.Asinh((y-a.centre)/a.width) - a.origin) / a.span
}

// value is the inverse of unit.
func (a axis) value(t float64) float64 {
	if a.width == 0 {
		return a.domain[0] + t*a.length()
	}
	return a.centre + a.width*math.Sinh(a.origin+t*a.span)
}

// slope is the derivative of unit, which turns g² into a density of the data.
func (a axis) slope(y float64) float64 {
	if a.width == 0 {
		return 1 / a.length()
	}
	return 1 / (a.span * math.Hypot(y-a.centre, a.width))
}

// grid returns n points of the domain, ends included, that are even on [0, 1].
func (a axis) grid(n int) []float64 {
	grid := floats.Span(make([]float64, n), 0, 1)
	for i, t := range grid {
		grid[i] = a.value(t)
	}
	grid[0], grid[n-1] = a.domain[0], a.domain[1]
	return grid
}
