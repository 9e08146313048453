package space

import (
	"math"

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

// Rescale multiplies p by a.
func (p *Point) Rescale(a float64) {
	simd.Scale(p.Data, a, p.Data)
	p.ZZ *= a * a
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

// Load sets p to the user's vector x.
func (s *Space) Load(p *Point, x []float64, r *Reference) {
	s.Whiten(s.Z(p), x)
	if s.Ambient {
		simd.Scale(s.Z(p), 1/s.Scale, s.Z(p))
	}
	s.Refresh(p, r)
}

// Unit returns the factor that takes an image of p to what the user sees.
func (s *Space) Unit(p *Point) float64 {
	if s.Ambient {
		return s.Scale
	}
	return 1 / math.Sqrt(p.XX)
}

// Store sets x to factor times p in the user's coordinates.
func (s *Space) Store(x []float64, factor float64, p *Point) {
	s.Colour(x, s.Z(p))
	simd.Scale(x, factor, x)
}

// Distance is geodesic on the sphere, and Euclidean in the ambient space. It
// overwrites work, which has the space's dimension.
func (s *Space) Distance(p, q *Point, work []float64) float64 {
	if s.Ambient {
		simd.Combine(work, 1, s.Z(p), -1, s.Z(q))
		_, squared := simd.Dots(work, work, s.Lambda)
		return s.Scale * math.Sqrt(squared)
	}
	return math.Acos(max(-1, min(1, s.Inner(p, q)/math.Sqrt(p.XX*q.XX))))
}
