package sphmc

import "math"

// PCN is the reprojected preconditioned Crank–Nicolson sampler, Algorithm 4.
// Under a [Gaussian] prior it is Algorithm 1.
type PCN struct {
	Step     float64 // s in (0, 1]; zero tunes it to 23% acceptance
	Informed bool
}

func (k PCN) String() string { return informedName("pcn", k.Informed) }

func (k PCN) plan(*model) (plan, error) {
	tuning, err := tuning{first: 0.5, largest: 1, acceptance: 0.23}.fix(k.Step)
	return plan{name: k.String(), step: pcnStep, tuning: tuning, informed: k.Informed}, err
}

func pcnStep(c *chain) {
	s := c.stepSize()
	c.lift()                                         // x = r·x̄, r² ~ Gam(d/2, ½x̄ᵀC⁻¹x̄)
	w := c.noise()                                   // w ~ N(0, C)
	y := c.ellipse(math.Sqrt(1-s*s), s, w)           // y = √(1−s²)·x + s·w
	c.metropolis(c.potential(&c.x) - c.potential(y)) // x̄ = y/‖y‖ with probability exp(Φ(x̄) − Φ(ȳ))
}
