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

// probe learns what a few points can tell of the potential: its symmetries, and
// whether it is smooth. Every later round audits the symmetries.
func (e *Explorer) probe() {
	d := e.desk
	d.reseed(e.stream(1))
	var points []space.Point
	add := func(z []float64) {
		p := e.NewPoint(0)
		d.place(&p, z)
		d.lift(&p)
		points = append(points, p)
	}
	for _, z := range slices.Concat(e.witnesses, e.starts[:min(len(e.starts), 4)]) {
		add(z)
	}
	for range 4 {
		if d.drawFinite(&d.a) {
			add(e.Z(&d.a))
		}
	}
	e.symmetry, e.smooth = d.symmetryAt(points), !e.Long && (e.Differentiable || d.smoothAt(points))
	if e.prepareSlopes(); e.smooth {
		e.searched, e.sketch = d.sensitiveAt(points), nil
	}
}

// refute starts afresh without a symmetry that has failed at z.
func (e *Explorer) refute(z []float64) {
	const maxRefutations = 3
	before := e.symmetry.LogOrder()
	e.witnesses = append(e.witnesses, z)
	if e.probe(); e.symmetry.LogOrder() >= before || len(e.witnesses) >= maxRefutations {
		e.symmetry = walk.Symmetry{Whole: e.Symmetric, From: len(e.Scalars)}
	}
	e.phase, e.spent, e.survey, e.recipe = searching, 0, survey{}, recipe{}
}

// symmetryAt returns the changes of sign that keep the potential at all the points.
func (d *desk) symmetryAt(points []space.Point) (g walk.Symmetry) {
	keeps := func(image func(p *space.Point)) bool {
		for i := range points {
			if image(&points[i]); !numeric.NearlyEqual(d.phi.Try(&d.y), points[i].Phi) {
				return false
			}
		}
		return true
	}
	if g.From = len(d.Scalars); d.Walls != nil { // which no mirror image is within
		return g
	}
	// Testing an axis costs a product with the map, so a run of failures ends the tests.
	const patience, most = 32, 1024
	axis := &d.a
	for i, last := g.From, g.From; i < min(d.Dim(), last+patience, most); i++ {
		clear(axis.Data)
		axis.Data[i] = 1
		d.ApplyImages(axis, axis.Data[:i+1])
		if keeps(func(p *space.Point) { d.Combine(&d.y, 1, p, -2*p.Data[i], axis) }) {
			g.Axes, last = append(g.Axes, i), i
		}
	}
	g.Whole = len(g.Axes) < d.Cov.Dim() && (d.e.Symmetric || keeps(func(p *space.Point) {
		d.y.Set(p)
		d.Rescale(&d.y, -1, &d.prior, nil)
	}))
	return g
}

// smoothAt reports whether differences of two widths agree on a slope other than
// zero, at most of the points.
func (d *desk) smoothAt(points []space.Point) bool {
	agreed := 0
	for i := range points {
		p := &points[i]
		d.Load(&d.a, d.e.Draw(d.rng), &d.prior)
		d.lift(&d.a)
		slope := func(h float64) float64 {
			d.Combine(&d.y, 1, p, h, &d.a)
			ahead := d.phi.Try(&d.y)
			d.Combine(&d.y, 1, p, -h, &d.a)
			return (ahead - d.phi.Try(&d.y)) / h
		}
		h := numeric.Spacing(1e-7, p.Phi)
		if fine, coarse := slope(h), slope(4*h); math.Abs(fine-coarse) < 0.02*math.Abs(coarse) {
			agreed++
		}
	}
	return 2*agreed > len(points)
}

// sensitiveAt returns the number of leading coordinates beyond which both the
// prior's variance and the potential's slope are slight.
func (d *desk) sensitiveAt(points []space.Point) int {
	n, fewest := d.Dim(), 64+len(d.Scalars)
	g, force := make([]float64, n), make([]float64, n)
	for i := 0; i < len(points) && n > fewest; i++ {
		d.e.gradient(g, n, d.phi, &points[i], &d.y)
		if norm := simd.Dot(g, g); norm > 0 && numeric.Finite(norm) {
			simd.Mul(g, 1/norm/float64(len(points)), g, g)
			simd.Combine(force, 1, force, 1, g)
		}
	}
	for variance, slope := 1e-3*floats.Sum(d.Lambda), 1e-2; n > fewest; n-- {
		if variance, slope = variance-d.Lambda[n-1], slope-force[n-1]; variance < 0 || slope < 0 {
			break
		}
	}
	return n
}

// holds reports whether a random image of the evaluated point p has its potential.
func (d *desk) holds(g walk.Symmetry, p *space.Point) bool {
	if g.Trivial() {
		return true
	}
	z := slices.Clone(d.Z(p))
	g.Scramble(z, d.rng)
	d.place(&d.y, z)
	return walk.SameUnderSymmetry(d.y.Phi, p.Phi)
}

// foldAt returns the part of the symmetry whose mirrors a chain near z would
// find hard to cross. Folding the rest would only spoil a Gaussian's fit.
func (d *desk) foldAt(z []float64) (fold walk.Symmetry) {
	g, mirror := d.e.symmetry, make([]float64, len(z))
	height := d.place(&d.a, z)
	fold.From = g.From
	for _, i := range g.Axes {
		copy(mirror, z)
		if mirror[i] = 0; d.place(&d.y, mirror) > height+ridge {
			fold.Axes = append(fold.Axes, i)
		}
	}
	if g.Whole {
		copy(mirror, z)
		clear(mirror[g.From:])
		for _, i := range g.Axes {
			mirror[i] = z[i]
		}
		fold.Whole = d.e.Symmetric && len(g.Axes) == 0 || d.place(&d.y, mirror) > height+ridge
	}
	return fold
}

// anchor returns z without the axes of the symmetry.
func (e *Explorer) anchor(z []float64) []float64 {
	z = slices.Clone(z)
	for _, i := range e.symmetry.Axes {
		if i < len(z) {
			z[i] = 0
		}
	}
	return z
}

// LacksGradient reports whether the potential seems to have one that was not given.
func (e *Explorer) LacksGradient() bool { return e.smooth && !e.Differentiable }
