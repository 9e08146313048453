package walk

import (
	"math"

	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/sphmc/internal/adapt"
	"github.com/spheremc/spheremc/sphmc/internal/space"
)

// maxFitted bounds the number of fitted coordinates. Gradients make a fit
// exact for a Gaussian posterior, so HMC can afford many more.
func (w *Walker) maxFitted() int {
	switch {
	case !w.Kernel.Informed:
		return 0
	case w.Kernel.Duration > 0:
		return min(w.Dim(), 256)
	}
	return min(w.Dim(), 20)
}

// Reference returns the Gaussian that informed steps propose from.
func (w *Walker) Reference() *space.Reference { return w.ref }

// install makes a fit the reference, and room in the points for its coordinates.
func (w *Walker) install(fit adapt.Fit) {
	w.fit, w.ref = fit, w.NewReference(fit.Mean, fit.T)
	n := w.Width + w.ref.Fitted()
	w.X.Data, w.Y.Data = w.X.Data[:n], w.Y.Data[:n]
}

// covers reports whether p is in the reference's domain. A fit to a symmetric
// target describes only the mode on its mean's side.
func (w *Walker) covers(p *space.Point) bool {
	k := w.ref.Fitted()
	if k == 0 || !w.Symmetric {
		return true
	}
	_, inner := simd.Dots(p.Data[:k], w.fit.Mean, w.Lambda[:k])
	return inner >= 0
}

func (w *Walker) evaluateIfCovered(p *space.Point) {
	if p.Phi = math.Inf(1); w.covers(p) {
		w.evaluate(p)
	}
}

// fold takes the state of a symmetric target to the side that the reference covers.
func (w *Walker) fold() {
	if !w.covers(&w.X) {
		w.X.Rescale(-1)
		w.Sign = -w.Sign
	}
}

// informed reports whether this step proposes from a fitted reference.
func (w *Walker) informed() bool { return w.ref.Fitted() > 0 && !w.plain }

// Ellipse evaluates and returns y = cos·x + sin·v, taken about the mean of the
// step's reference.
func (w *Walker) Ellipse(cos, sin float64, v *space.Point) *space.Point {
	if !w.informed() {
		return w.Propose(cos, sin, v)
	}
	w.Space.Ellipse(&w.Y, cos, &w.X, sin, v, w.ref)
	w.evaluateIfCovered(&w.Y)
	return &w.Y
}

// Potential returns the potential of an evaluated point relative to the
// step's reference.
func (w *Walker) Potential(p *space.Point) float64 {
	if !w.informed() {
		return p.Phi
	}
	return p.Phi + w.Correction(p, w.ref, w.work)
}
