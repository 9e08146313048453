package densityest

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/spheremc/spheremc/internal/countcheck"
)

// An edge is a point that cuts no cell, with the data that lie below it.
type edge struct {
	y     float64
	below cell
}

// edges returns the ends of the domain, and of every group of data. So each gap
// is an interval too.
func (m *Model) edges() []edge {
	groups := m.sample.groups()
	edges := []edge{{y: min(m.domain[0], groups[0].lo)}}
	var below cell
	for i, g := range groups {
		if g.lo > edges[len(edges)-1].y && (g.lo < g.hi || i == 0) {
			edges = append(edges, edge{g.lo, below})
		}
		below.add(g, 1)
		edges = append(edges, edge{g.hi, below})
	}
	if !m.periodic && m.domain[1] > groups[len(groups)-1].hi {
		edges = append(edges, edge{m.domain[1], below})
	}
	return edges
}

// checkFit is a posterior predictive check of the counts in intervals of every
// length. It returns a warning for each of the worst few that fail.
func (m *Model) checkFit(states [][]float64) (warnings []string) {
	const probes, reported = 200, 3
	states = thin(states, probes)
	edges := m.edges()
	at, below := make([]float64, len(edges)), make([][]float64, len(edges))
	for i, e := range edges {
		at[i], below[i] = m.axis.unit(e.y), make([]float64, len(states))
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
			r := countcheck.Region{Count: to.count - from.count, Scale: scale}
			r.Mean, r.SD = stat.PopMeanStdDev(floats.SubTo(mass, below[i+length], below[i]), nil)
			if r.Count > 0 {
				r.Clump = (to.squares - from.squares) / r.Count
			}
			regions, ends = append(regions, r), append(ends, [2]int{i, i + length})
		}
	}
	overlap := func(i, j int) bool { return ends[i][0] < ends[j][1] && ends[j][0] < ends[i][1] }
	for _, misfit := range countcheck.Apart(countcheck.Misfits(m.sample.n, regions), reported, overlap) {
		r, lo, hi := regions[misfit.Index], edges[ends[misfit.Index][0]].y, edges[ends[misfit.Index][1]].y
		warning := fmt.Sprintf("the estimate does not fit the data from %s to %s, which holds %s",
			m.show(lo, (hi-lo)/20), m.show(hi, (hi-lo)/20), showShares(r.Count/m.sample.n, r.Mean, "values"))
		if warnings == nil {
			warning += "; " + m.remedy(m.axis.unit(hi)-m.axis.unit(lo))
		}
		warnings = append(warnings, warning)
	}
	return warnings
}

// remedy advises on a misfit that takes up the given share of the axis.
func (m *Model) remedy(width float64) string {
	switch {
	case m.legacy != nil:
		return "begin a new run, without this checkpoint"
	case width*float64(m.dim) < 4 && !m.tooSmall:
		return "if detail so fine does not matter, set a coarser Rounding, and if the density stops there, end the domain there"
	}
	return "raise the dimension, or fit the parts of the data one by one"
}

// showShares gives as many digits as tell the two apart.
func showShares(observed, expected float64, of string) string {
	observed, expected = 100*observed, 100*expected
	difference := math.Abs(observed - expected)
	return fmt.Sprintf("%v%% of the %s where it expects %v%%", tidy(observed, min(difference, observed)/20), of, tidy(expected, min(difference, expected)/20))
}
