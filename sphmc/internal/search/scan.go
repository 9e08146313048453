package search

import (
	"math"
	"slices"

	"github.com/spheremc/spheremc/sphmc/internal/numeric"
	"github.com/spheremc/spheremc/sphmc/internal/space"
)

// A scan follows the profile of the height along one parameter, up or down. It
// finds mass so far out in that parameter's prior that no draw begins there.
type scan struct {
	parameter int
	direction float64
}

const (
	scanEnd        = 38      // prior standard deviations, where the density underflows
	scanStride     = 1.0 / 6 // of the distance from the prior's centre, once that is over one deviation
	scanIterations = 4       // at each point, which begins where the last ended
)

func (t *Task) scan(s scan) {
	if len(t.found) == 0 {
		return
	}
	best := slices.MinFunc(t.found, byHeight)
	t.lift(t.At(best.Z))
	z, last, falling := slices.Clone(t.Z(&t.a)), best.Height, false
	for {
		at := z[s.parameter]
		if at += s.direction * max(1, scanStride*math.Abs(at)); at*s.direction > scanEnd {
			return
		}
		z[s.parameter] = at
		height, slope := math.Inf(1), 0.0
		// A model need not be defined at values that its prior all but excludes.
		if space.Guard(func() { height, slope = t.profile(z, s.parameter) }) != nil || !numeric.Finite(height) {
			return
		}
		was := falling
		if falling, last = height < last || slope*s.direction < 0, height; falling && !was {
			_ = space.Guard(func() { t.follow(Firm) }) // likewise
		}
	}
}

// profile descends from z with one parameter pinned, and leaves the end in z and
// in t.a. It returns the height there, and its slope in that parameter.
func (t *Task) profile(z []float64, parameter int) (height, slope float64) {
	if height = t.place(&t.a, z); !t.land.Smooth || !numeric.Finite(height) || t.Phi.Evals > t.budget/len(t.scans) {
		return height, 0
	}
	t.pinned = parameter
	defer func() { t.pinned = -1 }()
	t.quasiNewton(scanIterations, scanIterations)
	copy(z, t.Z(&t.a))
	return t.heightOf(&t.a), t.pinnedSlope
}
