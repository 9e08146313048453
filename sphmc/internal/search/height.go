package search

import (
	"math"

	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/sphmc/internal/numeric"
	"github.com/spheremc/spheremc/sphmc/internal/space"
)

// A descent minimises the height Φ + (ν/2)·log(xᵀC⁻¹x), or in the ambient space
// Φ + ½‖z‖²; each parameter adds half the square of its standard normal.
// With ν = d the former is minus the log-density on the sphere, whose
// peaks in a function space are far too smooth to be near the mass; with ν = 0
// they overfit the data. The mass lies where ν is about the number of directions
// that the data inform, and a rough guess at that will do.
const informedDirections = 12

func (s *Scout) fullPull() float64 {
	if s.Phi.Surface() { // whose ACG is only a stand-in, and must cancel
		return float64(s.Cov.Dim())
	}
	return float64(min(s.Cov.Dim(), informedDirections))
}

// heightOf returns that of an evaluated point.
func (s *Scout) heightOf(p *space.Point) float64 {
	switch {
	case !numeric.Finite(p.Phi):
		return p.Phi
	case s.Ambient:
		return p.Phi + p.ZZ/2 + s.Flattening(nil, p.Data, informedDirections)
	}
	rr := s.RR(p)
	return p.Phi + (p.ZZ-rr)/2 + s.pull/2*math.Log(rr/p.XX)
}

// height evaluates p, and returns its height.
func (s *Scout) height(p *space.Point) float64 {
	s.Phi.Try(p)
	return s.heightOf(p)
}

// slope sets g to the leading entries of the gradient of the height at the evaluated point p.
func (s *Scout) slope(g []float64, p *space.Point) {
	s.land.Gradient(g, len(g), s.Phi, p, &s.y)
	z, x := p.Data[:len(g)], s.y.Data[:len(g)]
	if s.Ambient {
		simd.Combine(g, 1, g, 1, z)
		s.Flattening(g, p.Data, informedDirections)
		return
	}
	n := len(s.Scalars)
	simd.Mul(x, 1, s.Lambda[:len(g)], z)
	simd.Combine(g[:n], 1, g[:n], 1, z[:n])
	simd.Combine3(g[n:], 1, g[n:], s.pull/s.RR(p), z[n:], -s.pull/p.XX, x[n:])
}
