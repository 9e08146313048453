package search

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
	usualIterations = 36    // after which a descent goes on only while it falls fast
	maxIterations   = 300   // enough to follow a narrow, curved valley
	unpulled        = 4     // the first iterations, which turn x by up to 80°
	memory          = 6     // the pairs that L-BFGS keeps
	maxTurn         = 0.35  // radians; a longer step would leap out of small basins
	settled         = 0.1   // a fall in height that no longer matters
	settledEach     = 0.001 // and more for each coordinate
	maxStalls       = 2     // such falls in a row, as one may be a poor step
	poleSteepening  = 1e8   // of the squared slope, which falls on the way to a true peak
)

// descent is a scout's state while it descends.
type descent struct {
	pull        float64 // ν of the height
	pinned      int     // a parameter that stays where it is, or −1
	pinnedSlope float64
	known       []Peak // at which it may stop early
	bound       int    // the one that it has stopped for, or −1
	evals       int    // that quenches have taken
	steepening  float64
	secants     []secant
	metric      []float64 // a diagonal that stands for the inverse Hessian, or nil
}

// DescendFrom returns where a descent from z ends. That is no peak if it is on
// its way up a pole, which has no mass to speak of.
func (s *Scout) DescendFrom(z []float64) (p Peak, ok bool) {
	s.At(z)
	return s.descend()
}

// descend does so from the evaluated point s.a.
func (s *Scout) descend() (p Peak, ok bool) {
	s.steepening, s.bound = 1, -1
	if s.lift(&s.a); s.land.Smooth {
		s.truncate()
		s.slide()
	} else {
		s.quench()
	}
	p = Peak{Z: make([]float64, s.Dim()), Height: s.heightOf(&s.a), Hits: 1}
	s.land.Normalise(p.Z, &s.a)
	return p, !(s.steepening > poleSteepening) && numeric.Finite(s.a.Phi)
}

// slide follows the slope, on the sketch of the map if there is one. If the data
// prove too precise for that, it goes on with the map itself.
func (s *Scout) slide() {
	exactSpace, exact := s.Space, s.Phi
	restore := func() {
		if s.Phi != exact {
			exact.Evals = s.Phi.Evals
		}
		s.Space, s.Phi, s.pull = exactSpace, exact, s.fullPull()
	}
	defer restore()
	if s.land.sketch != nil {
		s.Space, s.Phi = exact.Coarse(s.land.sketch)
	}
	// Far from a peak the prior's pull could outweigh Φ's slope, and hide the peak.
	if !s.Ambient && !s.Phi.Surface() && s.Lambda[s.Dim()-1] < 1 {
		s.pull = 0
		s.quasiNewton(unpulled, 0)
		s.pull = s.fullPull()
	}
	s.quasiNewton(usualIterations, maxIterations)
	if restore(); s.land.sketch != nil {
		before := s.heightOf(&s.a)
		if s.Refresh(&s.a, &s.prior); s.height(&s.a) > before+Ridge && numeric.Finite(s.a.Phi) && s.bound < 0 {
			s.quasiNewton(usualIterations, maxIterations)
		}
	}
}

// truncate clears the coordinates of s.a that descents leave alone, if it can.
func (s *Scout) truncate() {
	if n := s.land.moved; n < s.Dim() {
		clear(s.y.Data)
		copy(s.y.Data, s.a.Data[:n])
		s.ApplyImages(&s.y, s.y.Data[:n])
		if s.Measure(&s.y, 0); numeric.Finite(s.height(&s.y)) {
			s.a, s.y = s.y, s.a
		}
	}
}

// metricAt returns the inverse of the norm of each row of the height's Hessian at z,
// from the slopes at a few points about it.
func (s *Scout) metricAt(z []float64) []float64 {
	const probes, width = 16, 1e-3 // which give each norm to a fifth; in the prior's deviations
	n := s.land.moved
	centre, g, metric := make([]float64, n), make([]float64, n), make([]float64, n)
	s.lift(s.At(z))
	s.slope(centre, &s.a)
	z = slices.Clone(s.Z(&s.a))
	for range probes {
		near := slices.Clone(z)
		for i := range n {
			near[i] += width * s.Rand.NormFloat64()
		}
		s.slope(g, s.At(near))
		for i := range n {
			metric[i] += (g[i] - centre[i]) * (g[i] - centre[i]) / (probes * width * width)
		}
	}
	for i, v := range metric {
		if metric[i] = 1 / math.Sqrt(1+v); !(metric[i] > 0) {
			return nil
		}
	}
	return metric
}

// A secant is a step and the change of the gradient over it.
type secant struct {
	s, y []float64
	sy   float64
}

// newtonStep turns the gradient v into the inverse Hessian times it (Nocedal 1980).
func newtonStep(v []float64, past []secant, metric []float64) {
	var alpha [memory]float64
	for i, p := range slices.Backward(past) {
		alpha[i] = simd.Dot(p.s, v) / p.sy
		simd.Combine(v, 1, v, -alpha[i], p.y)
	}
	if simd.Mul(v, 1, v, metric); len(past) > 0 {
		last := past[len(past)-1]
		_, yy := simd.Dots(last.y, last.y, metric)
		simd.Scale(v, last.sy/yy, v)
	}
	for i, p := range past {
		simd.Combine(v, 1, v, alpha[i]-simd.Dot(p.y, v)/p.sy, p.s)
	}
}

// quasiNewton is L-BFGS with short steps.
func (s *Scout) quasiNewton(iterations, overtime int) {
	x, v, n := &s.a, &s.b, s.land.moved
	clear(v.Data)
	if len(s.secants) == 0 || len(s.secants[0].s) != n {
		s.secants = nil
		for range memory + 1 {
			s.secants = append(s.secants, secant{s: make([]float64, n), y: make([]float64, n)})
		}
	}
	g, past, kept, stalls := make([]float64, n), s.secants, 0, 0
	var first float64
	metric := s.metric
	if len(metric) == 0 {
		metric = slices.Repeat([]float64{1}, n)
	}
	// A descent that is still far from its end gets more steps.
	for i, fall := 0, 0.0; (i < iterations || i < overtime && fall > 2*Ridge) && stalls < maxStalls; i++ {
		if s.slope(g, x); s.pinned >= 0 {
			s.pinnedSlope, g[s.pinned] = g[s.pinned], 0
		}
		if i == 0 {
			first = max(1, simd.Dot(g, g))
		}
		s.steepening = simd.Dot(g, g) / first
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
		if s.pull > 0 && s.isBound(g) {
			return
		}
		step := v.Data[:n]
		copy(step, g)
		newtonStep(step, past[:kept], metric)
		s.ApplyImages(v, step)
		s.Measure(v, 0)
		t := s.reach(x, v)
		if kept > 0 {
			t = min(t, 1)
		}
		var taken float64
		taken, fall = s.lineSearch(x, v, t, simd.Dot(g, step))
		if taken == 0 {
			return
		}
		if stalls++; fall > settled+settledEach*float64(n) {
			stalls = 0
		}
		simd.Scale(past[kept].s, -taken, step)
		copy(past[kept].y, g)
	}
}

// isBound reports whether the descent at s.a, with this slope, is plainly in the bowl of
// a known peak: the slope towards that, and the height half way, are those of a parabola.
// It overwrites s.b.
func (s *Scout) isBound(g []float64) bool {
	const (
		near, nearEach = 30, 0.1    // a rise from which a peak beside the known one would show half way
		least, most    = 0.35, 0.65 // of the fall that the slope promises, which is a half in a parabola
	)
	limit := s.heightOf(&s.a) - near - nearEach*float64(len(g))
	if !slices.ContainsFunc(s.known, func(p Peak) bool { return p.Hits > 1 && p.Height > limit }) {
		return false
	}
	z, way := s.Z(&s.a), s.Z(&s.b)
	s.land.Normalise(way, &s.a)
	for _, i := range s.land.nearest(s.known, way) {
		p := s.known[i]
		copy(way, p.Z)
		if s.land.Symmetry.Align(way, z, s.Lambda); !s.Ambient {
			x, y := z[len(s.Scalars):], way[len(s.Scalars):]
			simd.Scale(y, math.Sqrt(simd.Dot(x, x)/simd.Dot(y, y)), y)
		}
		simd.Combine(way, 1, z, -1, way)
		clear(way[len(g):])
		rise := s.heightOf(&s.a) - p.Height
		if share := rise / simd.Dot(g, way[:len(g)]); p.Hits == 1 || p.Height < limit || !(least < share && share < most) {
			continue
		}
		s.ApplyImages(&s.b, way[:len(g)])
		if s.Combine(&s.y, 1, &s.a, -0.5, &s.b); math.Abs(s.height(&s.y)-p.Height-rise/4) < 2*Ridge {
			s.bound = i
			return true
		}
	}
	clear(way)
	return false
}

// reach returns the multiple of v that turns x by maxTurn, in z or in x, or
// that moves the parameters by twice that many of their priors' deviations.
func (s *Scout) reach(x, v *space.Point) float64 {
	zz, xx, scalars := s.RR(x), x.XX, v.Data[:len(s.Scalars)]
	if s.Ambient {
		zz, xx = float64(s.Dim()), floats.Sum(s.Lambda)
	}
	return maxTurn * math.Sqrt(min(zz/v.ZZ, xx/v.XX, 4/simd.Dot(scalars, scalars)))
}

// lineSearch moves x to x − t·v or short of it, where the height has fallen by
// a fair share of what the slope promises. It returns the step, or 0, and the fall.
func (s *Scout) lineSearch(x, v *space.Point, t, slope float64) (taken, fall float64) {
	height := s.heightOf(x)
	const rounding = 1e-12
	const tries, fairShare, least, most = 12, 1e-4, 0.1, 0.5 // as in Nocedal and Wright, Section 3.5
	for i := 0; i < tries && slope > 0 && numeric.Finite(t); i++ {
		s.Combine(&s.y, 1, x, -t, v)
		if fall = height - s.height(&s.y); fall >= fairShare*t*slope-rounding {
			s.a, s.y = s.y, s.a
			return t, fall
		}
		t *= max(least, min(most, t*slope/(2*(t*slope-fall)))) // the least of a parabola
	}
	return 0, 0
}

// quench descends a potential that has no slope to follow, by slice steps at a
// temperature so low that they almost never climb.
func (s *Scout) quench() {
	const (
		beta                    = 50    // so that a step climbs by a fiftieth of a nat
		patience, perCoordinate = 50, 8 // steps without progress, and at most in all
		progress                = Ridge / 2.0
	)
	w := walk.New(s.land.Target, s.land.Plain, s.Phi, s.land.Seed, int(s.Rand.Uint32()>>1)|1<<30)
	w.Beta = beta
	w.Adopt(s.Z(&s.a))
	for level, since := w.X.Phi, 0; w.Steps < 2*patience+perCoordinate*min(s.Dim(), MaxDifferences) && w.Steps < since+patience; w.Steps++ {
		if w.Step(); w.X.Phi < level-progress {
			level, since = w.X.Phi, w.Steps
		}
		w.Tune()
		s.evals += w.Phi.Evals
	}
	s.a.Set(&w.X)
	w.Release()
}
