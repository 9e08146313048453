package plain

import (
	"math"

	"gonum.org/v1/gonum/mat"
)

// LevelSet is the model of Section 4.1 for a basis on 1001 nodes of [0, 1],
// and data y with the given noise variances at 0.2, 0.4, 0.6 and 0.8.
func LevelSet(basis mat.Matrix, eigenvalues, y, variances []float64) Model {
	s := make([]float64, 1001)
	low, high := math.Exp(2), math.Exp(-2)
	integrate := func(g []float64) { // s(t) = ∫₀ᵗ exp(−u)
		previous := 0.0
		for i, v := range g {
			resistance := low
			if v >= 0 {
				resistance = high
			}
			if i > 0 {
				s[i] = s[i-1] + (previous+resistance)/2000
			}
			previous = resistance
		}
	}
	return Model{
		Variances: eigenvalues,
		Map:       basis,
		Potential: func(g []float64) (phi float64) {
			integrate(g)
			for j := range y {
				misfit := y[j] - 2*s[200*(j+1)]/s[1000]
				phi += misfit * misfit / variances[j] / 2
			}
			return phi
		},
		Quantity: func(_, g []float64) float64 {
			integrate(g)
			return 1 / s[1000]
		},
	}
}

// Density is the model of Section 4.2 for data in [0, 1]. Its quantity is the
// probability of [a, b], xᵀWx.
func Density(data []float64, d int, a, b float64) Model {
	norm := func(k int) float64 { return math.Sqrt(float64(min(k+1, 2))) }
	integral := func(k int) float64 { // of cos(πkt) over [a, b]
		if k == 0 {
			return b - a
		}
		w := math.Pi * float64(k)
		return (math.Sin(w*b) - math.Sin(w*a)) / w
	}
	variances, basis, w := make([]float64, d), mat.NewDense(len(data), d, nil), mat.NewDense(d, d, nil)
	for i := range d {
		variances[i] = 0.25 / (0.1 + math.Pi*math.Pi*float64(i*i))
		for j, y := range data {
			basis.Set(j, i, norm(i)*math.Cos(math.Pi*float64(i)*y))
		}
		for k := range d {
			w.Set(i, k, norm(i)*norm(k)*(integral(i-k)+integral(i+k))/2)
		}
	}
	return Model{
		Variances: variances,
		Map:       basis,
		Potential: func(g []float64) (phi float64) {
			for _, v := range g {
				phi -= 2 * math.Log(math.Abs(v))
			}
			return phi
		},
		Quantity: func(x, _ []float64) float64 {
			v := mat.NewVecDense(d, x)
			return mat.Inner(v, w, v)
		},
	}
}
