package walk

import (
	"math"

	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/sphmc/internal/numeric"
	"github.com/spheremc/spheremc/sphmc/internal/space"
)

// A Trajectory is the position and velocity of HMC's particle. The velocity is
// Gaussian with the reference's covariance.
type Trajectory struct {
	V      space.Point
	End    space.Point // for a trajectory whose end is not a proposal
	Broken bool        // a gradient was not finite

	w      *Walker
	offset space.Point // the position less the reference's mean
	push   space.Point // the change of velocity in a kick, per unit of time
}

// Trajectories returns the walker's two, sized for its reference.
func (w *Walker) Trajectories() (forward, backward *Trajectory) {
	if w.hmc == nil {
		w.hmc = new([2]Trajectory)
		for i := range w.hmc {
			w.hmc[i] = Trajectory{w: w, offset: w.newPoint(), V: w.newPoint(), push: w.newPoint(), End: w.newPoint()}
		}
	}
	for i := range w.hmc {
		t := &w.hmc[i]
		for _, p := range []*space.Point{&t.offset, &t.V, &t.push, &t.End} {
			p.Data = p.Data[:len(w.X.Data)]
		}
	}
	return &w.hmc[0], &w.hmc[1]
}

// Launch puts the particle at x with velocity v.
func (t *Trajectory) Launch(x, v *space.Point) {
	t.Broken, t.offset.Drift = false, x.Drift
	copy(t.V.Data, v.Data)
	clear(t.push.Data)
	t.w.chart.ref.Shift(&t.offset, x, -1)
}

// Rotate follows the reference's dynamics exactly for time h.
func (t *Trajectory) Rotate(h float64) {
	sin, cos := math.Sincos(h)
	simd.Rotate(t.offset.Data, t.V.Data, cos, sin)
}

// locate sets y to the position, and reports whether that is still finite.
func (t *Trajectory) locate(y *space.Point) bool {
	t.w.chart.ref.Shift(y, &t.offset, 1)
	t.w.Measure(y, t.offset.Drift)
	t.offset.Drift = y.Drift
	t.Broken = t.Broken || !numeric.Finite(y.ZZ)
	return !t.Broken
}

// Kick applies the force of the potential for time h, with y as scratch. Any
// force that depends on position alone keeps the kernel exact, so trailing
// coordinates on which warm-up found it negligible get none.
func (t *Trajectory) Kick(h float64, y *space.Point) {
	if !t.locate(y) {
		return
	}
	w := t.w
	g := w.force[:max(w.chart.Forced, len(w.Scalars))]
	w.Phi.Differentiate(g, y)
	if w.Beta != 1 {
		simd.Scale(g, w.Beta, g)
	}
	w.Push(&t.push, g, y, &t.offset, w.chart.ref)
	simd.Combine(t.V.Data, 1, t.V.Data, -h, t.push.Data)
}

// Land sets y to the position, and evaluates it.
func (t *Trajectory) Land(y *space.Point) {
	if t.locate(y) {
		t.w.evaluateIfCovered(y)
	}
}

// Energy is βΦ + ½‖z‖² at x, plus the current kinetic energy.
func (t *Trajectory) Energy(x *space.Point) float64 {
	eta, tail := t.w.Eta(&t.V), t.w.Z(&t.V)[t.w.chart.ref.Fitted():]
	return t.w.Beta*x.Phi + (x.ZZ+simd.Dot(eta, eta)+simd.Dot(tail, tail))/2
}
