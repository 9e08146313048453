package plots

import (
	"fmt"

	"github.com/spheremc/spheremc/figure"
	"github.com/spheremc/spheremc/sphmc"
)

// Pairs plots each named series against each other, with its histogram on the
// diagonal. With no names it takes the quantities, or of more than five the first
// three and the last two, which are parameters if there are any. A run with only
// one is set against its first coordinates.
func Pairs(res *sphmc.Result, names ...string) figure.Grid {
	const usual, most, points = 5, 8, 800
	chosen, err := choose(res, names)
	if len(names) == 0 && len(chosen) == 1 && len(res.Chains[0].States) > 0 {
		chosen, err = choose(res, []string{chosen[0].name, fmt.Sprintf("x[1:%d]", min(2, len(res.Chains[0].States[0])))})
	}
	what := "Pairs"
	switch n := len(chosen); {
	case err != nil:
		return figure.Grid{Err: err}
	case len(names) == 0 && n > usual:
		what, chosen = fmt.Sprintf("Pairs of %d of the %d quantities", usual, n), append(chosen[:3], chosen[n-2:]...)
	case n < 2 || n > most:
		return figure.Grid{Err: fmt.Errorf("a pairs plot takes from 2 to %d series, and has %d; name quantities, or coordinates of kept states as in x[1:4]", most, n)}
	}
	n, draws := len(chosen), together(chosen, points)
	g := figure.Grid{Title: title(what, res, chosen), Columns: n, Width: min(900, 280*n), Panels: make([]figure.Panel, n*n)}
	for row, y := range chosen {
		for column, x := range chosen[:row+1] {
			p := figure.Histogram(x.name, x.chains)
			across := figure.Axis{}
			if len(p.Series) > 0 {
				edges := p.Series[0].X
				across.Min, across.Max = edges[0], edges[len(edges)-1]
			}
			p.Title, p.X, p.Y = "", across, figure.Axis{Hidden: true}
			if column < row {
				p.Y, p.Series = figure.Axis{}, []figure.Series{{Style: figure.Points, X: draws[column], Y: draws[row]}}
			}
			if row == n-1 {
				p.X.Label = x.name
			}
			if column == 0 && row > 0 {
				p.Y.Label = y.name
			}
			g.Panels[row*n+column] = p
		}
	}
	return g
}
