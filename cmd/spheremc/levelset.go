package main

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/spheremc/spheremc/cmd/spheremc/internal/findings"
	"github.com/spheremc/spheremc/cmd/spheremc/internal/progress"
	"github.com/spheremc/spheremc/pde"
	"github.com/spheremc/spheremc/sphmc"
)

type levelSetFlags struct {
	fitFlags
	columns                   []string
	domain, boundary, levels  pair
	smoothness, length, noise float64
	inferNoise, inferContrast bool
}

const (
	levelSetDim       = 100 // the paper's results no longer change from 40 on
	levelSetKeepEvery = 40  // a few autocorrelation times of the slice sampler
)

func newLevelSet() *cobra.Command {
	f := levelSetFlags{
		domain: pair{values: [2]float64{0, 1}, interval: true}, boundary: pair{values: [2]float64{0, 2}}, levels: pair{values: [2]float64{-2, 2}},
	}
	cmd := &cobra.Command{
		Use:   "levelset FILE",
		Short: "Infer two materials from your pressure observations",
		Long: `Infer where each of two materials lies, and the effective permeability, from a
CSV, text or xlsx file (- for standard input) of positions, pressures and noise
standard deviations. Write DIR/levelset.csv and DIR/levelset.html. The defaults
are the paper's setting.`,
		Example: "  spheremc levelset wells.csv --domain 0,500 --boundary 12,9.5 --noise 0.1\n  spheremc levelset wells.csv --domain 0,500 --boundary 12,9.5 --infer-noise --infer-contrast",
		Args:    cobra.ExactArgs(1),
		RunE:    func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	f.register(cmd)
	cmd.Flags().StringSliceVar(&f.columns, "columns", nil, "the columns `POSITION,VALUE[,NOISE]`, by name or number")
	cmd.Flags().Var(&f.domain, "domain", "the ends `LO,HI` of the medium")
	cmd.Flags().Var(&f.boundary, "boundary", "the pressures `LEFT,RIGHT` at those ends")
	cmd.Flags().Var(&f.levels, "levels", "the natural logarithms `U1,U2` of the two permeabilities")
	cmd.Flags().Float64Var(&f.smoothness, "smoothness", 1.5, "Matérn smoothness of the prior: 0.5, 1.5 or 2.5")
	cmd.Flags().Float64Var(&f.length, "length", 0, "correlation length of the prior (default: a tenth of the domain)")
	cmd.Flags().Float64Var(&f.noise, "noise", 0, "one noise standard deviation for all observations, in place of a column")
	cmd.Flags().BoolVar(&f.inferNoise, "infer-noise", false, "infer the noise, or a common factor on it if it is given")
	cmd.Flags().BoolVar(&f.inferContrast, "infer-contrast", false, "infer U2 - U1, from 0 to twice that of --levels, about their midpoint")
	return cmd
}

func (f *levelSetFlags) run(cmd *cobra.Command, path string) error {
	kernel, settings, err := f.setup(cmd, levelSetKeepEvery)
	if err != nil {
		return err
	}
	problem, err := f.problem(cmd)
	if err != nil {
		return misuse{err}
	}
	data, observations, err := f.read(cmd, path)
	if err != nil {
		return inFile(path, err)
	}
	problem.Observations = observations
	data.Notes = append(data.Notes, f.assumptions(cmd, problem)...)
	data.Notes = append(data.Notes, f.addUnknowns(&problem)...)
	printNotes(cmd, data.Notes)
	model, err := pde.New(problem)
	if err != nil {
		return inFile(path, err)
	}
	settings.Observe = findings.LevelSetObservables(problem, model)
	if err := checkRun(model.Target(), kernel, settings); err != nil {
		return err
	}
	if err := f.prepareOutput(cmd, path); err != nil {
		return err
	}

	meter := progress.New(cmd.ErrOrStderr(), "sampling")
	settings.Progress = meter.Update
	res, err := sphmc.Sample(cmd.Context(), model.Target(), kernel, settings)
	meter.Close()
	saveErr := f.finish(cmd, res, err)
	if res == nil {
		return saveErr
	}
	if res.Evidence != nil {
		note := findings.NormaliseEvidence(res, observations)
		printNotes(cmd, []string{note})
		data.Notes = append(data.Notes, note)
	}
	report, err := findings.LevelSet(data, problem, model, res)
	if err != nil {
		return errors.Join(saveErr, err)
	}
	return errors.Join(saveErr, f.deliver(cmd, report))
}

// problem returns the checked problem that the flags describe, without observations.
func (f *levelSetFlags) problem(cmd *cobra.Command) (pde.Problem, error) {
	if cmd.Flags().Changed("noise") && !(f.noise > 0 && f.noise < 1e150) {
		return pde.Problem{}, fmt.Errorf("--noise is %v, and must be positive and finite", f.noise)
	}
	if !cmd.Flags().Changed("length") {
		f.length = (f.domain.values[1] - f.domain.values[0]) / 10
	}
	basis, err := f.basis()
	if err != nil {
		return pde.Problem{}, err
	}
	p := pde.Problem{Basis: basis, Dim: cmp.Or(f.dim, min(levelSetDim, len(basis.Eigenvalues()))), Levels: f.levels.values, Boundary: f.boundary.values}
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
func (f *levelSetFlags) assumptions(cmd *cobra.Command, p pde.Problem) (notes []string) {
	var assumed []string
	for _, name := range []string{"domain", "boundary", "levels", "smoothness", "length"} {
		if flag := cmd.Flags().Lookup(name); !flag.Changed {
			assumed = append(assumed, fmt.Sprintf("--%s=%s", name, flag.Value))
		}
	}
	if len(assumed) > 0 {
		notes = append(notes, "assumed, after the paper: "+strings.Join(assumed, " "))
	}
	if share := findings.PriorShare(p); share < 0.95 {
		notes = append(notes, fmt.Sprintf("%d basis functions hold only %.0f%% of the prior's variance, so thin layers are left out; raise --dim to allow them", p.Dim, 100*share))
	}
	return notes
}
