package targets

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/spheremc/spheremc/sphmc"
)

var (
	dirichletWalls = []float64{1.5, 2, 2.5, 3, 3.5, 4, 4.5, 5, 5.5, 6} // Φ = +Inf between 2ᵈ equal modes
	dirichletPoles = []float64{0.1, 3.1, 0.1, 3.1}                     // Φ = −Inf where x₁ or x₃ is 0
)

// dirichlet is Π|xᵢ|^(2αᵢ−1), under which x² ~ Dirichlet(α) with free signs.
// The uniform law has α = ½, so Z = B(α)/B(½, …, ½).
func dirichlet(alpha []float64) Case {
	d, total := len(alpha), floats.Sum(alpha)
	c := Case{LogZ: logGamma(float64(d)/2) - logGamma(total), Target: sphmc.Target{
		Prior: uniform(d),
		Potential: func(x []float64) (phi float64) {
			for i, a := range alpha {
				phi += (1 - 2*a) * math.Log(math.Abs(x[i]))
			}
			return phi
		},
		Gradient: func(grad, x []float64) {
			for i, a := range alpha {
				grad[i] = (1 - 2*a) / x[i]
			}
		},
	}}
	for _, a := range alpha {
		c.LogZ += logGamma(a) - logGamma(0.5)
	}
	for _, i := range []int{0, 1, d - 1} {
		c.observe(product(i, i), alpha[i]/total)
	}
	return c
}
