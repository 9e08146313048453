// Package numeric holds the floating-point conventions that the sampler's parts share.
package numeric

import (
	"math"

	"github.com/spheremc/spheremc/internal/simd"
)

// Epsilon is the spacing of float64s at 1.
const Epsilon = 0x1p-52

// Finite reports whether v is neither infinite nor NaN.
func Finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }

// NearlyEqual reports whether two potentials differ by no more than rounding.
func NearlyEqual(a, b float64) bool {
	return a == b || math.Abs(a-b) <= 1e-9*(1+min(math.Abs(a), math.Abs(b)))
}

// Direction returns x/‖x‖ without overflow. It is NaN if x is zero or not finite.
func Direction(x []float64) []float64 {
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

// WholeLines rounds a number of float64s up to whole 64-byte cache lines.
func WholeLines(n int) int { return (n + 7) &^ 7 }

// Scratch returns a vector that shares no cache line with another chain's.
func Scratch(n int) []float64 { return make([]float64, n, WholeLines(n)) }
