package line

import (
	"math"
	"sort"

	"github.com/spheremc/spheremc/densityest/internal/rounding"
)

// Count returns the effective numbers of the data in [a, b] and in all. Of the rounded
// values whose cells its ends cut, it counts as many as bring it nearest to the expected share.
func (m *Model) Count(a, b, expected float64) (inside, n float64) {
	period := m.Domain[1] - m.Domain[0]
	if m.Periodic && math.IsInf(a-b, 0) {
		a, b = max(a, m.Domain[0]), min(b, m.Domain[1])
	} else if m.Periodic && a > b {
		b += period * math.Ceil((a-b)/period)
	}
	var whole, touched rounding.Cell
	for _, c := range m.Sample.Cells {
		slack := (c.Hi - c.Lo) / 100 // an end that is meant for a cell's edge may just miss it
		lo, hi := c.Lo+slack, c.Hi-slack
		if m.Periodic {
			shift := period * math.Ceil((a-hi)/period)
			lo, hi = lo+shift, hi+shift
		}
		if a <= lo && hi <= b {
			whole.Add(c, 1)
		}
		if a <= hi && lo <= b {
			touched.Add(c, 1)
		}
	}
	n, clump := m.Sample.N, 1.0
	if touched.Count > 0 {
		clump = max(1, touched.Squares/touched.Count)
	}
	return min(n, max(whole.Count, min(touched.Count, expected*n))) / clump, n / clump
}

// Uncut returns [a, b] with the whole cell of an end that is a rounded value, and
// the share of the data that this adds.
func (m *Model) Uncut(a, b float64) (whole [2]float64, left float64) {
	s, whole := m.Sample, [2]float64{a, b}
	for end, y := range whole {
		shift := 0.0
		if period := m.Domain[1] - m.Domain[0]; m.Periodic && !math.IsInf(y, 0) {
			shift = period * math.Floor((y-m.Domain[0])/period)
		}
		y -= shift
		i := sort.Search(len(s.Cells), func(i int) bool { return s.Cells[i].Hi > y })
		if i == len(s.Cells) || math.Abs(s.Cells[i].Value-y) > (s.Cells[i].Hi-s.Cells[i].Lo)/100 {
			continue
		}
		c := s.Cells[i]
		edge := [2]float64{c.Lo, c.Hi}[end]
		whole[end] = edge + shift
		if c.Lo < c.Hi {
			left += c.Count / s.N * math.Abs(edge-y) / (c.Hi - c.Lo)
		}
	}
	return whole, left
}
