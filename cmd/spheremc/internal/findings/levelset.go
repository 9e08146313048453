package findings

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/spheremc/spheremc/cmd/spheremc/internal/table"
	"github.com/spheremc/spheremc/figure"
	"github.com/spheremc/spheremc/internal/jsonnum"
	"github.com/spheremc/spheremc/pde"
	"github.com/spheremc/spheremc/sphmc"
)

type levelSetJSON struct {
	common
	Levels       [2]float64    `json:"levels"`
	Boundary     [2]float64    `json:"boundary"`
	Permeability scalar        `json:"permeability"`
	Misfit       jsonnum.Ref   `json:"misfit"`
	Grid         []float64     `json:"grid"`
	Material1    []float64     `json:"material1"`
	Material2    []float64     `json:"material2"`
	MCSE         []jsonnum.Ref `json:"mcse"`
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

// LevelSet reports a run on the model m of the problem p, made from data.
func LevelSet(data *table.Data, p pde.Problem, m *pde.Model, run *sphmc.Result) (*Report, error) {
	materials, err := m.Materials(run)
	if err != nil {
		return nil, err
	}
	first := make([]float64, len(materials.Grid))
	for i, second := range materials.Probability {
		first[i] = 1 - second
	}
	domain := p.Basis.Grid().Domain
	r := &Report{
		name: "levelset", title: "Materials inferred from " + data.Columns[1].Name, run: run,
		common:  newCommon(len(p.Observations), domain, p.Dim, run),
		columns: []column{{"grid", materials.Grid}, {"material1", first}, {"material2", materials.Probability}, {"mcse", materials.MCSE}},
	}
	r.Notes = append(r.Notes, data.Notes...)

	misfit, plausible := judgeFit(run, r.N)
	if !plausible {
		r.Warnings = append(r.Warnings, fmt.Sprintf("the model does not fit the data: the residuals are %.3g times the noise; "+
			"check the noise, the boundary pressures and the levels, or try a shorter correlation length", misfit))
	}
	if plausible && !run.Reliable {
		r.Warnings = append(r.Warnings, "the run is too short for these data, and the more precise they are, the slower the chains; "+
			"auto without --warmup and --draws goes on as far as --max-draws allows")
	}
	r.Reliable, r.Warnings = plausible && run.Reliable, append(r.Warnings, run.Warnings...)

	q := run.Quantities[0]
	lower, upper := credible(slices.Concat(q.Draws...))
	r.summary = []string{
		fmt.Sprintf("%s of %q, on the domain [%v, %v], with %d basis functions", counted(r.N, "observation"), data.Columns[1].Name, domain[0], domain[1], r.Dim),
		"effective permeability: " + posterior(q.Mean, q.SD, q.MCSE, lower, upper),
		fmt.Sprintf("material 2 (log-permeability %v) is expected to fill %.0f%% of the domain, and material 1 (%v) the rest",
			p.Levels[1], 100*stat.Mean(materials.Probability, nil), p.Levels[0]),
		fmt.Sprintf("root mean square residual: %.3g times the noise", misfit),
	}
	out := levelSetJSON{
		r.common, p.Levels, p.Boundary, scalar{q.Mean, jsonnum.To(&q.SD), jsonnum.To(&q.MCSE), lower, upper}, jsonnum.To(&misfit),
		materials.Grid, first, materials.Probability, jsonnum.Each(materials.MCSE),
	}
	r.marshal = func() ([]byte, error) { return json.Marshal(out) }

	along := figure.Axis{Label: data.Columns[0].Name, Min: domain[0], Max: domain[1]}
	histogram := figure.Histogram("effective permeability", q.Draws)
	histogram.Title = "Posterior of the effective permeability"
	r.plots = []figure.Plot{{
		Title: "Probability of each material", X: along, Y: figure.Axis{Label: "probability", Max: 1},
		Series: []figure.Series{
			{Name: fmt.Sprintf("material 1 (log-permeability %v)", p.Levels[0]), X: materials.Grid, Y: first},
			{Name: fmt.Sprintf("material 2 (log-permeability %v)", p.Levels[1]), X: materials.Grid, Y: materials.Probability, Dashed: true},
		},
	}, {
		Title: "Pressure", X: along, Y: figure.Axis{Label: data.Columns[1].Name},
		Series: []figure.Series{pressureBand(m, materials.Grid, run.States()), observed(p.Observations)},
	}, histogram}
	return r, nil
}

// judgeFit returns the root mean square residual in units of the noise, and
// whether the noise can account for it. The residual sum of squares is 2Φ, which
// for data from the model is χ² with n degrees of freedom; the test is of its
// posterior predictive p-value.
func judgeFit(run *sphmc.Result, n int) (misfit float64, plausible bool) {
	const significance, probes = 0.001, 1000
	var squares, pValues []float64
	for _, c := range run.Chains {
		for i := 0; i < len(c.Potential); i += 1 + len(c.Potential)/probes {
			squares = append(squares, 2*c.Potential[i])
			pValues = append(pValues, distuv.ChiSquared{K: float64(n)}.Survival(2*c.Potential[i]))
		}
	}
	return math.Sqrt(stat.Mean(squares, nil) / float64(n)), stat.Mean(pValues, nil) >= significance
}

// credible sorts the draws, and returns their central 95%.
func credible(draws []float64) (lower, upper float64) {
	slices.Sort(draws)
	return stat.Quantile(0.025, stat.Empirical, draws, nil), stat.Quantile(0.975, stat.Empirical, draws, nil)
}

func pressureBand(m *pde.Model, grid []float64, states [][]float64) figure.Series {
	const maxProfiles = 1000
	draws := make([][]float64, len(grid))
	for k := 0; k < len(states); k += 1 + len(states)/maxProfiles {
		for i, p := range m.Profile(states[k]).Pressure {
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

func observed(observations []pde.Observation) figure.Series {
	const maxPoints = 500
	s := figure.Series{Name: "observed ± 2 × noise", Style: figure.Points, Colour: figure.Vermilion}
	step := 1 + (len(observations)-1)/maxPoints
	if step > 1 {
		s.Name += fmt.Sprintf(" (1 in %d shown)", step)
	}
	for i := 0; i < len(observations); i += step {
		o := observations[i]
		s.X, s.Y = append(s.X, o.Position), append(s.Y, o.Value)
		s.Lower, s.Upper = append(s.Lower, o.Value-2*o.Noise), append(s.Upper, o.Value+2*o.Noise)
	}
	return s
}
