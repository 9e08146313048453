package mixture

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// minimise moves x downhill by at most so many BFGS steps, and returns the value
// of f there. f is a negative log-likelihood and sets its gradient; scale holds
// rough standard errors, and 0 for a coordinate that is fixed.
func minimise(x, scale []float64, steps int, f func(grad, x []float64) float64) float64 {
	const negligible, longest = 1e-3, 1e4
	d := len(x)
	inverse := make([][]float64, d) // of the Hessian
	for i := range inverse {
		inverse[i] = make([]float64, d)
		inverse[i][i] = scale[i] * scale[i]
	}
	times := func(dst, v []float64) {
		for i, row := range inverse {
			dst[i] = floats.Dot(row, v)
		}
	}
	grad, next, step, pulled := make([]float64, d), make([]float64, d), make([]float64, d), make([]float64, d)
	value, trial := f(grad, x), slices.Clone(x)
	for slow := 0; steps > 0 && slow < 3 && !math.IsInf(value, 0); steps-- {
		times(step, grad)
		descent := floats.Dot(step, grad)
		length, reached := 1.0, math.NaN()
		for ; length > 1/longest; length /= 3 {
			floats.AddScaledTo(trial, x, -length, step)
			if reached = f(next, trial); reached <= value-1e-4*length*descent {
				break
			}
		}
		if !(reached < value) || length <= 1/longest {
			break
		}
		if slow++; value-reached > negligible {
			slow = 0
		}
		floats.Scale(-length, step)
		floats.SubTo(grad, next, grad)
		if curvature := floats.Dot(step, grad); curvature > 0 {
			times(pulled, grad)
			gain := (1 + floats.Dot(grad, pulled)/curvature) / curvature
			for i, row := range inverse {
				floats.AddScaled(row, gain*step[i]-pulled[i]/curvature, step)
				floats.AddScaled(row, -step[i]/curvature, pulled)
			}
		}
		value = reached
		copy(x, trial)
		copy(grad, next)
	}
	return value
}
