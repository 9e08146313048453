package sphmc

import (
	"math"
	"math/rand/v2"

	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/sphmc/internal/numeric"
	"github.com/spheremc/spheremc/sphmc/internal/space"
	"github.com/spheremc/spheremc/sphmc/internal/walk"
)

const maxStarts = 10_000

// begin puts w at a point of finite potential.
func (m *model) begin(w *walk.Walker) {
	for range maxStarts {
		w.Place(&w.X, m.drawStart(w.Rand))
		if numeric.Finite(w.X.Phi) {
			if m.target.Symmetric && !numeric.NearlyEqual(w.X.Phi, w.Propose(-1, 0, &w.X).Phi) {
				space.Fail("the target is declared Symmetric, but the potential is %v at x and %v at −x", w.X.Phi, w.Y.Phi)
			}
			return
		}
	}
	space.Fail("no start was found: the potential is +Inf at all %d points tried; give the target a Start where it is finite", maxStarts)
}

func (m *model) drawStart(rng *rand.Rand) []float64 {
	draw := m.target.Start
	if draw == nil {
		draw = m.priorStart
	}
	x := draw(rng)
	if len(x) != m.Dim() {
		space.Fail("the start has length %d, but the prior has dimension %d", len(x), m.Dim())
	}
	for i, v := range x {
		if !numeric.Finite(v) {
			space.Fail("the start is %v at index %d", v, i)
		}
	}
	if m.Ambient {
		return x
	}
	if x = numeric.Direction(x); math.IsNaN(x[0]) {
		space.Fail("the start is zero, which has no direction")
	}
	return x
}

// priorDraw returns a draw from N(0, C), or on the sphere from ACG(C).
func (m *model) priorDraw(rng *rand.Rand) []float64 {
	x := m.Draw(rng)
	if !m.Ambient {
		return numeric.Direction(x)
	}
	simd.Scale(x, m.Scale, x)
	return x
}

// priorStart returns a draw from the prior, or from its ACG reference if it
// cannot be drawn from.
func (m *model) priorStart(rng *rand.Rand) []float64 {
	if m.prior.start != nil {
		return m.prior.start(rng)
	}
	return m.priorDraw(rng)
}
