package sphmc

import (
	"math"

	"github.com/spheremc/spheremc/sphmc/internal/numeric"
	"github.com/spheremc/spheremc/sphmc/internal/space"
	"github.com/spheremc/spheremc/sphmc/internal/walk"
)

// Slice is the reprojected elliptical slice sampler, Algorithm 5. Under a
// [Gaussian] prior it is Algorithm 2. It has no step size and never rejects.
type Slice struct {
	Informed bool
}

func (k Slice) String() string { return informedName("slice", k.Informed) }

func (k Slice) plan(m *model) (plan, error) {
	return plan{name: k.String(), Kernel: walk.Kernel{Step: sliceStep, Room: m.room(k.Informed, 20)}}, nil
}

func sliceStep(c *walk.Walker) {
	c.Lift()                                         // x = r·x̄, r² ~ Gam(d/2, ½x̄ᵀC⁻¹x̄)
	level := c.Potential(&c.X) + c.Rand.ExpFloat64() // −log t, t ~ U[0, exp(−Φ(x̄))]
	w := c.Noise()                                   // w ~ N(0, C)
	shrink(c, func(cos, sin float64) bool {
		return c.Potential(c.Ellipse(cos, sin, w)) <= level
	})
}

// shrink is Algorithm 3. It proposes at random angles, from a bracket that
// closes in on the state at θ = 0, and moves to the first point on the slice.
func shrink(c *walk.Walker, onSlice func(cos, sin float64) bool) {
	theta := 2 * math.Pi * c.Rand.Float64()
	lo, hi := theta-2*math.Pi, theta
	for open(c, hi-lo) {
		if sin, cos := math.Sincos(theta); onSlice(cos, sin) {
			c.Move()
			return
		}
		if theta < 0 {
			lo = theta
		} else {
			hi = theta
		}
		theta = lo + (hi-lo)*c.Rand.Float64()
	}
	// The state is on its own slice, so only rounding can excuse an empty bracket.
	if !numeric.NearlyEqual(c.Y.Phi, c.X.Phi) && !c.Repeatable() {
		space.Fail("the slice shrank to the state, whose potential was %v and is now %v: the potential may not be deterministic", c.X.Phi, c.Y.Phi)
	}
}

// open reports whether a bracket still holds points other than the state.
// Beside a pole, angles far below the machine's precision still change Φ.
func open(c *walk.Walker, width float64) bool {
	return width > numeric.Epsilon || width > 1e-300 && !numeric.NearlyEqual(c.Y.Phi, c.X.Phi)
}
