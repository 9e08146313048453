package sphmc

import (
	"math"

	"github.com/spheremc/spheremc/internal/simd"
)

// A window gathers what the next fit needs from the lifted states of warm-up.
type window struct {
	count  int
	states moments   // of the leading coordinates of z
	scores moments   // of ∇Φ + z there, under HMC
	force  []float64 // Σ(∂Φ/∂zᵢ)² for every coordinate, under HMC
}

// moments are sums of vectors and of their outer products. They are taken
// about the first vector, against cancellation.
type moments struct {
	origin, sum, products []float64
}

func newMoments(k int) moments {
	return moments{origin: scratch(k), sum: scratch(k), products: scratch(k * k)}
}

// add takes in v, and overwrites it.
func (m *moments) add(v []float64, first bool) {
	if first {
		copy(m.origin, v)
	}
	simd.Combine(v, 1, v, -1, m.origin)
	simd.Combine(m.sum, 1, m.sum, 1, v)
	for i, vi := range v {
		row := m.products[i*len(v):][:i+1]
		simd.Combine(row, 1, row, vi, v[:i+1])
	}
}

func newWindow(k int, gradients bool) window {
	w := window{states: newMoments(k)}
	if gradients {
		w.scores = newMoments(k)
	}
	return w
}

// size returns the number of coordinates that the window gathers.
func (w *window) size() int { return len(w.states.sum) }

// collect adds the state to the window.
func (c *chain) collect() {
	w, k := &c.window, c.window.size()
	c.lift()
	y := &c.y
	c.combine(y, c.side(), &c.x, 0, &c.x)
	z := y.data[:k]
	if c.plan.gradients {
		g := c.force
		c.differentiate(g, y)
		if !finite(simd.Dot(g, g)) {
			return
		}
		if len(w.force) == 0 {
			w.force = scratch(c.dim())
		}
		simd.Mul(c.work, 1, g, g)
		simd.Combine(w.force, 1, w.force, 1, c.work)
		simd.Combine(g[:k], 1, g[:k], 1, z)
		w.scores.add(g[:k], w.count == 0)
	}
	w.states.add(z, w.count == 0)
	w.count++
}

// side returns the sign that puts the state of a symmetric target beside the
// window's earlier states, so that the fit covers one mode and not two.
func (c *chain) side() float64 {
	w, k := &c.window, c.window.size()
	if !c.target.Symmetric || w.count == 0 {
		return 1
	}
	mean := c.work[:k]
	simd.Combine(mean, float64(w.count), w.states.origin, 1, w.states.sum)
	_, inner := simd.Dots(c.x.data[:k], mean, c.lambda[:k])
	return math.Copysign(1, inner)
}
