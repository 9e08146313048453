package space

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/sphmc/internal/numeric"
)

// A Reference is the Gaussian that an informed kernel proposes from: N(m, TTᵀ)
// on the leading coordinates of z, and the prior on the rest. With η = T⁻¹z
// there, the target has the corrected potential Φ + ½‖z‖² − ½‖η − η̄‖² relative
// to it. Its zero value is the prior. It never changes, so chains may share it.
type Reference struct {
	k               int
	mean            Point
	factor, inverse *simd.Matrix
}

// NewReference takes the mean m and, by rows, the lower triangular T.
func (s *Space) NewReference(m, t []float64) *Reference {
	k := len(m)
	r := &Reference{k: k}
	if k == 0 {
		return r
	}
	inverse := make([]float64, k*k)
	// The error only warns of a poor condition, which substitution tolerates.
	_ = mat.NewTriDense(k, mat.Lower, inverse).InverseTri(mat.NewTriDense(k, mat.Lower, t))
	r.factor, r.inverse = simd.NewMatrix(k, k, t), simd.NewMatrix(k, k, inverse)
	r.mean = Point{Data: numeric.Scratch(s.Width + k)}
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

// Correction returns ½‖z‖² − ½‖η − η̄‖² at p, for a fitted reference. It
// overwrites work.
func (s *Space) Correction(p *Point, r *Reference, work []float64) float64 {
	z, offset := p.Data[:r.k], work[:r.k]
	simd.Combine(offset, 1, s.Eta(p), -1, s.Eta(&r.mean))
	return (simd.Dot(z, z) - simd.Dot(offset, offset)) / 2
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
