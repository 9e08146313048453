// Package adapt is what warm-up learns: states and gradients go in, and a step
// size and a Gaussian fit come out. It knows nothing of chains.
package adapt

import (
	"math"

	"github.com/spheremc/spheremc/internal/binfile"
	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/sphmc/internal/numeric"
)

// A Window gathers what a fit needs from lifted states, in whitened coordinates.
type Window struct {
	forces
	states moments // of the leading coordinates of z
	scores moments // of ∇Φ + z there, if there are gradients
}

// moments are sums of vectors and of their outer products. They are taken
// about the first vector, against cancellation.
type moments struct {
	origin, sum, products []float64
}

func newMoments(k int) moments {
	return moments{origin: numeric.Scratch(k), sum: numeric.Scratch(k), products: numeric.Scratch(k * k)}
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

// NewWindow returns an empty window on the leading k coordinates.
func NewWindow(k int, gradients bool) Window {
	w := Window{states: newMoments(k)}
	if gradients {
		w.scores = newMoments(k)
	}
	return w
}

// size returns the number of coordinates that the window gathers.
func (w *Window) size() int { return len(w.states.sum) }

// Add takes in a state and the gradient of Φ there, which is nil if the window
// gathers none. It overwrites both, and work, which is as long as the gradient.
func (w *Window) Add(z, gradient, work []float64) {
	k := w.size()
	if g := gradient; g != nil {
		if !numeric.Finite(simd.Dot(g, g)) {
			return
		}
		if len(w.force) == 0 {
			w.force = numeric.Scratch(len(g))
		}
		simd.Mul(work, 1, g, g)
		simd.Combine(w.force, 1, w.force, 1, work)
		simd.Combine(g[:k], 1, g[:k], 1, z[:k])
		w.scores.add(g[:k], w.count == 0)
	}
	w.states.add(z[:k], w.count == 0)
	w.count++
}

// Side returns the sign that puts z beside the window's earlier states, in the
// inner product with the given weights. It overwrites work.
func (w *Window) Side(z, weights, work []float64) float64 {
	if w.count == 0 {
		return 1
	}
	k := w.size()
	mean := work[:k]
	simd.Combine(mean, float64(w.count), w.states.origin, 1, w.states.sum)
	_, inner := simd.Dots(z[:k], mean, weights[:k])
	return math.Copysign(1, inner)
}

// Transfer saves or loads the window.
func (w *Window) Transfer(f *binfile.Codec) {
	f.Int(&w.count)
	f.Floats(&w.force)
	for _, m := range []*moments{&w.states, &w.scores} {
		f.Floats(&m.origin, &m.sum, &m.products)
	}
}
