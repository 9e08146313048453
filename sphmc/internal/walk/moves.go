package walk

import (
	"math"

	"github.com/spheremc/spheremc/sphmc/internal/numeric"
	"github.com/spheremc/spheremc/sphmc/internal/space"
)

// StepSize returns the step that the tuner has reached.
func (w *Walker) StepSize() float64 { return w.Tuners[w.At].Step }

// Noise returns this step's Gaussian vector, which the kernel may overwrite.
// Its covariance is the reference's, or I if the kernel is isotropic.
func (w *Walker) Noise() *space.Point {
	const steady = 0.9    // the share of the mass at which a component keeps a walker for most of a batch
	if w.Kernel.Softens { // which needs more than one
		return w.noise.Single(w.Rand.Int(), w.component.ref)
	}
	if w.component.share < steady || w.isSwift() {
		return w.noise.Single(w.Steps, w.component.ref)
	}
	return w.noise.At(w.Steps, w.component.ref)
}

// Lift redraws the radius of x from its conditional law, r² ~ Gam(d/2, ½x̄ᵀC⁻¹x̄).
// Under a Gaussian prior the chain is in the ambient space already, but for its cones.
func (w *Walker) Lift() {
	switch {
	case !w.Ambient:
		w.rescale(&w.X, math.Sqrt(space.ChiSquared(w.Rand, w.Cov.Dim())/w.RR(&w.X)))
	case len(w.Cones) > 0:
		w.liftCones()
	}
}

// liftCones is a Metropolis step, since tempering changes the radii's laws and cells depend on them.
func (w *Walker) liftCones() {
	y := &w.Y
	y.Set(&w.X)
	rise := w.Space.Lift(w.Z(y), w.Rand)
	if (1-w.Beta)*rise+w.Rand.ExpFloat64() > 0 && w.component.covers(y.Data, w.Lambda) && w.cell(w.Z(y)) == w.At {
		if w.Refresh(y, w.component.ref); !w.strays(y) {
			y.Phi += rise
			w.X, w.Y = w.Y, w.X
		}
	}
}

func (w *Walker) rescale(p *space.Point, a float64) { w.Rescale(p, a, w.component.ref, w.work) }

// Antipode evaluates and returns y = −x, with the parameters as they are.
func (w *Walker) Antipode() *space.Point {
	w.Y.Set(&w.X)
	w.rescale(&w.Y, -1)
	w.evaluate(&w.Y)
	return &w.Y
}

// auditEvery is the number of steps between audits of the user's functions.
const auditEvery = 16

func (w *Walker) evaluate(p *space.Point) { w.Phi.Evaluate(p, w.Steps%auditEvery == 0) }

// Place sets p to the user's vector x, and evaluates it.
func (w *Walker) Place(p *space.Point, x []float64) {
	w.Load(p, x, w.component.ref)
	w.evaluate(p)
}

// Propose evaluates and returns y = a·x + b·v.
func (w *Walker) Propose(a, b float64, v *space.Point) *space.Point {
	w.Combine(&w.Y, a, &w.X, b, v)
	w.evaluate(&w.Y)
	return &w.Y
}

// Repeatable reports whether the state's potential comes out as before. Beside
// a pole that takes the very same argument, which rescaling may have rounded; so
// a value that comes out twice passes too.
func (w *Walker) Repeatable() bool {
	again := w.Propose(1, 0, &w.X).Phi
	if numeric.NearlyEqual(again, w.X.Phi) {
		return true
	}
	if !numeric.Finite(again) || w.Propose(1, 0, &w.X).Phi != again {
		return false
	}
	w.X.Phi = again
	return true
}

// Tangent turns v into its part orthogonal to x.
func (w *Walker) Tangent(v *space.Point) *space.Point {
	w.Combine(v, 1, v, -w.Inner(&w.X, v)/w.X.XX, &w.X)
	return v
}

// GreatCircle evaluates and returns y = cos·x̄ + sin·v/‖v‖, for v tangent at x.
func (w *Walker) GreatCircle(cos, sin float64, v *space.Point) *space.Point {
	return w.Propose(cos/math.Sqrt(w.X.XX), sin/math.Sqrt(v.XX), v)
}

// LogSurface is log ρ (Appendix C): the target's log-density with respect to
// surface measure, up to a constant, at an evaluated point.
func (w *Walker) LogSurface(p *space.Point) float64 { return w.LogACG(p) - p.Phi }

// Metropolis moves to the proposal with probability min(1, exp(logRatio)).
func (w *Walker) Metropolis(logRatio float64) {
	w.Outcome.Acceptance = math.Exp(min(0, logRatio))
	if w.Rand.Float64() < w.Outcome.Acceptance {
		w.Move()
	}
}

// Move makes the proposal the state. Points stand for their direction, so
// this is also the projection to the sphere. A move that rests on one component is
// refused if it leaves that component's cell, where the way back would rest on another.
func (w *Walker) Move() {
	if w.Kernel.Duration > 0 && !w.plain && !w.component.covers(w.Y.Data, w.Lambda) {
		return
	}
	to := w.At
	if !w.plain {
		to = w.cell(w.Z(&w.Y))
	}
	if to == w.At && (!w.strays(&w.Y) || w.strays(&w.X)) {
		w.accept()
	} else if w.Crossed != nil {
		w.Crossed(to)
	}
}

func (w *Walker) strays(p *space.Point) bool { return w.Leash != nil && !w.Leash(p) }

func (w *Walker) accept() {
	w.Outcome.Moved = true
	w.Outcome.Jump = w.Distance(&w.X, &w.Y, w.work)
	w.X, w.Y = w.Y, w.X
	if w.Symmetric {
		w.Sign = float64(2*w.Rand.IntN(2) - 1)
	}
}
