package surface

import (
	"cmp"
	"math"
	"slices"
)

// A mixture is a density: some components, and a flat part.
type mixture struct {
	space      *Space
	components []component
	flat       float64 // its weight
	balls      []ball
}

// A ball holds components that are 0 outside it.
type ball struct {
	centre     Point
	squared    float64 // radius
	components []component
}

func (s *Space) mixture(components []component, flat float64) *mixture {
	m := &mixture{space: s, components: components, flat: flat}
	var all []component
	for _, c := range components {
		all = append(all, s.images(c)...)
	}
	// A ball is small if its components are alike in place and in size.
	size := func(c component) float64 { return math.Floor(math.Log2(max(c.sd[0], c.sd[1])) / 2) }
	slices.SortStableFunc(all, func(a, b component) int { return cmp.Compare(size(a), size(b)) })
	for len(all) > 0 {
		n := 1
		for n < len(all) && size(all[n]) == size(all[0]) {
			n++
		}
		divide(all[:n], (n+23)/24, func(c component) Point { return c.centre }, func(part []component) {
			b := ball{components: part}
			for _, c := range part {
				b.centre = b.centre.plus(1/float64(len(part)), c.centre)
			}
			for _, c := range part {
				radius := math.Sqrt(squaredDistance(&b.centre, &c.centre)) + reach*max(c.sd[0], c.sd[1])
				b.squared = max(b.squared, radius*radius)
			}
			m.balls = append(m.balls, b)
		})
		all = all[n:]
	}
	return m
}

// divide reorders the items into so many parts of equal size, by cutting across their widest extent.
func divide[T any](items []T, parts int, at func(T) Point, take func([]T)) {
	if parts <= 1 {
		take(items)
		return
	}
	lo, hi, axis := at(items[0]), at(items[0]), 0
	for _, item := range items {
		for i, v := range at(item) {
			lo[i], hi[i] = min(lo[i], v), max(hi[i], v)
		}
	}
	for i := range lo {
		if hi[i]-lo[i] > hi[axis]-lo[axis] {
			axis = i
		}
	}
	slices.SortFunc(items, func(a, b T) int { return cmp.Compare(at(a)[axis], at(b)[axis]) })
	cut := len(items) * (parts / 2) / parts
	divide(items[:cut], parts/2, at, take)
	divide(items[cut:], parts-parts/2, at, take)
}

func (m *mixture) at(p Point) float64 {
	sum := m.flat / m.space.area(m.space.Domain)
	for i := range m.balls {
		b := &m.balls[i]
		if squaredDistance(&p, &b.centre) > b.squared {
			continue
		}
		for j := range b.components {
			if square := b.components[j].squared(&p); square < reach*reach {
				sum += b.components[j].height * math.Exp(-square/2)
			}
		}
	}
	return sum
}

// nodes returns n points that follow the mixture more evenly than draws would.
func (m *mixture) nodes(n int) []Point {
	points, below, next := make([]Point, 0, n), 0.0, 0
	for i := range m.components {
		c := &m.components[i]
		for below += c.weight; float64(len(points))+0.5 < below*float64(n) && len(points) < n; next++ {
			if p, ok := m.space.place(c, spread(next)); ok {
				points = append(points, p)
			}
		}
	}
	for ; len(points) < n; next++ {
		points = append(points, m.space.within(m.space.Domain, spread(next)))
	}
	return points
}

func (m *mixture) atEach(points []Point) []float64 {
	return inParts(points, func() func(Point) float64 { return m.at })
}

// inParts applies a function to every point, on all cores. Each part makes its own, which may hold scratch space.
func inParts[T membership | float64](points []Point, function func() func(Point) T) []T {
	const parts = 8
	values := make([]T, len(points))
	each(parts, func(part int) {
		f := function()
		for i := part; i < len(points); i += parts {
			values[i] = f(points[i])
		}
	})
	return values
}
