package targets

import "math"

// logVMF returns log E exp(κx₁) under the uniform law, by the series
// ₀F₁(; d/2; κ²/4) = Σₙ (κ²/4)ⁿ/(n!·(d/2)ₙ), whose terms peak before n = κ/2.
func logVMF(d int, kappa float64) float64 {
	logScale, sum, term := 0.0, 1.0, 1.0
	for n := 0.0; term > 1e-18*sum; n++ {
		term *= kappa * kappa / 4 / ((n + 1) * (float64(d)/2 + n))
		if sum += term; sum > 1e200 {
			logScale, sum, term = logScale+math.Log(sum), 1, term/sum
		}
	}
	return logScale + math.Log(sum)
}

// meanVMF returns E x₁ under vMF(e₁, κ), the derivative of logVMF.
func meanVMF(d int, kappa float64) float64 {
	return kappa / float64(d) * math.Exp(logVMF(d+2, kappa)-logVMF(d, kappa))
}
