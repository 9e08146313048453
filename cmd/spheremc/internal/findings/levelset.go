package findings

import (
	"encoding/json"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/spheremc/spheremc/figure"
	"github.com/spheremc/spheremc/internal/jsonnum"
	"github.com/spheremc/spheremc/internal/table"
	"github.com/spheremc/spheremc/pde"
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

// LevelSetObservables returns what a run must record for [LevelSet]: the
// permeability and, so that the verdict covers the materials too, the level-set
// function across the domain.
func LevelSetObservables(p pde.Problem, m *pde.Model) []sphmc.Observable {
	const probes = 5
	observe, nodes := []sphmc.Observable{m.Permeability()}, p.Basis.Grid().Nodes()
	for k := range probes {
		i := (2*k + 1) * (len(nodes) - 1) / (2 * probes)
		observe = append(observe, sphmc.Observable{
			Name: fmt.Sprintf("level-set function at %.12g", nodes[i]), Mapped: true, Func: func(g []float64) float64 { return g[i] },
		})
	}
	return observe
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

	inferred, solutions := newUnknowns(parametersOf(m.Target(), run), p.Contrast, NoiseOf(p)), solve(m, run)
	along := figure.Axis{Label: data.Columns[0].Name, Min: domain[0], Max: domain[1]}
	r.plots = []figure.Plot{{
		Title: "Probability of each material", X: along, Y: figure.Axis{Label: "probability", Max: 1},
		Series: []figure.Series{
			{Name: fmt.Sprintf("material 1 (log-permeability %v)", inferred.level(p.Levels, 0)), X: materials.Grid, Y: first},
			{Name: fmt.Sprintf("material 2 (log-permeability %v)", inferred.level(p.Levels, 1)), X: materials.Grid, Y: materials.Probability, Dashed: true},
		},
	}, {
		Title: "Pressure", X: along, Y: figure.Axis{Label: data.Columns[1].Name},
		Series: []figure.Series{pressureBand(materials.Grid, solutions), observed(p.Observations, inferred)},
	}}
	misfit, warning := judgeFit(p, inferred, run, solutions)
	out := levelSetJSON{
		outcome: r.conclude(p.Levels, inferred, materials.Probability, misfit, warning), Boundary: p.Boundary,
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

func pressureBand(grid []float64, solutions []solution) figure.Series {
	draws := make([][]float64, len(grid))
	for _, s := range solutions {
		for i, p := range s.pressure {
			draws[i] = append(draws[i], p)
		}
	}
	s := figure.Series{Name: "posterior mean and pointwise 95% band", X: grid}
	for _, d := range draws {
		lower, upper := credible(d)
		s.Y, s.Lower, s.Upper = append(s.Y, stat.Mean(d, nil)), append(s.Lower, lower), append(s.Upper, upper)
	}
	return s
}

func observed(observations []pde.Observation, inferred unknowns) figure.Series {
	const maxPoints = 500
	s := figure.Series{Name: "observed ± 2 × noise", Style: figure.Points, Colour: figure.Vermilion}
	if inferred.NoiseFactor != nil {
		s.Name = "observed ± 2 × inferred noise"
	}
	step := 1 + (len(observations)-1)/maxPoints
	if step > 1 {
		s.Name += fmt.Sprintf(" (1 in %d shown)", step)
	}
	for i := 0; i < len(observations); i += step {
		o := observations[i]
		o.Noise *= inferred.noiseFactor()
		s.X, s.Y = append(s.X, o.Position), append(s.Y, o.Value)
		s.Lower, s.Upper = append(s.Lower, o.Value-2*o.Noise), append(s.Upper, o.Value+2*o.Noise)
	}
	return s
}
