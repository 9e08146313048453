package mixture

import (
	"math"

	"github.com/spheremc/spheremc/densityest/internal/rounding"
)

// A stretch is a scale on which the data may look more like a normal mixture.
// With no bends it is the data's own; otherwise it is the sum of its bends.
type stretch []bend

// A bend is asinh((y − centre)/width): even within a width of the centre, and
// logarithmic beyond.
type bend struct{ centre, width float64 }

func (s stretch) at(y float64) (u float64) {
	if len(s) == 0 {
		return y
	}
	for _, b := range s {
		u += math.Asinh((y - b.centre) / b.width)
	}
	return u
}

func (s stretch) slope(y float64) (slope float64) {
	if len(s) == 0 {
		return 1
	}
	for _, b := range s {
		slope += 1 / math.Hypot(y-b.centre, b.width)
	}
	return slope
}

// stretches returns those worth trying: for a skew, or a pole at an end of the
// domain; for poles at both ends; and for two heavy tails.
func stretches(s *rounding.Sample, domain [2]float64) (all []stretch) {
	lo, hi, centre := domain[0], domain[1], s.Quantile(0.5)
	try := func(bends ...bend) {
		for _, b := range bends {
			if !(b.width > 1e-12*math.Abs(b.centre) && b.width > 1e-100*(hi-lo)) {
				return
			}
		}
		all = append(all, bends)
	}
	// A datum may lie on the end itself, so the narrowest bend rests on the first that does not.
	nearest := [2]float64{hi - lo, hi - lo}
	for _, c := range s.Cells {
		for end, distance := range [2]float64{c.Hi - lo, hi - c.Lo} {
			if distance > 0 {
				nearest[end] = min(nearest[end], distance)
			}
		}
	}
	low, high := bend{lo, nearest[0]}, bend{hi, nearest[1]}
	if centre-lo < hi-centre || s.Quantile(0.9)-centre > centre-s.Quantile(0.1) {
		try(low)
		try(bend{lo, s.Quantile(0.25) - lo})
	}
	if centre-lo >= hi-centre || s.Quantile(0.9)-centre <= centre-s.Quantile(0.1) {
		try(high)
		try(bend{hi, hi - s.Quantile(0.75)})
	}
	try(low, high)
	spread := s.Quantile(0.75) - s.Quantile(0.25)
	try(bend{centre, spread})
	try(bend{centre, spread / 3})
	return all
}
