package main

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/spheremc/spheremc/cmd/spheremc/internal/findings"
	"github.com/spheremc/spheremc/cmd/spheremc/internal/progress"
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

const (
	levelSetDim       = 100 // the paper's results no longer change from 40 on
	levelSetKeepEvery = 40  // a few autocorrelation times of the slice sampler
)

func newLevelSet() *cobra.Command {
	f := levelSetFlags{
		domain: extent{pair: pair{values: [2]float64{0, 1}, interval: true}}, boundary: sides{values: []float64{0, 2}}, levels: pair{values: [2]float64{-2, 2}},
	}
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
	cmd.Flags().Var(&f.levels, "levels", "the natural logarithms `U1,U2` of the two permeabilities")
	cmd.Flags().Float64Var(&f.smoothness, "smoothness", 1.5, "Matérn smoothness of the prior: 0.5, 1.5 or 2.5, or any on a rectangle")
	cmd.Flags().Float64Var(&f.length, "length", 0, "correlation length of the prior (default: a tenth of the domain, or of its longer side)")
	cmd.Flags().Float64Var(&f.noise, "noise", 0, "one noise standard deviation for all observations, in place of a column")
	cmd.Flags().BoolVar(&f.inferNoise, "infer-noise", false, "infer the noise, or a common factor on it if it is given")
	cmd.Flags().BoolVar(&f.inferContrast, "infer-contrast", false, "infer U2 - U1, from 0 to twice that of --levels, about their midpoint")
	return cmd
}

func (f *levelSetFlags) run(cmd *cobra.Command, path string) error {
	if cmd.Flags().Changed("noise") && !(f.noise > 0 && f.noise < 1e150) {
		return misuse{fmt.Errorf("--noise is %v, and must be positive and finite", f.noise)}
	}
	if f.domain.plane {
		return f.runOnPlane(cmd, path)
	}
	kernel, settings, err := f.setup(cmd, levelSetKeepEvery)
	if err != nil {
		return err
	}
	problem, err := f.problem(cmd)
	if err != nil {
		return misuse{err}
	}
	data, noise, err := f.read(cmd, path)
	if err != nil {
		return inFile(path, err)
	}
	u := f.unknowns(noise, problem.Boundary[1]-problem.Boundary[0])
	problem.NoiseFactor, problem.Contrast = u.noiseFactor, u.contrast
	for i, sd := range noise {
		problem.Observations = append(problem.Observations, pde.Observation{Position: data.Columns[0].Values[i], Value: data.Columns[1].Values[i], Noise: sd})
	}
	data.Notes = slices.Concat(data.Notes, f.assumptions(cmd, problem.Dim, findings.PriorShare(problem)), u.notes)
	printNotes(cmd, data.Notes)
	model, err := pde.New(problem)
	if err != nil {
		return inFile(path, err)
	}
	settings.Observe = model.Observables()
	return f.infer(cmd, path, inference{data, noise, model.Target(), kernel, settings}, func(res *sphmc.Result) (*findings.Report, error) {
		return findings.LevelSet(data, problem, model, res)
	})
}

// An inference is a level-set run, on a line or on a rectangle, that is ready to start.
type inference struct {
	data     *table.Data
	noise    []float64
	target   sphmc.Target
	kernel   sphmc.Kernel
	settings sphmc.Settings
}

func (f *levelSetFlags) infer(cmd *cobra.Command, path string, in inference, present func(*sphmc.Result) (*findings.Report, error)) error {
	if err := checkRun(in.target, in.kernel, in.settings); err != nil {
		return err
	}
	if err := f.prepareOutput(cmd, path); err != nil {
		return err
	}
	meter := progress.New(cmd.ErrOrStderr(), "sampling")
	in.settings.Progress = meter.Update
	res, err := sphmc.Sample(cmd.Context(), in.target, in.kernel, in.settings)
	meter.Close()
	saveErr := f.finish(cmd, res, err)
	if res == nil {
		return saveErr
	}
	if res.Evidence != nil {
		note := findings.NormaliseEvidence(res, in.noise)
		printNotes(cmd, []string{note})
		in.data.Notes = append(in.data.Notes, note)
	}
	report, err := present(res)
	if err != nil {
		return errors.Join(saveErr, err)
	}
	return errors.Join(saveErr, f.deliver(cmd, report))
}

// problem returns the checked problem that the flags describe, without observations.
func (f *levelSetFlags) problem(cmd *cobra.Command) (pde.Problem, error) {
	ends := f.boundary.values
	if len(ends) > 2 || slices.ContainsFunc(ends, math.IsNaN) || f.cells != nil || f.sources != nil {
		return pde.Problem{}, errors.New("--cells, --source, and a --boundary with four sides or with none are for a rectangle; give --domain X0,X1,Y0,Y1")
	}
	if !cmd.Flags().Changed("length") {
		f.length = (f.domain.values[1] - f.domain.values[0]) / 10
	}
	basis, err := f.basis()
	if err != nil {
		return pde.Problem{}, err
	}
	p := pde.Problem{Basis: basis, Dim: cmp.Or(f.dim, min(levelSetDim, len(basis.Eigenvalues()))), Levels: f.levels.values, Boundary: [2]float64(ends)}
	_, err = pde.New(p)
	return p, err
}

func (f *levelSetFlags) basis() (*pde.Basis, error) {
	if f.domain.values == [2]float64{0, 1} && f.smoothness == 1.5 && f.length == 0.1 {
		paper, err := pde.Paper{Dim: 2}.Problem() // which a process solves for only once
		return paper.Basis, err
	}
	covariance, err := pde.Matern(f.smoothness, f.length)
	if err != nil {
		return nil, err
	}
	return pde.NewBasis(covariance, pde.Grid{Domain: f.domain.values})
}

// assumptions lists the parts of the model that the user left to the paper's setting.
func (f *levelSetFlags) assumptions(cmd *cobra.Command, dim int, share float64) (notes []string) {
	var assumed []string
	for _, name := range []string{"domain", "boundary", "levels", "smoothness", "length"} {
		if flag := cmd.Flags().Lookup(name); !flag.Changed {
			assumed = append(assumed, fmt.Sprintf("--%s=%s", name, flag.Value))
		}
	}
	if len(assumed) > 0 {
		notes = append(notes, "assumed, after the paper: "+strings.Join(assumed, " "))
	}
	if share < 0.95 {
		notes = append(notes, fmt.Sprintf("%d basis functions hold only %.0f%% of the prior's variance, so thin layers are left out; raise --dim to allow them", dim, 100*share))
	}
	return notes
}
