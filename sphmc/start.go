package sphmc

import (
	"math"
	"math/rand/v2"

	"github.com/spheremc/spheremc/internal/simd"
)

const maxStarts = 10_000

// begin puts the chain at a point of finite potential.
func (c *chain) begin() {
	for range maxStarts {
		c.load(&c.x, c.drawStart(c.rng))
		c.evaluate(&c.x)
		if finite(c.x.phi) {
			if c.target.Symmetric && !nearlyEqual(c.x.phi, c.antipodalPotential()) {
				fail("the target is declared Symmetric, but the potential is %v at x and %v at −x", c.x.phi, c.y.phi)
			}
			return
		}
	}
	fail("no start was found: the potential is +Inf at all %d points tried; give the target a Start where it is finite", maxStarts)
}

func (c *chain) drawStart(rng *rand.Rand) []float64 {
	var x []float64
	switch {
	case c.target.Start != nil:
		x = c.target.Start(rng)
	case c.start != nil:
		x = c.start(rng)
	default:
		x = c.priorDraw(rng)
	}
	if len(x) != c.dim() {
		fail("the start has length %d, but the prior has dimension %d", len(x), c.dim())
	}
	for i, v := range x {
		if !finite(v) {
			fail("the start is %v at index %d", v, i)
		}
	}
	if c.ambient {
		return x
	}
	if x = direction(x); math.IsNaN(x[0]) {
		fail("the start is zero, which has no direction")
	}
	return x
}

// priorDraw returns a draw from N(0, C), or on the sphere from ACG(C).
func (m *model) priorDraw(rng *rand.Rand) []float64 {
	x := m.draw(rng)
	if !m.ambient {
		return direction(x)
	}
	simd.Scale(x, m.scale, x)
	return x
}

// antipodalPotential returns the potential at −x.
func (c *chain) antipodalPotential() float64 { return c.propose(-1, 0, &c.x).phi }
