package walk

import (
	"math"

	"github.com/spheremc/spheremc/sphmc/internal/space"
)

// Reference returns the Gaussian that informed steps propose from.
func (w *Walker) Reference() *space.Reference { return w.component.ref }

func (w *Walker) evaluateIfCovered(p *space.Point) {
	if p.Phi = math.Inf(1); w.component.covers(p.Data, w.Lambda) {
		w.evaluate(p)
	}
}

// evaluateEnd evaluates the end of a trajectory. In a mixture with a group, Move
// refuses one beyond a mirror: as +Inf it would be refined at great cost, in vain.
func (w *Walker) evaluateEnd(p *space.Point) {
	if w.mixture.Group.Trivial() {
		w.evaluateIfCovered(p)
	} else {
		w.evaluate(p)
	}
}

// fold takes the state to the one of its mirror images that the component covers.
func (w *Walker) fold() {
	c := w.component
	if c.Fold.Whole && c.side(w.X.Data, w.Lambda) < 0 {
		w.rescale(&w.X, -1)
		w.Sign = -w.Sign
	}
	flipped, turned := flipToPositive(w.X.Data, c.Fold.Axes), c.Fold.faceCones(w.X.Data, c.Anchor, w.Lambda)
	if c.order.impose(w.X.Data) || flipped || turned {
		w.Refresh(&w.X, c.ref)
	}
}

// informed reports whether this step proposes from a fitted reference.
func (w *Walker) informed() bool { return w.component.ref.Fitted() > 0 && !w.plain }

// Ellipse evaluates and returns y = cos·x + sin·v, taken about the mean of the
// step's reference.
func (w *Walker) Ellipse(cos, sin float64, v *space.Point) *space.Point {
	if !w.informed() {
		return w.Propose(cos, sin, v)
	}
	w.Space.Ellipse(&w.Y, cos, &w.X, sin, v, w.component.ref)
	w.evaluateIfCovered(&w.Y)
	return &w.Y
}

// Potential returns the tempered potential of an evaluated point, relative to
// the step's reference.
func (w *Walker) Potential(p *space.Point) float64 {
	if !w.informed() {
		return w.Beta * p.Phi
	}
	return w.Beta*p.Phi + w.Correction(p, w.component.ref, w.work)
}
