package sphmc

import (
	"cmp"
	"math"
)

// Tangent is the tangent-projection walk of Zappa, Holmes-Cerfon and Goodman,
// Algorithm 7. It slows down as the dimension grows, and is here for comparison.
type Tangent struct {
	Step float64 // s in (0, 10]; zero tunes it to 23% acceptance
}

func (Tangent) String() string { return "tangent" }

func (k Tangent) plan(m *model) (plan, error) {
	first := 0.5 / math.Sqrt(float64(m.dim()))
	tuning, err := tuning{first: first, largest: 10, acceptance: 0.23}.fix(k.Step)
	return plan{name: k.String(), step: tangentStep, tuning: tuning, isotropic: true}, cmp.Or(err, m.needSphere())
}

func tangentStep(c *chain) {
	w := c.tangent(c.noise()) // v = s·w is N(0, s²I) on x̄⊥
	norm := c.stepSize() * math.Sqrt(w.xx)
	if norm > 1 {
		return // x̄ + v cannot be projected back along x̄
	}
	y := c.greatCircle(math.Sqrt(1-norm*norm), norm, w) // ȳ = √(1−‖v‖²)·x̄ + v
	c.metropolis(c.logSurface(y) - c.logSurface(&c.x))  // x̄ = ȳ with probability ρ(ȳ)/ρ(x̄)
}
