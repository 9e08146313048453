package sphmc

import (
	"errors"
	"math"

	"github.com/spheremc/spheremc/sphmc/internal/adapt"
	"github.com/spheremc/spheremc/sphmc/internal/numeric"
	"github.com/spheremc/spheremc/sphmc/internal/space"
	"github.com/spheremc/spheremc/sphmc/internal/walk"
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
	tuning, err := adapt.Tuning{First: 0.1, Largest: 2, Acceptance: 0.8}.Fix(k.Step)
	// Gradients make a fit exact for a Gaussian posterior, so HMC can afford to fit many coordinates.
	return plan{name: k.String(), Kernel: walk.Kernel{Step: hmcStep, Tuning: tuning, Room: m.room(k.Informed, 256), Duration: trajectoryTime}, long: true}, err
}

func hmcStep(c *walk.Walker) {
	// The jitter keeps the step and the duration from resonating with the target.
	jitter := 0.8 + 0.4*c.Rand.Float64()
	duration := jitter * min(c.Kernel.Duration, maxKicks*c.StepSize())
	coarsest := int(math.Ceil(duration / c.StepSize()))

	c.Lift()                                 // x = r·x̄, r² ~ Gam(d/2, ½x̄ᵀC⁻¹x̄)
	forward, backward, v := c.Trajectories() // v ~ N(0, C)

	// Where the target is stiffer than warm-up saw, refine the step until it conserves energy.
	kicks := coarsest
	energyError := follow(forward, &c.Y, &c.X, v, duration, kicks)
	c.Outcome.Acceptance = math.Exp(min(0, -energyError))
	for !conserved(energyError) {
		if kicks *= refinement; kicks > maxRefinedKicks {
			c.Outcome.Diverged = forward.Broken() || numeric.Finite(energyError) // Φ = +Inf is a plain rejection
			return
		}
		energyError = follow(forward, &c.Y, &c.X, v, duration, kicks)
	}
	// The move is reversible only if the way back would have needed as many kicks.
	for fewer := coarsest; fewer < kicks; fewer *= refinement {
		if conserved(follow(backward, backward.End(), &c.Y, forward.Velocity(), -duration, fewer)) {
			return
		}
	}
	if c.Rand.Float64() < math.Exp(-energyError) {
		c.Move()
	}
}

func conserved(energyError float64) bool { return math.Abs(energyError) < energyTolerance }

// follow integrates from (x, v) to end, and returns the change of energy.
func follow(t walk.Trajectory, end, x, v *space.Point, duration float64, kicks int) float64 {
	h := duration / float64(kicks)
	t.Launch(x, v)
	before := t.Energy(x)
	t.Rotate(h / 2)
	for range kicks - 1 {
		t.Kick(h, end) // v −= h·C∇Φ(x)
		t.Rotate(h)
	}
	t.Kick(h, end)
	t.Rotate(h / 2)
	t.Land(end)
	if t.Broken() {
		return math.Inf(1)
	}
	return t.Energy(end) - before
}
