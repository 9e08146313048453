package line

import (
	"math"

	"github.com/spheremc/spheremc/densityest/internal/rounding"
	"github.com/spheremc/spheremc/internal/binfile"
	"github.com/spheremc/spheremc/internal/simd"
)

// A likelihood is that of the data's cells, when g is taken as constant about
// each of some equally spaced nodes. So a step costs O(d log d) whatever n is.
//
// Only the positive part of g counts. A change of sign in a gap would otherwise
// make modes that chains cannot cross.
type likelihood struct {
	nodes  int
	narrow []nodeCount // the data whose cells are narrower than a node's
	wide   []span
	floor  float64 // a size of g at a datum below which the posterior has almost no mass
}

type nodeCount struct {
	node  int
	count float64
}

// A span is a cell that covers the given shares of consecutive nodes.
type span struct {
	first        int
	shares       []float64
	width, count float64 // width is the sum of the shares
}

func newLikelihood(s *rounding.Sample, a Axis, nodes int) *likelihood {
	l := &likelihood{nodes: nodes, floor: min(0.05, 0.2/math.Sqrt(s.N))}
	counts, size := make([]float64, nodes), float64(nodes)
	j, lo, hi := 0, a.Value(0), a.Value(1/size)
	for _, c := range s.Cells {
		for j < nodes-1 && c.Lo >= hi {
			j++
			lo, hi = hi, a.Value(float64(j+1)/size)
		}
		if lo <= c.Lo && c.Hi <= hi {
			counts[j] += c.Count
			continue
		}
		from, to := size*a.Unit(c.Lo), size*a.Unit(c.Hi)
		sp := span{first: int(math.Floor(from)), width: to - from, count: c.Count}
		for k := math.Floor(from); k < to; k++ {
			sp.shares = append(sp.shares, min(to, k+1)-max(from, k))
		}
		switch {
		case sp.width > 1:
			l.wide = append(l.wide, sp)
		case sp.width > 0:
			for k, share := range sp.shares {
				counts[l.wrap(sp.first+k)] += c.Count * share / sp.width
			}
		default:
			counts[j] += c.Count
		}
	}
	for j, count := range counts {
		if count > 0 {
			l.narrow = append(l.narrow, nodeCount{j, count})
		}
	}
	return l
}

// wrap brings a node of a periodic axis into its first period.
func (l *likelihood) wrap(node int) int { return node & (l.nodes - 1) }

// mean returns that of the squared positive part of g over the span.
func (l *likelihood) mean(sp span, g []float64) (sum float64) {
	for k, share := range sp.shares {
		if v := g[l.wrap(sp.first+k)]; v > 0 {
			sum += share * v * v
		}
	}
	return sum / sp.width
}

// potential returns −Σ count·log(mean of g² over the cell), given g at the nodes.
func (l *likelihood) potential(g []float64) (phi float64) {
	for _, c := range l.narrow {
		if g[c.node] <= 0 {
			return math.Inf(1)
		}
		phi -= 2 * c.count * math.Log(g[c.node])
	}
	for _, sp := range l.wide {
		phi -= sp.count * math.Log(l.mean(sp, g))
	}
	return phi
}

// force sets grad to the gradient of the potential in g, except that a cell
// below the floor counts as on it. HMC is exact under any force, and this one
// turns a trajectory back from the pole instead of flinging it away.
func (l *likelihood) force(grad, g []float64) {
	clear(grad)
	for _, c := range l.narrow {
		v := g[c.node]
		if v < l.floor {
			v = l.floor
		}
		grad[c.node] = -2 * c.count / v
	}
	for _, sp := range l.wide {
		mean := l.mean(sp, g)
		low := mean < l.floor*l.floor
		pull := -2 * sp.count / sp.width / max(mean, l.floor*l.floor)
		for k, share := range sp.shares {
			if j := l.wrap(sp.first + k); low {
				grad[j] += pull * share * l.floor
			} else if g[j] > 0 {
				grad[j] += pull * share * g[j]
			}
		}
	}
}

// perChain is [sphmc.Target.PerChain].
func (l *likelihood) perChain(b Basis) func() (func([]float64) float64, func(_, _ []float64)) {
	return func() (func([]float64) float64, func(_, _ []float64)) {
		t, force := b.Transform(l.nodes), make([]float64, l.nodes)
		return func(x []float64) float64 { return l.potential(t.Values(x)) }, func(grad, x []float64) {
			l.force(force, t.Values(x))
			t.Project(grad, force)
		}
	}
}

// lowest returns the least g in any cell, where a span is known by its highest node.
func (l *likelihood) lowest(g []float64) float64 {
	lowest := math.Inf(1)
	for _, c := range l.narrow {
		lowest = min(lowest, g[c.node])
	}
	for _, sp := range l.wide {
		highest := math.Inf(-1)
		for k := range sp.shares {
			highest = max(highest, g[l.wrap(sp.first+k)])
		}
		lowest = min(lowest, highest)
	}
	return lowest
}

// counts returns the data at each node, with a span's shared out as g² is.
func (l *likelihood) counts(g []float64) []float64 {
	counts, lifted := make([]float64, l.nodes), make([]float64, l.nodes)
	simd.Affine(lifted, 1, g, 1e-6*l.floor)
	for _, c := range l.narrow {
		counts[c.node] = c.count
	}
	for _, sp := range l.wide {
		each := sp.count / sp.width / l.mean(sp, lifted)
		for k, share := range sp.shares {
			j := l.wrap(sp.first + k)
			counts[j] += each * share * lifted[j] * lifted[j]
		}
	}
	return counts
}

func (l *likelihood) transfer(c *binfile.Codec) {
	c.Int(&l.nodes)
	c.Float(&l.floor)
	binfile.Each(c, &l.narrow, func(n *nodeCount, c *binfile.Codec) {
		c.Int(&n.node)
		c.Float(&n.count)
	})
	binfile.Each(c, &l.wide, func(sp *span, c *binfile.Codec) {
		c.Int(&sp.first)
		c.Floats(&sp.shares)
		c.Float(&sp.width, &sp.count)
	})
}
