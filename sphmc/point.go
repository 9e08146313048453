package sphmc

import (
	"math"

	"github.com/spheremc/spheremc/internal/simd"
)

// A point is a vector of the ambient space together with its linear images.
// Every proposal is a linear combination of points, so it gets its images
// without a matrix–vector product.
type point struct {
	data   []float64 // z, the model's images, then the fitted coordinates η
	zz, xx float64   // ‖z‖² = xᵀC⁻¹x and ‖x‖², for C as normalised in covariance
	phi    float64   // the potential, once evaluated
	drift  float64   // the rounding error of the images so far, in units of epsilon
}

// maxDrift is the relative error, in units of epsilon, at which the state's
// images are recomputed.
const maxDrift = 4096

func (c *chain) newPoint() point {
	return point{data: scratch(c.width + c.maxFitted())[:c.width]}
}

func (c *chain) z(p *point) []float64   { return p.data[:c.dim()] }
func (c *chain) eta(p *point) []float64 { return p.data[c.width:] }

// inner returns the Euclidean inner product of p and q.
func (c *chain) inner(p, q *point) float64 {
	_, weighted := simd.Dots(c.z(p), c.z(q), c.lambda)
	return weighted
}

// measure sets the norms of p, and its drift given what it inherits.
func (c *chain) measure(p *point, inherited float64) {
	p.zz, p.xx = simd.Dots(c.z(p), c.z(p), c.lambda)
	p.drift = inherited + math.Sqrt(p.xx)
}

// combine sets y = a·p + b·q.
func (c *chain) combine(y *point, a float64, p *point, b float64, q *point) {
	simd.Combine(y.data, a, p.data, b, q.data)
	c.measure(y, math.Abs(a)*p.drift+math.Abs(b)*q.drift)
}

func (p *point) rescale(a float64) {
	simd.Scale(p.data, a, p.data)
	p.zz *= a * a
	p.xx *= a * a
	p.drift = math.Abs(a)*p.drift + math.Sqrt(p.xx)
}

// refresh recomputes all that p carries from its z.
func (c *chain) refresh(p *point) {
	c.applyImages(p.data, c.z(p))
	if k := c.ref.fitted(); k > 0 {
		c.ref.inverse.MulVec(c.eta(p), p.data[:k])
	}
	c.measure(p, 0)
}

// load sets p to the user's vector x.
func (c *chain) load(p *point, x []float64) {
	c.whiten(c.z(p), x)
	if c.ambient {
		simd.Scale(c.z(p), 1/c.scale, c.z(p))
	}
	c.refresh(p)
}

// unit returns the factor that takes an image of p to what the user sees.
func (c *chain) unit(p *point) float64 {
	if c.ambient {
		return c.scale
	}
	return 1 / math.Sqrt(p.xx)
}

// store sets x to factor times p in the user's coordinates.
func (c *chain) store(x []float64, factor float64, p *point) {
	c.root.MulVec(x, c.z(p))
	simd.Scale(x, factor, x)
}
