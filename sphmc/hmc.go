package sphmc

import (
	"errors"
	"math"
)

// HMC is reprojected Hilbert-space Hamiltonian Monte Carlo (Beskos, Pinski,
// Sanz-Serna and Stuart 2011). The Gaussian part of the dynamics is a rotation
// and is solved exactly, so the step does not shrink as the dimension grows.
// It needs the target's Gradient.
type HMC struct {
	Step     float64 // the longest integrator step, in (0, 2]; zero tunes it to 80% acceptance
	Informed bool
}

const (
	// trajectoryTime is a little over the quarter turn in which the Gaussian
	// part forgets its start, to offset the correlation that rejections add.
	trajectoryTime = 2
	maxKicks       = 64
	// divergence is the energy error at which a trajectory counts as divergent.
	divergence = 1000
)

func (k HMC) String() string { return informedName("hmc", k.Informed) }

func (k HMC) plan(m *model) (plan, error) {
	if !m.differentiable {
		return plan{}, errors.New("it needs a gradient, and the target or its prior has none")
	}
	tuning, err := tuning{first: 0.1, largest: 2, acceptance: 0.8}.fix(k.Step)
	return plan{name: k.String(), step: hmcStep, tuning: tuning, informed: k.Informed, gradients: true}, err
}

func hmcStep(c *chain) {
	// The jitter keeps the step and the duration from resonating with the target.
	jitter := 0.8 + 0.4*c.rng.Float64()
	duration := jitter * min(trajectoryTime, maxKicks*c.stepSize())
	kicks := math.Ceil(duration / c.stepSize())
	h := duration / kicks

	c.lift()                 // x = r·x̄, r² ~ Gam(d/2, ½x̄ᵀC⁻¹x̄)
	p := c.launch(c.noise()) // v ~ N(0, C)
	before := p.energy(&c.x)
	p.rotate(h / 2)
	for left := kicks; left > 0; left-- {
		p.kick(h) // v −= h·C∇Φ(x)
		p.rotate(min(h, (left-0.5)*h))
	}
	energyError := p.energy(p.land()) - before
	c.outcome.diverged = p.broken || finite(energyError) && energyError > divergence
	if !c.outcome.diverged {
		c.metropolis(-energyError)
	}
}
