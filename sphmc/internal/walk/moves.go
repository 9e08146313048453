package walk

import (
	"math"

	"github.com/spheremc/spheremc/sphmc/internal/space"
)

// StepSize returns the step that the tuner has reached.
func (w *Walker) StepSize() float64 { return w.Tuner.Step }

// Noise returns this step's Gaussian vector, which the kernel may overwrite.
// Its covariance is the reference's, or I if the kernel is isotropic.
func (w *Walker) Noise() *space.Point { return w.noise.At(w.Steps, w.ref) }

// Lift redraws the radius of x from its conditional law, r² ~ Gam(d/2, ½x̄ᵀC⁻¹x̄).
// Under a Gaussian prior the chain is in the ambient space already.
func (w *Walker) Lift() {
	if !w.Ambient {
		w.X.Rescale(math.Sqrt(space.ChiSquared(w.Rand, w.Dim()) / w.X.ZZ))
	}
}

// auditEvery is the number of steps between audits of the user's functions.
const auditEvery = 16

func (w *Walker) evaluate(p *space.Point) { w.Phi.Evaluate(p, w.Steps%auditEvery == 0) }

// Place sets p to the user's vector x, and evaluates it.
func (w *Walker) Place(p *space.Point, x []float64) {
	w.Load(p, x, w.ref)
	w.evaluate(p)
}

// Propose evaluates and returns y = a·x + b·v.
func (w *Walker) Propose(a, b float64, v *space.Point) *space.Point {
	w.Combine(&w.Y, a, &w.X, b, v)
	w.evaluate(&w.Y)
	return &w.Y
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
// this is also the projection to the sphere.
func (w *Walker) Move() {
	w.Outcome.Moved = true
	w.Outcome.Jump = w.Distance(&w.X, &w.Y, w.work)
	w.X, w.Y = w.Y, w.X
	if w.Symmetric {
		w.Sign = float64(2*w.Rand.IntN(2) - 1)
	}
}
