package sphmc

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/internal/simd"
)

// A reference is the Gaussian that an informed kernel proposes from: N(m, TTᵀ)
// on the leading coordinates of z, and the prior on the rest. With η = T⁻¹z
// there, the target has the corrected potential Φ + ½‖z‖² − ½‖η − η̄‖² relative
// to it. With no fitted coordinate it is the prior.
type reference struct {
	m, t   []float64 // the mean, and the lower triangular T by rows
	forced int       // the number of leading coordinates that feel HMC's force

	// These follow from m and t.
	mean            point
	factor, inverse *simd.Matrix
}

func (r *reference) fitted() int { return len(r.m) }

// maxFitted bounds the number of fitted coordinates. Gradients make a fit
// exact for a Gaussian posterior, so HMC can afford many more.
func (c *chain) maxFitted() int {
	switch {
	case !c.plan.informed:
		return 0
	case c.plan.gradients:
		return min(c.dim(), 256)
	}
	return min(c.dim(), 20)
}

// install derives the rest of the reference from m and t, and makes room in
// the chain's points for the fitted coordinates.
func (c *chain) install() {
	r, k := &c.ref, c.ref.fitted()
	c.x.data, c.y.data = c.x.data[:c.width+k], c.y.data[:c.width+k]
	c.block.number = -1
	if k == 0 {
		return
	}
	inverse := make([]float64, k*k)
	// The error only warns of a poor condition, which substitution tolerates.
	_ = mat.NewTriDense(k, mat.Lower, inverse).InverseTri(mat.NewTriDense(k, mat.Lower, r.t))
	r.factor, r.inverse = simd.NewMatrix(k, k, r.t), simd.NewMatrix(k, k, inverse)
	r.mean = point{data: scratch(c.width + k)}
	copy(r.mean.data, r.m)
	c.refresh(&r.mean)
}

// shift sets dst to src plus a times the mean.
func (r *reference) shift(dst, src []float64, a float64) {
	if r.fitted() == 0 {
		copy(dst, src)
		return
	}
	simd.Combine(dst, 1, src, a, r.mean.data)
}

// covers reports whether p is in the reference's domain. A fit to a symmetric
// target describes only the mode on its mean's side.
func (c *chain) covers(p *point) bool {
	k := c.ref.fitted()
	if k == 0 || !c.target.Symmetric {
		return true
	}
	_, inner := simd.Dots(p.data[:k], c.ref.m, c.lambda[:k])
	return inner >= 0
}

func (c *chain) evaluateIfCovered(p *point) {
	if p.phi = math.Inf(1); c.covers(p) {
		c.evaluate(p)
	}
}

// fold takes the state of a symmetric target to the side that the reference covers.
func (c *chain) fold() {
	if !c.covers(&c.x) {
		c.x.rescale(-1)
		c.sign = -c.sign
	}
}

// informed reports whether this step proposes from a fitted reference.
func (c *chain) informed() bool { return c.ref.fitted() > 0 && !c.plain }

// ellipse evaluates and returns y = cos·x + sin·w, taken about the mean of the
// step's reference.
func (c *chain) ellipse(cos, sin float64, w *point) *point {
	if !c.informed() {
		return c.propose(cos, sin, w)
	}
	y := &c.y
	simd.Combine3(y.data, cos, c.x.data, sin, w.data, 1-cos, c.ref.mean.data)
	c.measure(y, math.Abs(cos)*c.x.drift)
	c.evaluateIfCovered(y)
	return y
}

// potential returns the potential of an evaluated point relative to the
// step's reference.
func (c *chain) potential(p *point) float64 {
	if !c.informed() {
		return p.phi
	}
	k := c.ref.fitted()
	z, offset := p.data[:k], c.work[:k]
	simd.Combine(offset, 1, c.eta(p), -1, c.eta(&c.ref.mean))
	return p.phi + (simd.Dot(z, z)-simd.Dot(offset, offset))/2
}
