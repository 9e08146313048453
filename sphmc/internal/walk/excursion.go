package walk

import "github.com/spheremc/spheremc/sphmc/internal/space"

// A departure is the state from which a step of several moves set out.
type departure struct {
	space.Point
	sign float64
}

// Depart begins such a step.
func (w *Walker) Depart() {
	w.home.Set(&w.X)
	w.home.sign = w.Sign
}

// Arrive ends it at the present state.
func (w *Walker) Arrive() {
	if w.Outcome.Moved {
		w.Outcome.Jump = w.Distance(&w.home.Point, &w.X, w.work)
	}
}

// Return refuses it.
func (w *Walker) Return() {
	w.X.Set(&w.home.Point)
	w.Sign, w.Outcome.Moved, w.Outcome.Jump = w.home.sign, false, 0
}

// soften learns the softening after so many steps of the warm-up: first the
// potential's mean and variance, and then how far to wear it down.
func (u *Warmup) soften(done int) {
	w, s := u.walker, &u.walker.Softening
	switch percent := 100 * done / u.Steps; {
	case done == u.Steps:
		s.Settle()
	case percent >= 96:
		s.Pause()
	case percent >= 36:
		s.Tune(w.X.Phi)
	case percent >= 22:
		s.Observe(w.X.Phi)
	}
}
