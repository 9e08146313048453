package surface

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// A scale takes a side of a rectangle to a coordinate in which the data have a
// median of 0 and an interquartile range of 1. Unless its width is 0, it first
// takes asinh((x − end)/width), which is logarithmic beyond a width from that end.
type scale struct{ end, width, centre, unit float64 }

func newScale(sorted []float64, end, width float64) scale {
	s := scale{end: end, width: width, unit: 1}
	at := func(p float64) float64 { return s.to(stat.Quantile(p, stat.LinInterp, sorted, nil)) }
	s.centre, s.unit = at(0.5), max(at(0.75)-at(0.25), (at(1)-at(0))*1e-9)
	return s
}

func (s scale) to(x float64) float64 {
	if s.width > 0 {
		x = math.Asinh((x - s.end) / s.width)
	}
	return (x - s.centre) / s.unit
}

func (s scale) from(u float64) float64 {
	if u = s.centre + u*s.unit; s.width > 0 {
		return s.end + s.width*math.Sinh(u)
	}
	return u
}

// length returns that of a unit at u, in the data's units.
func (s scale) length(u float64) float64 {
	if s.width > 0 {
		return s.unit * s.width * math.Cosh(s.centre+u*s.unit)
	}
	return s.unit
}

// scalesFor returns the even scale of a side, and the one on which its values are
// most nearly normal. That is the same unless they are clearly skewed.
func scalesFor(values []float64, lo, hi float64) (even, best scale) {
	const most, leastGain = 2000, 0.03
	slices.Sort(values)
	even = newScale(values, 0, 0)
	some, u := evenly(values, most), make([]float64, min(most, len(values)))
	score := func(s scale) (sum float64) {
		for i, x := range some {
			u[i] = s.to(x)
			sum -= math.Log(s.length(u[i]))
		}
		return sum/float64(len(u)) - math.Log(stat.StdDev(u, nil))
	}
	best, top := even, score(even)+leastGain
	for _, end := range []float64{lo, hi} {
		for width := 2 * even.unit; width > 1e-6*even.unit; width /= 2 {
			// A smaller width must earn its place, since the density at the end rests on it.
			if s := newScale(values, end, width); score(s) > top {
				best, top = s, score(s)+0.1/float64(len(u))
			}
		}
	}
	return even, best
}

// evenly returns at most so many of the values, from the middles of equal runs.
func evenly(values []float64, most int) []float64 {
	some := make([]float64, min(most, len(values)))
	for i := range some {
		some[i] = values[(2*i+1)*len(values)/(2*len(some))]
	}
	return some
}

// chooseScales sets those of a rectangle. Skewed data get their stretched ones if
// a pilot then predicts held-out points better, by over a standard error.
func (s *Space) chooseScales(data [2][]float64) {
	const most = 4000
	stretched := *s
	for i, values := range data {
		s.scales[i], stretched.scales[i] = scalesFor(slices.Clone(values), s.Domain[2*i], s.Domain[2*i+1])
	}
	if stretched == *s {
		return
	}
	var some [2][]float64
	for _, k := range rand.New(rand.NewPCG(1, 2)).Perm(len(data[0]))[:min(most, len(data[0]))] {
		some[0], some[1] = append(some[0], data[0][k]), append(some[1], data[1][k])
	}
	gains := newContest(&stretched, stretched.points(some)).scores()
	floats.Sub(gains, newContest(s, s.points(some)).scores())
	if mean, sd := stat.MeanStdDev(gains, nil); mean > sd/math.Sqrt(float64(len(some[0]))) {
		*s = stretched
	}
}
