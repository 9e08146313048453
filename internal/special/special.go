// Package special holds the special functions under the likelihoods. They work
// in logarithms, so that they stay accurate where a probability would underflow.
package special

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// LogSqrt2Pi is log √(2π).
const LogSqrt2Pi = 0.918938533204672741780329736405617639861

// LogGamma returns log|Γ(x)|.
func LogGamma(x float64) float64 {
	v, _ := math.Lgamma(x)
	return v
}

// stirlingFrom is where [stirling] is good to 1e-16.
const stirlingFrom = 16

// stirling returns log Γ(x) − (x − ½)·log x + x − log √(2π).
func stirling(x float64) float64 {
	u := 1 / (x * x)
	return (1.0/12 - u*(1.0/360-u*(1.0/1260-u*(1.0/1680-u/1188)))) / x
}

// PoissonFloor returns log y! − y·log y + y, the least value of minus the log-probability of a count.
func PoissonFloor(y float64) float64 {
	if y >= stirlingFrom {
		return LogSqrt2Pi + math.Log(y)/2 + stirling(y)
	}
	return LogGamma(y+1) - y*math.Log(max(y, 1)) + y
}

// LogRising returns log Γ(a + n) − log Γ(a), without cancellation when a is large.
func LogRising(a, n float64) float64 {
	if a < stirlingFrom {
		return LogGamma(a+n) - LogGamma(a)
	}
	return (a-0.5)*math.Log1p(n/a) - n + n*math.Log(a+n) + stirling(a+n) - stirling(a)
}

// LogBeta returns log B(a, b).
func LogBeta(a, b float64) float64 { return LogGamma(min(a, b)) - LogRising(max(a, b), min(a, b)) }

// Digamma returns ψ(x), the derivative of log Γ.
func Digamma(x float64) float64 {
	if !(x > 0) {
		return mathext.Digamma(x)
	}
	sum := 0.0
	for ; x < 10; x++ {
		sum -= 1 / x
	}
	u := 1 / (x * x)
	return sum + math.Log(x) - 0.5/x - u*(1.0/12-u*(1.0/120-u*(1.0/252-u*(1.0/240-u*(1.0/132-u*691/32760)))))
}

// Log1mExp returns log(1 − eˣ) for x ≤ 0 (Mächler 2012).
func Log1mExp(x float64) float64 {
	if x > -math.Ln2 {
		return math.Log(-math.Expm1(x))
	}
	return math.Log1p(-math.Exp(x))
}

// LogAddExp returns log(eᵃ + eᵇ).
func LogAddExp(a, b float64) float64 {
	top := max(a, b)
	if math.IsInf(top, 0) {
		return top
	}
	return top + math.Log1p(math.Exp(min(a, b)-top))
}

// LogLogistic returns −log(1 + e⁻ˣ).
func LogLogistic(x float64) float64 { return min(x, 0) - math.Log1p(math.Exp(-math.Abs(x))) }

// LogNormalCDF returns log Φ(x).
func LogNormalCDF(x float64) float64 {
	const underflows = -37
	switch {
	case x > 0:
		return math.Log1p(-math.Erfc(x/math.Sqrt2) / 2)
	case x < underflows: // the asymptotic series of Mills's ratio
		u := 1 / (x * x)
		return -x*x/2 - math.Log(-x) - LogSqrt2Pi + math.Log1p(-u*(1-3*u*(1-5*u*(1-7*u*(1-9*u)))))
	}
	return math.Log(math.Erfc(-x/math.Sqrt2) / 2)
}
