// Package pareto fits the tail of a sample, and smooths importance weights with that fit.
package pareto

import (
	"math"
	"slices"

	"github.com/spheremc/spheremc/internal/simd"
)

// The shape is shrunk towards priorShape as if by priorDraws more excesses
// (Vehtari et al. 2024), which steadies it in short tails.
const (
	priorShape = 0.5
	priorDraws = 10
)

// Fit fits a generalised Pareto distribution to excesses over a threshold,
// given in increasing order, and returns its shape k and scale σ. They are NaN if
// their lower quartile, which sets the scale of the fit, is zero.
//
// The method is that of Zhang and Stephens (2009), Technometrics 51(3). Given
// b = k/σ the likeliest k is the mean of log(1 + bx), so only b has to be
// estimated: by its posterior mean over a grid of quantiles of its prior.
func Fit(excesses []float64) (shape, scale float64) {
	n := float64(len(excesses))
	quartile, largest := excesses[(len(excesses)+2)/4-1], excesses[len(excesses)-1]
	if quartile == 0 {
		return math.NaN(), math.NaN()
	}
	ones, factors := slices.Repeat([]float64{1}, len(excesses)), make([]float64, len(excesses))
	shapeAt := func(b float64) float64 {
		simd.Combine(factors, 1, ones, b, excesses)
		return simd.SumLogAbs(factors) / n // one logarithm instead of n
	}

	points := 30 + int(math.Sqrt(n))
	grid, logLikelihood := make([]float64, points), make([]float64, points)
	for j := range grid {
		b := (math.Sqrt(float64(points)/(float64(j)+0.5))-1)/(3*quartile) - 1/largest
		if least := 1e-8 / largest; math.Abs(b) < least {
			b = least // b/k is smooth through 0, but 1 + bx loses its digits there
		}
		k := shapeAt(b)
		grid[j], logLikelihood[j] = b, n*(math.Log(b/k)-k-1)
	}

	peak := slices.Max(logLikelihood)
	var sum, total float64
	for j, b := range grid {
		weight := math.Exp(logLikelihood[j] - peak)
		sum += weight * b
		total += weight
	}
	shape = shapeAt(sum / total)
	return (n*shape + priorDraws*priorShape) / (n + priorDraws), shape * total / sum
}
