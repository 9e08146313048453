package walk

import (
	"math"

	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/sphmc/internal/space"
)

// swift is a trajectory in the component's standard coordinates, under its cheap
// force. Only its end gets exact images.
type swift struct {
	course
	xi []float64
}

func (t *swift) Launch(x, v *space.Point) {
	t.broken = false
	copy(t.v.Data, t.w.Z(v))
	t.w.Standardise(t.xi, x, t.w.component.ref)
}

func (t *swift) Rotate(h float64) {
	sin, cos := math.Sincos(h)
	simd.Rotate(t.xi, t.w.Z(&t.v), cos, sin)
}

func (t *swift) Kick(h float64, y *space.Point) {
	if w := t.w; !t.broken {
		m := w.Phi.Force(w.force, w.component.force(), w.Beta, t.xi, y)
		v := t.v.Data[:m]
		simd.Combine(v, 1, v, -h, w.force[:m])
		t.broken = !(simd.Dot(v, v) < 1e30) // or too large for single precision
	}
}

func (t *swift) Land(y *space.Point) {
	if w := t.w; !t.broken {
		w.Settle(y, t.xi, w.component.ref)
		w.evaluateEnd(y)
	}
}

func (t *swift) Energy(x *space.Point) float64 {
	v := t.w.Z(&t.v)
	return t.w.Beta*x.Phi + (x.ZZ+simd.Dot(v, v))/2
}
