package sphmc

import "math"

// An informed kernel's warm-up falls into windows that end at these
// percentages of it. Before the first end the chain finds the bulk with a
// plain kernel, each later end fits a reference to the window's states, and
// after the last only the step size changes.
var windowEnds = []int{10, 15, 22, 32, 50, 85}

// minInformedWarmup is the shortest warm-up in which a reference is fitted.
const minInformedWarmup = 200

func (c *chain) windowEnd(i int) int { return c.warmup * windowEnds[i] / 100 }

// adapt learns from the warm-up step just taken.
func (c *chain) adapt() {
	if !c.plain {
		c.tuner.update(c.outcome.acceptance / c.acceptanceCeiling())
	}
	done := c.steps + 1
	if c.plan.informed && c.warmup >= minInformedWarmup {
		c.learn(done)
	}
	if done == c.warmup {
		c.tuner.freeze()
	}
}

// acceptanceCeiling is the acceptance rate of an infinitely short step. It is
// below 1 if HMC drops part of the force, which no step size can make up for.
func (c *chain) acceptanceCeiling() float64 {
	if c.ref.forced == c.dim() {
		return 1
	}
	// The energy error is then normal, with variance v and mean v/2.
	v := 2 * (1 - math.Cos(trajectoryTime)) * negligibleForce
	return math.Erfc(math.Sqrt(v / 8))
}

func (c *chain) learn(done int) {
	i := 0
	for i < len(windowEnds) && done > c.windowEnd(i) {
		i++
	}
	if i == len(windowEnds) || done <= c.windowEnd(0)/2 {
		return
	}
	c.collect()
	if done < c.windowEnd(i) {
		return
	}
	if i > 0 {
		c.fit()
	}
	next := 0
	if i+1 < len(windowEnds) {
		next = c.coordinatesToFit(c.windowEnd(i+1) - done)
	}
	c.window = newWindow(next, c.plan.gradients)
}
