package walk

import (
	"math"

	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/sphmc/internal/numeric"
	"github.com/spheremc/spheremc/sphmc/internal/space"
)

// maxBounces ends a trajectory that is caught in a corner. The way back has as
// many, so refusing both keeps the kernel exact.
const maxBounces = 1 << 20

// Billiard evaluates and returns the end of the prior's own dynamics from x, run
// for a time under π with a fresh velocity that the walls reflect (Pakman and
// Paninski 2014). Between walls the motion is a rotation, so it is exact.
func (w *Walker) Billiard(duration float64) (y *space.Point, bounces int) {
	if w.ball == nil {
		w.ball = &ball{v: w.NewPoint(0), work: numeric.Scratch(w.Mapped.Len)}
	}
	y, v := &w.Y, &w.ball.v
	y.Set(&w.X)
	simd.Normals(w.Z(v), [4]uint64{w.Rand.Uint64(), w.Rand.Uint64(), w.Rand.Uint64(), w.Rand.Uint64()})
	w.ApplyImages(v, w.Z(v))
	for ; bounces < maxBounces; bounces++ {
		// The turn is short enough that no entry which is now rising can reach a wall.
		turn := min(duration, math.Pi/2)
		i, cot := simd.FirstWall(w.Mapped.Of(y), w.Mapped.Of(v))
		sin := 1 / math.Sqrt(1+cot*cot)
		cos := 1 / math.Sqrt(1+1/(cot*cot))
		if hit := math.Atan(1 / cot); i >= 0 && hit < turn {
			turn = hit
		} else {
			i = -1
			sin, cos = math.Sincos(turn)
		}
		simd.Rotate(y.Data[:w.Width], v.Data, cos, sin)
		if duration -= turn; i >= 0 {
			w.Walls.Reflect(v, i, w.ball.work)
		} else if duration <= 0 {
			w.Refresh(y, w.component.ref)
			w.evaluate(y)
			return y, bounces
		}
	}
	w.Refresh(y, w.component.ref)
	y.Phi = math.Inf(1)
	return y, bounces
}

type ball struct {
	v    space.Point
	work []float64
}
