package main

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/spf13/cobra"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/spheremc/spheremc/cmd/spheremc/internal/findings"
	"github.com/spheremc/spheremc/internal/table"
	"github.com/spheremc/spheremc/pde"
	"github.com/spheremc/spheremc/sphmc"
)

// runOnPlane is the command on a rectangle.
func (f *levelSetFlags) runOnPlane(cmd *cobra.Command, path string) error {
	keepEvery := 200 // of a sampler without gradients, whose steps are short
	if slices.Contains([]string{"auto", "hmc", "informed-hmc"}, f.sampler) {
		keepEvery = 1
	}
	kernel, settings, err := f.setup(cmd, keepEvery)
	if err != nil {
		return err
	}
	problem, err := f.planeProblem(cmd)
	if err != nil {
		return misuse{err}
	}
	data, noise, err := f.read(cmd, path)
	if err != nil {
		return inFile(path, err)
	}
	values, fixed := data.Columns[2].Values, f.boundary.fixed()
	if f.sources != nil {
		fixed = append(fixed, values...)
	}
	drop := slices.Max(fixed) - slices.Min(fixed)
	u := f.unknowns(noise, cmp.Or(drop, 1))
	problem.NoiseFactor, problem.Contrast = u.noiseFactor, u.contrast
	for i, sd := range noise {
		problem.Observations = append(problem.Observations, pde.Observation2D{X: data.Columns[0].Values[i], Y: data.Columns[1].Values[i], Value: values[i], Noise: sd})
	}
	doubts, err := f.checkRange(data, noise)
	if err != nil {
		return inFile(path, err)
	}
	assumed := f.assumptions(cmd, len(problem.Basis.Eigenvalues()), problem.Basis.Share())
	data.Notes = slices.Concat(data.Notes, repeats(data), doubts, f.checkTrend(data), assumed, f.checkCells(problem.Basis.Mesh()), u.notes)
	if f.sources == nil {
		data.Notes = append(data.Notes, "with no --source, pressures show only where the ground is tighter than elsewhere, "+
			"so the effective permeability rests on the prior, which expects about half of each material")
	}
	if f.evidence || f.search > 0 {
		data.Notes = append(data.Notes, "a search tempers the chains on a map, which takes several times as long; fewer --cells make it quicker")
	} else {
		data.Notes = append(data.Notes, "no modes are searched for, so one that every chain misses would not show")
	}
	printNotes(cmd, data.Notes)
	model, err := pde.New2D(problem)
	if err != nil {
		return inFile(path, err)
	}
	settings.Observe = model.Observables()
	return f.infer(cmd, path, inference{data, noise, model.Target(), kernel, settings}, func(res *sphmc.Result) (*findings.Report, error) {
		return findings.Aquifer(data, model, f.boundary.all(), res)
	})
}

// planeProblem returns the checked problem that the flags describe, without observations.
func (f *levelSetFlags) planeProblem(cmd *cobra.Command) (p pde.Problem2D, err error) {
	mesh := pde.Mesh{X: f.domain.values, Y: f.domain.y}
	if f.cells != nil {
		if len(f.cells) == 0 || len(f.cells) > 2 || slices.Min(f.cells) < 1 {
			return p, fmt.Errorf("--cells is %v, and must be NX,NY or one number for both, each at least 1", f.cells)
		}
		mesh.Cells = [2]int{f.cells[0], f.cells[len(f.cells)-1]}
	}
	if !cmd.Flags().Changed("length") {
		f.length = max(mesh.X[1]-mesh.X[0], mesh.Y[1]-mesh.Y[0]) / 10
	}
	p = pde.Problem2D{Levels: f.levels.values, Flow: pde.Flow{Wells: f.sources}}
	for i, side := range []*func(float64) float64{&p.Flow.Left, &p.Flow.Right, &p.Flow.Bottom, &p.Flow.Top} {
		if pressure := f.boundary.all()[i]; !math.IsNaN(pressure) {
			*side = pde.Fixed(pressure)
		}
	}
	if p.Basis, err = pde.Matern2D(mesh, f.smoothness, f.length, f.dim); err == nil {
		_, err = pde.New2D(p)
	}
	return p, err
}

func (f *levelSetFlags) checkCells(mesh pde.Mesh) (notes []string) {
	size := max((mesh.X[1]-mesh.X[0])/float64(mesh.Cells[0]), (mesh.Y[1]-mesh.Y[0])/float64(mesh.Cells[1]))
	if size > f.length/2 {
		notes = append(notes, fmt.Sprintf("a cell is %.3g across, over half the correlation length, so many hold both materials; raise --cells to part them", size))
	}
	return notes
}

// checkRange looks for pressures that no materials can give: without sources, all
// lie between those of the sides. If that alone fails the check of misfit, a run is in vain.
func (f *levelSetFlags) checkRange(data *table.Data, noise []float64) (notes []string, err error) {
	if f.sources != nil {
		return nil, nil
	}
	values, lo, hi := data.Columns[2].Values, slices.Min(f.boundary.fixed()), slices.Max(f.boundary.fixed())
	worst, most, squares := 0, 0.0, 0.0
	for i, v := range values {
		beyond := max(0, lo-v, v-hi)
		if f.inferNoise {
			beyond /= noiseShare * (hi - lo)
		} else {
			beyond /= noise[i]
		}
		if squares += beyond * beyond; beyond > most {
			worst, most = i, beyond
		}
	}
	fault := fmt.Sprintf("%s: the pressure %v lies far outside the boundary's range, from %v to %v, which flow without sources cannot leave", data.Where(worst), values[worst], lo, hi)
	switch {
	case !f.inferNoise && distuv.ChiSquared{K: float64(len(values))}.Survival(min(squares, 1e300)) < 0.001:
		return nil, fmt.Errorf("%s; check --boundary, the noise and the row, or give a pumping well as --source", fault)
	case most > 4:
		notes = append(notes, fault)
	}
	return notes, nil
}

// checkTrend looks for a --boundary that is the wrong way round.
func (f *levelSetFlags) checkTrend(data *table.Data) (notes []string) {
	sides, n := f.boundary.values, len(data.Lines)
	if f.sources != nil || len(sides) > 2 || n < 5 {
		return nil
	}
	if stat.Correlation(data.Columns[0].Values, data.Columns[2].Values, nil)*math.Copysign(1, sides[1]-sides[0]) < -0.5 {
		notes = append(notes, fmt.Sprintf("the pressures slope against --boundary, which has %v at the left and %v at the right", sides[0], sides[1]))
	}
	return notes
}

// repeats notes the rows whose position an earlier one has.
func repeats(data *table.Data) (notes []string) {
	seen, first, count := map[[2]float64]bool{}, 0, 0
	for i := range data.Lines {
		at := [2]float64{data.Columns[0].Values[i], data.Columns[1].Values[i]}
		if seen[at] {
			if count++; count == 1 {
				first = i
			}
		}
		seen[at] = true
	}
	if count > 0 {
		notes = append(notes, fmt.Sprintf("%s repeats the position of an earlier row (%d do in all); each counts as a reading with its own error, so remove any that is a copy", data.Where(first), count))
	}
	return notes
}
