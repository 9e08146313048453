package simd

import "math"

const (
	fractionBits = 52
	fractionMask = 1<<fractionBits - 1
	exponentMask = 1<<11 - 1
	exponentBias = 1023
	oneBits      = exponentBias << fractionBits

	// productRun factors in [½, 2) can neither overflow nor underflow.
	productRun = 1000
)

// SumLogAbs returns Σ log|xᵢ|, as one logarithm of a product whose binary
// exponent is kept apart. Zeros, infinities and NaNs give what the plain sum
// gives.
func SumLogAbs(x []float64) float64 {
	fraction, exponent := 1.0, int64(0)
	for len(x) > 0 {
		run := x[:min(len(x), productRun)]
		x = x[len(run):]
		f, e, ok := pairedProduct(run)
		if !ok {
			f, e = carefulProduct(run)
		}
		fraction *= f
		exponent += e
		if fraction > 0 && fraction <= math.MaxFloat64 {
			// Reduce to [√½, √2), so that the two terms below never cancel.
			const rootHalfBits = 0x3fe6a09e667f3bcd
			bits := int64(math.Float64bits(fraction))
			shift := (bits - rootHalfBits) >> fractionBits
			fraction = math.Float64frombits(uint64(bits - shift<<fractionBits))
			exponent += shift
		}
	}
	return math.Log(fraction) + float64(exponent)*math.Ln2
}

// pairedProduct returns Π|xᵢ| as fraction·2^exponent. It splits products of two
// entries, and gives up unless each of those is a normal number.
func pairedProduct(x []float64) (fraction float64, exponent int64, ok bool) {
	if haveAsm && active != portable && len(x) >= 8 {
		return pairedProductAsm(x)
	}
	fraction = 1
	for i := 0; i < len(x); i += 2 {
		pair := x[i]
		if i+1 < len(x) {
			pair *= x[i+1]
		}
		bits := math.Float64bits(pair)
		e := int64(bits >> fractionBits & exponentMask)
		if e == 0 || e == exponentMask {
			return 0, 0, false
		}
		fraction *= math.Float64frombits(bits&fractionMask | oneBits)
		exponent += e - exponentBias
	}
	return fraction, exponent, true
}

// carefulProduct is pairedProduct for any input.
func carefulProduct(x []float64) (fraction float64, exponent int64) {
	fraction = 1
	for _, v := range x {
		f, e := math.Frexp(math.Abs(v))
		fraction *= f
		exponent += int64(e)
	}
	return fraction, exponent
}
