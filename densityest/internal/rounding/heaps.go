package rounding

import (
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"
)

// heapingUnits returns the ever coarser units to which some of the data are rounded,
// given the finest. People favour multiples of 5 and 10, of 15 minutes and so on.
func heapingUnits(cells []Cell, unit float64) (heaps []float64) {
	if unit == 0 {
		return nil
	}
	var ties []Cell
	for _, c := range cells {
		if c.tied() {
			ties = append(ties, c)
		}
	}
	extent := cells[len(cells)-1].Value - cells[0].Value
	for {
		var candidates []float64
		for _, m := range []float64{2, 3, 4, 5, 6, 7, 10, 12, 15, 30, 60} {
			candidates = append(candidates, m*Tidy(unit, unit/1e4))
		}
		for power := math.Floor(math.Log10(unit)); math.Pow(10, power) < extent && len(candidates) < 50; power++ {
			candidates = append(candidates, math.Pow(10, power), 2.5*math.Pow(10, power), 5*math.Pow(10, power))
		}
		best, most := unit, 4.0
		if heaps != nil { // those who round at all are likely to round further
			most = 3
		}
		for _, heap := range candidates {
			if heap < 1.9*unit {
				continue
			}
			if z := heapedness(cells, ties, heap, unit); z > most {
				best, most = heap, z
			}
		}
		if best == unit {
			return heaps
		}
		unit, heaps = best, append(heaps, best)
	}
}

// heapedness measures, in standard deviations, how far the multiples of heap
// outnumber the values one unit away: all of them, or those far from 0, since it
// may be only large values that are rounded so.
func heapedness(cells, ties []Cell, heap, unit float64) float64 {
	var all, far [][5]float64
	previous := math.Inf(-1)
	var multiples []float64
	for _, c := range ties { // only one with a tie at or beside it can tell
		if y := heap * math.Round(c.Value/heap); y > previous && math.Abs(c.Value-y) < 1.25*unit {
			multiples, previous = append(multiples, y), y
		}
	}
	const enough = 500
	for i := 0; i < len(multiples); i += 1 + len(multiples)/enough {
		rows := rowsAbout(cells, multiples[i], unit)
		if all = append(all, rows); math.Abs(multiples[i]) > 2.5*heap {
			far = append(far, rows)
		}
	}
	return max(preference(all), preference(far))
}

// preference pools the rows about some multiples. It is 0 if they look like a
// feature of the density: a few point masses, peaks with shoulders, or steps.
func preference(windows [][5]float64) float64 {
	const ignored, fewest = 2, 4
	if len(windows) < fewest {
		return 0
	}
	sort.SliceStable(windows, func(i, j int) bool {
		a, b := windows[i], windows[j]
		return 2*a[2]-a[1]-a[3] > 2*b[2]-b[1]-b[3]
	})
	var sum [5]float64
	var scatter, chance float64 // of a contrast that is blind to a heap, a slope and a bend
	for _, w := range windows[ignored:] {
		floats.Add(sum[:], w[:])
		contrast := w[0] - 2*w[1] + 2*w[3] - w[4]
		scatter, chance = scatter+contrast*contrast, chance+w[0]+4*w[1]+4*w[3]+w[4]
	}
	on, beside, beyond := sum[2], (sum[1]+sum[3])/2, (sum[0]+sum[4])/2
	outnumbers := func(a, b, ratio float64) bool { return a > ratio*b+3*math.Sqrt(a+b) }
	if outnumbers(beside, beyond, 1.2) || outnumbers(max(sum[1], sum[3]), min(sum[1], sum[3]), 3) {
		return 0
	}
	beside = max(sum[1], sum[3])
	// A multiple was picked for having a tie, which accounts for one of its rows.
	on -= float64(len(windows) - ignored)
	// Without a preference the three counts are alike, and the larger side varies about half as much as one does.
	return (on - beside) / math.Sqrt((1.5*(max(0, on)+2*beside)/3+1)*max(1, scatter/(chance+1)))
}

// rowsAbout returns the rows of the commonest value from 2 units below y to 2
// above. Unless values are one unit apart on both sides of y, the data may be
// rounded to significant digits, so those beside y are at least the next values'.
func rowsAbout(cells []Cell, y, unit float64) (rows [5]float64) {
	above := func(y float64) int { return sort.Search(len(cells), func(i int) bool { return cells[i].Value > y }) }
	for k := range rows {
		at := y + float64(k-2)*unit
		for _, c := range cells[above(at-unit/4):above(at+unit/4)] {
			rows[k] = max(rows[k], c.Rows())
		}
	}
	before, after := above(y-unit/4), above(y+unit/4)
	const near = 16
	fine := func(side []Cell) bool { return len(side) > 1 && slices.Min(gapsOf(side)) < 1.25*unit }
	if fine(cells[max(0, before-near):after]) && fine(cells[before:min(len(cells), after+near)]) {
		return rows
	}
	for k, i := range [5]int{before - 2, before - 1, -1, after, after + 1} {
		if i >= 0 && i < len(cells) {
			rows[k] = max(rows[k], cells[i].Rows())
		}
	}
	return rows
}

// coarsen rounds the values to the coarsest heaping unit, so that it no longer
// matters which of them were. A value that lies between two cells is shared by
// them. Skewed data are rounded in proportion to their size, so a unit over the
// given width, which would blot out their bulk, spares the values near 0.
func coarsen(cells []Cell, heaps []float64, unit, widest float64) (coarse []Cell) {
	put := func(c Cell, y, width, share float64) {
		i := len(coarse)
		for i > 0 && coarse[i-1].Value > y-unit/4 {
			i--
		}
		if i == len(coarse) || coarse[i].Value > y+unit/4 {
			coarse = slices.Insert(coarse, i, Cell{Value: y, Lo: y - width/2, Hi: y + width/2})
		}
		coarse[i].Add(c, share)
	}
	for i, c := range cells {
		heap, finer := 0.0, unit
		for _, h := range heaps {
			if h <= widest || math.Abs(c.Value) > 1.5*h+finer/2 {
				heap, finer = h, h
			}
		}
		switch lower := heap * math.Floor(c.Value/heap); {
		case heap == 0:
			put(c, c.Value, c.Hi-c.Lo, 1)
		case math.Abs(c.Value-lower-heap/2) < unit/4 && i > 0 && i < len(cells)-1:
			put(c, lower, heap, 0.5)
			put(c, lower+heap, heap, 0.5)
		default:
			put(c, heap*math.Round(c.Value/heap), heap, 1)
		}
	}
	// Where the unit changes, the wider cell gives way.
	for i := range coarse[1:] {
		if a, b := &coarse[i], &coarse[i+1]; a.Hi-a.Lo > b.Hi-b.Lo {
			a.Hi = max(a.Value, min(a.Hi, b.Lo))
			b.Lo = max(b.Lo, a.Hi)
		} else {
			b.Lo = min(b.Value, max(a.Hi, b.Lo))
			a.Hi = min(a.Hi, b.Lo)
		}
	}
	return coarse
}
