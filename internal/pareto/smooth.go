package pareto

import (
	"math"
	"slices"

	"github.com/spheremc/spheremc/internal/simd"
)

// LeaveOut takes the log-likelihood of one datum at draws from the posterior, which it
// overwrites. It returns the datum's log predictive density given all the data, that given
// the others, and the shape k̂ of the importance ratios that lead from one to the other
// (Vehtari, Simpson, Gelman, Yao and Gabry 2024). Work is as long as the draws.
func LeaveOut(logLikelihood, work []float64) (within, without, shape float64) {
	s := float64(len(logLikelihood))
	least, most := simd.Min(logLikelihood), slices.Max(logLikelihood)
	if math.IsNaN(least-least) || least == most {
		return most, least, math.Abs(least - most)
	}
	sumExp := func(x []float64, sign, shift float64) float64 {
		simd.Affine(work[:len(x)], sign, x, shift)
		simd.Exp(work[:len(x)], work[:len(x)])
		return simd.Sum(work[:len(x)])
	}
	within = most + math.Log(sumExp(logLikelihood, 1, -most)/s)

	// The ratios are exp(least − log-likelihood), so the largest is 1.
	m := int(math.Ceil(min(s/5, 3*math.Sqrt(s))))
	simd.Select(logLikelihood, m)
	tail, threshold := logLikelihood[:m], math.Exp(least-logLikelihood[m])
	slices.Sort(tail)
	slices.Reverse(tail)
	weights, weighted := sumExp(logLikelihood[m:], -1, least), s-float64(m)
	excesses := work[:m]
	for i, v := range tail {
		excesses[i] = math.Exp(least-v) - threshold
	}
	const fewest = 5
	shape, scale := Fit(excesses)
	if m < fewest || math.IsNaN(shape) {
		shape = math.Inf(1)
	}
	for i, v := range tail {
		w := math.Exp(least - v)
		if !math.IsInf(shape, 1) {
			w = min(1, threshold+scale*math.Expm1(-shape*math.Log1p(-(float64(i)+0.5)/float64(m)))/shape)
		}
		weights, weighted = weights+w, weighted+math.Exp(math.Log(w)+v-least)
	}
	return within, least + math.Log(weighted/weights), shape
}
