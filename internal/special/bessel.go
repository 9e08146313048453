package special

import "math"

// SphereMass is M(κ) = ∫ exp(κ(x₁ − 1)) dx over the sphere in ℝᵈ, which is
// (2π)^(ν+1)·κ^(−ν)·exp(−κ)·I_ν(κ) for ν = d/2 − 1.
//
// Debye's expansion of I_ν is a series in 1/r, where r = √(ν² + κ²), and holds
// whichever of ν and κ is large. For small r the power series is short.
type SphereMass struct {
	nu      float64
	logArea float64
	debye   [3*debyeTerms + 1]float64 // the expansion's coefficients, in powers of unit/r
	unit    float64                   // max(ν, 1), which keeps them in range
}

// With so many terms, Debye's expansion is good to 1e-14 from debyeRadius on.
const (
	debyeTerms  = 12
	debyeRadius = 30
)

// NewSphereMass returns that in d dimensions.
func NewSphereMass(d int) SphereMass {
	nu := float64(d)/2 - 1
	logGamma, _ := math.Lgamma(nu + 1)
	m := SphereMass{nu: nu, logArea: math.Ln2 + (nu+1)*math.Log(math.Pi) - logGamma, unit: max(nu, 1)}
	// Term k is uₖ(ν/r)/νᵏ, where uₖ₊₁(p) = p²(1 − p²)uₖ′(p)/2 + ∫₀ᵖ(1 − 5t²)uₖ(t)dt/8.
	u := []float64{1} // u[j] multiplies p^(k+2j)
	for k := range debyeTerms + 1 {
		next := make([]float64, len(u)+1)
		for j, c := range u {
			m.debye[k+2*j] += c * math.Pow(nu/m.unit, float64(2*j)) * math.Pow(m.unit, float64(-k))
			power := float64(k + 2*j)
			next[j] += c * (power/2 + 1/(8*(power+1)))
			next[j+1] -= c * (power/2 + 5/(8*(power+3)))
		}
		u = next
	}
	return m
}

// Log returns log M(κ) and its derivative, I_(ν+1)(κ)/I_ν(κ) − 1.
func (m *SphereMass) Log(kappa float64) (value, slope float64) {
	nu := m.nu
	r := math.Hypot(nu, kappa)
	if r < debyeRadius {
		sum, next := 0.0, 0.0 // the series of I_ν and of I_(ν+1)
		for k, term := 1.0, 1.0; term > 1e-17*sum; k++ {
			ratio := kappa / (2 * (nu + k))
			sum, next = sum+term, next+term*ratio
			term *= ratio * kappa / (2 * k)
		}
		return m.logArea - kappa + math.Log(sum), next/sum - 1
	}
	t, sum, derivative := m.unit/r, 0.0, 0.0
	for i := len(m.debye) - 1; i >= 0; i-- {
		sum, derivative = sum*t+m.debye[i], derivative*t+sum
	}
	excess := nu * nu / (r + kappa) // r − κ
	value = (2*nu+1)*LogSqrt2Pi + excess - nu*math.Log(nu+r) + math.Log(sum/math.Sqrt(r))
	return value, -(nu+excess)/(nu+r) - kappa/r*(0.5+t*derivative/sum)/r
}
