package targets

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/sphmc"
	"github.com/spheremc/spheremc/sphmc/likelihood"
)

// directions returns n readings, each the direction of N(signal·e₁, I), and their sum.
func directions(n, d int, signal float64) (readings *mat.Dense, sum []float64) {
	readings, sum = mat.NewDense(n, d, normals(n*d, seeded(24))), make([]float64, d)
	for i := range n {
		row := readings.RawRowView(i)
		row[0] += signal
		floats.Add(sum, normalise(row))
	}
	return readings, sum
}

// unknownConcentration has von Mises–Fisher readings with κ ~ LogNormal(centre, 1).
// Given κ, x is vMF about their sum, which leaves a quadrature in log κ up to top.
// It also returns the posterior of log κ.
func unknownConcentration(n, d int, signal, centre, top float64) (Case, marginal) {
	readings, sum := directions(n, d, signal)
	resultant := floats.Norm(sum, 2)
	m := midpoints(func(t float64) float64 {
		kappa := math.Exp(t)
		return logNormalDensity(t, centre, 1) + logVMF(d, kappa*resultant) - float64(n)*(logVMF(d, kappa)+logArea(d))
	}, 1000, centre-7, top)
	c := Case{LogZ: m.logZ, Target: must(likelihood.VonMisesFisher(uniform(d), readings, likelihood.Unknown("κ", sphmc.LogNormal(centre, 1))))}
	cos := m.mean(func(t float64) float64 { return meanVMF(d, math.Exp(t)*resultant) })
	c.observe(coordinate(0), cos*sum[0]/resultant)
	c.observe(along("towards the readings", normalise(sum)), cos)
	c.observe(sphmc.Observable{Name: "log κ", Func: func(u []float64) float64 { return math.Log(u[d]) }}, m.moment(1))
	c.Truth, c.TruthSE = append(c.Truth, m.mean(math.Exp)), append(c.TruthSE, 0)
	return c, m
}

// weakSignal has half of its mass at κ near 0.01, and half near 60, which is 9
// standard deviations out in the prior.
func weakSignal() Case {
	c, m := unknownConcentration(20, 300, 3.27, -4.7, 6)
	c.Weights = decreasing([]float64{m.above(1), 1 - m.above(1)})
	return c
}

func clearSignal() Case {
	c, _ := unknownConcentration(20, 2000, 25, 6.5, 7.5)
	return c
}
