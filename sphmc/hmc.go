package sphmc

import (
	"errors"
	"math"
)

// HMC is reprojected Hilbert-space Hamiltonian Monte Carlo (Beskos, Pinski,
// Sanz-Serna and Stuart 2011). The Gaussian part of the dynamics is a rotation
// and is solved exactly, so the step does not shrink as the dimension grows.
// It needs the target's Gradient.
//
// A trajectory that does not conserve energy is tried again with a third of the
// step, and so on. If the finest step fails too, it counts as divergent.
type HMC struct {
	Step     float64 // the longest integrator step, in (0, 2]; zero tunes it to 80% acceptance
	Informed bool
}

const (
	// trajectoryTime is a little over the quarter turn in which the Gaussian
	// part forgets its start, to offset the correlation that rejections add.
	trajectoryTime = 2

	maxKicks        = 64  // of a trajectory at the tuned step
	maxRefinedKicks = 600 // of one that is tried again
	refinement      = 3
	energyTolerance = 10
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
	coarsest := int(math.Ceil(duration / c.stepSize()))

	c.lift()       // x = r·x̄, r² ~ Gam(d/2, ½x̄ᵀC⁻¹x̄)
	v := c.noise() // v ~ N(0, C)
	forward, backward := c.trajectories()

	// Where the target is stiffer than warm-up saw, refine the step until it conserves energy.
	kicks := coarsest
	energyError := forward.follow(&c.y, &c.x, v, duration, kicks)
	c.outcome.acceptance = math.Exp(min(0, -energyError))
	for !conserved(energyError) {
		if kicks *= refinement; kicks > maxRefinedKicks {
			c.outcome.diverged = forward.broken || finite(energyError) // Φ = +Inf is a plain rejection
			return
		}
		energyError = forward.follow(&c.y, &c.x, v, duration, kicks)
	}
	// The move is reversible only if the way back would have needed as many kicks.
	for fewer := coarsest; fewer < kicks; fewer *= refinement {
		if conserved(backward.follow(&backward.end, &c.y, &forward.v, -duration, fewer)) {
			return
		}
	}
	if c.rng.Float64() < math.Exp(-energyError) {
		c.move()
	}
}

func conserved(energyError float64) bool { return math.Abs(energyError) < energyTolerance }

// follow integrates from (x, v) to (end, t.v), and returns the change of energy.
func (t *trajectory) follow(end, x, v *point, duration float64, kicks int) float64 {
	h := duration / float64(kicks)
	t.launch(x, v)
	before := t.energy(x)
	t.rotate(h / 2)
	for range kicks - 1 {
		t.kick(h, end) // v −= h·C∇Φ(x)
		t.rotate(h)
	}
	t.kick(h, end)
	t.rotate(h / 2)
	t.land(end)
	if t.broken {
		return math.Inf(1)
	}
	return t.energy(end) - before
}
