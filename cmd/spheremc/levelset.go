package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/spheremc/spheremc/cmd/spheremc/internal/findings"
	"github.com/spheremc/spheremc/cmd/spheremc/internal/progress"
	"github.com/spheremc/spheremc/internal/advice"
	"github.com/spheremc/spheremc/internal/amend"
	"github.com/spheremc/spheremc/internal/table"
	"github.com/spheremc/spheremc/pde"
	"github.com/spheremc/spheremc/sphmc"
)

type levelSetFlags struct {
	fitFlags
	columns                   []string
	domain                    extent
	boundary                  sides
	levels                    pair
	cells                     []int
	sources                   sources
	smoothness, length, noise float64
	inferNoise, inferContrast bool
}

var levelSetWording = advice.Wording{
	advice.CheckReading: "check --boundary, the noise and the row, or give a pumping well in a rectangle as --source",
	advice.SwapSides:    "check the order of --boundary",
	advice.MoreCells:    "raise --cells",
	advice.WiderLevels:  "try --levels farther apart",
}

func newLevelSet() *cobra.Command {
	f := levelSetFlags{domain: extent{pair: pair{values: [2]float64{0, 1}, interval: true}}, boundary: sides{values: []float64{0, 2}}}
	cmd := &cobra.Command{
		Use:   "levelset FILE",
		Short: "Infer two materials from your pressure observations",
		Long: `Infer where each of two materials lies, and the effective permeability, from a
CSV, text or xlsx file (- for standard input) of positions, pressures and noise
standard deviations. Write DIR/levelset.csv and DIR/levelset.html. The defaults
are the paper's setting.

With four numbers in --domain, the medium is a rectangle, the file has columns x,
y, value and noise, and the results are maps.`,
		Example: "  spheremc levelset wells.csv --domain 0,500 --boundary 12,9.5 --noise 0.1\n  spheremc levelset wells.csv --domain 0,500 --boundary 12,9.5 --infer-noise --infer-contrast\n" +
			"  spheremc levelset field.csv --domain 0,500,0,300 --boundary 12,9.5 --noise 0.1",
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	f.register(cmd)
	cmd.Flags().StringSliceVar(&f.columns, "columns", nil, "the columns `POSITION,VALUE[,NOISE]`, or X,Y,VALUE[,NOISE] on a rectangle, by name or number")
	cmd.Flags().Var(&f.domain, "domain", "the ends `LO,HI` of the medium, or X0,X1,Y0,Y1 of a rectangle")
	cmd.Flags().Var(&f.boundary, "boundary", "the pressures `LEFT,RIGHT` at those ends; a rectangle may add BOTTOM,TOP, and have none for a side without flow")
	cmd.Flags().IntSliceVar(&f.cells, "cells", nil, "the cells `NX,NY` of a rectangle, or one number for both (default 64)")
	cmd.Flags().Var(&f.sources, "source", "a well `X,Y,RATE` in a rectangle, which pumps out if the rate is negative; may be repeated")
	cmd.Flags().Var(&f.levels, "levels", "the natural logarithms `U1,U2` of the two permeabilities (default -2,2)")
	cmd.Flags().Float64Var(&f.smoothness, "smoothness", 0, "Matérn smoothness of the prior: 0.5, 1.5 or 2.5, or any on a rectangle (default 1.5)")
	cmd.Flags().Float64Var(&f.length, "length", 0, "correlation length of the prior (default: a tenth of the domain, or of its longer side)")
	cmd.Flags().Float64Var(&f.noise, "noise", 0, "one noise standard deviation for all observations, in place of a column")
	cmd.Flags().BoolVar(&f.inferNoise, "infer-noise", false, "infer the noise, or a common factor on it if it is given")
	cmd.Flags().BoolVar(&f.inferContrast, "infer-contrast", false, "infer U2 - U1, from 0 to twice that of --levels, about their midpoint")
	return cmd
}

func (f *levelSetFlags) run(cmd *cobra.Command, path string) error {
	kernel, settings, err := f.setup(cmd, 1)
	if err != nil {
		return err
	}
	if !cmd.Flags().Changed("keep-every") {
		settings.KeepEvery = 0 // the library suits it to the sampler
	}
	if err := f.checkModel(cmd); err != nil {
		return misuse{err}
	}
	// A fault of the flags comes before one of the file, so the model is made even of no data.
	data, observations, fileErr := f.read(cmd, path)
	model, err := f.model(observations)
	if bad, ok := errors.AsType[*pde.ObservationError](err); ok {
		bad.Doubt.Advice = levelSetWording.Of(bad.Doubt.Advice)
		fileErr = fmt.Errorf("%s: %v", data.Where(bad.Index), bad.Doubt)
	} else if err != nil {
		return misuse{err}
	}
	if fileErr != nil {
		return inFile(path, fileErr)
	}
	if err := checkRun(model.Target(), kernel, settings); err != nil {
		return err
	}
	if err := f.prepareOutput(cmd, path); err != nil {
		return err
	}
	data.Notes = append(data.Notes, f.notes(cmd)...)
	early := slices.Concat(data.Notes, model.Notes())
	printNotes(cmd, early)

	meter := progress.New(cmd.ErrOrStderr(), "sampling")
	settings.Progress = meter.Update
	run, present, err := f.estimate(cmd.Context(), model, kernel, settings)
	if meter.Close(); run == nil {
		return f.finish(cmd, nil, err)
	}
	// The result is shown even if its last checkpoint or its export failed.
	*run = *amend.Reword(run, levelSetWording)
	saveErr := f.finish(cmd, run, err)
	report, err := present(data)
	if err != nil {
		return errors.Join(saveErr, err)
	}
	printNotes(cmd, slices.DeleteFunc(slices.Clone(report.Notes), func(note string) bool { return slices.Contains(early, note) }))
	return errors.Join(saveErr, f.deliver(cmd, report))
}

// checkModel refuses flags that the library would ignore, or take for a default.
func (f *levelSetFlags) checkModel(cmd *cobra.Command) error {
	given, ends := cmd.Flags().Changed, f.boundary.values
	switch {
	case given("noise") && !(f.noise > 0 && f.noise < 1e150):
		return fmt.Errorf("--noise is %v, and must be positive and finite", f.noise)
	case given("length") && f.length == 0:
		return errors.New("--length is 0, and must be positive")
	case given("smoothness") && f.smoothness == 0:
		return errors.New("--smoothness is 0, and must be positive")
	case given("levels") && f.levels.values == [2]float64{}:
		return errors.New("both levels are 0, so the materials cannot be told apart")
	case !f.domain.plane && (len(ends) > 2 || slices.ContainsFunc(ends, math.IsNaN) || f.cells != nil || f.sources != nil):
		return errors.New("--cells, --source, and a --boundary with four sides or with none are for a rectangle; give --domain X0,X1,Y0,Y1")
	case f.cells != nil && (len(f.cells) == 0 || len(f.cells) > 2 || slices.Min(f.cells) < 1):
		return fmt.Errorf("--cells is %v, and must be NX,NY or one number for both, each at least 1", f.cells)
	}
	return nil
}

// A levelSetModel is a *pde.Model or a *pde.Model2D.
type levelSetModel interface {
	Target() sphmc.Target
	Notes() []string
}

// model takes observations whose Y is of no account on a line.
func (f *levelSetFlags) model(observations []pde.Observation2D) (levelSetModel, error) {
	if !f.domain.plane {
		var gauges []pde.Observation
		for _, o := range observations {
			gauges = append(gauges, pde.Observation{Position: o.X, Value: o.Value, Noise: o.Noise})
		}
		return pde.Options{
			Domain: f.domain.values, Boundary: [2]float64(f.boundary.values), Levels: f.levels.values, Smoothness: f.smoothness, Length: f.length,
			Dim: f.dim, InferNoise: f.inferNoise, InferContrast: f.inferContrast, Checkpoint: f.checkpoint,
		}.Model(gauges)
	}
	o := pde.Options2D{
		Mesh: pde.Mesh{X: f.domain.values, Y: f.domain.y}, Flow: pde.Flow{Wells: f.sources}, Levels: f.levels.values, Smoothness: f.smoothness, Length: f.length,
		Dim: f.dim, InferNoise: f.inferNoise, InferContrast: f.inferContrast, Checkpoint: f.checkpoint,
	}
	if f.cells != nil {
		o.Mesh.Cells = [2]int{f.cells[0], f.cells[len(f.cells)-1]}
	}
	for i, side := range []*func(float64) float64{&o.Flow.Left, &o.Flow.Right, &o.Flow.Bottom, &o.Flow.Top} {
		if pressure := f.boundary.all()[i]; !math.IsNaN(pressure) {
			*side = pde.Fixed(pressure)
		}
	}
	return o.Model(observations)
}

// A presenter reports an estimate from the data.
type presenter func(*table.Data) (*findings.Report, error)

// estimate returns the estimate's run, unless that has not finished.
func (f *levelSetFlags) estimate(ctx context.Context, model levelSetModel, kernel sphmc.Kernel, settings sphmc.Settings) (*sphmc.Result, presenter, error) {
	if line, ok := model.(*pde.Model); ok {
		e, err := line.Estimate(ctx, kernel, settings)
		if e == nil {
			return nil, nil, err
		}
		return e.Run, func(data *table.Data) (*findings.Report, error) { return findings.LevelSet(data, e) }, err
	}
	e, err := model.(*pde.Model2D).Estimate(ctx, kernel, settings)
	if e == nil {
		return nil, nil, err
	}
	return e.Run, func(data *table.Data) (*findings.Report, error) {
		return findings.Aquifer(data, e, f.boundary.all()), nil
	}, err
}

// notes says what follows from flags that were, or were not, given.
func (f *levelSetFlags) notes(cmd *cobra.Command) (notes []string) {
	var assumed []string
	for _, name := range []string{"domain", "boundary"} {
		if flag := cmd.Flags().Lookup(name); !flag.Changed {
			assumed = append(assumed, fmt.Sprintf("--%s=%s", name, flag.Value))
		}
	}
	if len(assumed) > 0 {
		notes = append(notes, "assumed, after the paper: "+strings.Join(assumed, " "))
	}
	switch {
	case !f.domain.plane:
		return notes
	case f.evidence || f.search > 0:
		return append(notes, "a search tempers the chains on a map, which takes several times as long; fewer --cells make it quicker")
	}
	return append(notes, "no modes are searched for, so one that every chain misses would not show")
}
