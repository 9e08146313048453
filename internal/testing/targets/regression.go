package targets

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/sphmc"
)

// singleIndex returns the posterior of n observations y = link(aᵀθ) + N(0, 0.5²)
// in d = 20, with a ~ N(0, I), and the true θ. Φ has no normalising constant.
func singleIndex(seed uint64, n int, link profile) (target sphmc.Target, theta []float64) {
	const d, noise = 20, 0.5
	rng := seeded(seed)
	theta = normalise(normals(d, rng))
	a, y := mat.NewDense(n, d, normals(n*d, rng)), normals(n, rng)
	for i := range y {
		y[i] = link.value(floats.Dot(a.RawRowView(i), theta)) + noise*y[i]
	}
	return sphmc.Target{
		Prior: uniform(d),
		Map:   a,
		Potential: func(u []float64) (sum float64) {
			for i, t := range u {
				r := link.value(t) - y[i]
				sum += r * r
			}
			return sum / (2 * noise * noise)
		},
		Gradient: func(grad, u []float64) {
			for i, t := range u {
				grad[i] = (link.value(t) - y[i]) * link.slope(t) / (noise * noise)
			}
		},
	}, theta
}

// phaseRetrieval has 200 observations of (aᵀθ)², and peaks near ±θ.
func phaseRetrieval() Case {
	target, theta := singleIndex(4, 200, profile{func(t float64) float64 { return t * t }, func(t float64) float64 { return 2 * t }})
	c := Case{Target: target, Weights: []float64{1}, Peaks: bothSigns(theta)}
	c.store(phase20, squared(along("theta", theta)), product(0, 0), product(0, 1))
	return c
}

// sineRegression has 500 observations of sin(3aᵀθ): one peak near θ, in a
// rugged plain whose Φ is higher by hundreds.
func sineRegression() Case {
	target, theta := singleIndex(5, 500, profile{
		func(t float64) float64 { return math.Sin(3 * t) },
		func(t float64) float64 { return 3 * math.Cos(3*t) },
	})
	c := Case{Target: target, Weights: []float64{1}, Peaks: [][]float64{theta}}
	c.store(sine20, along("theta", theta), coordinate(0), coordinate(1))
	return c
}
