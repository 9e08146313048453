// Package quadrature integrates over the sphere S², to check the samplers
// against something that is not a sampler.
package quadrature

import "math"

// Moments returns the mean and standard deviation of f under the density
// proportional to exp(logDensity), from a Fibonacci lattice of n points of
// equal area. The lattice copes with integrands that jump.
func Moments(n int, integrand func(x []float64) (logDensity, f float64)) (mean, sd float64) {
	var mass, squares float64
	top := math.Inf(-1)
	x := make([]float64, 3)
	for i := range n {
		_, turn := math.Modf(float64(i) * math.Phi)
		sin, cos := math.Sincos(2 * math.Pi * turn)
		height := 1 - float64(2*i+1)/float64(n)
		radius := math.Sqrt(1 - height*height)
		x[0], x[1], x[2] = radius*cos, radius*sin, height
		logDensity, f := integrand(x)
		if math.IsInf(logDensity, -1) {
			continue
		}
		if logDensity > top { // weights are relative to the largest so far
			shrink := math.Exp(top - logDensity)
			mass, squares, top = mass*shrink, squares*shrink, logDensity
		}
		weight, offset := math.Exp(logDensity-top), f-mean
		mass += weight
		mean += offset * weight / mass
		squares += weight * offset * (f - mean)
	}
	return mean, math.Sqrt(squares / mass)
}
