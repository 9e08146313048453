package findings

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/spheremc/spheremc/figure"
	"github.com/spheremc/spheremc/internal/jsonnum"
	"github.com/spheremc/spheremc/internal/table"
	"github.com/spheremc/spheremc/pde"
	"github.com/spheremc/spheremc/plots"
	"github.com/spheremc/spheremc/sphmc"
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

// PriorShare returns the share of the prior's variance that the problem's dimension holds.
func PriorShare(p pde.Problem) float64 {
	values := p.Basis.Eigenvalues()
	return floats.Sum(values[:p.Dim]) / floats.Sum(values)
}

// NoiseOf returns that of each observation.
func NoiseOf(p pde.Problem) (noise []float64) {
	for _, o := range p.Observations {
		noise = append(noise, o.Noise)
	}
	return noise
}

// LevelSet reports a run on the model m of the problem p, made from data.
func LevelSet(data *table.Data, p pde.Problem, m *pde.Model, run *sphmc.Result) (*Report, error) {
	materials, err := m.Materials(run)
	if err != nil {
		return nil, err
	}
	first := complement(materials.Probability)
	domain := p.Basis.Grid().Domain
	r := &Report{
		name: "levelset", title: "Materials inferred from " + data.Columns[1].Name, run: run,
		common:  newCommon(len(p.Observations), domain, p.Dim, run),
		columns: []column{{"grid", materials.Grid}, {"material1", first}, {"material2", materials.Probability}, {"mcse", materials.MCSE}},
	}
	r.Notes = append(r.Notes, data.Notes...)

	r.summary = []string{fmt.Sprintf("%s of %q, on the domain [%v, %v], with %d basis functions", counted(r.N, "observation"), data.Columns[1].Name, domain[0], domain[1], r.Dim)}

	inferred, profile := newUnknowns(parametersOf(m.Target(), run), p.Contrast, NoiseOf(p)), plots.Profile(m, run)
	misfit, err := m.Misfit(run)
	if err = cmp.Or(err, profile.Err); err != nil {
		return nil, err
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
		outcome: r.conclude(p.Levels, inferred, materials.Probability, misfit), Boundary: p.Boundary,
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
