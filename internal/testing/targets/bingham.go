package targets

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/sphmc"
)

// denseBingham is exp(−xᵀAx) in d = 50, where A has random eigenvectors qₖ and
// the eigenvalues 0, 30, 40, …, 510. The Map is a square root of A.
func denseBingham() Case {
	const d = 50
	q, lambda := frame(d, seeded(2)), make([]float64, d)
	root := mat.NewDense(d-1, d, nil)
	for k := 1; k < d; k++ {
		lambda[k] = 20 + 10*float64(k)
		root.SetRow(k-1, scaled(math.Sqrt(lambda[k]), q[k]))
	}
	m := fisherBingham(lambda, make([]float64, d))
	c := Case{LogZ: m.logZ, Weights: []float64{1}, Peaks: bothSigns(q[0]), Target: sphmc.Target{
		Prior:     uniform(d),
		Map:       root,
		Potential: func(u []float64) float64 { return floats.Dot(u, u) },
		Gradient:  func(grad, u []float64) { floats.ScaleTo(grad, 2, u) },
	}}
	c.observe(squared(along("axis", q[0])), m.square[0])
	for j := range 2 {
		mean := 0.0
		for k := range q {
			mean += q[k][0] * q[k][j] * m.square[k]
		}
		c.observe(product(0, j), mean)
	}
	return c
}
