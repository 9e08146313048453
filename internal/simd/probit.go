package simd

import "math"

// peakDensity is φ(0).
const peakDensity = 1 / (math.Sqrt2 * math.SqrtPi)

// SumLogNormalCDF returns Σ log Φ(xᵢ), with a relative error under 1e-13. Terms
// under 1e-305 count as zero.
func SumLogNormalCDF(x []float64) float64 {
	// Φ(x) is exp(−x²/2)·mills(−x) below zero and 1 − exp(−x²/2)·mills(x) above.
	// The first exponential goes into a plain sum and the rest into one product.
	var s laneSums
	if haveAsm && active != portable {
		logNormalCDFAsm(&s, x)
	} else {
		logNormalCDF(&s, x)
	}
	lanes := active.lanes()
	plain, gap, fraction := 0.0, 0.0, 1.0
	exponent := -exponentBias * int64(ceilDiv(len(x), lanes)*lanes)
	for i, g := range s.gap[:lanes] {
		plain += s.plain[i]
		gap = gap*(1-g) + g
		fraction *= s.fraction[i]
		exponent += s.exponent[i]
	}
	// The gap is right only if no entry is negative, as so large a product shows.
	if -9 <= exponent && exponent <= 0 && fraction > 0.6*float64(int64(1)<<-exponent) {
		return plain + math.Log1p(-gap)
	}
	return plain + (math.Log(fraction) + float64(exponent)*math.Ln2)
}

func logNormalCDF(s *laneSums, x []float64) {
	s.fraction[0] = 1
	for _, v := range x {
		factor := mills(millsPoly[:], min(math.Abs(v), millsLimit))
		if v >= 0 {
			tail := gaussian(v) * factor
			factor = 1 - tail
			s.gap[0] = s.gap[0]*factor + tail
		} else {
			s.plain[0] -= 0.5 * v * v
		}
		bits := math.Float64bits(s.fraction[0] * factor)
		s.fraction[0] = math.Float64frombits(bits&fractionMask | oneBits)
		s.exponent[0] += int64(bits >> fractionBits)
	}
}

// NormalHazard sets dstᵢ = φ(xᵢ)/Φ(xᵢ), the derivative of log Φ, with a relative
// error under 1e-8. Results under 1e-304 become zero. dst may be x.
func NormalHazard(dst, x []float64) {
	if len(x) != len(dst) {
		panic(errLength)
	}
	if haveAsm && active != portable {
		normalHazardAsm(dst, x)
		return
	}
	for i, v := range x {
		ratio := mills(roughMillsPoly[:], math.Abs(v))
		if v >= 0 {
			g := gaussian(v)
			dst[i] = peakDensity * g / (1 - g*ratio)
		} else {
			dst[i] = min(peakDensity/ratio, 1-v) // a bound that prevents overflow
		}
	}
}

// gaussian returns exp(−x²/2), corrected for the rounding of the square.
func gaussian(x float64) float64 {
	square := float64(x * x)
	if square >= 2*decayLimit {
		return 0
	}
	return math.Exp(-square/2) * (1 - math.FMA(x, x, -square)/2)
}

// mills returns exp(a²/2)·Φ(−a) for a ≥ 0.
func mills(poly []float64, a float64) float64 {
	u := 1 / (a + millsCentre)
	s := 1 - 2*millsCentre*u
	var even, odd float64
	for k := len(poly) - 2; k >= 0; k -= 2 {
		even, odd = even*(s*s)+poly[k], odd*(s*s)+poly[k+1]
	}
	return u * (even + s*odd)
}
