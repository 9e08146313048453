package sphmc

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/spheremc/spheremc/internal/simd"
)

// state is all that a chain's future depends on. A checkpoint holds exactly this.
type state struct {
	steps  int // taken so far, warm-up included
	pcg    rand.PCG
	x      point
	sign   float64 // the reported state is sign·x
	tuner  tuner
	ref    reference
	window window
	record record
}

// A chain is a state, with the scratch space and the moves that kernels need.
type chain struct {
	*model
	state
	plan   plan
	seed   uint64
	index  int
	warmup int

	rng         *rand.Rand
	terms       []term
	block       noiseBlock
	y           point // the proposal
	work, force []float64
	hmc         *[2]trajectory
	lifted      *liftedTarget
	observer    observer

	plain   bool // this step is a plain slice step
	outcome outcome
}

// outcome is what one step did.
type outcome struct {
	evals           int
	acceptance      float64 // the probability, which the tuner sees
	moved, diverged bool
	jump            float64
}

func newChain(m *model, p plan, s Settings, index int) *chain {
	c := &chain{model: m, plan: p, seed: s.Seed, index: index, warmup: s.Warmup}
	key := streamKey(s.Seed, scalarStream, index, 0)
	c.pcg.Seed(key[0], key[1])
	c.rng = rand.New(&c.pcg)
	c.terms = m.newTerms()
	c.x, c.y = c.newPoint(), c.newPoint()
	c.work, c.force = scratch(m.dim()), scratch(m.dim())
	c.sign = 1
	c.block.number = -1
	c.tuner = tuner{tuning: p.tuning, step: p.tuning.first}
	c.ref.forced = m.dim()
	return c
}

// step takes the chain's next step, of warm-up or of sampling.
func (c *chain) step() {
	c.outcome = outcome{}
	c.plain = c.plainAt(c.steps)
	if c.plain {
		sliceStep(c)
	} else {
		c.fold()
		c.plan.step(c)
	}
	if c.x.drift*c.x.drift > maxDrift*maxDrift*c.x.xx {
		c.refresh(&c.x)
	}
	if c.steps < c.warmup {
		c.adapt()
	} else {
		c.observe()
	}
	c.steps++
}

// plainEvery is the number of steps between an informed kernel's plain steps.
const plainEvery = 8

// plainAt reports whether a step is left to the plain slice sampler, which
// moves at any scale. It frees an informed chain from where the fit is poor,
// and it takes HMC to the bulk: from far away, a trajectory would gain the
// energy to jump into minor modes.
func (c *chain) plainAt(step int) bool {
	return c.plan.informed && step%plainEvery == plainEvery-1 || c.plan.gradients && step < c.windowEnd(1)
}

func (c *chain) stepSize() float64 { return c.tuner.step }

// lift redraws the radius of x from its conditional law, r² ~ Gam(d/2, ½x̄ᵀC⁻¹x̄).
// Under a Gaussian prior the chain is in the ambient space already.
func (c *chain) lift() {
	if !c.ambient {
		c.x.rescale(math.Sqrt(chiSquared(c.rng, c.dim()) / c.x.zz))
	}
}

// propose evaluates and returns y = a·x + b·w.
func (c *chain) propose(a, b float64, w *point) *point {
	c.combine(&c.y, a, &c.x, b, w)
	c.evaluate(&c.y)
	return &c.y
}

// tangent turns w into its part orthogonal to x.
func (c *chain) tangent(w *point) *point {
	c.combine(w, 1, w, -c.inner(&c.x, w)/c.x.xx, &c.x)
	return w
}

// greatCircle evaluates and returns y = cos·x̄ + sin·v/‖v‖, for v tangent at x.
func (c *chain) greatCircle(cos, sin float64, v *point) *point {
	return c.propose(cos/math.Sqrt(c.x.xx), sin/math.Sqrt(v.xx), v)
}

// metropolis moves to the proposal with probability min(1, exp(logRatio)).
func (c *chain) metropolis(logRatio float64) {
	c.outcome.acceptance = math.Exp(min(0, logRatio))
	if c.rng.Float64() < c.outcome.acceptance {
		c.move()
	}
}

// move makes the proposal the state. Points stand for their direction, so
// this is also the projection to the sphere.
func (c *chain) move() {
	c.outcome.moved = true
	c.outcome.jump = c.distance(&c.x, &c.y)
	c.x, c.y = c.y, c.x
	if c.target.Symmetric {
		c.sign = float64(2*c.rng.IntN(2) - 1)
	}
}

// distance is geodesic on the sphere, and Euclidean in the ambient space.
func (c *chain) distance(p, q *point) float64 {
	if c.ambient {
		simd.Combine(c.work, 1, c.z(p), -1, c.z(q))
		_, squared := simd.Dots(c.work, c.work, c.lambda)
		return c.scale * math.Sqrt(squared)
	}
	return math.Acos(max(-1, min(1, c.inner(p, q)/math.Sqrt(p.xx*q.xx))))
}

// A failure ends a step. Steps panic with it so that they can read like the
// paper's algorithms; guard turns it back into an error.
type failure struct{ error }

func fail(format string, args ...any) { panic(failure{fmt.Errorf(format, args...)}) }

// guard runs f, and returns a failure or a panic of the user's code as an
// error that names the chain and the step.
func (c *chain) guard(f func()) (err error) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case failure:
			err = fmt.Errorf("sphmc: chain %d, step %d: %w", c.index+1, c.steps, r.error)
		default:
			err = fmt.Errorf("sphmc: chain %d, step %d: panic%s: %v", c.index+1, c.steps, panicSite(), r)
		}
	}()
	f()
	return nil
}
