package plots

import (
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/spheremc/spheremc/figure"
	"github.com/spheremc/spheremc/pde"
	"github.com/spheremc/spheremc/sphmc"
)

// Profile shows a run on a level-set model: where the second material lies, and
// the pressure with its observations.
func Profile(model *pde.Model, res *sphmc.Result) figure.Grid {
	switch {
	case model == nil || res == nil || len(res.Chains) == 0:
		return figure.Grid{Err: errors.New("a profile needs a model and its result")}
	case len(res.Chains[0].States) == 0:
		return figure.Grid{Err: errNoStates}
	}
	problem, thin := model.Problem(), thinned(res, 4000)
	materials, err := model.Materials(thin)
	if err != nil {
		return figure.Grid{Err: err}
	}
	draws, err := model.Draws(res, 1000)
	if err != nil {
		return figure.Grid{Err: err}
	}
	along := figure.Axis{Label: "position", Min: materials.Grid[0], Max: materials.Grid[len(materials.Grid)-1]}
	gauges := figure.Series{Name: "observed ± 2 × noise", Style: figure.Points, Colour: figure.Vermilion}
	factor := 1.0
	if problem.NoiseFactor != (sphmc.ScalarPrior{}) {
		gauges.Name, factor = "observed ± 2 × inferred noise", 0
		for _, x := range draws {
			factor += x[problem.Dim] / float64(len(draws))
		}
	}
	const maxPoints = 500
	step := 1 + max(0, len(problem.Observations)-1)/maxPoints
	if step > 1 {
		gauges.Name += fmt.Sprintf(" (1 in %d shown)", step)
	}
	for i := 0; i < len(problem.Observations); i += step {
		o := problem.Observations[i]
		gauges.X, gauges.Y = append(gauges.X, o.Position), append(gauges.Y, o.Value)
		gauges.Lower, gauges.Upper = append(gauges.Lower, o.Value-2*factor*o.Noise), append(gauges.Upper, o.Value+2*factor*o.Noise)
	}
	second := figure.Series{Name: "material 2, with its 95% Monte Carlo band", Colour: figure.Blue, X: materials.Grid, Y: materials.Probability}
	for i, p := range materials.Probability {
		margin := 0.0
		if materials.MCSE[i] > 0 {
			margin = 1.96 * materials.MCSE[i]
		}
		second.Lower, second.Upper = append(second.Lower, max(0, p-margin)), append(second.Upper, min(1, p+margin))
	}
	return figure.Grid{Title: title("Materials and pressure", res, nil), Columns: 1, Width: 760, PanelHeight: 260, Panels: []figure.Panel{
		figure.Plot{X: along, Y: figure.Axis{Label: "probability of material 2", Max: 1}, Series: []figure.Series{second}},
		figure.Plot{X: along, Y: figure.Axis{Label: "pressure"}, Series: []figure.Series{pressureBand(model, draws, materials.Grid), gauges}},
	}}
}

func pressureBand(model *pde.Model, states [][]float64, grid []float64) figure.Series {
	draws := make([][]float64, len(grid))
	for _, x := range states {
		for i, p := range model.Profile(x).Pressure {
			draws[i] = append(draws[i], p)
		}
	}
	s := figure.Series{Name: "pressure: mean and pointwise 95% band", Colour: figure.Green, X: grid}
	for _, d := range draws {
		slices.Sort(d)
		s.Y = append(s.Y, stat.Mean(d, nil))
		s.Lower, s.Upper = append(s.Lower, stat.Quantile(0.025, stat.Empirical, d, nil)), append(s.Upper, stat.Quantile(0.975, stat.Empirical, d, nil))
	}
	return s
}

// thinned returns the run with about so many of its kept states at most.
func thinned(res *sphmc.Result, most int) *sphmc.Result {
	kept := len(res.Chains[0].States)
	step, out := min(kept, (kept*len(res.Chains)+most-1)/most), *res
	out.KeepEvery, out.Chains = step*res.KeepEvery, slices.Clone(res.Chains)
	for c, chain := range res.Chains {
		out.Chains[c].States = nil
		for i := step - 1; i < kept; i += step {
			out.Chains[c].States = append(out.Chains[c].States, chain.States[i])
		}
	}
	return &out
}
