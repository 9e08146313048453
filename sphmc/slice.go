package sphmc

import "math"

// Slice is the reprojected elliptical slice sampler, Algorithm 5. Under a
// [Gaussian] prior it is Algorithm 2. It has no step size and never rejects.
type Slice struct {
	Informed bool
}

func (k Slice) String() string { return informedName("slice", k.Informed) }

func (k Slice) plan(*model) (plan, error) {
	return plan{name: k.String(), step: sliceStep, informed: k.Informed}, nil
}

func sliceStep(c *chain) {
	c.lift()                                        // x = r·x̄, r² ~ Gam(d/2, ½x̄ᵀC⁻¹x̄)
	level := c.potential(&c.x) + c.rng.ExpFloat64() // −log t, t ~ U[0, exp(−Φ(x̄))]
	w := c.noise()                                  // w ~ N(0, C)
	shrink(c, func(cos, sin float64) bool {
		return c.potential(c.ellipse(cos, sin, w)) <= level
	})
}

// shrink is Algorithm 3. It proposes at random angles, from a bracket that
// closes in on the state at θ = 0, and moves to the first point on the slice.
func shrink(c *chain, onSlice func(cos, sin float64) bool) {
	theta := 2 * math.Pi * c.rng.Float64()
	lo, hi := theta-2*math.Pi, theta
	for hi-lo > epsilon {
		if sin, cos := math.Sincos(theta); onSlice(cos, sin) {
			c.move()
			return
		}
		if theta < 0 {
			lo = theta
		} else {
			hi = theta
		}
		theta = lo + (hi-lo)*c.rng.Float64()
	}
	// The state is on its own slice, so only rounding can excuse an empty bracket.
	if !nearlyEqual(c.y.phi, c.x.phi) {
		fail("the slice shrank to the state, whose potential was %v and is now %v: the potential may not be deterministic", c.x.phi, c.y.phi)
	}
}
