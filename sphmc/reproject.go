package sphmc

import (
	"errors"
	"math/rand/v2"

	"github.com/spheremc/spheremc/sphmc/internal/walk"
)

// An AmbientKernel is a Markov kernel on ℝᵈ that leaves exp(−Φ(x)) N(0, C)(dx)
// invariant, where C is the matrix that the target's [ACG] prior was made from.
type AmbientKernel interface {
	// Step overwrites x with the next state, or leaves it alone to reject.
	// potential is the lifted Φ(x) = Φ̄(x/‖x‖). Chains call Step concurrently,
	// and resume exactly if it keeps no state and draws only from rng.
	Step(x []float64, potential func(x []float64) float64, rng *rand.Rand)
}

// Reprojected is the paper's general construction (Section 3.2): lift the state
// to a random point of its ray, take a step of Ambient, and project.
type Reprojected struct {
	Ambient AmbientKernel
}

func (Reprojected) String() string { return "reprojected" }

func (k Reprojected) plan(m *model) (plan, error) {
	step := func(c *walk.Walker) {
		c.Lift()
		c.AmbientStep(k.Ambient, c.Cov.Scale)
	}
	return plan{name: k.String(), Kernel: walk.Kernel{Step: step}}, checkAmbient(k.Ambient, m)
}

// Naive steps with Ambient from the sphere itself, without the lift (Section
// 3.1). It does not sample the target, and its results are marked unreliable.
// It exists as the paper's counterexample.
type Naive struct {
	Ambient AmbientKernel
}

func (Naive) String() string { return "naive" }

func (k Naive) plan(m *model) (plan, error) {
	step := func(c *walk.Walker) { c.AmbientStep(k.Ambient, c.Unit(&c.X)) }
	bias := "the naive reprojection does not leave the target invariant"
	return plan{name: k.String(), Kernel: walk.Kernel{Step: step}, bias: bias}, checkAmbient(k.Ambient, m)
}

func checkAmbient(k AmbientKernel, m *model) error {
	if k == nil {
		return errors.New("its Ambient kernel is nil")
	}
	if len(m.Scalars) > 0 {
		return errNoParameters
	}
	if m.Ambient || m.prior.logDensity.Value != nil {
		return errors.New("it needs an ACG prior")
	}
	return nil
}
