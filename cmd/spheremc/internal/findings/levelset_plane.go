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

// Aquifer reports an estimate on a rectangle, made from data. The boundary has NaN for a side without flow.
func Aquifer(data *table.Data, e *pde.Estimate2D, boundary [4]float64) *Report {
	m, materials, run := e.Model, e.Materials2D, e.Run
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
	r.Notes = append(r.Notes, slices.Concat(data.Notes, e.Notes)...)
	r.summary = []string{fmt.Sprintf("%s of %q, on the domain [%.12g, %.12g] × [%.12g, %.12g], with %d × %d cells and %d basis functions",
		counted(r.N, "observation"), value, mesh.X[0], mesh.X[1], mesh.Y[0], mesh.Y[1], mesh.Cells[0], mesh.Cells[1], r.Dim)}

	out := aquiferJSON{
		outcome: r.conclude(p.Levels, newUnknowns(m.Target(), run, noise), materials.Probability, e.Misfit),
		Domain:  [4]float64{mesh.X[0], mesh.X[1], mesh.Y[0], mesh.Y[1]}, Cells: mesh.Cells, Boundary: jsonnum.Each(boundary[:]),
		MeshError: jsonnum.To(&e.MeshError), Residuals: e.Residuals, X: materials.X, Y: materials.Y,
		Material1: byRows(first, mesh), Material2: byRows(materials.Probability, mesh), MCSE: byRows(jsonnum.Each(materials.MCSE), mesh),
	}
	if !math.IsNaN(e.MeshError) {
		r.summary = append(r.summary, fmt.Sprintf("cells of half the size would move the fitted pressures by %.2g times the noise", e.MeshError))
	}
	out.common = r.common
	r.marshal = func() ([]byte, error) { return json.Marshal(out) }

	for _, g := range []figure.Grid{plots.Materials2D(e), plots.AquiferDraws(m, run), plots.AquiferPressure(m, run)} {
		r.maps = append(r.maps, labelled(g, data))
	}
	return r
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
