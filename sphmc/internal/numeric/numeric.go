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

// Rounding bounds the error of a potential that comes from its size alone. A sum
// of a million terms, taken in another order, differs by less.
func Rounding(phi float64) float64 { return 256 * Epsilon * math.Abs(phi) }

// NearlyEqual reports whether two potentials differ by no more than rounding.
// Only their difference weighs in a posterior, so a constant added to both must
// not widen the tolerance to where that would show.
func NearlyEqual(a, b float64) bool {
	const relative, invisible = 1e-9, 1e-4
	size := min(math.Abs(a), math.Abs(b))
	return a == b || math.Abs(a-b) <= min(relative*(1+size), invisible)+Rounding(size)
}

// Spacing returns that of a finite difference at a potential phi: the least one
// given, unless the rounding of phi would then add over 0.01 to the slope.
func Spacing(least, phi float64) float64 {
	const noise, widest = 0.01, 0.005
	return min(widest, max(least, Epsilon*math.Abs(phi)/noise))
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
