package rounding

import (
	"math"
	"strconv"
)

// NaturalLimits returns the bounds that data from lo to hi seem to obey: 0 if
// they have one sign, and 1 as well if they could be proportions.
func NaturalLimits(lo, hi float64) [2]float64 {
	limits := [2]float64{math.Inf(-1), math.Inf(1)}
	switch {
	case lo >= 0 && hi <= 1:
		limits = [2]float64{0, 1}
	case lo >= 0:
		limits[0] = 0
	case hi <= 0:
		limits[1] = 0
	}
	return limits
}

// ChooseDomain extends the range of the data at each end, so that a new datum
// seldom falls outside. Where the data stop abruptly, three of their spacings do
// that, and more would put a jump inside the domain. Where they thin out, the
// margin grows to what a heavy tail needs.
func ChooseDomain(s *Sample, limits [2]float64) [2]float64 {
	const outermost, next = 8, 32 // data that measure the spacing at an end, and just within it
	lo, hi := s.Cells[0].Lo, s.Cells[len(s.Cells)-1].Hi
	k := max(1, min(outermost, s.N-1))
	usual := (s.Quantile(0.9) - s.Quantile(0.1)) / 0.8 / s.N
	// inwards returns the value that has so many data beyond it.
	end := func(inwards func(count float64) float64, limit, outwards float64) float64 {
		extreme, inner := inwards(0), inwards(k+0.5)
		spacing := max(math.Abs(extreme-inner)/k, (hi-lo)/s.N/1000)
		within := usual
		if s.N >= 2*(k+next) {
			// The second is in case the first reaches across a gap, into another cluster.
			within = min(math.Abs(inner-inwards(k+next))/next, 2*math.Abs(inner-inwards(2*k))/k)
		}
		thinning := spacing / within
		margin := min(spacing*max(3, min(1.5*thinning*thinning, 14)), 2*(hi-lo))
		if math.Abs(limit-extreme) <= max(margin, min(4*margin, (hi-lo)/20)) {
			return limit
		}
		return Tidy(extreme+outwards*margin, margin/4)
	}
	return [2]float64{
		end(func(count float64) float64 { return s.Quantile(count / s.N) }, limits[0], -1),
		end(func(count float64) float64 { return s.Quantile(1 - count/s.N) }, limits[1], 1),
	}
}

// Tidy returns a number with few decimal digits within tolerance of v.
func Tidy(v, tolerance float64) float64 {
	for digits := 1; digits < 17; digits++ {
		short, err := strconv.ParseFloat(strconv.FormatFloat(v, 'g', digits, 64), 64)
		if err == nil && math.Abs(short-v) <= tolerance/2 {
			return short
		}
	}
	return v
}
