package simd

import "math"

// SumLogLogistic returns Σ log σ(xᵢ), where σ(x) = 1/(1 + e⁻ˣ). Terms under 1e-304
// count as zero.
func SumLogLogistic(x []float64) float64 {
	// log σ(x) = min(x, 0) − log(1 + exp(−|x|)), and a run shares one logarithm.
	total := 0.0
	for len(x) > 0 {
		run := x[:min(len(x), productRun)]
		x = x[len(run):]
		var plain, gap float64
		if haveAsm && active != portable {
			var s laneSums
			logLogisticAsm(&s, run)
			for i, g := range s.gap[:active.lanes()] {
				plain += s.plain[i]
				gap = gap*(1+g) + g
			}
		} else {
			for _, v := range run {
				g := decay(math.Abs(v))
				plain += min(v, 0)
				gap = gap*(1+g) + g
			}
		}
		total += plain - math.Log1p(gap)
	}
	return total
}

// LogisticTail sets dstᵢ = σ(−xᵢ), the derivative of log σ, with a relative error
// under 1e-6. Results under 1e-304 become zero. dst may be x.
func LogisticTail(dst, x []float64) {
	if len(x) != len(dst) {
		panic(errLength)
	}
	if haveAsm && active != portable {
		logisticTailAsm(dst, x)
		return
	}
	for i, v := range x {
		if v >= decayLimit {
			dst[i] = 0
		} else {
			dst[i] = 1 / (1 + math.Exp(v))
		}
	}
}
