package surface

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/spheremc/spheremc/internal/countcheck"
)

// A Misfit is a box whose share of the data the posterior cannot account for.
type Misfit struct {
	countcheck.Misfit
	Box Box
}

// A mark is a datum, or a node by its index.
type mark struct {
	at   [2]float64
	node int
}

// A survey gathers boxes of every size, by halving them.
type survey struct {
	*Posterior
	byData  bool   // the halves have equally many data, and otherwise equal probability
	axes    [2]int // across which it cuts, in turns
	regions []countcheck.Region
	boxes   []Box
}

// Misfits is a posterior predictive check of the counts in boxes. Those cut by the
// data close in on clumps, and those cut by the estimate on gaps. Strips add up
// what is too faint in any one box along them.
func (p *Posterior) Misfits(limit int) (misfits []Misfit) {
	surveys := []survey{
		{Posterior: p, byData: true, axes: [2]int{0, 1}}, {Posterior: p, axes: [2]int{1, 0}},
		{Posterior: p, byData: true, axes: [2]int{0, 0}}, {Posterior: p, byData: true, axes: [2]int{1, 1}},
	}
	data, nodes := p.marks(p.Points), p.marks(p.nodes)
	each(len(surveys), func(i int) { surveys[i].visit(p.Domain, slices.Clone(data), slices.Clone(nodes), 0) })
	var regions []countcheck.Region
	var boxes []Box
	for _, s := range surveys {
		regions, boxes = append(regions, s.regions...), append(boxes, s.boxes...)
	}
	overlap := func(i, j int) bool {
		a, b := boxes[i], boxes[j]
		return a[0] < b[1] && b[0] < a[1] && a[2] < b[3] && b[2] < a[3]
	}
	n := float64(len(p.Points))
	for _, m := range countcheck.Apart(countcheck.Misfits(n, regions), limit, overlap) {
		misfits = append(misfits, Misfit{m, boxes[m.Index]})
	}
	return misfits
}

// Count returns the number of the data in the box.
func (m *Model) Count(b Box) (count float64) {
	for _, p := range m.Points {
		if m.Holds(b, m.Coordinates(p)) {
			count++
		}
	}
	return count
}

func (p *Posterior) marks(points []Point) []mark {
	marks := make([]mark, len(points))
	for i, point := range points {
		marks[i] = mark{p.Coordinates(point), i}
	}
	return marks
}

// visit adds the box and all within it, and returns its mass.
func (s *survey) visit(b Box, data, nodes []mark, depth int) (mass []float64) {
	const fewest = 6
	guide, expected, axis := nodes, len(nodes)*len(s.Points)/len(s.nodes), s.axes[depth%2]
	if s.byData {
		guide, expected = data, len(data)
	}
	if expected < 2*fewest || depth > 30 {
		mass = s.mass(nodes)
	} else {
		slices.SortFunc(guide, func(a, b mark) int { return cmp.Compare(a.at[axis], b.at[axis]) })
		cut := (guide[len(guide)/2-1].at[axis] + guide[len(guide)/2].at[axis]) / 2
		i, j, low, high := part(data, axis, cut), part(nodes, axis, cut), b, b
		low[2*axis+1], high[2*axis] = cut, cut
		mass = s.visit(low, data[:i], nodes[:j], depth+1)
		floats.Add(mass, s.visit(high, data[i:], nodes[j:], depth+1))
	}
	s.add(b, len(data), mass, depth)
	s.addMargins(b, data, nodes, depth)
	return mass
}

// addMargins adds what lies between each side of the box and its nearest datum,
// where an estimate spills over an edge.
func (s *survey) addMargins(b Box, data, nodes []mark, depth int) {
	for axis := 0; axis < 2 && len(data) > 0; axis++ {
		lo, hi := data[0].at[axis], data[0].at[axis]
		for _, m := range data {
			lo, hi = min(lo, m.at[axis]), max(hi, m.at[axis])
		}
		low, high := b, b
		low[2*axis+1], high[2*axis] = lo, hi
		s.add(low, 0, s.mass(nodes[:part(nodes, axis, lo)]), depth+2) // there are as many as boxes of that depth
		s.add(high, 0, s.mass(nodes[part(nodes, axis, hi):]), depth+2)
	}
}

// mass returns the mean probability of the nodes, and then that under each of a few states.
func (s *survey) mass(nodes []mark) []float64 {
	size, mass := float64(len(s.nodes)), make([]float64, 1+len(s.some))
	for _, node := range nodes {
		r := s.members[node.node]
		mass[0] += s.meanSquare(r) / size
		for k, c := range s.some {
			g := r.of(c)
			mass[1+k] += g * g / size
		}
	}
	return mass
}

func (s *survey) add(b Box, count int, mass []float64, scale int) {
	// A box may by chance have a node too few, and the nodes' own error adds to the posterior's.
	size := float64(len(s.nodes))
	mean := max(mass[0], 1/size)
	sd := math.Sqrt(stat.PopVariance(mass[1:], nil) + mean*max(0, 1-mean)/size)
	s.regions, s.boxes = append(s.regions, countcheck.Region{Count: float64(count), Mean: mean, SD: sd, Scale: scale}), append(s.boxes, b)
}

// part puts the marks below the cut first, and returns their number.
func part(marks []mark, axis int, cut float64) (below int) {
	for i, m := range marks {
		if m.at[axis] < cut {
			marks[i], marks[below] = marks[below], m
			below++
		}
	}
	return below
}
