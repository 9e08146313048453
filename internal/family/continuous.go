package family

import (
	"math"

	g "github.com/spheremc/spheremc/internal/graph"
	"github.com/spheremc/spheremc/internal/special"
)

// standardise returns (y − location)/scale.
func standardise(y, location, scale *node) *node { return g.Div(g.Sub(y, location), scale) }

func logNormalDensity(y, mean, sd *node) *node {
	return g.Sub(g.Affine(g.Square(standardise(y, mean, sd)), -0.5, 0), g.Affine(g.Log(sd), 1, special.LogSqrt2Pi))
}

// Normal is N(mean, sd²).
func Normal(mean, sd *node) *Distribution {
	d := begin("Normal", finite, parameter{"mean", mean, finite}, parameter{"standard deviation", sd, positive})
	d.logDensity = func(y *node) *node { return logNormalDensity(y, mean, sd) }
	d.mean = func() *node { return mean }
	return d.derive(&normal, identity, mean, sd)
}

// LogNormal is the law of Y for log Y ~ N(mean, sd²).
func LogNormal(mean, sd *node) *Distribution {
	d := begin("LogNormal", positive, parameter{"mean of the logarithm", mean, finite}, parameter{"standard deviation", sd, positive})
	d.logDensity = func(y *node) *node { return g.Sub(logNormalDensity(g.Log(y), mean, sd), g.Log(y)) }
	d.mean = func() *node { return g.Exp(g.Add(mean, g.Affine(g.Square(sd), 0.5, 0))) }
	return d.derive(&normal, logLink, mean, sd)
}

// HalfNormal is the law of |Y| for Y ~ N(0, sd²).
func HalfNormal(sd *node) *Distribution {
	d := begin("HalfNormal", nonNegative, parameter{"scale", sd, positive})
	d.logDensity = func(y *node) *node { return g.Affine(logNormalDensity(y, num(0), sd), 1, math.Ln2) }
	d.mean = func() *node { return g.Affine(sd, math.Sqrt(2/math.Pi), 0) }
	return d.derive(&logHalfNormal, logLink, g.Log(sd), num(1))
}

func logBeta(a, b *node) *node {
	return g.Map("the beta function", func(x, slope []float64) float64 {
		if len(slope) > 0 {
			whole := special.Digamma(x[0] + x[1])
			slope[0], slope[1] = special.Digamma(x[0])-whole, special.Digamma(x[1])-whole
		}
		return special.LogBeta(x[0], x[1])
	}, a, b)
}

func logStudentDensity(y, nu, location, scale *node) *node {
	width := g.Mul(scale, g.Pow(nu, 0.5))
	kernel := g.Log1p(g.Square(standardise(y, location, width)))
	return g.Sub(g.Mul(kernel, g.Affine(nu, -0.5, -0.5)), g.Add(g.Log(width), logBeta(g.Affine(nu, 0.5, 0), num(0.5))))
}

// StudentT is the law of location + scale·T, for T with nu degrees of freedom.
func StudentT(nu, location, scale *node) *Distribution {
	d := begin("StudentT", finite, parameter{"degrees of freedom", nu, positive}, parameter{"location", location, finite}, parameter{"scale", scale, positive})
	d.logDensity = func(y *node) *node { return logStudentDensity(y, nu, location, scale) }
	d.mean = func() *node { return g.Where(g.Affine(nu, 1, -1), location, num(math.NaN())) }
	return d.derive(&student, identity, location, scale, nu)
}

// HalfCauchy is the law of scale·|T|, for T with one degree of freedom.
func HalfCauchy(scale *node) *Distribution {
	d := begin("HalfCauchy", nonNegative, parameter{"scale", scale, positive})
	d.logDensity = func(y *node) *node { return g.Affine(logStudentDensity(y, num(1), num(0), scale), 1, math.Ln2) }
	d.mean = func() *node { return num(math.NaN()) }
	return d.derive(&logHalfCauchy, logLink, g.Log(scale), num(1))
}

// Gamma has a density proportional to y^(shape−1)·exp(−rate·y).
func Gamma(shape, rate *node) *Distribution {
	d := begin("Gamma", positive, parameter{"shape", shape, positive}, parameter{"rate", rate, positive})
	d.logDensity = func(y *node) *node {
		return g.Sub(g.Mul(g.Add(g.Log(y), g.Log(rate)), shape), g.Add(g.Mul(y, rate), g.Log(y), g.LogGamma(shape)))
	}
	d.mean = func() *node { return g.Div(shape, rate) }
	return d.derive(&logGamma, logLink, g.Neg(g.Log(rate)), num(1), shape)
}

// Exponential has the density rate·exp(−rate·y).
func Exponential(rate *node) *Distribution {
	d := begin("Exponential", nonNegative, parameter{"rate", rate, positive})
	d.logDensity = func(y *node) *node { return g.Sub(g.Log(rate), g.Mul(y, rate)) }
	d.mean = func() *node { return g.Div(num(1), rate) }
	return d.derive(&logGamma, logLink, g.Neg(g.Log(rate)), num(1))
}

// Weibull has P(Y > y) = exp(−(y/scale)^shape).
func Weibull(shape, scale *node) *Distribution {
	d := begin("Weibull", positive, parameter{"shape", shape, positive}, parameter{"scale", scale, positive})
	d.logDensity = func(y *node) *node {
		t := g.Mul(g.Sub(g.Log(y), g.Log(scale)), shape)
		return g.Add(g.Sub(t, g.Exp(t)), g.Sub(g.Log(shape), g.Log(y)))
	}
	inverse := g.Div(num(1), shape)
	d.mean = func() *node { return g.Mul(scale, g.Exp(g.LogGamma(g.Affine(inverse, 1, 1)))) }
	return d.derive(&logGamma, logLink, g.Log(scale), inverse)
}

// Beta has a density proportional to y^(a−1)·(1 − y)^(b−1).
func Beta(a, b *node) *Distribution {
	d := begin("Beta", proportion, parameter{"first shape", a, positive}, parameter{"second shape", b, positive})
	d.logDensity = func(y *node) *node {
		return g.Sub(g.Add(g.Mul(g.Log(y), g.Affine(a, 1, -1)), g.Mul(g.Log(complement(y)), g.Affine(b, 1, -1))), logBeta(a, b))
	}
	d.mean = func() *node { return g.Div(a, g.Add(a, b)) }
	return d.derive(&logitBeta, logit, num(0), num(1), a, b)
}

// Uniform is flat between lo and hi.
func Uniform(lo, hi *node) *Distribution {
	d := begin("Uniform", finite, parameter{"lower end", lo, finite}, parameter{"upper end", hi, finite})
	length := g.Sub(hi, lo)
	d.include(parameter{"length", length, positive})
	d.Support.Lo, d.Support.Hi, d.Support.open, d.Support.must = lo.Lo, hi.Hi, false, "lie between its ends"
	d.logDensity = func(y *node) *node { return g.Sub(confine(d.Name, y, lo, hi), g.Log(length)) }
	d.mean = func() *node { return g.Affine(g.Add(lo, hi), 0.5, 0) }
	return d.derive(&uniform, identity, lo, length)
}

// Dirichlet is as [Distribution.Transport], for gamma variates over their sum. The proportions
// are independent of that sum, so the term also gives it a narrower law. Otherwise precise
// data would leave a long, curved ridge.
func Dirichlet(z, alpha *node) (proportions, term *node) {
	const leastShape = 16
	logs, term := begin("Dirichlet", finite, parameter{"concentration", alpha, positive}).derive(&logGamma, identity, num(0), num(1), alpha).Transport(z)
	if total := g.Sum(g.Fill(alpha, z.Rows, 1)); total.Lo < leastShape {
		sum, shape := g.Exp(g.LogSumExp(g.Transpose(logs))), num(leastShape)
		ratio := g.Sub(Gamma(shape, g.Div(shape, total)).logDensity(sum), Gamma(total, num(1)).logDensity(sum))
		term = g.Add(g.Where(g.Sub(shape, total), ratio, num(0)), g.Sum(term))
	}
	return g.Softmax(logs), term
}
