package rounding

import (
	"cmp"
	"math"
	"slices"
)

func gapsOf(cells []Cell) []float64 {
	gaps := make([]float64, len(cells)-1)
	for i := range gaps {
		gaps[i] = cells[i+1].Value - cells[i].Value
	}
	return gaps
}

// arithmeticNoise returns the distance within which values differ only as
// 0.1 + 0.2 does from 0.3. Such gaps are tiny beside the values, and a thousand
// times smaller than any other.
func arithmeticNoise(cells []Cell) (noise float64) {
	const double, single, leap, convincing = 1e-13, 1e-6, 1000, 8
	size := max(-cells[0].Value, cells[len(cells)-1].Value)
	gaps := gapsOf(cells)
	slices.Sort(gaps)
	for i := 0; i+1 < len(gaps) && gaps[i] <= single*size; i++ {
		// Wild values leave leaps too, but few of them, or with few ties below.
		others := len(gaps) - 1 - i
		if gaps[i+1] > leap*gaps[i] && (others >= convincing || gaps[i] <= double*size && gaps[i+1] < 100*gaps[len(gaps)-1] && others >= 2) && evenlyApart(gaps[i+1:]) {
			noise = gaps[i]
		}
	}
	return noise
}

// evenlyApart reports whether the least of the sorted gaps recurs, as on a lattice.
func evenlyApart(gaps []float64) bool { return gaps[max(1, len(gaps)/10)] < 1.1*gaps[0] }

// usualGap returns the unit to which the data seem rounded, or 0 if none are tied.
func usualGap(cells []Cell) float64 {
	gaps := gapsOf(cells)
	var beside []float64
	for i, c := range cells {
		if c.tied() && len(gaps) > 0 {
			beside = append(beside, min(gaps[max(i-1, 0)], gaps[min(i, len(gaps)-1)]))
		}
	}
	if len(beside) == 0 {
		return 0
	}
	// A sparse tail inflates the second, and a repeated outlier the first.
	return min(Median(beside), Median(gaps))
}

// widen gives each value the cell that rounds to it. Where values are tied their
// own gaps give its width, since rounding to significant digits, or before a
// change of scale, has no one unit. Elsewhere the usual gap does.
func widen(cells []Cell, usual float64) {
	const window = 3
	gaps := gapsOf(cells)
	// unit returns the gap among the values from i outwards, or 0 if they are no lattice.
	unit := func(i, step int) float64 {
		var near [window]float64
		found, tied := 0, 0
		for ; found < window && i+step >= 0 && i+step < len(cells); i += step {
			near[found], found = gaps[min(i, i+step)], found+1
			if cells[i].tied() {
				tied++
			}
		}
		if tied < 2 {
			return 0
		}
		return Median(near[:found])
	}
	for i, gap := range gaps {
		left, right := unit(i, -1), unit(i+1, 1)
		a, b := &cells[i], &cells[i+1]
		left, right = cmp.Or(left, min(usual, cmp.Or(right, usual))), cmp.Or(right, min(usual, cmp.Or(left, usual)))
		if gap <= 1.5*max(left, right) {
			a.Hi = a.Value + gap/2
			b.Lo = a.Hi
			continue
		}
		a.Hi, b.Lo = a.Value+left/2, b.Value-right/2
	}
	first, last := &cells[0], &cells[len(cells)-1]
	first.Lo, last.Hi = 2*first.Value-first.Hi, 2*last.Value-last.Lo
}

// pointMasses returns the values that are far more common than any near them,
// which with heaps of the given unit includes the next heaps.
func pointMasses(cells []Cell, heap float64) (atoms []Cell) {
	const fewest, leastShare, prominence = 10, 0.01, 8
	var total float64
	for _, c := range cells {
		total += c.Count
	}
	for i, c := range cells {
		if c.Rows() < fewest || c.Count < leastShare*total {
			continue
		}
		beside := 0.0
		for _, step := range []int{-1, 1} {
			for j := i + step; j >= 0 && j < len(cells) && (j == i+step || math.Abs(cells[j].Value-c.Value) < 1.5*heap); j += step {
				beside = max(beside, cells[j].Count)
			}
		}
		if c.Count > prominence*beside {
			atoms = append(atoms, c)
		}
	}
	return atoms
}

// Uneven reports whether the usual cell is wider than the least gap, so that no one unit describes the rounding.
func (s *Sample) Uneven() bool { return len(s.Cells) > 1 && s.Width > 1.2*slices.Min(gapsOf(s.Cells)) }
