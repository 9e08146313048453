package special

import "math"

// Tails are the logarithms of the probabilities below and above a point.
type Tails struct{ Below, Above float64 }

// Under returns the tails of a point that has this log-probability below it.
func Under(logP float64) Tails { return Tails{logP, Log1mExp(min(logP, 0))} }

// Mirror exchanges the two.
func (t Tails) Mirror() Tails { return Tails{t.Above, t.Below} }

// NormalTails returns those of N(0, 1).
func NormalTails(x float64) Tails {
	if x > 0 {
		return Under(LogNormalCDF(-x)).Mirror()
	}
	return Under(LogNormalCDF(x))
}

// maxTerms bounds a series, which at worst takes a few times the root of its parameters.
const maxTerms = 1 << 22

// fraction returns 1/(b + a₁/(b₁ + a₂/(b₂ + …))) by Lentz's method.
func fraction(b float64, term func(n float64) (a, b float64)) float64 {
	away := func(v float64) float64 { return math.Copysign(max(math.Abs(v), 1e-300), v) }
	f := away(b)
	for n, c, d := 1.0, f, 0.0; n < maxTerms; n++ {
		a, b := term(n)
		c, d = away(b+a/c), 1/away(b+a*d)
		if f *= c * d; !(math.Abs(c*d-1) > 1e-15) {
			break
		}
	}
	return 1 / f
}

// GammaTails returns those of Gamma(a, 1) at eᵗ (DLMF 8.7.1 and 8.9.2).
func GammaTails(a, t float64) Tails {
	x := math.Exp(t)
	if math.IsInf(x, 1) {
		return Tails{0, math.Inf(-1)}
	}
	front := LogGammaDensity(a, t)
	if x > a+1 {
		return Under(front + math.Log(fraction(x+1-a, func(n float64) (_, _ float64) { return n * (a - n), x + 1 - a + 2*n }))).Mirror()
	}
	sum := 1.0
	for n, term := 1.0, 1.0; term > 1e-17*sum && n < maxTerms; n++ {
		term *= x / (a + n)
		sum += term
	}
	return Under(front + math.Log(sum/a))
}

// LogGammaDensity returns the log-density at t of the logarithm of a Gamma(a, 1) variate.
func LogGammaDensity(a, t float64) float64 {
	if a < stirlingFrom {
		return a*t - math.Exp(t) - LogGamma(a)
	}
	logA := math.Log(a)
	return logA/2 - LogSqrt2Pi - stirling(a) - a*(math.Expm1(t-logA)-(t-logA))
}

// LogitBetaDensity returns the log-density at t of the logit of a Beta(a, b) variate.
func LogitBetaDensity(a, b, t float64) float64 {
	logX := LogLogistic(-math.Abs(t))
	if t > 0 {
		a, b = b, a
	}
	return a*logX + b*math.Log1p(-math.Exp(logX)) - LogBeta(a, b)
}

// BetaTails returns those of Beta(a, b) at the point whose logit is t (DLMF 8.17.22).
func BetaTails(a, b, t float64) Tails {
	if t > math.Log((a+1)/(b+1)) {
		return betaBelow(b, a, -t).Mirror()
	}
	return betaBelow(a, b, t)
}

func betaBelow(a, b, t float64) Tails {
	x := 1 / (1 + math.Exp(-t))
	sum := fraction(1, func(n float64) (_, _ float64) {
		m := math.Floor(n / 2)
		if 2*m == n {
			return m * (b - m) * x / ((a + n - 1) * (a + n)), 1
		}
		return -(a + m) * (a + b + m) * x / ((a + n - 1) * (a + n)), 1
	})
	return Under(LogitBetaDensity(a, b, t) + math.Log(sum/a))
}

// LogKummer returns log M(a, b, x) − max(x, 0) and its derivative, for 0 < a < b (DLMF 13.2.2 and 13.7.1).
func LogKummer(a, b, x float64) (value, slope float64) {
	if x < 0 { // Kummer's transformation
		value, slope = LogKummer(b-a, b, -x)
		return value, -slope
	}
	sum, weighted := 1.0, 0.0
	if x > 3*b+60 {
		for n, term := 1.0, 1.0; math.Abs(term) > 1e-17*sum && n < x/2; n++ {
			term *= (b - a + n - 1) * (n - a) / (n * x)
			sum, weighted = sum+term, weighted+n*term
		}
		return LogRising(a, b-a) + (a-b)*math.Log(x) + math.Log(sum), (a - b - weighted/sum) / x
	}
	weighted, value = a/b, -x
	for n, term := 1.0, 1.0; term > 1e-17*sum || n < x; n++ {
		term *= (a + n - 1) * x / ((b + n - 1) * n)
		if sum, weighted = sum+term, weighted+term*(a+n)/(b+n); sum > 1e200 {
			value, term, weighted, sum = value+math.Log(sum), term/sum, weighted/sum, 1
		}
	}
	return value + math.Log(sum), weighted/sum - 1
}
