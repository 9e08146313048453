package densityest

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// A cell holds data that are known only to lie from lo to hi. Data that are not
// rounded have lo = hi.
type cell struct {
	value, lo, hi  float64
	count, squares float64 // Σw and Σw², where w is 1 unless the data are weighted
}

// rows is the number of observations, or the effective number if they are weighted.
func (c cell) rows() float64 { return c.count * c.count / c.squares }

func (c cell) tied() bool { return c.rows() > 1+1e-9 }

func (c *cell) add(d cell, share float64) {
	c.count += share * d.count
	c.squares += share * d.squares
}

// A sample is the data as the likelihood sees them.
type sample struct {
	cells []cell    // in order
	below []float64 // the count before each cell, and then n
	n     float64

	rounding float64 // the usual width of a cell, or 0 if few values are tied
	heap     float64 // the coarsest unit on whose multiples the values heap, or 0
	atoms    []cell  // point masses
	distinct int
}

// tally returns a cell for each distinct value. The weights, which may be nil,
// are counts unless they are relative.
func tally(data, weights []float64, relative bool) []cell {
	cells := make([]cell, 0, len(data))
	if weights == nil {
		sorted := slices.Clone(data)
		slices.Sort(sorted)
		for _, y := range sorted {
			cells = append(cells, cell{y, y, y, 1, 1})
		}
		return merge(cells, 0)
	}
	largest := slices.Max(weights)
	for i, y := range data {
		c := cell{y, y, y, weights[i], weights[i]}
		if relative {
			c.count = max(weights[i]/largest, 1e-100)
			c.squares = c.count * c.count
		}
		cells = append(cells, c)
	}
	slices.SortFunc(cells, func(a, b cell) int { return cmp.Or(cmp.Compare(a.value, b.value), cmp.Compare(a.count, b.count)) })
	if relative {
		discount(cells)
	}
	return merge(cells, 0)
}

// discount scales relative weights to add up to Kish's effective sample size,
// (Σw)²/Σw². Large weights often crowd into one part of the range, so the scale
// is that of the quarter of the data in which they are least even.
func discount(cells []cell) {
	var total, passed, clump float64
	for _, c := range cells {
		total += c.count
	}
	var quarters [4]cell
	for _, c := range cells {
		quarters[min(3, int(4*(passed+c.count/2)/total))].add(c, 1)
		passed += c.count
	}
	for _, q := range quarters {
		if q.count > 0 {
			clump = max(clump, q.squares/q.count)
		}
	}
	for i := range cells {
		cells[i].count /= clump
		cells[i].squares /= clump * clump
	}
}

// merge joins, in place, neighbours whose values are within the tolerance.
func merge(cells []cell, tolerance float64) []cell {
	out, previous := cells[:1], cells[0].value
	for _, c := range cells[1:] {
		if c.value-previous <= tolerance {
			out[len(out)-1].add(c, 1)
		} else {
			out = append(out, c)
		}
		previous = c.value
	}
	return out
}

// newSample finds how the tallied data are rounded. Cells stop at the limits,
// unless those are the ends of a period.
func newSample(cells []cell, limits [2]float64, opts Options) *sample {
	cells = merge(cells, arithmeticNoise(cells))
	s, unit := &sample{distinct: len(cells)}, usualGap(cells)
	if unit > 0 {
		widen(cells, unit)
	}
	s.set(cells)
	given := opts.Rounding
	if unit > given/50 { // cells of 2 and 3 values in turn would make a comb
		given = unit * math.Round(given/unit)
	}
	switch {
	case given > unit:
		s.set(coarsen(cells, []float64{given}, max(unit, given/1e6), math.Inf(1)))
		s.distinct = len(s.cells)
	case opts.Rounding == 0:
		if heaps := heapingUnits(cells, unit); heaps != nil {
			s.heap = heaps[len(heaps)-1]
			s.set(coarsen(cells, heaps, unit, s.quantile(0.75)-s.quantile(0.25)))
		}
	}
	s.atoms = pointMasses(cells, max(unit, given, s.heap))

	var widths, counts []float64
	for i, c := range s.cells {
		if c.tied() {
			widths, counts = append(widths, c.hi-c.lo), append(counts, c.count)
		}
		if !opts.Periodic {
			s.cells[i].lo, s.cells[i].hi = max(c.lo, limits[0]), min(c.hi, limits[1])
		}
	}
	if 20*floats.Sum(counts) >= s.n {
		stat.SortWeighted(widths, counts)
		s.rounding = stat.Quantile(0.5, stat.Empirical, widths, counts)
	}
	return s
}

func (s *sample) set(cells []cell) {
	s.cells, s.below = cells, make([]float64, len(cells)+1)
	for i, c := range cells {
		s.below[i+1] = s.below[i] + c.count
	}
	s.n = s.below[len(cells)]
}

// quantile takes the data to be spread evenly over their cells.
func (s *sample) quantile(p float64) float64 {
	i := min(sort.SearchFloat64s(s.below[1:], p*s.n), len(s.cells)-1)
	c := s.cells[i]
	return c.lo + (c.hi-c.lo)*max(0, min(1, (p*s.n-s.below[i])/c.count))
}

// countTo returns the count up to y, which is the inverse of quantile.
func (s *sample) countTo(y float64) float64 {
	i := sort.Search(len(s.cells), func(i int) bool { return s.cells[i].hi > y })
	if i < len(s.cells) && s.cells[i].lo < y {
		c := s.cells[i]
		return s.below[i] + c.count*(y-c.lo)/(c.hi-c.lo)
	}
	return s.below[i]
}

// groups returns a few hundred cells that show all that the sample does: runs of
// cells are joined where they hold few of the data and those are evenly spread.
func (s *sample) groups() (groups []cell) {
	const parts, fewest = 4, 6
	var split func(i, j int)
	split = func(i, j int) {
		if j == i+1 {
			groups = append(groups, s.cells[i])
			return
		}
		// Each end gets half a spacing, so that the group is no denser than its data.
		first, last, count := s.cells[i], s.cells[j-1], s.below[j]-s.below[i]
		half := (last.value - first.value) / float64(2*(j-i-1))
		g := cell{value: (first.value + last.value) / 2, lo: first.value - half, hi: last.value + half}
		even := j-i >= fewest && count <= s.n/100
		for k := 0.0; even && k < parts; k++ {
			part := s.countTo(first.lo+(last.hi-first.lo)*(k+1)/parts) - s.countTo(first.lo+(last.hi-first.lo)*k/parts)
			tolerance := min(3*math.Sqrt(count/parts), count/3)
			if count <= s.n/300 { // so that data which clump everywhere do not give a group each
				tolerance = max(tolerance, count/parts/2)
			}
			even = math.Abs(part-count/parts) < tolerance
		}
		if !even {
			middle := i + 1 + sort.Search(j-i-2, func(k int) bool { return s.cells[i+1+k].value > g.value })
			split(i, middle)
			split(middle, j)
			return
		}
		if first.lo < first.hi || i == 0 || g.lo < (s.cells[i-1].hi+first.lo)/2 {
			g.lo = first.lo
		}
		if last.lo < last.hi || j == len(s.cells) || g.hi > (last.hi+s.cells[j].lo)/2 {
			g.hi = last.hi
		}
		for _, c := range s.cells[i:j] {
			g.add(c, 1)
		}
		groups = append(groups, g)
	}
	split(0, len(s.cells))
	return groups
}

// median returns the lower one, and sorts the values.
func median(values []float64) float64 {
	slices.Sort(values)
	return values[(len(values)-1)/2]
}
