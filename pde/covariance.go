package pde

import (
	"fmt"
	"math"
)

// A Covariance is a symmetric, positive definite function of two positions.
type Covariance func(s, t float64) float64

// Matern returns the Whittle–Matérn covariance of unit variance with the given
// correlation length and a smoothness of 0.5, 1.5 or 2.5.
func Matern(smoothness, length float64) (Covariance, error) {
	if !(length > 0) || !finite(length) {
		return nil, fmt.Errorf("pde: the correlation length is %v, and must be positive and finite", length)
	}
	var linear, quadratic float64
	switch smoothness {
	case 0.5:
	case 1.5:
		linear = 1
	case 2.5:
		linear, quadratic = 1, 1.0/3
	default:
		return nil, fmt.Errorf("pde: the Matérn smoothness is %v, and must be 0.5, 1.5 or 2.5", smoothness)
	}
	rate := math.Sqrt(2*smoothness) / length
	return func(s, t float64) float64 {
		r := rate * math.Abs(t-s)
		return (1 + linear*r + quadratic*r*r) * math.Exp(-r)
	}, nil
}
