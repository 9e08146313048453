package explore

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/sphmc/internal/numeric"
	"github.com/spheremc/spheremc/sphmc/internal/space"
	"github.com/spheremc/spheremc/sphmc/internal/walk"
)

const (
	usualIterations = 36
	maxIterations   = 300
	unpulled        = 4
	memory          = 6    // the pairs that L-BFGS keeps
	maxTurn         = 0.35 // radians; a longer step would leap out of small basins
	settled         = 0.1  // a fall in height that no longer matters
)

// descend takes the evaluated point d.a downhill, and returns where it ends.
// That is no peak if it is on its way up a pole, which has no mass to speak of.
func (d *desk) descend() (p peak, ok bool) {
	d.steepening = 1
	if d.lift(&d.a); d.e.smooth {
		d.truncate()
		d.slide()
	} else {
		d.quench()
	}
	return peak{z: d.keep(&d.a), height: d.heightOf(&d.a), hits: 1, candidate: unexamined}, !(d.steepening > 1e8) && numeric.Finite(d.a.Phi)
}

// slide follows the slope, on the sketch of the map if there is one. If the data
// prove too precise for that, it goes on with the map itself.
func (d *desk) slide() {
	exactSpace, exact := d.Space, d.phi
	if d.e.sketch != nil {
		d.Space, d.phi = exact.Coarse(d.e.sketch)
	}
	// Far from a peak the prior's pull could outweigh Φ's slope, and hide the peak.
	if !d.Ambient && !d.phi.Surface() && d.Lambda[d.Dim()-1] < 1 {
		d.pull = 0
		d.quasiNewton(unpulled, 0)
		d.pull = d.fullPull()
	}
	d.quasiNewton(usualIterations, maxIterations)
	if d.Space, d.phi = exactSpace, exact; d.e.sketch != nil {
		before := d.heightOf(&d.a)
		if d.Refresh(&d.a, &d.prior); d.height(&d.a) > before+ridge && numeric.Finite(d.a.Phi) {
			d.quasiNewton(usualIterations, maxIterations)
		}
	}
}

// truncate clears the coordinates of d.a that descents leave alone, if it can.
func (d *desk) truncate() {
	if n := d.e.searched; n < d.Dim() {
		clear(d.y.Data)
		copy(d.y.Data, d.a.Data[:n])
		d.ApplyImages(&d.y, d.y.Data[:n])
		if d.Measure(&d.y, 0); numeric.Finite(d.height(&d.y)) {
			d.a, d.y = d.y, d.a
		}
	}
}

// gradient sets g to ∂Φ/∂z at the evaluated point p, using y as scratch. Without
// the user's gradient it takes differences, on the leading k coordinates.
func (e *Explorer) gradient(g []float64, k int, phi *space.Potential, p, y *space.Point) {
	if e.Differentiable {
		phi.Differentiate(g, p)
	} else {
		phi.Differences(g, p, y, e.axes[:min(k, len(e.axes))])
	}
}

// A secant is a step and the change of the gradient over it.
type secant struct {
	s, y []float64
	sy   float64
}

// newtonStep turns the gradient v into the inverse Hessian times it (Nocedal 1980).
func newtonStep(v []float64, past []secant) {
	var alpha [memory]float64
	for i, p := range slices.Backward(past) {
		alpha[i] = simd.Dot(p.s, v) / p.sy
		simd.Combine(v, 1, v, -alpha[i], p.y)
	}
	if n := len(past); n > 0 {
		simd.Scale(v, past[n-1].sy/simd.Dot(past[n-1].y, past[n-1].y), v)
	}
	for i, p := range past {
		simd.Combine(v, 1, v, alpha[i]-simd.Dot(p.y, v)/p.sy, p.s)
	}
}

// quasiNewton is L-BFGS with short steps.
func (d *desk) quasiNewton(iterations, overtime int) {
	x, v, n := &d.a, &d.b, d.e.searched
	clear(v.Data)
	if len(d.secants) == 0 || len(d.secants[0].s) != n {
		d.secants = nil
		for range memory + 1 {
			d.secants = append(d.secants, secant{s: make([]float64, n), y: make([]float64, n)})
		}
	}
	g, past, kept, stalls := make([]float64, n), d.secants, 0, 0
	var first float64
	// A descent that is still far from its end gets more steps.
	for i, fall := 0, 0.0; (i < iterations || i < overtime && fall > 2*ridge) && stalls < 2*memory; i++ {
		d.slope(g, x)
		if i == 0 {
			first = max(1, simd.Dot(g, g))
		}
		d.steepening = simd.Dot(g, g) / first
		if last := &past[kept]; i > 0 {
			simd.Combine(last.y, 1, g, -1, last.y)
			if last.sy = simd.Dot(last.s, last.y); !(last.sy > 0) {
				kept = 0 // the potential is concave here
			} else if kept++; kept > memory {
				oldest := past[0]
				copy(past, past[1:])
				past[memory], kept = oldest, memory
			}
		}
		step := v.Data[:n]
		copy(step, g)
		newtonStep(step, past[:kept])
		d.ApplyImages(v, step)
		d.Measure(v, 0)
		t := d.reach(x, v)
		full := kept == 0 || t < 1
		if !full {
			t = 1
		}
		var taken float64
		taken, fall = d.lineSearch(x, v, t, simd.Dot(g, step))
		switch {
		case taken == 0:
			return
		case fall > settled*(1+float64(n)/100):
			stalls = 0
		case full && taken == t: // a plateau may lead to a peak
			stalls++
		default:
			stalls += memory
		}
		simd.Scale(past[kept].s, -taken, step)
		copy(past[kept].y, g)
	}
}

// reach returns the multiple of v that turns x by maxTurn, in z or in x, or
// that moves the parameters by twice that many of their priors' deviations.
func (d *desk) reach(x, v *space.Point) float64 {
	zz, xx, scalars := d.RR(x), x.XX, v.Data[:len(d.Scalars)]
	if d.Ambient {
		zz, xx = float64(d.Dim()), floats.Sum(d.Lambda)
	}
	return maxTurn * math.Sqrt(min(zz/v.ZZ, xx/v.XX, 4/simd.Dot(scalars, scalars)))
}

// lineSearch moves x to x − t·v or short of it, where the height has fallen by
// a fair share of what the slope promises. It returns the step, or 0, and the fall.
func (d *desk) lineSearch(x, v *space.Point, t, slope float64) (taken, fall float64) {
	height := d.heightOf(x)
	for i := 0; i < 12 && slope > 0 && numeric.Finite(t); i++ {
		d.Combine(&d.y, 1, x, -t, v)
		if fall = height - d.height(&d.y); fall >= 1e-4*t*slope-1e-12 {
			d.a, d.y = d.y, d.a
			return t, fall
		}
		t *= max(0.1, min(0.5, t*slope/(2*(t*slope-fall)))) // the least of a parabola
	}
	return 0, 0
}

// quench descends a potential that has no slope to follow, by slice steps at a
// temperature so low that they almost never climb.
func (d *desk) quench() {
	const beta, patience = 50, 50
	w := walk.New(d.e.Target, d.e.plain(), d.phi, d.e.Seed, int(d.rng.Uint32()>>1)|1<<30)
	w.Beta = beta
	w.Adopt(d.Z(&d.a))
	for level, since := w.X.Phi, 0; w.Steps < 100+8*min(d.Dim(), maxDifferences) && w.Steps < since+patience; w.Steps++ {
		if w.Step(); w.X.Phi < level-5*settled {
			level, since = w.X.Phi, w.Steps
		}
		w.Tune()
		d.evals += w.Phi.Evals
	}
	d.a.Set(&w.X)
	w.Release()
}

// descendFrom returns where a descent from z ends.
func (d *desk) descendFrom(z []float64) (p peak, ok bool) {
	d.place(&d.a, z)
	return d.descend()
}
