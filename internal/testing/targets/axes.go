package targets

import (
	"math"

	"github.com/spheremc/spheremc/sphmc"
)

// allAxes is exp(k·Q) for Q = Σxᵢ⁴ and k = 25 in d = 6, with modes at all ±eᵢ.
// Z = Σₙ kⁿ·E Qⁿ/n!, and since x² is Dirichlet(½, …, ½) under the prior,
// E Qⁿ/n! is the coefficient of zⁿ in (Σₘ (½)₂ₘ zᵐ/m!)ᵈ, divided by (d/2)₂ₙ.
func allAxes() Case {
	const d, k, terms = 6, 25, 100
	logRising := func(a float64, n int) float64 { return logGamma(a+float64(n)) - logGamma(a) }
	factor, power := make([]float64, terms), axis(terms, 0)
	for m := range factor {
		factor[m] = math.Exp(logRising(0.5, 2*m) - logRising(1, m))
	}
	for range d {
		for n := terms - 1; n > 0; n-- {
			for m := 1; m <= n; m++ {
				power[n] += factor[m] * power[n-m]
			}
		}
	}
	orders, logTerms := make([]float64, terms), make([]float64, terms)
	for n := range orders {
		orders[n], logTerms[n] = float64(n), math.Log(power[n])+float64(n)*math.Log(k)-logRising(d/2.0, 2*n)
	}
	series := newMarginal(orders, logTerms)

	q := func(x []float64) (sum float64) {
		for _, v := range x {
			sum += v * v * v * v
		}
		return sum
	}
	c := Case{LogZ: series.logZ, Weights: []float64{1}, Target: sphmc.Target{
		Prior:     uniform(d),
		Potential: func(x []float64) float64 { return -k * q(x) },
		Gradient: func(grad, x []float64) {
			for i, v := range x {
				grad[i] = -4 * k * v * v * v
			}
		},
	}}
	for i := range d {
		c.Peaks = append(c.Peaks, bothSigns(axis(d, i))...)
	}
	c.observe(coordinate(0), 0)
	c.observe(product(0, 0), 1.0/d)
	c.observe(sphmc.Observable{Name: "sum(x^4)", Func: q}, series.moment(1)/k) // ∂ log Z/∂k
	return c
}
