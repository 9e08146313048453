package densityest

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/spheremc/spheremc/densityest/internal/rounding"
	"github.com/spheremc/spheremc/densityest/internal/surface"
	"github.com/spheremc/spheremc/internal/advice"
	"github.com/spheremc/spheremc/internal/countcheck"
	"github.com/spheremc/spheremc/sphmc/diag"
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
func (m *Model2D) prepare() (data surface.Data, err error) {
	data.Space = surface.Space{Sphere: m.opts.Sphere, Domain: m.opts.Domain}
	if m.opts.Sphere {
		if data.Domain = (surface.Box{-180, 180, -90, 90}); slices.Max(m.data[0]) > 180 {
			data.Domain[0], data.Domain[1] = 0, 360
		}
	}
	automatic, rng := data.Domain == surface.Box{}, rand.New(rand.NewPCG(1, 1))
	var cells [2]float64
	for i, values := range m.data {
		lo, hi := slices.Min(values), slices.Max(values)
		if lo == hi {
			return data, fmt.Errorf("densityest: every %s is %v, so the points have no density in two dimensions", m.coordinateName(i), lo)
		}
		limits := [2]float64(data.Domain[2*i:])
		if automatic {
			limits = rounding.NaturalLimits(lo, hi)
		} else if m.opts.Sphere && i == 0 {
			limits = [2]float64{math.Inf(-1), math.Inf(1)}
		}
		s := rounding.NewSample(rounding.Tally(values, nil, false), limits, 0, false)
		if automatic {
			limits = rounding.ChooseDomain(s, limits)
			if err := checkDomain(limits); err != nil {
				return data, fmt.Errorf("%w; it was chosen to fit %s", err, m.coordinateName(i))
			}
			copy(data.Domain[2*i:], limits[:])
		}
		data.Units[i] = max(s.Quantile(0.75)-s.Quantile(0.25), (hi-lo)*1e-9)
		data.Values[i], cells[i] = scatterOverCells(values, s, limits, rng), s.Width
		m.describeCoordinate(i, s)
	}
	if !m.opts.Sphere && 1-math.Abs(stat.Correlation(m.data[0], m.data[1], nil)) < 1e-12 {
		return data, errors.New("densityest: the points lie on one line, so they have no density in two dimensions")
	}
	m.findRepeats(cells)
	return data, nil
}

func scatterOverCells(values []float64, s *rounding.Sample, limits [2]float64, rng *rand.Rand) []float64 {
	values = slices.Clone(values)
	for k := 0; k < len(values) && s.Width > 0; k++ {
		i, _ := slices.BinarySearchFunc(s.Cells, values[k], func(c rounding.Cell, y float64) int { return cmp.Compare(c.Hi, y) })
		c := s.Cells[min(i, len(s.Cells)-1)]
		values[k] = max(limits[0], min(limits[1], c.Lo+rng.Float64()*(c.Hi-c.Lo)))
	}
	return values
}

func (m *Model2D) describeCoordinate(i int, s *rounding.Sample) {
	name := m.coordinateName(i)
	if s.Width > 0 {
		m.notes = append(m.notes, fmt.Sprintf("values of %s are tied, so they are taken as rounded, and scattered over cells typically %v wide", name, rounding.Tidy(s.Width, s.Width/200)))
	}
	if s.Distinct <= 3 {
		m.doubts = append(m.doubts, fewValues(name+" takes", s))
	}
	if len(s.Atoms) > 0 {
		m.doubts = append(m.doubts, diag.Doubt{
			Kind: diag.BadData, Advice: advice.To(countcheck.LeaveOut),
			Finding: fmt.Sprintf("%s is exactly %v at %.0f of the %.0f points, and no density describes that", name, s.Atoms[0].Value, s.Atoms[0].Count, s.N),
		})
	}
}

// findRepeats doubts a point that is far more common than any within two cells of it.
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
		finding := fmt.Sprintf("%d of the %d points are exactly (%v, %v), and no density describes such a point mass", counts[top], n, top[0], top[1])
		m.doubts = append(m.doubts, diag.Doubt{Kind: diag.BadData, Finding: finding})
	}
}
