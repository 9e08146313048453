package targets

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"
)

// moments describes a measure by its log-mass and the means of each xᵢ and xᵢ².
type moments struct {
	logZ         float64
	mean, square []float64
}

// fisherBingham returns the moments of exp(bᵀx − Σλᵢxᵢ²) times the uniform law.
// A Gaussian integral is the Laplace transform in ‖x‖² of its integrals over
// spheres, so
//
//	Z = Γ(d/2)/(2πi) ∫ eˢ Πᵢ (s+λᵢ)^(−½) exp(bᵢ²/(4(s+λᵢ))) ds,
//
// and given s, xᵢ is normal with variance vᵢ = 1/(2(s+λᵢ)) and mean bᵢvᵢ. The
// trapezoidal rule on a hyperbola through the saddle converges geometrically.
func fisherBingham(lambda, b []float64) moments {
	d, s0 := len(lambda), saddle(lambda, b)
	logIntegrand := func(s complex128) complex128 {
		sum := s
		for i, l := range lambda {
			z := s + complex(l, 0)
			sum += complex(b[i]*b[i]/4, 0)/z - cmplx.Log(z)/2
		}
		return sum
	}
	const bend = 0.3
	gap := s0 + floats.Min(lambda) // to the nearest singularity
	step, top := min(gap/8, math.Sqrt(gap)/3), logIntegrand(complex(s0, 0))
	m, sum := moments{mean: make([]float64, d), square: make([]float64, d)}, 0.0
	for y := step / 2; ; y += step { // the lower half is the conjugate
		r := math.Hypot(y, gap)
		s := complex(s0-bend*(r-gap), y)
		w := cmplx.Exp(logIntegrand(s)-top) * complex(1, bend*y/r)
		if cmplx.Abs(w) < 1e-16 {
			break
		}
		sum += real(w)
		for i, l := range lambda {
			v := 0.5 / (s + complex(l, 0))
			mean := complex(b[i], 0) * v
			m.mean[i] += real(w * mean)
			m.square[i] += real(w * (v + mean*mean))
		}
	}
	floats.Scale(1/sum, m.mean)
	floats.Scale(1/sum, m.square)
	m.logZ = logGamma(float64(d)/2) + real(top) + math.Log(sum*step/math.Pi)
	return m
}

// saddle finds by bisection the s at which Σ vᵢ + (bᵢvᵢ)² = 1.
func saddle(lambda, b []float64) float64 {
	lo := -floats.Min(lambda)
	hi := lo + float64(len(b)) + floats.Norm(b, 2)
	for range 50 {
		s, sum := (lo+hi)/2, 0.0
		for i, l := range lambda {
			v := 0.5 / (s + l)
			sum += v + b[i]*b[i]*v*v
		}
		if sum > 1 {
			lo = s
		} else {
			hi = s
		}
	}
	return hi
}

// pool returns the moments of the sum of the measures, and the weight of each.
func pool(parts []moments) (total moments, weights []float64) {
	for _, p := range parts {
		weights = append(weights, p.logZ)
	}
	d := len(parts[0].mean)
	total = moments{floats.LogSumExp(weights), make([]float64, d), make([]float64, d)}
	for k, p := range parts {
		weights[k] = math.Exp(p.logZ - total.logZ)
		floats.AddScaled(total.mean, weights[k], p.mean)
		floats.AddScaled(total.square, weights[k], p.square)
	}
	return total, weights
}
