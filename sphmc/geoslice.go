package sphmc

// GeoSlice is the geodesic shrinkage slice sampler of Habeck, Hasenpflug,
// Kodgirwar and Rudolf. It has no step size. It ignores the prior's shape, so
// it slows down as the dimension grows, and is here for comparison.
type GeoSlice struct{}

func (GeoSlice) String() string { return "geoslice" }

func (k GeoSlice) plan(m *model) (plan, error) {
	return plan{name: k.String(), step: geoSliceStep, isotropic: true}, m.needSphere()
}

func geoSliceStep(c *chain) {
	level := c.logSurface(&c.x) - c.rng.ExpFloat64() // log t, t ~ U[0, ρ(x̄)]
	v := c.tangent(c.noise())                        // a uniformly random great circle through x̄
	shrink(c, func(cos, sin float64) bool {
		return c.logSurface(c.greatCircle(cos, sin, v)) >= level
	})
}
