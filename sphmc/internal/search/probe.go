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

// probePoints is the number of starts, and of draws, at which a probe looks.
const probePoints = 4

// Probe learns what a few points can tell of the potential: its symmetries, and
// whether it is smooth. They are the witnesses against earlier symmetries, some
// of the chains' starts, and draws from the prior.
func (s *Scout) Probe(witnesses, starts [][]float64) {
	var points []space.Point
	add := func(p *space.Point) {
		if p != nil {
			points = append(points, s.NewPoint(0))
			s.lift(p)
			points[len(points)-1].Set(p)
		}
	}
	for _, z := range slices.Concat(witnesses, starts[:min(len(starts), probePoints)]) {
		add(s.At(z))
	}
	for range probePoints {
		add(s.FromPrior())
	}
	l := s.land
	l.Symmetry, l.Smooth = s.symmetryAt(points), s.Walls == nil && (l.Differentiable || s.smoothAt(points) && !s.stepsBetween(points))
	if l.Prepare(); l.Smooth {
		l.moved, l.sketch = s.sensitiveAt(points), nil
	}
}

// symmetryAt returns the changes of sign and of order that keep the potential at all the points.
func (s *Scout) symmetryAt(points []space.Point) (g walk.Symmetry) {
	keeps := func(image func(p *space.Point)) bool {
		for i := range points {
			if image(&points[i]); !numeric.NearlyEqual(s.Phi.Try(&s.y), points[i].Phi) {
				return false
			}
		}
		return true
	}
	if g.From = len(s.Scalars); s.Walls != nil { // which no mirror image is within
		return g
	}
	// Testing an axis costs a product with the map, so a run of failures ends the tests.
	const patience, most = 32, 1024
	axis := &s.a
	for i, last := g.From, g.From; i < min(s.Dim(), last+patience, most); i++ {
		clear(axis.Data)
		axis.Data[i] = 1
		s.ApplyImages(axis, axis.Data[:i+1])
		if keeps(func(p *space.Point) { s.Combine(&s.y, 1, p, -2*p.Data[i], axis) }) {
			g.Axes, last = append(g.Axes, i), i
		}
	}
	for _, c := range s.Cones {
		hasAxis := slices.ContainsFunc(c.Index, func(i int) bool { return slices.Contains(g.Axes, i) })
		if !hasAxis && keeps(func(p *space.Point) {
			s.y.Set(p)
			walk.Flip(s.y.Data, c.Index)
			s.Refresh(&s.y, &s.prior)
		}) {
			g.Cones = append(g.Cones, c.Index)
		}
	}
	if len(g.Cones) > 0 {
		return g
	}
	g.Whole = len(g.Axes) < s.Cov.Dim() && (s.land.Symmetric || keeps(func(p *space.Point) {
		s.y.Set(p)
		s.Rescale(&s.y, -1, &s.prior, nil)
	}))
	if !g.Whole {
		// Its points are none of the prior's, with their ties, and the model need not be defined there.
		_ = space.Guard(func() { g.Blocks = s.blocksAt(points) })
	}
	return g
}

// smoothAt reports whether differences of two widths agree on a slope other than
// zero, at most of the points.
func (s *Scout) smoothAt(points []space.Point) bool {
	const narrowest, wider, tolerance = 1e-7, 4, 0.02 // a smooth slope changes far less over such widths, and rounding adds 1%
	agreed := 0
	for i := range points {
		p := &points[i]
		s.Load(&s.a, s.land.Draw(s.Rand), &s.prior)
		s.lift(&s.a)
		slope := func(h float64) float64 {
			s.Combine(&s.y, 1, p, h, &s.a)
			ahead := s.Phi.Try(&s.y)
			s.Combine(&s.y, 1, p, -h, &s.a)
			return (ahead - s.Phi.Try(&s.y)) / h
		}
		h := numeric.Spacing(narrowest, p.Phi)
		if fine, coarse := slope(h), slope(wider*h); math.Abs(fine-coarse) < tolerance*math.Abs(coarse) {
			agreed++
		}
	}
	return 2*agreed > len(points)
}

// stepsBetween reports whether the potential jumps on the way from any point to the
// next, as it does at a change point. Slopes say nothing of that, and would mislead a
// fit. It bisects towards the greater bend, which fades if the potential is smooth.
func (s *Scout) stepsBetween(points []space.Point) bool {
	const halvings, least, abrupt = 24, 0.1, 1e3 // a step is so high, and so many times the rise on either side
	for i := 1; i < len(points); i++ {
		at := func(t float64) float64 {
			s.Combine(&s.y, 1-t, &points[i-1], t, &points[i])
			return s.Phi.Try(&s.y)
		}
		from, width := 0.0, 1.0
		left, middle, right := points[i-1].Phi, at(0.5), points[i].Phi
		for range halvings {
			first, second := at(from+width/4), at(from+3*width/4)
			if width /= 2; math.Abs(left-2*first+middle) > math.Abs(middle-2*second+right) {
				middle, right = first, middle
			} else {
				from, left, middle = from+width, middle, second
			}
		}
		beside := math.Abs(left-at(from-width)) + math.Abs(at(from+2*width)-right)
		if step := math.Abs(right - left); numeric.Finite(step) && step > least+abrupt*beside {
			return true
		}
	}
	return false
}

// sensitiveAt returns the number of leading coordinates beyond which both the
// prior's variance and the potential's slope are slight.
func (s *Scout) sensitiveAt(points []space.Point) int {
	const always, slightVariance, slightSlope = 64, 1e-3, 1e-2 // coordinates, and shares of the totals
	n, fewest := s.Dim(), always+len(s.Scalars)
	g, force := make([]float64, n), make([]float64, n)
	for i := 0; i < len(points) && n > fewest; i++ {
		s.land.Gradient(g, n, s.Phi, &points[i], &s.y)
		if norm := simd.Dot(g, g); norm > 0 && numeric.Finite(norm) {
			simd.Mul(g, 1/norm/float64(len(points)), g, g)
			simd.Combine(force, 1, force, 1, g)
		}
	}
	for variance, slope := slightVariance*floats.Sum(s.Lambda), slightSlope; n > fewest; n-- {
		if variance, slope = variance-s.Lambda[n-1], slope-force[n-1]; variance < 0 || slope < 0 {
			break
		}
	}
	return n
}

// holds reports whether a random image of the evaluated point p has its potential.
func (s *Scout) holds(p *space.Point) bool {
	g := s.land.Symmetry
	if g.Trivial() {
		return true
	}
	z := slices.Clone(s.Z(p))
	g.Scramble(z, s.Rand)
	s.place(&s.y, z)
	return walk.SameUnderSymmetry(s.y.Phi, p.Phi)
}

// FoldAt returns the part of the symmetry whose mirrors a chain near z would
// find hard to cross. Folding the rest would only spoil a Gaussian's fit.
func (s *Scout) FoldAt(z []float64) (fold walk.Symmetry) {
	g, mirror := s.land.Symmetry, make([]float64, len(z))
	height := s.place(&s.a, z)
	fold.From = g.From
	for _, i := range g.Axes {
		copy(mirror, z)
		if mirror[i] = 0; s.place(&s.y, mirror) > height+Ridge {
			fold.Axes = append(fold.Axes, i)
		}
	}
	for _, cone := range g.Cones { // which a quarter turn in its leading plane takes to its mirror
		copy(mirror, z)
		for _, i := range cone {
			mirror[i] = 0
		}
		if mirror[cone[0]], mirror[cone[1]] = -z[cone[1]], z[cone[0]]; s.place(&s.y, mirror) > height+Ridge {
			fold.Cones = append(fold.Cones, cone)
		}
	}
	if g.Whole {
		copy(mirror, z)
		clear(mirror[g.From:])
		for _, i := range g.Axes {
			mirror[i] = z[i]
		}
		fold.Whole = s.land.Symmetric && len(g.Axes) == 0 || s.place(&s.y, mirror) > height+Ridge
	}
	for j, a := range g.Blocks {
		for _, b := range g.Blocks[:j] {
			copy(mirror, z)
			for r, i := range a {
				mirror[i] = (z[i] + z[b[r]]) / 2
				mirror[b[r]] = mirror[i]
			}
			if s.place(&s.y, mirror) > height+Ridge {
				return fold.Union(walk.Symmetry{Blocks: g.Blocks})
			}
		}
	}
	return fold
}
