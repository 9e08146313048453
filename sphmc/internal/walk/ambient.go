package walk

import (
	"math"
	"math/rand/v2"

	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/sphmc/internal/numeric"
	"github.com/spheremc/spheremc/sphmc/internal/space"
)

// An AmbientKernel is a user's kernel, which works in the user's coordinates.
type AmbientKernel interface {
	Step(x []float64, potential func(x []float64) float64, rng *rand.Rand)
}

// liftedTarget is what a walker shows to an ambient kernel.
type liftedTarget struct {
	x, before []float64
	potential func(x []float64) float64
}

// AmbientStep takes a step of k from factor·x.
func (w *Walker) AmbientStep(k AmbientKernel, factor float64) {
	if w.lifted == nil {
		w.lifted = &liftedTarget{x: numeric.Scratch(w.Dim()), before: numeric.Scratch(w.Dim()), potential: w.liftedPotential}
	}
	l := w.lifted
	w.Store(l.x, factor, &w.X)
	copy(l.before, l.x)
	k.Step(l.x, l.potential, w.Rand)
	if simd.Equal(l.x, l.before) {
		return
	}
	if math.IsInf(w.liftedPotential(l.x), 1) {
		space.Fail("the ambient kernel moved to a point where the potential is +Inf")
	}
	w.Move()
}

func (w *Walker) liftedPotential(x []float64) float64 {
	if len(x) != w.Dim() {
		space.Fail("the ambient kernel gave a vector of length %d, but the prior has dimension %d", len(x), w.Dim())
	}
	if simd.Equal(x, w.lifted.before) {
		return w.X.Phi
	}
	simd.Scale(w.work, 1/w.Cov.Scale, x)
	if w.Load(&w.Y, w.work, w.component.ref); !numeric.Finite(w.Y.ZZ) || w.Y.XX == 0 {
		space.Fail("the ambient kernel gave a vector that is zero or not finite")
	}
	w.evaluate(&w.Y)
	return w.Y.Phi
}
