package line

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/spheremc/spheremc/densityest/internal/rounding"
	"github.com/spheremc/spheremc/internal/countcheck"
)

// An edge is a point that cuts no cell, with the data that lie below it.
type edge struct {
	y     float64
	below rounding.Cell
}

// edges returns the ends of the domain, and of every group of data. So each gap
// is an interval too.
func (m *Model) edges() []edge {
	groups := m.Sample.Groups()
	edges := []edge{{y: min(m.Domain[0], groups[0].Lo)}}
	var below rounding.Cell
	for i, g := range groups {
		if g.Lo > edges[len(edges)-1].y && (g.Lo < g.Hi || i == 0) {
			edges = append(edges, edge{g.Lo, below})
		}
		below.Add(g, 1)
		edges = append(edges, edge{g.Hi, below})
	}
	if !m.Periodic && m.Domain[1] > groups[len(groups)-1].Hi {
		edges = append(edges, edge{m.Domain[1], below})
	}
	return edges
}

// A Misfit is an interval whose share of the data the posterior cannot account for.
type Misfit struct {
	countcheck.Misfit
	Lo, Hi float64
}

// Misfits is a posterior predictive check of the counts in intervals of every
// length. It returns the worst few that fail.
func (m *Model) Misfits(states [][]float64, limit int) (misfits []Misfit) {
	const probes = 200
	states = Thin(states, probes)
	edges := m.edges()
	at, below := make([]float64, len(edges)), make([][]float64, len(edges))
	for i, e := range edges {
		at[i], below[i] = m.Axis.Unit(e.y), make([]float64, len(states))
	}
	c := m.newCumulative()
	for k, x := range states {
		c.of(x)
		for i, t := range at {
			below[i][k] = c.at(t)
		}
	}

	var regions []countcheck.Region
	var ends [][2]int
	mass := make([]float64, len(states))
	for scale, length := 0, 1; length < len(edges); scale, length = scale+1, length+1+length/2 {
		for i := 0; i+length < len(edges); i += 1 + length/6 {
			from, to := edges[i].below, edges[i+length].below
			r := countcheck.Region{Count: to.Count - from.Count, Scale: scale}
			r.Mean, r.SD = stat.PopMeanStdDev(floats.SubTo(mass, below[i+length], below[i]), nil)
			if r.Count > 0 {
				r.Clump = (to.Squares - from.Squares) / r.Count
			}
			regions, ends = append(regions, r), append(ends, [2]int{i, i + length})
		}
	}
	overlap := func(i, j int) bool { return ends[i][0] < ends[j][1] && ends[j][0] < ends[i][1] }
	for _, f := range countcheck.Apart(countcheck.Misfits(m.Sample.N, regions), limit, overlap) {
		misfits = append(misfits, Misfit{f, edges[ends[f.Index][0]].y, edges[ends[f.Index][1]].y})
	}
	return misfits
}
