package sphmc

import (
	"fmt"
	"math"

	"github.com/spheremc/spheremc/internal/simd"
)

const epsilon = 0x1p-52

func finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }

// direction returns x/‖x‖ without overflow. It is NaN if x is zero or not finite.
func direction(x []float64) []float64 {
	largest := 0.0
	for _, v := range x {
		largest = max(largest, math.Abs(v))
	}
	unit := make([]float64, len(x))
	for i, v := range x {
		unit[i] = v / largest
	}
	simd.Scale(unit, 1/math.Sqrt(simd.Dot(unit, unit)), unit)
	return unit
}

// mustHaveLength panics, as gonum does, when a caller mixes up dimensions.
func mustHaveLength(x []float64, d int) {
	if len(x) != d {
		panic(fmt.Sprintf("sphmc: a vector of length %d was given to a distribution of dimension %d", len(x), d))
	}
}

// wholeLines rounds a number of float64s up to whole 64-byte cache lines.
func wholeLines(n int) int { return (n + 7) &^ 7 }

// scratch returns a vector that shares no cache line with another chain's.
func scratch(n int) []float64 { return make([]float64, n, wholeLines(n)) }
