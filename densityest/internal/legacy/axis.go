package legacy

import (
	"math"

	"github.com/spheremc/spheremc/densityest/internal/rounding"
)

// An asinhAxis is even, or if it has a
// width, linear in asinh((y − centre)/width): even within a width of the
// centre, and logarithmic beyond.
type asinhAxis struct {
	domain        [2]float64
	centre, width float64
	origin, span  float64 // of the domain, after the asinh
}

func stretched(domain [2]float64, centre, width float64) asinhAxis {
	origin := math.Asinh((domain[0] - centre) / width)
	return asinhAxis{domain, centre, width, origin, math.Asinh((domain[1]-centre)/width) - origin}
}

func (a asinhAxis) length() float64 { return a.domain[1] - a.domain[0] }

// Unit maps the domain to [0, 1].
func (a asinhAxis) Unit(y float64) float64 {
	if a.width == 0 {
		return (y - a.domain[0]) / a.length()
	}
	return (math.Asinh((y-a.centre)/a.width) - a.origin) / a.span
}

// Value is the inverse of unit.
func (a asinhAxis) Value(t float64) float64 {
	if a.width == 0 {
		return a.domain[0] + t*a.length()
	}
	return a.centre + a.width*math.Sinh(a.origin+t*a.span)
}

// Slope is the derivative of unit, which turns g² into a density of the data.
func (a asinhAxis) Slope(y float64) float64 {
	if a.width == 0 {
		return 1 / a.length()
	}
	return 1 / (a.span * math.Hypot(y-a.centre, a.width))
}

// chooseDomain extends the range of the data at each end. Cosines fit a density
// that is high at an end of the domain, but not one that jumps inside it, so
// where the data stop abruptly the margin is only their mean spacing. Where
// they thin out it is up to six times that.
func chooseDomain(sorted []float64, limits [2]float64) [2]float64 {
	const outermost = 8 // gaps that measure the spacing at an end
	last := len(sorted) - 1
	k, extent := min(outermost, last), sorted[last]-sorted[0]
	end := func(extreme, inner, limit, outwards float64) float64 {
		spacing := math.Abs(extreme-inner) / float64(k)
		thinning := spacing * float64(last) / extent
		margin := min(spacing*max(1, min(thinning, 6)), extent/2)
		if math.Abs(limit-extreme) <= max(margin, min(12*margin, extent/20)) {
			return limit
		}
		return rounding.Tidy(extreme+outwards*margin, margin/2)
	}
	return [2]float64{end(sorted[0], sorted[k], limits[0], -1), end(sorted[last], sorted[last-k], limits[1], 1)}
}
