package diag

import (
	"math"

	"github.com/spheremc/spheremc/internal/simd"
)

// extremes returns the least and greatest values that are not NaN.
func extremes(series ...[]float64) (lo, hi float64) {
	lo, hi = math.Inf(1), math.Inf(-1)
	for _, xs := range series {
		for _, x := range xs {
			if x < lo {
				lo = x
			}
			if x > hi {
				hi = x
			}
		}
	}
	return lo, hi
}

// unitScale returns a factor that brings [lo, hi] to about unit size, where
// squares neither overflow nor vanish. As a power of two it rounds nothing.
func unitScale(lo, hi float64) float64 {
	_, exp := math.Frexp(max(-lo, hi))
	return math.Ldexp(1, -min(max(exp, -1000), 1000))
}

// centre subtracts the mean from x and returns it. Summing differences from the
// first value keeps a large offset from costing digits, and turns a constant
// series into exact zeros.
func centre(x []float64) float64 {
	first, sum := x[0], 0.0
	for _, v := range x {
		sum += v - first
	}
	shift := sum / float64(len(x))
	for i, v := range x {
		x[i] = v - first - shift
	}
	return first + shift
}

func sumSquares(x []float64) float64 { return simd.Dot(x, x) }

// kurtosis returns m₄/m₂² of the draws in runs, which are of about unit size.
func kurtosis(runs []run, mean float64) float64 {
	var n, second, fourth float64
	for _, r := range runs {
		count, square := float64(r.count), (r.value-mean)*(r.value-mean)
		n += count
		second += count * square
		fourth += count * square * square
	}
	return n * fourth / (second * second)
}
