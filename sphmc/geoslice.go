package sphmc

import "github.com/spheremc/spheremc/sphmc/internal/walk"

// GeoSlice is the geodesic shrinkage slice sampler of Habeck, Hasenpflug,
// Kodgirwar and Rudolf. It has no step size. It ignores the prior's shape, so
// it slows down as the dimension grows, and is here for comparison.
type GeoSlice struct{}

func (GeoSlice) String() string { return "geoslice" }

func (k GeoSlice) plan(m *model) (plan, error) {
	return plan{name: k.String(), Kernel: walk.Kernel{Step: geoSliceStep, Isotropic: true}}, m.needSphere()
}

func geoSliceStep(c *walk.Walker) {
	level := c.LogSurface(&c.X) - c.Rand.ExpFloat64() // log t, t ~ U[0, ρ(x̄)]
	v := c.Tangent(c.Noise())                         // a uniformly random great circle through x̄
	shrink(c, func(cos, sin float64) bool {
		return c.LogSurface(c.GreatCircle(cos, sin, v)) >= level
	})
}
