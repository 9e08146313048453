package sphmc

import (
	"cmp"
	"math"

	"github.com/spheremc/spheremc/sphmc/internal/adapt"
	"github.com/spheremc/spheremc/sphmc/internal/walk"
)

// Tangent is the tangent-projection walk of Zappa, Holmes-Cerfon and Goodman,
// Algorithm 7. It slows down as the dimension grows, and is here for comparison.
type Tangent struct {
	Step float64 // s in (0, 10]; zero tunes it to 23% acceptance
}

func (Tangent) String() string { return "tangent" }

func (k Tangent) plan(m *model) (plan, error) {
	first := 0.5 / math.Sqrt(float64(m.Dim()))
	tuning, err := adapt.Tuning{First: first, Largest: 10, Acceptance: 0.23}.Fix(k.Step)
	return plan{name: k.String(), Kernel: walk.Kernel{Step: tangentStep, Tuning: tuning, Isotropic: true}}, cmp.Or(err, m.needSphere())
}

func tangentStep(c *walk.Walker) {
	w := c.Tangent(c.Noise()) // v = s·w is N(0, s²I) on x̄⊥
	norm := c.StepSize() * math.Sqrt(w.XX)
	if norm > 1 {
		return // x̄ + v cannot be projected back along x̄
	}
	y := c.GreatCircle(math.Sqrt(1-norm*norm), norm, w) // ȳ = √(1−‖v‖²)·x̄ + v
	c.Metropolis(c.LogSurface(y) - c.LogSurface(&c.X))  // x̄ = ȳ with probability ρ(ȳ)/ρ(x̄)
}
