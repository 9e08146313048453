package surface

import (
	"math"
	"slices"
)

// A bin is one datum, or in a large sample some that lie together.
type bin struct {
	count  float64
	mean   Point
	within scatter
	around scatter // of the nearest bins, which is the scale of the data there
}

// moments accumulates bins about an origin near them.
type moments struct {
	count       float64
	origin, sum Point
	squares     scatter
}

func (m *moments) add(count float64, mean *Point, within *scatter) {
	x, y, z := mean[0]-m.origin[0], mean[1]-m.origin[1], mean[2]-m.origin[2]
	m.count += count
	for i := range 3 {
		d, row := count*(mean[i]-m.origin[i]), &m.squares[i]
		m.sum[i] += d
		row[0], row[1], row[2] = row[0]+d*x, row[1]+d*y, row[2]+d*z
	}
	m.squares.add(count, within)
}

func (m *moments) bin() bin {
	d := m.sum.times(1 / m.count)
	return bin{count: m.count, mean: m.origin.plus(1, d), within: scatter{}.plus(1/m.count, m.squares).plus(-1, outer(d))}
}

func binOf(points []Point) bin {
	m := moments{origin: points[0]}
	for _, p := range points {
		m.add(1, &p, &scatter{})
	}
	return m.bin()
}

func itself(p Point) Point { return p }

// newBins returns at most so many.
func newBins(points []Point, most int) (bins []bin) {
	divide(slices.Clone(points), min(most, len(points)), itself, func(part []Point) { bins = append(bins, binOf(part)) })
	type neighbour struct {
		squared float64
		index   int
	}
	const roundness = 0.1 // so few points can line up by chance
	nearest := make([]neighbour, min(len(bins), 10))
	for i := range bins {
		for k := range nearest {
			nearest[k].squared = math.Inf(1)
		}
		for j := range bins {
			next := neighbour{squaredDistance(&bins[i].mean, &bins[j].mean), j}
			k := len(nearest) - 1
			if next.squared >= nearest[k].squared {
				continue
			}
			for ; k > 0 && nearest[k-1].squared > next.squared; k-- {
				nearest[k] = nearest[k-1]
			}
			nearest[k] = next
		}
		m := moments{origin: bins[i].mean}
		for _, n := range nearest {
			m.add(1, &bins[n.index].mean, &bins[n.index].within)
		}
		local := m.bin().within
		bins[i].around = local.plus(roundness, isotropic(local.trace()/2))
	}
	return bins
}

// kernels returns a kernel estimate, in which each bin is widened by the given scatter.
func (s *Space) kernels(bins []bin, width func(*bin) scatter) []component {
	total := 0.0
	for _, b := range bins {
		total += b.count
	}
	components := make([]component, len(bins))
	for i := range bins {
		b := &bins[i]
		components[i] = s.component(b.count/total, b.mean, b.within.plus(1, width(b)))
	}
	return components
}
