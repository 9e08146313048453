package densityest

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/spheremc/spheremc/densityest/internal/surface"
)

// coordinateName is for messages.
func (m *Model2D) coordinateName(i int) string {
	if m.opts.Sphere {
		return [2]string{"longitude", "latitude"}[i]
	}
	return [2]string{"x", "y"}[i]
}

// prepare finds each coordinate's domain and rounding as in one dimension, and
// scatters rounded values over their cells, since exact ties would reward a comb.
func (m *Model2D) prepare() (space surface.Space, spread [2][]float64, err error) {
	space = surface.Space{Sphere: m.opts.Sphere, Domain: m.opts.Domain}
	if m.opts.Sphere {
		if space.Domain = (surface.Box{-180, 180, -90, 90}); slices.Max(m.data[0]) > 180 {
			space.Domain[0], space.Domain[1] = 0, 360
		}
	}
	automatic, rng := space.Domain == surface.Box{}, rand.New(rand.NewPCG(1, 1))
	var cells [2]float64
	for i, values := range m.data {
		lo, hi := slices.Min(values), slices.Max(values)
		if lo == hi {
			return space, spread, fmt.Errorf("densityest: every %s is %v, so the points have no density in two dimensions", m.coordinateName(i), lo)
		}
		limits := [2]float64(space.Domain[2*i:])
		if automatic {
			limits = naturalLimits(lo, hi)
		} else if m.opts.Sphere && i == 0 {
			limits = [2]float64{math.Inf(-1), math.Inf(1)}
		}
		s := newSample(tally(values, nil, false), limits, Options{})
		if automatic {
			limits = chooseDomain(s, limits)
			if err := checkDomain(limits); err != nil {
				return space, spread, fmt.Errorf("%w; it was chosen to fit %s", err, m.coordinateName(i))
			}
			copy(space.Domain[2*i:], limits[:])
		}
		m.units[i] = max(s.quantile(0.75)-s.quantile(0.25), (hi-lo)*1e-9)
		spread[i], cells[i] = scatterOverCells(values, s, limits, rng), s.rounding
		m.describeCoordinate(i, s)
	}
	if !m.opts.Sphere && 1-math.Abs(stat.Correlation(m.data[0], m.data[1], nil)) < 1e-12 {
		return space, spread, errors.New("densityest: the points lie on one line, so they have no density in two dimensions")
	}
	m.findRepeats(cells)
	return space, spread, nil
}

func scatterOverCells(values []float64, s *sample, limits [2]float64, rng *rand.Rand) []float64 {
	values = slices.Clone(values)
	for k := 0; k < len(values) && s.rounding > 0; k++ {
		i, _ := slices.BinarySearchFunc(s.cells, values[k], func(c cell, y float64) int { return cmp.Compare(c.hi, y) })
		c := s.cells[min(i, len(s.cells)-1)]
		values[k] = max(limits[0], min(limits[1], c.lo+rng.Float64()*(c.hi-c.lo)))
	}
	return values
}

func (m *Model2D) describeCoordinate(i int, s *sample) {
	name := m.coordinateName(i)
	if s.rounding > 0 {
		m.notes = append(m.notes, fmt.Sprintf("values of %s are tied, so they are taken as rounded, and scattered over cells typically %v wide", name, tidy(s.rounding, s.rounding/200)))
	}
	if s.distinct <= 3 {
		m.warnings = append(m.warnings, fmt.Sprintf("%s takes only %d values, which is too few to show the shape of a density", name, s.distinct))
	}
	if len(s.atoms) > 0 {
		m.warnings = append(m.warnings, fmt.Sprintf("%s is exactly %v at %.0f of the %.0f points, and no density describes that; "+
			"if it is a code for missing values or a limit of detection, leave them out", name, s.atoms[0].value, s.atoms[0].count, s.n))
	}
}

// findRepeats warns of a point that is far more common than any within two cells of it.
func (m *Model2D) findRepeats(cells [2]float64) {
	const fewest, leastShare, prominence = 10, 0.01, 8
	counts := map[[2]float64]int{}
	var top [2]float64
	for k, x := range m.data[0] {
		p := [2]float64{x, m.data[1][k]}
		if counts[p]++; counts[p] > counts[top] {
			top = p
		}
	}
	beside := 0
	for p, count := range counts {
		if p != top && math.Abs(p[0]-top[0]) <= 2*cells[0] && math.Abs(p[1]-top[1]) <= 2*cells[1] {
			beside = max(beside, count)
		}
	}
	if n := len(m.data[0]); counts[top] >= max(fewest, int(leastShare*float64(n)), prominence*beside) {
		m.warnings = append(m.warnings, fmt.Sprintf("%d of the %d points are exactly (%v, %v), and no density describes such a point mass", counts[top], n, top[0], top[1]))
	}
}
