package sphmc

import (
	"errors"
	"fmt"
	"math"

	"github.com/spheremc/spheremc/internal/simd"
)

// CheckGradient compares the gradients of the target and of its prior with
// central differences, along random directions at several of the target's
// starts. It returns an error that describes the first disagreement.
//
// A wrong gradient does not bias [HMC], but makes it slow.
func CheckGradient(target Target) error {
	m, err := newModel(target)
	if err != nil {
		return err
	}
	if !m.differentiable {
		return errors.New("sphmc: the target or its prior has no gradient")
	}
	c := newChain(m, plan{}, Settings{}, 0)
	var mismatch error
	err = c.guard(func() {
		const points, directions = 8, 4
		for i := 0; i < points*directions && mismatch == nil; i++ {
			if i%directions == 0 {
				c.begin()
				c.lift()
				c.differentiate(c.force, &c.x)
			}
			mismatch = c.checkSlope(c.force, c.noise())
			c.steps++
		}
	})
	return errors.Join(err, mismatch)
}

// checkSlope passes if any of a range of differences confirms g along w: the
// best width depends on the potential's curvature and rounding error.
func (c *chain) checkSlope(g []float64, w *point) error {
	slope, size := simd.Dot(g, c.z(w)), math.Sqrt(simd.Dot(g, g))
	closest := math.Inf(1)
	for h := 1e-3; h > 1e-9; h /= 10 {
		ahead := c.propose(1, h, w).phi
		difference := (ahead - c.propose(1, -h, w).phi) / (2 * h)
		if math.Abs(difference-slope) <= 1e-5*size+1e-9*(1+math.Abs(c.x.phi)) {
			return nil
		}
		if !(math.Abs(difference-slope) >= math.Abs(closest-slope)) {
			closest = difference
		}
	}
	return fmt.Errorf("sphmc: the gradient is wrong: along a random direction it gives the slope %.6g, but differences of the potential give %.6g", slope, closest)
}
