package findings

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"github.com/spheremc/spheremc/figure"
	"github.com/spheremc/spheremc/internal/jsonnum"
	"github.com/spheremc/spheremc/internal/table"
	"github.com/spheremc/spheremc/pde"
	"github.com/spheremc/spheremc/plots"
	"github.com/spheremc/spheremc/sphmc"
)

type aquiferJSON struct {
	common
	outcome
	Domain    [4]float64      `json:"domain"` // which hides that of common
	Cells     [2]int          `json:"cells"`
	Boundary  []jsonnum.Ref   `json:"boundary"`
	MeshError jsonnum.Ref     `json:"mesh_error"`
	Residuals []float64       `json:"residuals"`
	X         []float64       `json:"x"`
	Y         []float64       `json:"y"`
	Material1 [][]float64     `json:"material1"`
	Material2 [][]float64     `json:"material2"`
	MCSE      [][]jsonnum.Ref `json:"mcse"`
}

func byRows[T any](cells []T, mesh pde.Mesh) [][]T {
	return slices.Collect(slices.Chunk(cells, mesh.Cells[0]))
}

// Aquifer reports a run that recorded the Observables of a model on a rectangle,
// made from data. The boundary has NaN for a side without flow.
func Aquifer(data *table.Data, m *pde.Model2D, boundary [4]float64, run *sphmc.Result) (*Report, error) {
	const forFit, forMesh = 1000, 20 // draws
	materials, err := m.Materials(run)
	if err != nil {
		return nil, err
	}
	draws, err := m.Draws(run, forFit)
	if err != nil {
		return nil, err
	}
	p, first := m.Problem(), complement(materials.Probability)
	mesh, value := p.Basis.Mesh(), data.Columns[2].Name
	var ys, noise []float64
	for _, y := range materials.Y {
		ys = append(ys, slices.Repeat([]float64{y}, len(materials.X))...)
	}
	for _, o := range p.Observations {
		noise = append(noise, o.Noise)
	}
	r := &Report{
		name: "levelset", title: "Materials inferred from " + value, run: run,
		common: newCommon(len(p.Observations), mesh.X, len(p.Basis.Eigenvalues()), run),
		columns: []column{
			{"x", slices.Repeat(materials.X, len(materials.Y))}, {"y", ys}, {"material1", first}, {"material2", materials.Probability}, {"mcse", materials.MCSE},
		},
	}
	r.Notes = append(r.Notes, data.Notes...)
	r.summary = []string{fmt.Sprintf("%s of %q, on the domain [%.12g, %.12g] × [%.12g, %.12g], with %d × %d cells and %d basis functions",
		counted(r.N, "observation"), value, mesh.X[0], mesh.X[1], mesh.Y[0], mesh.Y[1], mesh.Cells[0], mesh.Cells[1], r.Dim)}

	inferred := newUnknowns(parametersOf(m.Target(), run), p.Contrast, noise)
	misfit, err := m.Misfit(run)
	if err != nil {
		return nil, err
	}
	few, _ := m.Draws(run, forMesh) // which has not failed above
	meshError := m.MeshError(few)
	out := aquiferJSON{
		outcome: r.conclude(p.Levels, inferred, materials.Probability, misfit),
		Domain:  [4]float64{mesh.X[0], mesh.X[1], mesh.Y[0], mesh.Y[1]}, Cells: mesh.Cells, Boundary: jsonnum.Each(boundary[:]),
		MeshError: jsonnum.To(&meshError), Residuals: meanResiduals(m, draws), X: materials.X, Y: materials.Y,
		Material1: byRows(first, mesh), Material2: byRows(materials.Probability, mesh), MCSE: byRows(jsonnum.Each(materials.MCSE), mesh),
	}
	if !math.IsNaN(meshError) {
		r.summary = append(r.summary, fmt.Sprintf("cells of half the size would move the fitted pressures by %.2g times the noise", meshError))
	}
	if meshError > 1 {
		r.Warnings = slices.Insert(r.Warnings, min(1, len(r.Warnings)), "the cells are too coarse for data so precise, and the map's detail depends on them; raise --cells")
	}
	out.common = r.common
	r.marshal = func() ([]byte, error) { return json.Marshal(out) }

	judged := *run // the maps' titles carry the check of misfit too
	judged.Reliable = r.Reliable
	for _, g := range []figure.Grid{plots.Aquifer(m, &judged), plots.AquiferDraws(m, &judged), plots.AquiferPressure(m, &judged)} {
		r.maps = append(r.maps, labelled(g, data))
	}
	return r, nil
}

// labelled gives the maps' axes the names of the file's columns.
func labelled(g figure.Grid, data *table.Data) figure.Grid {
	for i, panel := range g.Panels {
		if m, ok := panel.(figure.Map); ok {
			m.X.Label, m.Y.Label = data.Columns[0].Name, data.Columns[1].Name
			m.X.Dates, m.Y.Dates = data.Columns[0].Dates, data.Columns[1].Dates
			g.Panels[i] = m
		}
	}
	return g
}

// meanResiduals returns each observation's, in the unit of its value.
func meanResiduals(m *pde.Model2D, draws [][]float64) []float64 {
	wells := m.Problem().Observations
	residuals := make([]float64, len(wells))
	for _, x := range draws {
		for i, predicted := range m.Predict(x) {
			residuals[i] += (wells[i].Value - predicted) / float64(len(draws))
		}
	}
	return residuals
}
