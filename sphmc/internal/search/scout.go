package search

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/sphmc/internal/numeric"
	"github.com/spheremc/spheremc/sphmc/internal/space"
)

// A Scout has the scratch space to examine single points of a landscape.
type Scout struct {
	*space.Space
	Phi  *space.Potential
	Rand *rand.Rand

	land    *Landscape
	prior   space.Reference
	a, b, y space.Point
	descent
}

// NewScout returns one that has yet to be seeded.
func (l *Landscape) NewScout(phi *space.Potential) *Scout {
	s := &Scout{Space: l.Space, land: l, Phi: phi, a: l.NewPoint(0), b: l.NewPoint(0), y: l.NewPoint(0)}
	s.pull, s.pinned = s.fullPull(), -1
	return s
}

// Reseed gives the scout the random numbers of one step of a stream.
func (s *Scout) Reseed(stream, step int) {
	source := space.Generator(s.land.Seed, space.DeskStream, stream, step)
	s.Rand = rand.New(&source)
}

// place sets p to z, and returns its height.
func (s *Scout) place(p *space.Point, z []float64) float64 {
	copy(s.Z(p), z)
	s.Refresh(p, &s.prior)
	return s.height(p)
}

// At returns z as an evaluated point, which the scout's next task overwrites.
func (s *Scout) At(z []float64) *space.Point {
	s.place(&s.a, z)
	return &s.a
}

// FromPrior returns such a point that is drawn from the prior and has a finite
// potential, or nil if a few tries find none.
func (s *Scout) FromPrior() *space.Point {
	const tries = 8
	for range tries {
		if s.Load(&s.a, s.land.Draw(s.Rand), &s.prior); numeric.Finite(s.height(&s.a)) {
			return &s.a
		}
	}
	return nil
}

// lift gives p the typical radius.
func (s *Scout) lift(p *space.Point) {
	if !s.Ambient {
		s.Rescale(p, math.Sqrt(float64(s.Cov.Dim())/s.RR(p)), &s.prior, nil)
	} else if len(s.Cones) > 0 {
		p.Phi += s.Lift(s.Z(p), nil)
		s.Refresh(p, &s.prior)
	}
}

// Normalise sets z to that of p, scaled as a peak's is.
func (l *Landscape) Normalise(z []float64, p *space.Point) {
	if copy(z, l.Z(p)); !l.Ambient {
		x := z[len(l.Scalars):]
		simd.Scale(x, l.Unit(p), x)
	}
	l.Lift(z, nil)
}

// Level reports whether Φ has no ridge on the straight path between two evaluated points.
func (s *Scout) Level(x, y *space.Point) bool {
	copy(s.b.Data, y.Data)
	s.Rescale(&s.b, s.Unit(y)/s.Unit(x), &s.prior, nil)
	return !slices.ContainsFunc([]float64{0.5, 0.25, 0.75, 0.125, 0.375, 0.625, 0.875}, func(t float64) bool {
		simd.Combine(s.y.Data, 1-t, x.Data[:s.Width], t, s.b.Data)
		s.Measure(&s.y, 0)
		return s.Phi.Try(&s.y) > max(x.Phi, y.Phi)+2*Ridge
	})
}
