package sphmc

import (
	"cmp"
	"math"

	"github.com/spheremc/spheremc/sphmc/internal/adapt"
	"github.com/spheremc/spheremc/sphmc/internal/walk"
)

// Geodesic is the Metropolised geodesic random walk, Algorithm 6. It slows
// down as the dimension grows, and is here for comparison.
//
// On the circle, steps of one length would confine it to a lattice, so there
// the length is uniform on (0, Step].
type Geodesic struct {
	Step float64 // t in (0, π/2]; zero tunes it to 23% acceptance
}

func (Geodesic) String() string { return "geodesic" }

func (k Geodesic) plan(m *model) (plan, error) {
	tuning, err := adapt.Tuning{First: 0.5, Largest: math.Pi / 2, Acceptance: 0.23}.Fix(k.Step)
	return plan{name: k.String(), Kernel: walk.Kernel{Step: geodesicStep, Tuning: tuning, Isotropic: true}}, cmp.Or(err, m.needSphere())
}

func geodesicStep(c *walk.Walker) {
	t := c.StepSize()
	if c.Dim() == 2 {
		t *= 1 - c.Rand.Float64()
	}
	v := c.Tangent(c.Noise()) // v/‖v‖ is uniform among the unit vectors of x̄⊥
	sin, cos := math.Sincos(t)
	y := c.GreatCircle(cos, sin, v)                    // ȳ = cos(t)·x̄ + sin(t)·v/‖v‖
	c.Metropolis(c.LogSurface(y) - c.LogSurface(&c.X)) // x̄ = ȳ with probability ρ(ȳ)/ρ(x̄)
}
