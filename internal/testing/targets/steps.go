package targets

import (
	"math"

	"github.com/spheremc/spheremc/sphmc"
)

// twoCaps is uniform on the disjoint caps x₁ > 0.8 and x₂ > 0.85 in d = 5, with
// Φ = +Inf elsewhere. A coordinate has the prior density ¾(1 − t²).
func twoCaps() Case {
	const d, first, second = 5, 0.8, 0.85
	mass := func(a float64) float64 { return (1 - a) * (1 - a) * (2 + a) / 4 }
	moment := func(a float64) float64 { return 3 * (1 - a*a) * (1 - a*a) / 16 }
	z := mass(first) + mass(second)
	c := Case{LogZ: math.Log(z), Weights: []float64{mass(first) / z, mass(second) / z}, Peaks: [][]float64{axis(d, 0), axis(d, 1)}}
	c.Target = sphmc.Target{Prior: uniform(d), Potential: func(x []float64) float64 {
		if x[0] > first || x[1] > second {
			return 0
		}
		return math.Inf(1)
	}}
	c.observe(coordinate(0), moment(first)/z)
	c.observe(coordinate(1), moment(second)/z)
	c.observe(above(first), mass(first)/z)
	return c
}

// staircase has Φ = −3⌊10·x₁⌋ in d = 20, which is locally flat wherever it is continuous.
func staircase() Case {
	const d = 20
	phi := func(t float64) float64 { return -3 * math.Floor(10*t) }
	var jumps []float64
	for k := -9.0; k <= 9; k++ {
		jumps = append(jumps, k/10)
	}
	m := zonal(d, phi, jumps...)
	c := Case{LogZ: m.logZ, Weights: []float64{1}, Peaks: [][]float64{axis(d, 0)}}
	c.Target = sphmc.Target{Prior: uniform(d), Potential: func(x []float64) float64 { return phi(x[0]) }}
	c.observe(coordinate(0), m.moment(1))
	c.observe(above(0.8), m.mean(func(t float64) float64 { return indicator(t > 0.8) }))
	return c
}
