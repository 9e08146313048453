package sphmc

import (
	"math"

	"github.com/spheremc/spheremc/sphmc/internal/adapt"
	"github.com/spheremc/spheremc/sphmc/internal/walk"
)

// billiard is Auto's kernel for a target that is NonNegative: exact Hamiltonian
// Monte Carlo for a truncated Gaussian. If the target has a potential as well,
// the trajectory is a proposal, and warm-up shortens it to suit.
type billiard struct{}

func (billiard) String() string { return "reflective-hmc" }

func (k billiard) plan(*model) (plan, error) {
	tuning := adapt.Tuning{First: 0.3, Largest: math.Pi / 2, Acceptance: 0.4}
	return plan{name: k.String(), Kernel: walk.Kernel{Step: billiardStep, Tuning: tuning}, long: true}, nil
}

func billiardStep(c *walk.Walker) {
	c.Lift()
	y, bounces := c.Billiard(c.StepSize() * (0.5 + 0.5*c.Rand.Float64()))
	c.Metropolis(c.Beta * (c.X.Phi - y.Phi))
	// A few bounces for each dimension cross the cone, so the tuner is to shun more.
	c.Outcome.Acceptance *= math.Exp(-float64(bounces) / float64(20+2*c.Dim()))
}
