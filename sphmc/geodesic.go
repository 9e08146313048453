package sphmc

import (
	"cmp"
	"math"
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
	tuning, err := tuning{first: 0.5, largest: math.Pi / 2, acceptance: 0.23}.fix(k.Step)
	return plan{name: k.String(), step: geodesicStep, tuning: tuning, isotropic: true}, cmp.Or(err, m.needSphere())
}

func geodesicStep(c *chain) {
	t := c.stepSize()
	if c.dim() == 2 {
		t *= 1 - c.rng.Float64()
	}
	v := c.tangent(c.noise()) // v/‖v‖ is uniform among the unit vectors of x̄⊥
	sin, cos := math.Sincos(t)
	y := c.greatCircle(cos, sin, v)                    // ȳ = cos(t)·x̄ + sin(t)·v/‖v‖
	c.metropolis(c.logSurface(y) - c.logSurface(&c.x)) // x̄ = ȳ with probability ρ(ȳ)/ρ(x̄)
}
