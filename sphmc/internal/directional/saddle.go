// Package directional is the mathematics of distributions on the sphere:
// normalising constants, envelopes and Tyler's iteration. It knows nothing of chains.
package directional

import (
	"math"
	"math/cmplx"
	"slices"
)

// A Saddle writes the density exp(Σ κμᵢxᵢ − θᵢxᵢ²) on the sphere as independent
// normals, of variance vᵢ = 1/2(t+θᵢ) and mean κμᵢvᵢ, conditioned on ‖x‖ = 1.
// Any t > −min θ would do; the saddle point is the one that makes E‖x‖² = 1.
type Saddle struct {
	theta  []float64 // less their lowest
	lowest float64
	kappa  float64
	mu     []float64
	t      float64
}

// NewSaddle takes the eigenvalues θ, and μ in their basis.
func NewSaddle(theta []float64, kappa float64, mu []float64) Saddle {
	s := Saddle{theta: slices.Clone(theta), lowest: slices.Min(theta), kappa: kappa, mu: mu}
	for i := range s.theta {
		s.theta[i] -= s.lowest
	}
	lo, hi := 0.5, float64(len(theta))/2+kappa
	for range 64 {
		s.t = math.Sqrt(lo * hi)
		norm := 0.0
		for i := range theta {
			mean, variance := s.normal(i)
			norm += mean*mean + variance
		}
		if norm > 1 {
			lo = s.t
		} else {
			hi = s.t
		}
	}
	return s
}

func (s Saddle) normal(i int) (mean, variance float64) {
	variance = 1 / (2 * (s.t + s.theta[i]))
	return s.kappa * s.mu[i] * variance, variance
}

// Cosine returns the root mean square of μᵀx under the normals.
func (s Saddle) Cosine() float64 {
	var along, spread float64
	for i, mu := range s.mu {
		mean, variance := s.normal(i)
		along += mu * mean
		spread += mu * mu * variance
	}
	return math.Sqrt(along*along + spread)
}

// LogNormaliser returns the logarithm of the density's integral over the
// sphere, by inverting the Laplace transform of ‖x‖²:
//
//	2π^(d/2) · (1/2πi) ∫ exp(t) Π (t+θᵢ)^(−½) exp(κ²μᵢ²/4(t+θᵢ)) dt.
//
// The contour leaves the saddle point along rays that lean left. There the
// integrand never grows and soon dies, and the trapezoidal rule in the
// logarithm of the distance converges geometrically.
func (s Saddle) LogNormaliser() float64 {
	peak := s.t - s.lowest
	for i, mu := range s.mu {
		mean, variance := s.normal(i)
		peak += (math.Log(2*variance) + s.kappa*mu*mean) / 2
	}
	const h = 1.0 / 12
	var sum complex128
	for u := -32.0; ; u += h {
		w := complex(-0.5, 1) * complex(math.Exp(u), 0)
		exponent := w
		for i, mu := range s.mu {
			mean, variance := s.normal(i)
			r := w * complex(2*variance, 0)
			exponent -= (cmplx.Log(1+r) + complex(s.kappa*mu*mean, 0)*r/(1+r)) / 2
		}
		if !(real(exponent) > -50) {
			break
		}
		sum += w * cmplx.Exp(exponent)
	}
	return peak + float64(len(s.mu))/2*math.Log(math.Pi) + math.Log(2*h*imag(sum)/math.Pi)
}
