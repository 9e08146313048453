package space

import (
	"math"
	"slices"

	"github.com/spheremc/spheremc/internal/binfile"
	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/sphmc/internal/numeric"
)

// A Point is a vector of the ambient space together with its linear images.
// Every proposal is a linear combination of points, so it gets its images
// without a matrix–vector product.
type Point struct {
	Data   []float64 // z, the space's images, then the fitted coordinates η
	ZZ, XX float64   // ‖z‖² = xᵀC⁻¹x and ‖x‖², for C as normalised in Covariance
	Phi    float64   // the potential, once evaluated
	Drift  float64   // the rounding error of the images so far, in units of epsilon
}

// NewPoint returns zero, with room for so many fitted coordinates.
func (s *Space) NewPoint(room int) Point {
	return Point{Data: numeric.Scratch(s.Width + room)[:s.Width]}
}

// Transfer saves or loads p.
func (p *Point) Transfer(f *binfile.Codec) {
	f.Floats(&p.Data)
	f.Float(&p.ZZ, &p.XX, &p.Phi, &p.Drift)
}

// Stale reports whether rounding has so worn p's images that it needs a refresh.
func (p *Point) Stale() bool {
	const maxDrift = 4096 // the relative error, in units of epsilon
	return p.Drift*p.Drift > maxDrift*maxDrift*p.XX
}

// RR returns xᵀC⁻¹x, which is ‖z‖² without the parameters.
func (s *Space) RR(p *Point) float64 {
	rr := p.ZZ
	for _, t := range p.Data[:len(s.Scalars)] {
		rr -= t * t
	}
	return rr
}

// Rescale multiplies the x of p by a. It overwrites work.
func (s *Space) Rescale(p *Point, a float64, r *Reference, work []float64) {
	n, rr := len(s.Scalars), s.RR(p)
	simd.Scale(p.Data[n:], a, p.Data[n:])
	if n > 0 && r.k > 0 { // η = T⁻¹z holds the parameters too
		r.inverse.MulVec(work[:r.k], p.Data[:min(n, r.k)])
		simd.Combine(s.Eta(p), 1, s.Eta(p), 1-a, work[:r.k])
	}
	p.ZZ = (p.ZZ - rr) + rr*(a*a)
	p.XX *= a * a
	p.Drift = math.Abs(a)*p.Drift + math.Sqrt(p.XX)
}

// Z returns the whitened coordinates of p.
func (s *Space) Z(p *Point) []float64 { return p.Data[:s.Dim()] }

// Eta returns the fitted coordinates of p.
func (s *Space) Eta(p *Point) []float64 { return p.Data[s.Width:] }

// Inner returns the Euclidean inner product of p and q.
func (s *Space) Inner(p, q *Point) float64 {
	_, weighted := simd.Dots(s.Z(p), s.Z(q), s.Lambda)
	return weighted
}

// Measure sets the norms of p, and its drift given what it inherits.
func (s *Space) Measure(p *Point, inherited float64) {
	p.ZZ, p.XX = simd.Dots(s.Z(p), s.Z(p), s.Lambda)
	p.Drift = inherited + math.Sqrt(p.XX)
}

// Combine sets y = a·p + b·q.
func (s *Space) Combine(y *Point, a float64, p *Point, b float64, q *Point) {
	simd.Combine(y.Data, a, p.Data, b, q.Data)
	s.Measure(y, math.Abs(a)*p.Drift+math.Abs(b)*q.Drift)
}

// Refresh recomputes all that p carries from its z.
func (s *Space) Refresh(p *Point, r *Reference) {
	s.ApplyImages(p, s.Z(p))
	s.Refit(p, r)
	s.Measure(p, 0)
}

// Refit gives p the fitted coordinates of r.
func (s *Space) Refit(p *Point, r *Reference) {
	if p.Data = p.Data[:s.Width+r.k]; r.k > 0 {
		r.inverse.MulVec(s.Eta(p), p.Data[:r.k])
	}
}

// Set makes p a copy of q.
func (p *Point) Set(q *Point) {
	data := append(p.Data[:0], q.Data...)
	*p = *q
	p.Data = data
}

// Load sets p to the user's vector x, which is followed by the parameters'
// standard normals. If those are missing, p keeps its own.
func (s *Space) Load(p *Point, x []float64, r *Reference) {
	n, d := len(s.Scalars), s.Cov.Dim()
	z := s.Z(p)[n:]
	if copy(p.Data[:n], x[d:]); s.mean != nil {
		x = slices.Clone(x)
		simd.Combine(x[:d], 1, x[:d], -1, s.mean)
	}
	if s.Cov.Whiten(z, x[:d]); s.Ambient {
		simd.Scale(z, 1/s.Cov.Scale, z)
	}
	s.Refresh(p, r)
}

// Unit returns the factor that takes an image of p to what the user sees.
func (s *Space) Unit(p *Point) float64 {
	if s.Ambient {
		return s.Cov.Scale
	}
	return 1 / math.Sqrt(p.XX)
}

// Store sets x to factor times p in the user's coordinates. If x has room, the
// parameters follow.
func (s *Space) Store(x []float64, factor float64, p *Point) {
	d := s.Cov.Dim()
	s.Cov.Colour(x[:d], s.Z(p)[len(s.Scalars):])
	(&Image{offset: s.mean}).show(x[:d], factor, x[:d])
	s.parameters(x[d:], p.Data)
}

// StoreMapped does the same for the potential's argument.
func (s *Space) StoreMapped(u []float64, factor float64, p *Point) {
	s.Mapped.show(u[:s.Mapped.Len], factor, s.Mapped.Of(p))
	s.parameters(u[s.Mapped.Len:], p.Data)
}

func (s *Space) parameters(theta, z []float64) {
	for i := range theta {
		theta[i], _ = s.Scalars[i].Value(z[i])
	}
}

// Distance is geodesic on the sphere, and Euclidean in the ambient space. It
// overwrites work, which has the space's dimension.
func (s *Space) Distance(p, q *Point, work []float64) float64 {
	if s.Ambient {
		simd.Combine(work, 1, s.Z(p), -1, s.Z(q))
		_, squared := simd.Dots(work, work, s.Lambda)
		return s.Cov.Scale * math.Sqrt(squared)
	}
	return math.Acos(max(-1, min(1, s.Inner(p, q)/math.Sqrt(p.XX*q.XX))))
}
