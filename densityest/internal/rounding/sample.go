// Package rounding finds how data were rounded or heaped, and gives each value
// the cell in which it is known to lie. It also chooses a domain for them.
package rounding

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// A Cell holds data that are known only to lie from lo to hi. Data that are not
// rounded have lo = hi.
type Cell struct {
	Value, Lo, Hi  float64
	Count, Squares float64 // Σw and Σw², where w is 1 unless the data are weighted
}

// Rows is the number of observations, or the effective number if they are weighted.
func (c Cell) Rows() float64 { return c.Count * c.Count / c.Squares }

func (c Cell) tied() bool { return c.Rows() > 1+1e-9 }

// Add takes in a share of d's data.
func (c *Cell) Add(d Cell, share float64) {
	c.Count += share * d.Count
	c.Squares += share * d.Squares
}

// A Sample is the data as the likelihood sees them.
type Sample struct {
	Cells []Cell    // in order
	below []float64 // the count before each cell, and then n
	N     float64

	Width    float64 // the usual width of a cell, or 0 if few values are tied
	Heap     float64 // the coarsest unit on whose multiples the values heap, or 0
	Atoms    []Cell  // point masses
	Distinct int
}

// Tally returns a cell for each distinct value. The weights, which may be nil,
// are counts unless they are relative.
func Tally(data, weights []float64, relative bool) []Cell {
	cells := make([]Cell, 0, len(data))
	if weights == nil {
		sorted := slices.Clone(data)
		slices.Sort(sorted)
		for _, y := range sorted {
			cells = append(cells, Cell{y, y, y, 1, 1})
		}
		return merge(cells, 0)
	}
	largest := slices.Max(weights)
	for i, y := range data {
		c := Cell{y, y, y, weights[i], weights[i]}
		if relative {
			c.Count = max(weights[i]/largest, 1e-100)
			c.Squares = c.Count * c.Count
		}
		cells = append(cells, c)
	}
	slices.SortFunc(cells, func(a, b Cell) int { return cmp.Or(cmp.Compare(a.Value, b.Value), cmp.Compare(a.Count, b.Count)) })
	if relative {
		discount(cells)
	}
	return merge(cells, 0)
}

// discount scales relative weights to add up to Kish's effective sample size,
// (Σw)²/Σw². Large weights often crowd into one part of the range, so the scale
// is that of the quarter of the data in which they are least even.
func discount(cells []Cell) {
	var total, passed, clump float64
	for _, c := range cells {
		total += c.Count
	}
	var quarters [4]Cell
	for _, c := range cells {
		quarters[min(3, int(4*(passed+c.Count/2)/total))].Add(c, 1)
		passed += c.Count
	}
	for _, q := range quarters {
		if q.Count > 0 {
			clump = max(clump, q.Squares/q.Count)
		}
	}
	for i := range cells {
		cells[i].Count /= clump
		cells[i].Squares /= clump * clump
	}
}

// merge joins, in place, neighbours whose values are within the tolerance.
func merge(cells []Cell, tolerance float64) []Cell {
	out, previous := cells[:1], cells[0].Value
	for _, c := range cells[1:] {
		if c.Value-previous <= tolerance {
			out[len(out)-1].Add(c, 1)
		} else {
			out = append(out, c)
		}
		previous = c.Value
	}
	return out
}

// NewSample finds how the tallied data are rounded, unless that is known. Cells stop
// at the limits, unless those are the ends of a period.
func NewSample(cells []Cell, limits [2]float64, known float64, periodic bool) *Sample {
	cells = merge(cells, arithmeticNoise(cells))
	s, unit := &Sample{Distinct: len(cells)}, usualGap(cells)
	if unit > 0 {
		widen(cells, unit)
	}
	s.set(cells)
	given := known
	if unit > given/50 { // cells of 2 and 3 values in turn would make a comb
		given = unit * math.Round(given/unit)
	}
	switch {
	case given > unit:
		s.set(coarsen(cells, []float64{given}, max(unit, given/1e6), math.Inf(1)))
		s.Distinct = len(s.Cells)
	case known == 0:
		if heaps := heapingUnits(cells, unit); heaps != nil {
			s.Heap = heaps[len(heaps)-1]
			s.set(coarsen(cells, heaps, unit, s.Quantile(0.75)-s.Quantile(0.25)))
		}
	}
	s.Atoms = pointMasses(cells, max(unit, given, s.Heap))

	var widths, counts []float64
	for i, c := range s.Cells {
		if c.tied() {
			widths, counts = append(widths, c.Hi-c.Lo), append(counts, c.Count)
		}
		if !periodic {
			s.Cells[i].Lo, s.Cells[i].Hi = max(c.Lo, limits[0]), min(c.Hi, limits[1])
		}
	}
	if 20*floats.Sum(counts) >= s.N {
		stat.SortWeighted(widths, counts)
		s.Width = stat.Quantile(0.5, stat.Empirical, widths, counts)
	}
	return s
}

func (s *Sample) set(cells []Cell) {
	s.Cells, s.below = cells, make([]float64, len(cells)+1)
	for i, c := range cells {
		s.below[i+1] = s.below[i] + c.Count
	}
	s.N = s.below[len(cells)]
}

// Quantile takes the data to be spread evenly over their cells.
func (s *Sample) Quantile(p float64) float64 {
	i := min(sort.SearchFloat64s(s.below[1:], p*s.N), len(s.Cells)-1)
	c := s.Cells[i]
	return c.Lo + (c.Hi-c.Lo)*max(0, min(1, (p*s.N-s.below[i])/c.Count))
}

// CountTo returns the count up to y, which is the inverse of quantile.
func (s *Sample) CountTo(y float64) float64 {
	i := sort.Search(len(s.Cells), func(i int) bool { return s.Cells[i].Hi > y })
	if i < len(s.Cells) && s.Cells[i].Lo < y {
		c := s.Cells[i]
		return s.below[i] + c.Count*(y-c.Lo)/(c.Hi-c.Lo)
	}
	return s.below[i]
}

// Groups returns a few hundred cells that show all that the sample does: runs of
// cells are joined where they hold few of the data and those are evenly spread.
func (s *Sample) Groups() (groups []Cell) {
	const parts, fewest = 4, 6
	var split func(i, j int)
	split = func(i, j int) {
		if j == i+1 {
			groups = append(groups, s.Cells[i])
			return
		}
		// Each end gets half a spacing, so that the group is no denser than its data.
		first, last, count := s.Cells[i], s.Cells[j-1], s.below[j]-s.below[i]
		half := (last.Value - first.Value) / float64(2*(j-i-1))
		g := Cell{Value: (first.Value + last.Value) / 2, Lo: first.Value - half, Hi: last.Value + half}
		even := j-i >= fewest && count <= s.N/100
		for k := 0.0; even && k < parts; k++ {
			part := s.CountTo(first.Lo+(last.Hi-first.Lo)*(k+1)/parts) - s.CountTo(first.Lo+(last.Hi-first.Lo)*k/parts)
			tolerance := min(3*math.Sqrt(count/parts), count/3)
			if count <= s.N/300 { // so that data which clump everywhere do not give a group each
				tolerance = max(tolerance, count/parts/2)
			}
			even = math.Abs(part-count/parts) < tolerance
		}
		if !even {
			middle := i + 1 + sort.Search(j-i-2, func(k int) bool { return s.Cells[i+1+k].Value > g.Value })
			split(i, middle)
			split(middle, j)
			return
		}
		if first.Lo < first.Hi || i == 0 || g.Lo < (s.Cells[i-1].Hi+first.Lo)/2 {
			g.Lo = first.Lo
		}
		if last.Lo < last.Hi || j == len(s.Cells) || g.Hi > (last.Hi+s.Cells[j].Lo)/2 {
			g.Hi = last.Hi
		}
		for _, c := range s.Cells[i:j] {
			g.Add(c, 1)
		}
		groups = append(groups, g)
	}
	split(0, len(s.Cells))
	return groups
}

// Median returns the lower one, and sorts the values.
func Median(values []float64) float64 {
	slices.Sort(values)
	return values[(len(values)-1)/2]
}

// Quantile returns one of the sorted values.
func Quantile(sorted []float64, p float64) float64 { return sorted[int(p*float64(len(sorted)-1))] }
