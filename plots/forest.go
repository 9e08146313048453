package plots

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/spheremc/spheremc/figure"
	"github.com/spheremc/spheremc/sphmc"
)

// Forest plots the median and the 50% and 95% credible intervals of each named
// series, or of every quantity. The k-th stands at the height −k, counting from
// 1, where a series of true values can be added.
func Forest(res *sphmc.Result, names ...string) figure.Plot {
	const most = 400
	chosen, err := choose(res, names)
	if err != nil {
		return figure.Plot{Err: err}
	}
	if len(chosen) > most {
		return figure.Plot{Err: fmt.Errorf("%d series are too many for a forest plot; name at most %d, as in x[1:50]", len(chosen), most)}
	}
	p := figure.Plot{Title: title("Credible intervals", res, chosen), X: figure.Axis{Label: "value"}}
	outer := figure.Series{Name: "median and 95%", Style: figure.Intervals, Colour: figure.Blue}
	inner := figure.Series{Name: "50%", Style: figure.ThickIntervals, Colour: figure.Blue}
	for k, s := range chosen {
		draws := slices.Concat(s.chains...)
		slices.Sort(draws)
		at := func(p float64) float64 { return stat.Quantile(p, stat.Empirical, draws, nil) }
		p.Y.Ticks, p.Y.TickLabels = append(p.Y.Ticks, float64(-1-k)), append(p.Y.TickLabels, s.name)
		outer.X, outer.Unreliable = append(outer.X, at(0.5)), append(outer.Unreliable, s.unreliable)
		outer.Lower, outer.Upper = append(outer.Lower, at(0.025)), append(outer.Upper, at(0.975))
		inner.Lower, inner.Upper = append(inner.Lower, at(0.25)), append(inner.Upper, at(0.75))
	}
	inner.Y, outer.Y = p.Y.Ticks, p.Y.Ticks
	p.Series = []figure.Series{inner, outer}
	return p
}
