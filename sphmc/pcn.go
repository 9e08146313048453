package sphmc

import (
	"math"

	"github.com/spheremc/spheremc/sphmc/internal/adapt"
	"github.com/spheremc/spheremc/sphmc/internal/walk"
)

// PCN is the reprojected preconditioned Crank–Nicolson sampler, Algorithm 4.
// Under a [Gaussian] prior it is Algorithm 1.
type PCN struct {
	Step     float64 // s in (0, 1]; zero tunes it to 23% acceptance
	Informed bool
}

func (k PCN) String() string { return informedName("pcn", k.Informed) }

func (k PCN) plan(m *model) (plan, error) {
	tuning, err := adapt.Tuning{First: 0.5, Largest: 1, Acceptance: 0.23}.Fix(k.Step)
	return plan{name: k.String(), Kernel: walk.Kernel{Step: pcnStep, Tuning: tuning, Room: m.room(k.Informed, 20)}}, err
}

func pcnStep(c *walk.Walker) {
	s := c.StepSize()
	c.Lift()                                         // x = r·x̄, r² ~ Gam(d/2, ½x̄ᵀC⁻¹x̄)
	w := c.Noise()                                   // w ~ N(0, C)
	y := c.Ellipse(math.Sqrt(1-s*s), s, w)           // y = √(1−s²)·x + s·w
	c.Metropolis(c.Potential(&c.X) - c.Potential(y)) // x̄ = y/‖y‖ with probability exp(Φ(x̄) − Φ(ȳ))
}
