package findings

import (
	"encoding/json"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/spheremc/spheremc/figure"
	"github.com/spheremc/spheremc/internal/jsonnum"
	"github.com/spheremc/spheremc/internal/table"
	"github.com/spheremc/spheremc/pde"
	"github.com/spheremc/spheremc/plots"
)

type levelSetJSON struct {
	common
	outcome
	Boundary  [2]float64    `json:"boundary"`
	Grid      []float64     `json:"grid"`
	Material1 []float64     `json:"material1"`
	Material2 []float64     `json:"material2"`
	MCSE      []jsonnum.Ref `json:"mcse"`
}

// LevelSet reports an estimate on a line, made from data.
func LevelSet(data *table.Data, e *pde.Estimate) (*Report, error) {
	p, materials, run := e.Model.Problem(), e.Materials, e.Run
	first := complement(materials.Probability)
	domain := p.Basis.Grid().Domain
	r := &Report{
		name: "levelset", title: "Materials inferred from " + data.Columns[1].Name, run: run,
		common:  newCommon(len(p.Observations), domain, p.Dim, run),
		columns: []column{{"grid", materials.Grid}, {"material1", first}, {"material2", materials.Probability}, {"mcse", materials.MCSE}},
	}
	r.Notes = append(r.Notes, slices.Concat(data.Notes, e.Notes)...)
	r.summary = []string{fmt.Sprintf("%s of %q, on the domain [%v, %v], with %d basis functions", counted(r.N, "observation"), data.Columns[1].Name, domain[0], domain[1], r.Dim)}

	var noise []float64
	for _, o := range p.Observations {
		noise = append(noise, o.Noise)
	}
	inferred, profile := newUnknowns(e.Model.Target(), run, noise), plots.Materials(e)
	if profile.Err != nil {
		return nil, profile.Err
	}
	along := figure.Axis{Label: data.Columns[0].Name, Min: domain[0], Max: domain[1]}
	r.plots = []figure.Plot{{
		Title: "Probability of each material", X: along, Y: figure.Axis{Label: "probability", Max: 1},
		Series: []figure.Series{
			{Name: fmt.Sprintf("material 1 (log-permeability %v)", inferred.level(p.Levels, 0)), X: materials.Grid, Y: first},
			{Name: fmt.Sprintf("material 2 (log-permeability %v)", inferred.level(p.Levels, 1)), X: materials.Grid, Y: materials.Probability, Dashed: true},
		},
	}, {
		Title: "Pressure", X: along, Y: figure.Axis{Label: data.Columns[1].Name},
		Series: profile.Panels[1].(figure.Plot).Series,
	}}
	out := levelSetJSON{
		outcome: r.conclude(p.Levels, inferred, materials.Probability, e.Misfit), Boundary: p.Boundary,
		Grid: materials.Grid, Material1: first, Material2: materials.Probability, MCSE: jsonnum.Each(materials.MCSE),
	}
	out.common = r.common
	r.marshal = func() ([]byte, error) { return json.Marshal(out) }
	return r, nil
}

// credible sorts the draws, and returns their central 95%.
func credible(draws []float64) (lower, upper float64) {
	slices.Sort(draws)
	return stat.Quantile(0.025, stat.Empirical, draws, nil), stat.Quantile(0.975, stat.Empirical, draws, nil)
}
