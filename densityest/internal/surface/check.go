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
	Box
	Observed, Expected float64
}

// A mark is a datum, or a node by its index.
type mark struct {
	at   [2]float64
	node int
}

// A survey gathers boxes of every size, by halving them in turns.
type survey struct {
	*Posterior
	byData  bool // the halves have equally many data, and otherwise equal probability
	regions []countcheck.Region
	boxes   []Box
}

// Misfits is a posterior predictive check of the counts in boxes. Those cut by the
// data close in on clumps, and those cut by the estimate on gaps.
func (p *Posterior) Misfits(limit int) (misfits []Misfit) {
	surveys := []survey{{Posterior: p, byData: true}, {Posterior: p}}
	each(len(surveys), func(i int) { surveys[i].visit(p.Domain, p.marks(p.Points), p.marks(p.nodes), i, 0) })
	regions, boxes := slices.Concat(surveys[0].regions, surveys[1].regions), slices.Concat(surveys[0].boxes, surveys[1].boxes)
	overlap := func(i, j int) bool {
		a, b := boxes[i], boxes[j]
		return a[0] < b[1] && b[0] < a[1] && a[2] < b[3] && b[2] < a[3]
	}
	n := float64(len(p.Points))
	for _, m := range countcheck.Apart(countcheck.Misfits(n, regions), limit, overlap) {
		misfits = append(misfits, Misfit{boxes[m.Index], regions[m.Index].Count / n, regions[m.Index].Mean})
	}
	return misfits
}

func (p *Posterior) marks(points []Point) []mark {
	marks := make([]mark, len(points))
	for i, point := range points {
		marks[i] = mark{p.Coordinates(point), i}
	}
	return marks
}

// visit adds the box and all within it. It returns the box's mean probability,
// and then that under each of a few states.
func (s *survey) visit(b Box, data, nodes []mark, axis, depth int) []float64 {
	const fewest = 6
	guide, expected := nodes, len(nodes)*len(s.Points)/len(s.nodes)
	if s.byData {
		guide, expected = data, len(data)
	}
	size, mass := float64(len(s.nodes)), make([]float64, 1+len(s.some))
	if expected < 2*fewest || depth > 30 {
		for _, node := range nodes {
			r := s.members[node.node]
			mass[0] += s.meanSquare(r) / size
			for k, c := range s.some {
				g := r.of(c)
				mass[1+k] += g * g / size
			}
		}
	} else {
		slices.SortFunc(guide, func(a, b mark) int { return cmp.Compare(a.at[axis], b.at[axis]) })
		cut := (guide[len(guide)/2-1].at[axis] + guide[len(guide)/2].at[axis]) / 2
		i, j, low, high := part(data, axis, cut), part(nodes, axis, cut), b, b
		low[2*axis+1], high[2*axis] = cut, cut
		floats.AddTo(mass, s.visit(low, data[:i], nodes[:j], 1-axis, depth+1), s.visit(high, data[i:], nodes[j:], 1-axis, depth+1))
	}
	// A box may by chance have a node too few, and the nodes' own error adds to the posterior's.
	mean := max(mass[0], 1/size)
	sd := math.Sqrt(stat.PopVariance(mass[1:], nil) + mean*max(0, 1-mean)/size)
	s.regions, s.boxes = append(s.regions, countcheck.Region{Count: float64(len(data)), Mean: mean, SD: sd, Scale: depth}), append(s.boxes, b)
	return mass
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
