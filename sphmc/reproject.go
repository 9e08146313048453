package sphmc

import (
	"errors"
	"math"
	"math/rand/v2"

	"github.com/spheremc/spheremc/internal/simd"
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
	step := func(c *chain) {
		c.lift()
		c.ambientStep(k.Ambient, c.scale)
	}
	return plan{name: k.String(), step: step}, checkAmbient(k.Ambient, m)
}

// Naive steps with Ambient from the sphere itself, without the lift (Section
// 3.1). It does not sample the target, and its results are marked unreliable.
// It exists as the paper's counterexample.
type Naive struct {
	Ambient AmbientKernel
}

func (Naive) String() string { return "naive" }

func (k Naive) plan(m *model) (plan, error) {
	step := func(c *chain) { c.ambientStep(k.Ambient, c.unit(&c.x)) }
	bias := "the naive reprojection does not leave the target invariant"
	return plan{name: k.String(), step: step, bias: bias}, checkAmbient(k.Ambient, m)
}

func checkAmbient(k AmbientKernel, m *model) error {
	if k == nil {
		return errors.New("its Ambient kernel is nil")
	}
	if m.ambient || m.logDensity != nil {
		return errors.New("it needs an ACG prior")
	}
	return nil
}

// liftedTarget is what a chain shows to the user's ambient kernel.
type liftedTarget struct {
	x, before []float64
	potential func(x []float64) float64
}

// ambientStep takes a step of k from factor·x.
func (c *chain) ambientStep(k AmbientKernel, factor float64) {
	if c.lifted == nil {
		c.lifted = &liftedTarget{x: scratch(c.dim()), before: scratch(c.dim()), potential: c.liftedPotential}
	}
	l := c.lifted
	c.store(l.x, factor, &c.x)
	copy(l.before, l.x)
	k.Step(l.x, l.potential, c.rng)
	if simd.Equal(l.x, l.before) {
		return
	}
	if math.IsInf(c.liftedPotential(l.x), 1) {
		fail("the ambient kernel moved to a point where the potential is +Inf")
	}
	c.move()
}

func (c *chain) liftedPotential(x []float64) float64 {
	if len(x) != c.dim() {
		fail("the ambient kernel gave a vector of length %d, but the prior has dimension %d", len(x), c.dim())
	}
	if simd.Equal(x, c.lifted.before) {
		return c.x.phi
	}
	simd.Scale(c.work, 1/c.scale, x)
	if c.load(&c.y, c.work); !finite(c.y.zz) || c.y.xx == 0 {
		fail("the ambient kernel gave a vector that is zero or not finite")
	}
	c.evaluate(&c.y)
	return c.y.phi
}
