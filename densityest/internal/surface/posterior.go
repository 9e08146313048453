package surface

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/spheremc/spheremc/internal/simd"
)

// A Posterior summarises the states of a run.
type Posterior struct {
	*Model
	some       [][]float64 // the c of a few states
	mean       []float64   // of c
	covariance mat.SymDense
	ranked     func() []rankedNode
}

// Posterior takes at least two states.
func (m *Model) Posterior(states [][]float64) *Posterior {
	const few = 24
	p := &Posterior{Model: m, mean: make([]float64, len(m.patches))}
	all := mat.NewDense(len(states), len(m.patches), nil)
	for i, x := range states {
		m.expand(all.RawRowView(i), x)
		simd.Combine(p.mean, 1, p.mean, 1/float64(len(states)), all.RawRowView(i))
	}
	for k := range few {
		p.some = append(p.some, slices.Clone(all.RawRowView(k*len(states)/few)))
	}
	stat.CovarianceMatrix(&p.covariance, all, nil)
	p.ranked = sync.OnceValue(p.rank)
	return p
}

// root returns the mean and variance of g.
func (p *Posterior) root(r membership) (mean, variance float64) {
	for _, a := range r {
		for _, b := range r {
			variance += float64(a.value*b.value) * p.covariance.At(int(a.patch), int(b.patch))
		}
	}
	return r.of(p.mean), max(0, variance)
}

func (p *Posterior) meanSquare(r membership) float64 {
	mean, variance := p.root(r)
	return mean*mean + variance
}

// A Value is the posterior of the density at a point, in the data's units. All
// but the mean take g to be normal there.
type Value struct{ Mean, SD, Lower, Upper float64 }

// At returns the density at the coordinates.
func (p *Posterior) At(x, y float64) Value {
	if !p.Holds(p.Domain, [2]float64{x, y}) {
		return Value{}
	}
	at := p.Point(x, y)
	return Value{}.plus(p.pilot.at(at)/p.unitArea(at), p.correction(at, make([]float64, len(p.patches))))
}

// plus returns v + t·w.
func (v Value) plus(t float64, w Value) Value {
	return Value{v.Mean + t*w.Mean, v.SD + t*w.SD, v.Lower + t*w.Lower, v.Upper + t*w.Upper}
}

// correction returns g².
func (p *Posterior) correction(at Point, scratch []float64) Value {
	const normal975 = 1.959963984540054
	g, v := p.root(p.patches.at(at, scratch))
	lower, upper := max(0, g-normal975*math.Sqrt(v)), math.Abs(g)+normal975*math.Sqrt(v)
	return Value{g*g + v, math.Sqrt(4*g*g*v + 2*v*v), lower * lower, max(upper*upper, g*g+v)}
}

// Probability returns that of a box within the domain, as a function of the state.
func (m *Model) Probability(b Box) func(x []float64) float64 {
	var points []Point
	var members []membership
	for i, node := range m.nodes {
		if m.Holds(b, m.Coordinates(node)) {
			points, members = append(points, node), append(members, m.members[i])
		}
	}
	n := float64(len(m.nodes))
	weight := func(int) float64 { return 1 / n }
	// A small or remote box has too few nodes, so it gets as many more, evenly spread.
	const enough = 1000
	if len(points) < enough {
		for i := range enough {
			points = append(points, m.within(b, spread(i)))
		}
		members = m.patches.atEach(points)
		pilot := m.pilot.atEach(points)
		weight = func(i int) float64 { return 1 / (n + enough/m.area(b)/pilot[i]) }
	}
	var form mat.Dense
	form.Product(m.basis, gram(len(m.patches), members, weight), m.basis.T())
	return func(x []float64) (sum float64) {
		for j, v := range x {
			sum += v * simd.Dot(form.RawRowView(j), x)
		}
		return max(0, min(1, sum))
	}
}

type rankedNode struct{ density, mass float64 }

// rank returns some nodes from the highest mean density down.
func (p *Posterior) rank() []rankedNode {
	const size = 8000
	ranked, total := make([]rankedNode, size), 0.0
	points := p.pilot.nodes(size)
	pilot := p.pilot.atEach(points)
	for i, r := range p.patches.atEach(points) {
		square := p.meanSquare(r)
		ranked[i], total = rankedNode{square * pilot[i] / p.unitArea(points[i]), square}, total+square
	}
	for i := range ranked {
		ranked[i].mass /= total
	}
	slices.SortFunc(ranked, func(a, b rankedNode) int { return cmp.Compare(b.density, a.density) })
	return ranked
}

// Region returns the mean density above which lies the given share of it, and that region's area.
func (p *Posterior) Region(share float64) (level, area float64) {
	for _, node := range p.ranked() {
		if level, area, share = node.density, area+node.mass/node.density, share-node.mass; share <= 0 {
			break
		}
	}
	return level, area
}
