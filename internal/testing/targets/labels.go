package targets

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/spheremc/spheremc/sphmc"
)

const (
	labelVariance = 4   // of the prior on each mean
	labelNoise    = 0.5 // the standard deviation of each component
)

// labelData are observations of an equal mixture of three normals, whose means are x.
type labelData []float64

// shares returns each component's part of the likelihood of y, and the
// logarithm of the whole, Σₖ exp(−(y − xₖ)²/(2σ²)).
func shares(y float64, x []float64) (share [3]float64, logTotal float64) {
	for k := range share {
		share[k] = -(y - x[k]) * (y - x[k]) / (2 * labelNoise * labelNoise)
	}
	top, sum := max(share[0], share[1], share[2]), 0.0
	for k, v := range share {
		share[k] = math.Exp(v - top)
		sum += share[k]
	}
	for k := range share {
		share[k] /= sum
	}
	return share, top + math.Log(sum)
}

func (data labelData) potential(x []float64) (phi float64) {
	for _, y := range data {
		_, logTotal := shares(y, x)
		phi -= logTotal
	}
	return phi
}

func (data labelData) gradient(grad, x []float64) {
	clear(grad)
	for _, y := range data {
		share, _ := shares(y, x)
		for k, s := range share {
			grad[k] += s * (x[k] - y) / (labelNoise * labelNoise)
		}
	}
}

// labelSwitching infers three means from 30 observations under N(0, 4I). Its
// six modes are permutations of one another. The answers are from the
// trapezoidal rule on x₁ < x₂ < x₃, with a step below the posterior's sd; ties
// have negligible mass.
func labelSwitching() Case {
	const step = 0.1
	means, data := []float64{-2, 0.5, 3}, labelData(normals(30, seeded(12)))
	for i := range data {
		data[i] = means[i%3] + labelNoise*data[i]
	}
	c := Case{Weights: []float64{1}, Target: sphmc.Target{
		Prior:     must(sphmc.NewDiagonalGaussian([]float64{labelVariance, labelVariance, labelVariance})),
		Potential: data.potential,
		Gradient:  data.gradient,
	}}
	for k := range 3 {
		a, b, e := means[k], means[(k+1)%3], means[(k+2)%3]
		c.Peaks = append(c.Peaks, []float64{a, b, e}, []float64{a, e, b})
	}

	grid := floats.Span(make([]float64, 101), -50*step, 50*step)
	kernel := make([][]float64, len(grid)) // by node and observation
	for i, t := range grid {
		for _, y := range data {
			kernel[i] = append(kernel[i], math.Exp(-(y-t)*(y-t)/(2*labelNoise*labelNoise)))
		}
	}
	var z, mean, square, largest float64
	for k, high := range grid {
		for j, middle := range grid[:k] {
			for i, low := range grid[:j] {
				norm2 := low*low + middle*middle + high*high
				w := math.Exp(-norm2 / (2 * labelVariance))
				for n := range data {
					w *= kernel[i][n] + kernel[j][n] + kernel[k][n]
				}
				z, mean, square, largest = z+w, mean+w*(low+middle+high)/3, square+w*norm2/3, largest+w*high
			}
		}
	}
	c.LogZ = math.Log(6*z) + 3*math.Log(step/math.Sqrt(2*math.Pi*labelVariance))
	c.observe(coordinate(0), mean/z)
	c.observe(product(0, 0), square/z)
	c.observe(sphmc.Observable{Name: "max(x)", Func: floats.Max}, largest/z)
	return c
}
