package simd

import "math"

const (
	// Units are powers of two whose reciprocals are normal too.
	leastUnit    = 0x1p-1022
	greatestUnit = 0x1p1022

	// Adding and subtracting grain rounds to a multiple of 2⁻¹⁰⁰, so that no sum
	// of products with halves is subnormal in float32, which would be slow.
	grain = 0x1.8p-48
)

// narrow sets dstᵢ = xᵢwᵢ/(unit·halfGain), where unit is the power of two at or
// below the greatest |xᵢwᵢ|. It pads dst with zeros to a multiple of four.
func narrow(dst []float32, x, w []float64) (unit float64) {
	if haveAsm && active != portable {
		return narrowAsm(dst, x, w)
	}
	w = w[:len(x)]
	var peak uint64
	for i, v := range x {
		peak = max(peak, math.Float64bits(v*w[i])&(exponentMask<<fractionBits))
	}
	unit = min(max(math.Float64frombits(peak), leastUnit), greatestUnit)
	factor := 1 / unit / halfGain
	for i, v := range x {
		dst[i] = float32(float64(v*w[i]*factor+grain) - grain)
	}
	clear(dst[len(x) : ceilDiv(len(x), 4)*4])
	return unit
}

// widen sets dstᵢ = xᵢ·unit·wᵢ.
func widen(dst []float64, x []float32, unit float64, w []float64) {
	if haveAsm && active != portable {
		widenAsm(dst, x, unit, w)
		return
	}
	x, w = x[:len(dst)], w[:len(dst)]
	for i := range dst {
		dst[i] = float64(x[i]) * unit * w[i]
	}
}
