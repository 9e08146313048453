package plots

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/spheremc/spheremc/figure"
	"github.com/spheremc/spheremc/sphmc"
	"github.com/spheremc/spheremc/sphmc/diag"
)

// Diagnostics returns the trace, autocorrelation, histogram and ranks of each
// named series. With no names, it shows the quantity that has mixed worst.
func Diagnostics(res *sphmc.Result, names ...string) figure.Grid {
	const most = 12
	chosen, err := choose(res, names)
	if err != nil {
		return figure.Grid{Err: err}
	}
	what := "Diagnostics"
	if len(names) == 0 && len(chosen) > 1 {
		what, chosen = fmt.Sprintf("Diagnostics of the slowest of %d quantities", len(chosen)), slowest(res, chosen, 1)
	}
	if len(chosen) > most {
		return figure.Grid{Err: fmt.Errorf("%d series are too many for their diagnostics; name at most %d", len(chosen), most)}
	}
	g := figure.Grid{Title: title(what, res, chosen), Columns: 2, Width: 860, PanelHeight: 230}
	for _, s := range chosen {
		g.Panels = append(g.Panels,
			s.inDraws(figure.Trace(s.name, s.chains)), s.inDraws(figure.Autocorrelation(s.name, s.chains)),
			figure.Histogram(s.name, s.chains), figure.Rank(s.name, s.chains))
	}
	return g
}

// slowest returns the n of a result's quantities that are most in doubt.
func slowest(res *sphmc.Result, quantities []series, n int) []series {
	merit := map[string]float64{}
	for i, s := range quantities {
		summary := res.Quantities[i].Summary
		if s.aligned {
			summary = diag.Summarize(s.chains)
		}
		switch merit[s.name] = min(summary.ESS, summary.BulkESS); {
		case summary.Constant:
			merit[s.name] = math.Inf(1)
		case !summary.Reliable:
			merit[s.name] = -1 / merit[s.name] // a NaN sorts first
		}
	}
	return slices.SortedStableFunc(slices.Values(quantities), func(a, b series) int { return cmp.Compare(merit[a.name], merit[b.name]) })[:n]
}

// inDraws makes a plot's horizontal axis count draws, where it counted kept states.
func (s series) inDraws(p figure.Plot) figure.Plot {
	p.X.Max *= float64(s.every)
	for _, line := range p.Series {
		for i := range line.X {
			line.X[i] *= float64(s.every)
		}
	}
	return p
}
