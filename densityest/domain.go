package densityest

import (
	"math"
	"strconv"
)

// naturalLimits returns the bounds that the data seem to obey: 0 if they have
// one sign, and 1 as well if they could be proportions.
func naturalLimits(sorted []float64) [2]float64 {
	limits := [2]float64{math.Inf(-1), math.Inf(1)}
	switch lo, hi := sorted[0], sorted[len(sorted)-1]; {
	case lo >= 0 && hi <= 1:
		limits = [2]float64{0, 1}
	case lo >= 0:
		limits[0] = 0
	case hi <= 0:
		limits[1] = 0
	}
	return limits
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
		return tidy(extreme+outwards*margin, margin/2)
	}
	return [2]float64{end(sorted[0], sorted[k], limits[0], -1), end(sorted[last], sorted[last-k], limits[1], 1)}
}

// tidy returns a number with few decimal digits within tolerance of v.
func tidy(v, tolerance float64) float64 {
	for digits := 1; digits < 17; digits++ {
		short, err := strconv.ParseFloat(strconv.FormatFloat(v, 'g', digits, 64), 64)
		if err == nil && math.Abs(short-v) <= tolerance/2 {
			return short
		}
	}
	return v
}
