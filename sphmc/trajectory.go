package sphmc

import (
	"math"

	"github.com/spheremc/spheremc/internal/simd"
)

// A trajectory is the position and velocity of HMC's particle. The velocity is
// Gaussian with the reference's covariance.
type trajectory struct {
	c      *chain
	offset point // the position less the reference's mean
	v      point
	push   point // the change of velocity in a kick, per unit of time
	end    point // for a trajectory whose end is not a proposal
	broken bool  // a gradient was not finite
}

// trajectories returns the chain's two, sized for its reference.
func (c *chain) trajectories() (forward, backward *trajectory) {
	if c.hmc == nil {
		c.hmc = new([2]trajectory)
		for i := range c.hmc {
			c.hmc[i] = trajectory{c: c, offset: c.newPoint(), v: c.newPoint(), push: c.newPoint(), end: c.newPoint()}
		}
	}
	for i := range c.hmc {
		t := &c.hmc[i]
		for _, p := range []*point{&t.offset, &t.v, &t.push, &t.end} {
			p.data = p.data[:len(c.x.data)]
		}
	}
	return &c.hmc[0], &c.hmc[1]
}

func (t *trajectory) launch(x, v *point) {
	t.broken, t.offset.drift = false, x.drift
	copy(t.v.data, v.data)
	clear(t.push.data)
	t.c.ref.shift(t.offset.data, x.data, -1)
}

// rotate follows the reference's dynamics exactly for time h.
func (t *trajectory) rotate(h float64) {
	sin, cos := math.Sincos(h)
	simd.Rotate(t.offset.data, t.v.data, cos, sin)
}

// locate sets y to the position, and reports whether that is still finite.
func (t *trajectory) locate(y *point) bool {
	t.c.ref.shift(y.data, t.offset.data, 1)
	t.c.measure(y, t.offset.drift)
	t.offset.drift = y.drift
	t.broken = t.broken || !finite(y.zz)
	return !t.broken
}

// kick applies the force of the potential for time h, with y as scratch. Any
// force that depends on position alone keeps the kernel exact, so trailing
// coordinates on which warm-up found it negligible get none.
func (t *trajectory) kick(h float64, y *point) {
	if !t.locate(y) {
		return
	}
	c := t.c
	g, z := c.force[:c.ref.forced], t.push.data[:c.ref.forced]
	c.differentiate(g, y)
	copy(z, g)
	if k := c.ref.fitted(); k > 0 {
		// The gradient of the corrected potential in η is Tᵀ(∇Φ + z) − (η − η̄).
		eta := c.eta(&t.push)
		simd.Combine(g[:k], 1, g[:k], 1, y.data[:k])
		c.ref.factor.MulTransVec(eta, g[:k])
		simd.Combine(eta, 1, eta, -1, c.eta(&t.offset))
		c.ref.factor.MulVec(z[:k], eta)
	}
	c.applyImages(t.push.data, z)
	simd.Combine(t.v.data, 1, t.v.data, -h, t.push.data)
}

// land sets y to the position, and evaluates it.
func (t *trajectory) land(y *point) {
	if t.locate(y) {
		t.c.evaluateIfCovered(y)
	}
}

// energy is Φ + ½‖z‖² at x, plus the current kinetic energy.
func (t *trajectory) energy(x *point) float64 {
	eta, tail := t.c.eta(&t.v), t.c.z(&t.v)[t.c.ref.fitted():]
	return x.phi + (x.zz+simd.Dot(eta, eta)+simd.Dot(tail, tail))/2
}
