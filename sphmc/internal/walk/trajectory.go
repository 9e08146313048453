package walk

import (
	"math"

	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/sphmc/internal/numeric"
	"github.com/spheremc/spheremc/sphmc/internal/space"
)

// A Trajectory is the position and velocity of HMC's particle. The velocity is
// Gaussian with the reference's covariance.
type Trajectory interface {
	// Launch puts the particle at x with velocity v.
	Launch(x, v *space.Point)
	// Rotate follows the reference's dynamics exactly for time h.
	Rotate(h float64)
	// Kick applies the force of the potential for time h, with y as scratch. Any
	// force that depends on position alone keeps the kernel exact, so trailing
	// coordinates on which warm-up found it negligible get none.
	Kick(h float64, y *space.Point)
	// Land sets y to the position, and evaluates it.
	Land(y *space.Point)
	// Energy is βΦ + ½‖z‖² at x, plus the current kinetic energy.
	Energy(x *space.Point) float64

	Velocity() *space.Point
	End() *space.Point // room for an end that is not a proposal
	Broken() bool      // a gradient was not finite
}

// course is what every trajectory has.
type course struct {
	w      *Walker
	v, end space.Point
	broken bool
}

func (t *course) Velocity() *space.Point { return &t.v }
func (t *course) End() *space.Point      { return &t.end }
func (t *course) Broken() bool           { return t.broken }

// exact is a trajectory whose points carry their images.
type exact struct {
	course
	offset space.Point // the position less the reference's mean
	push   space.Point // the change of velocity in a kick, per unit of time
}

// trajectories are a walker's forward and backward ones, of either kind.
type trajectories struct {
	exact [2]exact
	swift [2]swift
}

// isSwift reports whether the walker's trajectories use the cheap force.
func (w *Walker) isSwift() bool { return w.Kernel.Swift && w.component.swift }

// Trajectories returns the walker's two, and a fresh velocity for them.
func (w *Walker) Trajectories() (forward, backward Trajectory, v *space.Point) {
	if w.hmc == nil {
		w.hmc = new(trajectories)
		for i := range 2 {
			c := course{w: w, v: w.newPoint(), end: w.newPoint()}
			w.hmc.exact[i], w.hmc.swift[i] = exact{c, w.newPoint(), w.newPoint()}, swift{c, numeric.Scratch(w.Dim())}
		}
	}
	if w.isSwift() {
		return &w.hmc.swift[0], &w.hmc.swift[1], w.noise.Standard(w.Steps)
	}
	for i := range w.hmc.exact {
		t := &w.hmc.exact[i]
		for _, p := range []*space.Point{&t.offset, &t.v, &t.push, &t.end} {
			p.Data = p.Data[:len(w.X.Data)]
		}
	}
	return &w.hmc.exact[0], &w.hmc.exact[1], w.Noise()
}

func (t *exact) Launch(x, v *space.Point) {
	t.broken, t.offset.Drift = false, x.Drift
	copy(t.v.Data, v.Data)
	clear(t.push.Data)
	t.w.component.ref.Shift(&t.offset, x, -1)
}

func (t *exact) Rotate(h float64) {
	sin, cos := math.Sincos(h)
	simd.Rotate(t.offset.Data, t.v.Data, cos, sin)
}

// locate sets y to the position, and reports whether that is still finite.
func (t *exact) locate(y *space.Point) bool {
	t.w.component.ref.Shift(y, &t.offset, 1)
	t.w.Measure(y, t.offset.Drift)
	t.offset.Drift = y.Drift
	t.broken = t.broken || !numeric.Finite(y.ZZ)
	return !t.broken
}

func (t *exact) Kick(h float64, y *space.Point) {
	if !t.locate(y) {
		return
	}
	w := t.w
	g := w.force[:max(w.component.Forced, len(w.Scalars))]
	scale := w.Beta
	if w.Softening.Active() {
		scale *= w.Softening.Slope(w.Phi.Try(y))
	}
	if w.Phi.Differentiate(g, y); scale != 1 {
		simd.Scale(g, scale, g)
	}
	w.Push(&t.push, g, y, &t.offset, w.component.ref)
	simd.Combine(t.v.Data, 1, t.v.Data, -h, t.push.Data)
}

func (t *exact) Land(y *space.Point) {
	if t.locate(y) {
		t.w.evaluateEnd(y)
	}
}

func (t *exact) Energy(x *space.Point) float64 {
	eta, tail := t.w.Eta(&t.v), t.w.Z(&t.v)[t.w.component.ref.Fitted():]
	return t.w.Beta*t.w.Softening.Of(x.Phi) + (x.ZZ+simd.Dot(eta, eta)+simd.Dot(tail, tail))/2
}
