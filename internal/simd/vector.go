package simd

import (
	"math"
	"unsafe"
)

// In the elementwise operations dst may be any of the inputs, but must not
// overlap one at an offset.

// Dot returns Σ xᵢyᵢ.
func Dot(x, y []float64) float64 {
	if len(y) != len(x) {
		panic(errLength)
	}
	if haveAsm && active != portable {
		return dotAsm(x, y)
	}
	var s0, s1, s2, s3 float64
	for ; len(x) >= 4 && len(y) >= 4; x, y = x[4:], y[4:] {
		s0 += x[0] * y[0]
		s1 += x[1] * y[1]
		s2 += x[2] * y[2]
		s3 += x[3] * y[3]
	}
	for i, v := range x {
		s0 += v * y[i]
	}
	return (s0 + s1) + (s2 + s3)
}

// Dots returns Σ xᵢyᵢ and Σ wᵢxᵢyᵢ in one pass.
func Dots(x, y, w []float64) (plain, weighted float64) {
	if len(y) != len(x) || len(w) != len(x) {
		panic(errLength)
	}
	if haveAsm && active != portable {
		return dotsAsm(x, y, w)
	}
	for i, v := range x {
		p := v * y[i]
		plain += p
		weighted += w[i] * p
	}
	return plain, weighted
}

// Sum returns Σ xᵢ.
func Sum(x []float64) float64 {
	if haveAsm && active != portable {
		return sumAsm(x)
	}
	var s0, s1, s2, s3 float64
	for ; len(x) >= 4; x = x[4:] {
		s0 += x[0]
		s1 += x[1]
		s2 += x[2]
		s3 += x[3]
	}
	for _, v := range x {
		s0 += v
	}
	return (s0 + s1) + (s2 + s3)
}

// Min returns the least entry, NaN if any is NaN, and +Inf if there are none.
// Zeros of either sign count as equal.
func Min(x []float64) float64 {
	if haveAsm && active != portable && len(x) >= 8 {
		return minAsm(x)
	}
	least := math.Inf(1)
	for _, v := range x {
		if v < least || math.IsNaN(v) {
			least = v
		}
	}
	return least
}

// Affine sets dstᵢ = a·xᵢ + b.
func Affine(dst []float64, a float64, x []float64, b float64) {
	if len(x) != len(dst) {
		panic(errLength)
	}
	if haveAsm && active != portable {
		affineAsm(dst, a, x, b)
		return
	}
	for i := range dst {
		dst[i] = a*x[i] + b
	}
}

// Scale sets dst = a·x.
func Scale(dst []float64, a float64, x []float64) {
	if len(x) != len(dst) {
		panic(errLength)
	}
	if haveAsm && active != portable {
		scaleAsm(dst, a, x)
		return
	}
	for i := range dst {
		dst[i] = a * x[i]
	}
}

// Combine sets dst = a·x + b·y.
func Combine(dst []float64, a float64, x []float64, b float64, y []float64) {
	if len(x) != len(dst) || len(y) != len(dst) {
		panic(errLength)
	}
	if haveAsm && active != portable {
		combineAsm(dst, a, x, b, y)
		return
	}
	for i := range dst {
		dst[i] = a*x[i] + b*y[i]
	}
}

// Combine3 sets dst = a·x + b·y + c·z.
func Combine3(dst []float64, a float64, x []float64, b float64, y []float64, c float64, z []float64) {
	if len(x) != len(dst) || len(y) != len(dst) || len(z) != len(dst) {
		panic(errLength)
	}
	if haveAsm && active != portable {
		combine3Asm(dst, a, x, b, y, c, z)
		return
	}
	for i := range dst {
		dst[i] = a*x[i] + b*y[i] + c*z[i]
	}
}

// Mul sets dstᵢ = a·xᵢ·yᵢ.
func Mul(dst []float64, a float64, x, y []float64) {
	if len(x) != len(dst) || len(y) != len(dst) {
		panic(errLength)
	}
	if haveAsm && active != portable {
		mulAsm(dst, a, x, y)
		return
	}
	for i := range dst {
		dst[i] = a * x[i] * y[i]
	}
}

// Div sets dstᵢ = a·xᵢ/yᵢ.
func Div(dst []float64, a float64, x, y []float64) {
	if len(x) != len(dst) || len(y) != len(dst) {
		panic(errLength)
	}
	if haveAsm && active != portable {
		divAsm(dst, a, x, y)
		return
	}
	for i := range dst {
		dst[i] = a * x[i] / y[i]
	}
}

// Rotate sets (x, y) = (c·x + s·y, c·y − s·x).
func Rotate(x, y []float64, c, s float64) {
	if len(y) != len(x) {
		panic(errLength)
	}
	if haveAsm && active != portable {
		rotateAsm(x, y, c, s)
		return
	}
	for i, u := range x {
		v := y[i]
		x[i], y[i] = c*u+s*v, c*v-s*u
	}
}

// CountNonNegative counts the entries with xᵢ ≥ 0: −0 counts, NaN does not.
func CountNonNegative(x []float64) int {
	if haveAsm && active != portable {
		return countNonNegativeAsm(x)
	}
	n := 0
	for _, v := range x {
		if v >= 0 {
			n++
		}
	}
	return n
}

// Equal reports whether x and y hold the same bits. Like the other operations,
// it panics if their lengths differ.
func Equal(x, y []float64) bool {
	if len(y) != len(x) {
		panic(errLength)
	}
	// The runtime compares strings with vector instructions on every platform.
	return bitsOf(x) == bitsOf(y)
}

func bitsOf(x []float64) string {
	return unsafe.String((*byte)(unsafe.Pointer(unsafe.SliceData(x))), 8*len(x))
}
