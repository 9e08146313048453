package sphmc

import (
	"math"

	"github.com/spheremc/spheremc/internal/simd"
)

// phaseSpace is the position and velocity of an HMC trajectory. The velocity
// is Gaussian with the reference's covariance.
type phaseSpace struct {
	c      *chain
	offset point // the position less the reference's mean
	v      *point
	push   point // the change of velocity in a kick, per unit of time
	kicks  int
	broken bool // a gradient was not finite
}

// launch starts a trajectory at the state, with velocity v.
func (c *chain) launch(v *point) *phaseSpace {
	if c.hmc == nil {
		c.hmc = &phaseSpace{c: c, offset: c.newPoint(), push: c.newPoint()}
	}
	p, n := c.hmc, len(c.x.data)
	p.v, p.kicks, p.broken = v, 0, false
	p.offset.data, p.push.data = p.offset.data[:n], p.push.data[:n]
	clear(p.push.data)
	c.ref.shift(p.offset.data, c.x.data, -1)
	return p
}

// rotate follows the reference's dynamics exactly for time t.
func (p *phaseSpace) rotate(t float64) {
	sin, cos := math.Sincos(t)
	simd.Rotate(p.offset.data, p.v.data, cos, sin)
}

// position sets the chain's proposal to the current position.
func (p *phaseSpace) position() *point {
	c := p.c
	c.ref.shift(c.y.data, p.offset.data, 1)
	c.measure(&c.y, c.x.drift+float64(p.kicks)*math.Sqrt(c.x.xx))
	p.broken = p.broken || !finite(c.y.zz)
	return &c.y
}

// kick applies the force of the potential for time h. Any force that depends
// on position alone keeps the kernel exact, so trailing coordinates on which
// warm-up found it negligible get none.
func (p *phaseSpace) kick(h float64) {
	c, y := p.c, p.position()
	if p.broken {
		return
	}
	p.kicks++
	g, z := c.force[:c.ref.forced], p.push.data[:c.ref.forced]
	c.differentiate(g, y)
	copy(z, g)
	if k := c.ref.fitted(); k > 0 {
		// The gradient of the corrected potential in η is Tᵀ(∇Φ + z) − (η − η̄).
		eta := c.eta(&p.push)
		simd.Combine(g[:k], 1, g[:k], 1, y.data[:k])
		c.ref.factor.MulTransVec(eta, g[:k])
		simd.Combine(eta, 1, eta, -1, c.eta(&p.offset))
		c.ref.factor.MulVec(z[:k], eta)
	}
	c.applyImages(p.push.data, z)
	simd.Combine(p.v.data, 1, p.v.data, -h, p.push.data)
}

// land ends the trajectory, and returns its evaluated end point.
func (p *phaseSpace) land() *point {
	y := p.position()
	if p.broken || !p.c.ref.covers(p.c, y) {
		y.phi = math.Inf(1)
	} else {
		p.c.evaluate(y)
	}
	return y
}

// energy is Φ + ½‖z‖² at x, plus the current kinetic energy.
func (p *phaseSpace) energy(x *point) float64 {
	eta, tail := p.c.eta(p.v), p.c.z(p.v)[p.c.ref.fitted():]
	return x.phi + (x.zz+simd.Dot(eta, eta)+simd.Dot(tail, tail))/2
}
