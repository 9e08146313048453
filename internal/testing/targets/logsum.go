package targets

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/spheremc/spheremc/sphmc"
)

// A term is exp(offset + slopeᵀu − curvature·‖u‖²/2).
type term struct {
	offset    float64
	slope     []float64
	curvature float64
}

func (t *term) log(u []float64) float64 {
	v := t.offset + floats.Dot(t.slope, u)
	if t.curvature != 0 {
		v -= t.curvature * floats.Dot(u, u) / 2
	}
	return v
}

// A logSum is a likelihood that is a sum of terms.
type logSum []term

func (s logSum) potential(u []float64) float64 {
	top, sum := s[0].log(u), 1.0
	for k := 1; k < len(s); k++ {
		if v := s[k].log(u); v > top {
			top, sum = v, 1+sum*math.Exp(top-v)
		} else {
			sum += math.Exp(v - top)
		}
	}
	return -top - math.Log(sum)
}

func (s logSum) gradient(grad, u []float64) {
	clear(grad)
	phi, curvature := s.potential(u), 0.0
	for k := range s {
		share := math.Exp(s[k].log(u) + phi)
		floats.AddScaled(grad, -share, s[k].slope)
		curvature += share * s[k].curvature
	}
	floats.AddScaled(grad, curvature, u)
}

func (s logSum) target(prior sphmc.Prior) sphmc.Target {
	return sphmc.Target{Prior: prior, Potential: s.potential, Gradient: s.gradient}
}

// share is term k's part of the sum. Its mean is exactly that term's posterior
// weight, even where the terms overlap.
func (s logSum) share(k int) sphmc.Observable {
	return sphmc.Observable{Name: fmt.Sprintf("share[%d]", k+1), Func: func(u []float64) float64 {
		return math.Exp(s[k].log(u) + s.potential(u))
	}}
}
