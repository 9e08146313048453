package plots

import (
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/spheremc/spheremc/figure"
	"github.com/spheremc/spheremc/pde"
	"github.com/spheremc/spheremc/sphmc"
)

func checkAquifer(model *pde.Model2D, res *sphmc.Result) error {
	switch {
	case model == nil || res == nil || len(res.Chains) == 0:
		return errors.New("a map of an aquifer needs a model and its result")
	case len(res.Chains[0].States) == 0:
		return errNoStates
	}
	return nil
}

// Materials2DSummary is [MaterialsSummary] on a rectangle, with [Materials2D], [AquiferDraws] and [AquiferPressure].
func Materials2DSummary(est *pde.Estimate2D) figure.Column {
	if est == nil {
		return Summary(nil)
	}
	return summaryWith(est.Run, est.Notes, Materials2D(est), AquiferDraws(est.Model, est.Run), AquiferPressure(est.Model, est.Run))
}

// Aquifer is [Materials2D] for a run on the model's target.
func Aquifer(model *pde.Model2D, res *sphmc.Result) figure.Grid {
	if err := checkAquifer(model, res); err != nil {
		return figure.Grid{Err: err}
	}
	materials, err := model.Materials(res)
	if err != nil {
		return figure.Grid{Err: err}
	}
	return Materials2D(&pde.Estimate2D{Materials2D: materials, Model: model, Run: res})
}

// Materials2D maps the probability of each material, with the wells on top.
func Materials2D(est *pde.Estimate2D) figure.Grid {
	if est == nil {
		return figure.Grid{Err: errNoResult}
	}
	materials, res := est.Materials2D, est.Run
	p, first := est.Model.Problem(), make([]float64, len(materials.Probability))
	for i, second := range materials.Probability {
		first[i] = 1 - second
	}
	g := gridOfMaps(p, title("Probability of each material", res, nil), 2)
	for k, values := range [][]float64{first, materials.Probability} {
		m := aquiferMap(p, values, figure.Axis{Label: "probability", Max: 1})
		m.Title, m.Series = fmt.Sprintf("material %d (log-permeability %v)", k+1, p.Levels[k]), wells(p, nil)
		if p.Contrast != (sphmc.ScalarPrior{}) {
			m.Title = fmt.Sprint("material ", k+1)
		}
		g.Panels = append(g.Panels, m)
	}
	return g
}

// AquiferDraws maps the log-permeability of six draws from the posterior.
func AquiferDraws(model *pde.Model2D, res *sphmc.Result) figure.Grid {
	if err := checkAquifer(model, res); err != nil {
		return figure.Grid{Err: err}
	}
	draws, err := model.Draws(res, 6)
	if err != nil {
		return figure.Grid{Err: err}
	}
	g := gridOfMaps(model.Problem(), title("Draws from the posterior", res, nil), 3)
	for _, x := range draws {
		m := AquiferState(model, x)
		m.Title = fmt.Sprintf("permeability %.3g", model.Permeability().Func(x))
		g.Panels = append(g.Panels, m)
	}
	return g
}

// AquiferState maps the log-permeability of one state, such as a known truth,
// which [pde.Model2D.Profile] must accept.
func AquiferState(model *pde.Model2D, x []float64) figure.Map {
	return aquiferMap(model.Problem(), model.Profile(x).LogPermeability, figure.Axis{Label: "log-permeability"})
}

// AquiferPressure maps the posterior mean of the pressure. A well's tooltip gives its residual.
func AquiferPressure(model *pde.Model2D, res *sphmc.Result) figure.Grid {
	if err := checkAquifer(model, res); err != nil {
		return figure.Grid{Err: err}
	}
	draws, err := model.Draws(res, 400)
	if err != nil {
		return figure.Grid{Err: err}
	}
	p := model.Problem()
	cells, share := p.Basis.Mesh().Cells, 1/float64(len(draws))
	mean, fitted := make([]float64, cells[0]*cells[1]), make([]float64, len(p.Observations))
	for _, x := range draws {
		floats.AddScaled(mean, share, model.Profile(x).Pressure)
		floats.AddScaled(fitted, share, model.Predict(x))
	}
	m := aquiferMap(p, mean, figure.Axis{Label: "pressure"})
	m.Contours, m.Series = figure.Contours{Count: 8}, wells(p, fitted)
	g := gridOfMaps(p, title("Posterior mean of the pressure", res, nil), 1)
	g.Panels = []figure.Panel{m}
	return g
}

// shape returns the height over the width at which a domain is drawn. A long,
// thin one is stretched, or nothing of it would show.
func shape(mesh pde.Mesh) (ratio float64, stretched bool) {
	exact := (mesh.Y[1] - mesh.Y[0]) / (mesh.X[1] - mesh.X[0])
	ratio = max(0.125, min(exact, 4))
	return ratio, ratio != exact
}

func aquiferMap(p pde.Problem2D, values []float64, bar figure.Axis) figure.Map {
	mesh := p.Basis.Mesh()
	_, stretched := shape(mesh)
	return figure.Map{
		X: figure.Axis{Label: "x"}, Y: figure.Axis{Label: "y"}, Bar: bar, FreeAspect: stretched,
		Values: slices.Collect(slices.Chunk(values, mesh.Cells[0])), Bounds: [4]float64{mesh.X[0], mesh.X[1], mesh.Y[0], mesh.Y[1]},
	}
}

func gridOfMaps(p pde.Problem2D, title string, columns int) figure.Grid {
	const widest, tallest, beside, around = 900, 420, 130, 90 // and the room that axes, bar and title take
	ratio, _ := shape(p.Basis.Mesh())
	if ratio < 0.45 {
		columns = max(1, columns-1)
	}
	across := min(float64(widest/columns-beside), tallest/ratio)
	return figure.Grid{Title: title, Columns: columns, Width: columns * (beside + max(170, int(across))), PanelHeight: around + int(ratio*across)}
}

// wells returns those that were read, with their fitted pressures if there are any, and those that pump.
func wells(p pde.Problem2D, fitted []float64) (series []figure.Series) {
	read := figure.Series{Name: "wells", Style: figure.Points, Colour: figure.Vermilion}
	for i, o := range p.Observations {
		hover := fmt.Sprintf("pressure %.6g", o.Value)
		if fitted != nil {
			hover += fmt.Sprintf(", residual %.3g", o.Value-fitted[i])
		}
		read.X, read.Y, read.Hover = append(read.X, o.X), append(read.Y, o.Y), append(read.Hover, hover)
	}
	pumped := figure.Series{Name: "sources and sinks", Style: figure.Points, Colour: figure.Purple}
	for _, w := range p.Flow.Wells {
		pumped.X, pumped.Y, pumped.Hover = append(pumped.X, w.X), append(pumped.Y, w.Y), append(pumped.Hover, fmt.Sprintf("rate %.4g", w.Rate))
	}
	return slices.DeleteFunc([]figure.Series{read, pumped}, func(s figure.Series) bool { return s.X == nil })
}
