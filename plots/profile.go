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

// MaterialsSummary returns an estimate's [Summary], its [Materials], and its notes on what was assumed.
func MaterialsSummary(est *pde.Estimate) figure.Column {
	if est == nil {
		return Summary(nil)
	}
	return summaryWith(est.Run, est.Notes, Materials(est))
}

func summaryWith(run *sphmc.Result, notes []string, pictures ...figure.Block) figure.Column {
	c := append(Summary(run), pictures...)
	for _, note := range notes {
		c = append(c, figure.Paragraph(fmt.Sprintf("Note: %s.", note)))
	}
	return c
}

// Profile is [Materials] for a run on the model's target.
func Profile(model *pde.Model, res *sphmc.Result) figure.Grid {
	switch {
	case model == nil || res == nil || len(res.Chains) == 0:
		return figure.Grid{Err: errors.New("a profile needs a model and its result")}
	case len(res.Chains[0].States) == 0:
		return figure.Grid{Err: errNoStates}
	}
	materials, err := model.Materials(res)
	if err != nil {
		return figure.Grid{Err: err}
	}
	return Materials(&pde.Estimate{Materials: materials, Model: model, Run: res})
}

// Materials shows where the second material lies on a line, and the pressure with its observations.
func Materials(est *pde.Estimate) figure.Grid {
	if est == nil {
		return figure.Grid{Err: errNoResult}
	}
	model, res, materials, problem := est.Model, est.Run, est.Materials, est.Model.Problem()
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
