package space

import (
	"math"
	"math/rand/v2"

	"github.com/spheremc/spheremc/internal/special"
)

// A Cone is a set of an ambient space's coordinates whose length Φ ignores, as it
// does that of each sphere's among several.
//
// Its radius is independent of all else, and so may have any law. In few dimensions
// the prior's reaches the tip, where a concentrated direction is too narrow for any
// trajectory. So the potential gives r² the law of (d/k)·χ²(k), for k ≥ [leastFreedom].
type Cone struct {
	Index   []int // of z, increasing
	Surface bool  // the direction's prior is not the Gaussian's projection
}

// leastFreedom keeps a radius within about 18% of its mean. A thinner shell would
// slow a direction that the data leave free.
const leastFreedom = 16

// AddCone declares one, of the entries from ≤ i < to of an x whose covariance is diagonal.
func (s *Space) AddCone(from, to int, surface bool) {
	x, z, c := make([]float64, s.Cov.Dim()), make([]float64, s.Cov.Dim()), Cone{Surface: surface}
	for i := from; i < to; i++ {
		x[i] = 1
	}
	s.Cov.root.MulTransVec(z, x)
	for i, v := range z {
		if v != 0 {
			c.Index = append(c.Index, len(s.Scalars)+i)
		}
	}
	s.Cones = append(s.Cones, c)
}

func (c Cone) freedom() (d, k float64) {
	return float64(len(c.Index)), float64(max(len(c.Index), leastFreedom))
}

// norms returns the cone's share of ‖z‖² and of ‖x‖².
func (c Cone) norms(z, lambda []float64) (rr, xx float64) {
	for _, i := range c.Index {
		rr += z[i] * z[i]
		xx += lambda[i] * z[i] * z[i]
	}
	return rr, xx
}

// narrowing returns the potential that gives r² its law, and its derivative in r².
func (c Cone) narrowing(rr float64) (value, slope float64) {
	d, k := c.freedom()
	t := math.Log(rr / 2)
	return special.LogGammaDensity(d/2, t) - special.LogGammaDensity(k/2, t+math.Log(k/d)), (k - d) * (1/d - 1/rr) / 2
}

// Narrowing returns that of all cones at z, and adds its gradient to g, which may be short or nil.
func (s *Space) Narrowing(g, z []float64) (sum float64) {
	for _, c := range s.Cones {
		if len(c.Index) < leastFreedom {
			rr, _ := c.norms(z, s.Lambda)
			value, slope := c.narrowing(rr)
			sum += value
			c.add(g, z, s.Lambda, 2*slope, 0)
		}
	}
	return sum
}

// add adds (a + b·λ)·z to g on the cone.
func (c Cone) add(g, z, lambda []float64, a, b float64) {
	for _, i := range c.Index {
		if i < len(g) {
			g[i] += (a + b*lambda[i]) * z[i]
		}
	}
}

// Flattening returns what turns each cone's share of Φ + ½‖z‖² into (ν/2)·log(xᵀC⁻¹x)
// of its direction, which no radius changes, for ν up to most. It adds the gradient to g.
func (s *Space) Flattening(g, z []float64, most int) (sum float64) {
	for _, c := range s.Cones {
		nu := float64(min(len(c.Index), most))
		if c.Surface { // whose ACG is only a stand-in, and must cancel
			nu = float64(len(c.Index))
		}
		rr, xx := c.norms(z, s.Lambda)
		value, slope := c.narrowing(rr)
		sum += nu/2*math.Log(rr/xx) - rr/2 - value
		c.add(g, z, s.Lambda, nu/rr-1-2*slope, -nu/xx)
	}
	return sum
}

// Lift gives each cone of z a radius from its law or, without a generator, the typical
// one. It returns the change of the potential.
func (s *Space) Lift(z []float64, rng *rand.Rand) float64 {
	before := s.Narrowing(nil, z)
	for _, c := range s.Cones {
		rr, _ := c.norms(z, s.Lambda)
		d, k := c.freedom()
		if rng != nil {
			d *= ChiSquared(rng, int(k)) / k
		}
		for factor, j := math.Sqrt(d/rr), 0; j < len(c.Index); j++ {
			z[c.Index[j]] *= factor
		}
	}
	return s.Narrowing(nil, z) - before
}

// Radial returns each set of coordinates whose length Φ ignores: the cones, or on the sphere all of x.
func (s *Space) Radial() (sets [][]int) {
	for _, c := range s.Cones {
		sets = append(sets, c.Index)
	}
	if !s.Ambient {
		sets = [][]int{make([]int, s.Cov.Dim())}
		for i := range sets[0] {
			sets[0][i] = len(s.Scalars) + i
		}
	}
	return sets
}
