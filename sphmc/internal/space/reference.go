package space

import (
	"math"
	"slices"

	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/sphmc/internal/dense"
	"github.com/spheremc/spheremc/sphmc/internal/numeric"
)

// A Reference is the Gaussian that an informed kernel proposes from: N(m, TTᵀ)
// on the leading coordinates of z, and the prior on the rest. With η = T⁻¹z
// there, the target has the corrected potential Φ + ½‖z‖² − ½‖η − η̄‖² relative
// to it. Its zero value is the prior. It never changes, so chains may share it.
type Reference struct {
	k               int
	LogDet          float64 // of T
	mean            Point
	factor, inverse operator
}

// NewReference takes the mean m and, by rows, the lower triangular T and its inverse.
func (s *Space) NewReference(m, t, inverse []float64) *Reference {
	k := len(m)
	if k == 0 {
		return new(Reference)
	}
	r := &Reference{k: k, factor: simd.NewMatrix(k, k, t), inverse: simd.NewMatrix(k, k, inverse)}
	for i := range k {
		r.LogDet += math.Log(t[i*k+i])
	}
	return s.centred(r, m)
}

// NewLowRankReference takes the mean m, and T.
func (s *Space) NewLowRankReference(m []float64, t dense.LowRank) *Reference {
	return s.centred(&Reference{k: len(m), LogDet: t.LogDet(), factor: t, inverse: t.Inverse()}, m)
}

func (s *Space) centred(r *Reference, m []float64) *Reference {
	r.mean = Point{Data: numeric.Scratch(s.Width + r.k)}
	copy(r.mean.Data, m)
	s.Refresh(&r.mean, r)
	return r
}

// Fitted returns the number of coordinates in which r differs from the prior.
func (r *Reference) Fitted() int { return r.k }

// Shift sets the data of dst to those of src plus a times the mean.
func (r *Reference) Shift(dst, src *Point, a float64) {
	if r.k == 0 {
		copy(dst.Data, src.Data)
		return
	}
	simd.Combine(dst.Data, 1, src.Data, a, r.mean.Data)
}

// Ellipse sets y = cos·x + sin·w, taken about the mean of a fitted reference.
func (s *Space) Ellipse(y *Point, cos float64, x *Point, sin float64, w *Point, r *Reference) {
	simd.Combine3(y.Data, cos, x.Data, sin, w.Data, 1-cos, r.mean.Data)
	s.Measure(y, math.Abs(cos)*x.Drift)
}

// Correction returns ½‖z‖² − ½‖η − η̄‖² at p. It overwrites work.
func (s *Space) Correction(p *Point, r *Reference, work []float64) float64 {
	if r.k == 0 {
		return 0
	}
	z, offset := p.Data[:r.k], work[:r.k]
	simd.Combine(offset, 1, s.Eta(p), -1, s.Eta(&r.mean))
	return (simd.Dot(z, z) - simd.Dot(offset, offset)) / 2
}

// Standardise sets xi to the coordinates of p in which the reference is N(0, I).
func (s *Space) Standardise(xi []float64, p *Point, r *Reference) {
	if copy(xi, s.Z(p)); r.k > 0 {
		simd.Combine(xi[:r.k], 1, s.Eta(p), -1, s.Eta(&r.mean))
	}
}

// Metric returns the inner product of u and v in those coordinates.
func (r *Reference) Metric(u, v []float64) float64 {
	a, b := make([]float64, r.k), make([]float64, r.k)
	if r.k > 0 {
		r.inverse.MulVec(a, u[:r.k])
		r.inverse.MulVec(b, v[:r.k])
	}
	return simd.Dot(a, b) + simd.Dot(u[r.k:], v[r.k:])
}

// RayDistance returns the squared distance, in those coordinates, from the mean
// to the ray through z, or in the ambient space to z itself.
func (s *Space) RayDistance(z []float64, r *Reference) float64 {
	mean, ray := make([]float64, len(z)), slices.Clone(z)
	if r.k > 0 {
		copy(mean, r.mean.Data[:r.k])
	}
	for i := range s.Scalars {
		mean[i], ray[i] = mean[i]-z[i], 0
	}
	t := 1.0
	if !s.Ambient {
		t = max(0, r.Metric(ray, mean)/r.Metric(ray, ray))
	}
	simd.Combine(mean, t, ray, -1, mean)
	return r.Metric(mean, mean)
}

// Unstandardise is the inverse of Standardise. It sets only the z of p.
func (s *Space) Unstandardise(p *Point, xi []float64, r *Reference) {
	if copy(s.Z(p), xi); r.k > 0 {
		z := p.Data[:r.k]
		r.factor.MulVec(z, xi[:r.k])
		simd.Combine(z, 1, z, 1, r.mean.Data[:r.k])
	}
}

// Affinity returns the reference's log-density at z, up to a term that all
// references share. On the sphere it is that of the likeliest point of the ray
// in polar coordinates, and so depends on the direction alone. It overwrites
// work, which is twice as long as z.
func (s *Space) Affinity(z []float64, r *Reference, work []float64) float64 {
	n := len(s.Scalars)
	// At t times the radius, the standard coordinates are t·η − centre.
	eta, centre, unfitted := work[:r.k], work[len(z):][:r.k], z[min(n, r.k):n]
	tail := simd.Dot(z[max(n, r.k):], z[max(n, r.k):])
	if r.k > 0 {
		r.inverse.MulVec(eta, z[:r.k])
		r.inverse.MulVec(centre, z[:min(n, r.k)])
		simd.Combine(eta, 1, eta, -1, centre)
		simd.Combine(centre, 1, s.Eta(&r.mean), -1, centre)
	}
	t, d := 1.0, float64(len(z)-n)
	if !s.Ambient {
		a, b := simd.Dot(eta, eta)+tail, simd.Dot(eta, centre)
		t = (b + math.Sqrt(b*b+4*a*d)) / (2 * a)
	}
	simd.Combine(eta, t, eta, -1, centre)
	return d*math.Log(t) - (simd.Dot(eta, eta)+t*t*tail+simd.Dot(unfitted, unfitted))/2 - r.LogDet
}

// Push sets push to the reference's covariance times the gradient of the
// corrected potential at y. It overwrites g, the leading entries of ∂Φ/∂z.
// offset is y less the mean, and the rest of push's z must be zero.
func (s *Space) Push(push *Point, g []float64, y, offset *Point, r *Reference) {
	z := push.Data[:len(g)]
	copy(z, g)
	if k := r.k; k > 0 {
		// The gradient of the corrected potential in η is Tᵀ(∇Φ + z) − (η − η̄).
		eta := s.Eta(push)
		simd.Combine(g[:k], 1, g[:k], 1, y.Data[:k])
		r.factor.MulTransVec(eta, g[:k])
		simd.Combine(eta, 1, eta, -1, s.Eta(offset))
		r.factor.MulVec(z[:k], eta)
	}
	s.ApplyImages(push, z)
}
