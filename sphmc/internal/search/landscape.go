// Package search finds a posterior's symmetries and peaks. It descends from the
// user's starts and from draws of the prior, and scans each parameter's range.
// It knows nothing of how much mass a peak has.
package search

import (
	"math/rand/v2"

	"github.com/spheremc/spheremc/internal/binfile"
	"github.com/spheremc/spheremc/sphmc/internal/space"
	"github.com/spheremc/spheremc/sphmc/internal/walk"
)

// A Landscape is a posterior, with what a probe has learnt of it. Scouts share it.
type Landscape struct {
	walk.Target
	Differentiable bool
	Convex         bool                       // Φ is so in Map·x, which leaves few peaks, in large basins
	Draw           func(*rand.Rand) []float64 // from the prior, as Space.Load takes it
	Plain          walk.Kernel                // moves at any scale, and needs no fit
	Seed           uint64

	Symmetry walk.Symmetry
	Smooth   bool // there is a gradient, or differences give one
	moved    int  // the leading coordinates that descents move

	axes   space.Axes
	sketch *space.Sketch // nil if descents use the map itself
}

// MaxDifferences is the most coordinates along which differences stand in for a gradient.
const MaxDifferences = 256

// Transfer saves or loads what the probe has learnt.
func (l *Landscape) Transfer(f *binfile.Codec) {
	l.Symmetry.Transfer(f)
	f.Bool(&l.Smooth)
	f.Int(&l.moved)
}

// LacksGradient reports whether the potential seems to have one that was not given.
func (l *Landscape) LacksGradient() bool { return l.Smooth && !l.Differentiable }

// Prepare makes what gradients need, which a checkpoint does not hold. No scout may be at work.
func (l *Landscape) Prepare() {
	if l.LacksGradient() && l.axes == nil {
		l.axes = l.NewAxes(MaxDifferences)
	}
	if l.Differentiable && l.moved > 0 && l.sketch == nil {
		l.sketch = l.NewSketch(l.moved)
	}
}

// Gradient sets g to ∂Φ/∂z at the evaluated point p, using y as scratch. Without
// the user's gradient it takes differences, on the leading k coordinates.
func (l *Landscape) Gradient(g []float64, k int, phi *space.Potential, p, y *space.Point) {
	if l.Differentiable {
		phi.Differentiate(g, p)
	} else {
		phi.Differences(g, p, y, l.axes[:min(k, len(l.axes))])
	}
}
