package simd

import "math"

// Exp sets dstᵢ = exp(xᵢ), to a few ulp. dst may be x.
func Exp(dst, x []float64) {
	if len(x) != len(dst) {
		panic(errLength)
	}
	if haveAsm && active != portable {
		expAsm(dst, x)
		return
	}
	for i, v := range x {
		if v > 709 { // where math.Exp overflows early on amd64
			dst[i] = math.Exp(v-1) * math.E
		} else {
			dst[i] = math.Exp(v)
		}
	}
}

// decay returns e⁻ᵃ, or zero from decayLimit on.
func decay(a float64) float64 {
	if a >= decayLimit {
		return 0
	}
	return math.Exp(-a)
}

// laneSums is where a kernel leaves each lane's share of a sum of logarithms.
type laneSums struct {
	plain    [8]float64 // the terms that need no logarithm
	gap      [8]float64 // how far the product is from one, without cancellation
	fraction [8]float64 // the product is fraction·2^exponent
	exponent [8]int64   // with exponentBias added for every factor
}

// lanes returns how many lanes of laneSums the backend fills.
func (b backend) lanes() int { return [...]int{portable: 1, neon: 2, avx2: 4, avx512: 8}[b] }
