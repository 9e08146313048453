package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/spheremc/spheremc/cmd/spheremc/internal/findings"
	"github.com/spheremc/spheremc/cmd/spheremc/internal/progress"
	"github.com/spheremc/spheremc/densityest"
	"github.com/spheremc/spheremc/internal/table"
)

type densityFlags struct {
	fitFlags
	column       string
	domain, prob pair
}

func newDensity() *cobra.Command {
	f := densityFlags{domain: pair{interval: true}, prob: pair{interval: true}}
	cmd := &cobra.Command{
		Use:   "density FILE",
		Short: "Estimate the density of one column of your file",
		Long: `Estimate the density of one column of a CSV, text or xlsx file (- for standard
input), with a credible band, and write DIR/density.csv and DIR/density.html.`,
		Example: "  spheremc density faithful.csv --column eruptions --prob 3,5",
		Args:    cobra.ExactArgs(1),
		RunE:    func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	f.register(cmd)
	cmd.Flags().StringVar(&f.column, "column", "", "the column, by `name` or number (default: the only numeric one)")
	cmd.Flags().Var(&f.domain, "domain", "the interval `LO,HI` on which the density lives (default: a little wider than the data)")
	cmd.Flags().Var(&f.prob, "prob", "also estimate the probability of the interval `A,B`")
	return cmd
}

func (f *densityFlags) run(cmd *cobra.Command, path string) error {
	kernel, settings, err := f.setup(cmd, 1)
	if err != nil {
		return err
	}
	if !cmd.Flags().Changed("keep-every") {
		settings.KeepEvery = 0 // the library suits it to the sampler
	}
	opts := densityest.Options{Domain: f.domain.values, Dim: f.dim}
	if err := opts.Check(); err != nil {
		return misuse{err}
	}
	data, err := f.read(cmd, path)
	if err != nil {
		return inFile(path, err)
	}
	model, err := densityest.New(data.Columns[0].Values, opts)
	if err != nil {
		return inFile(path, err)
	}
	var interval *[2]float64
	if f.prob.given {
		interval = &f.prob.values
		if _, err := model.Probability(interval[0], interval[1]); err != nil {
			return misuse{fmt.Errorf("--prob: %w, which --domain can widen", err)}
		}
	}
	if err := checkRun(model.Target(), kernel, settings); err != nil {
		return err
	}
	if err := f.prepareOutput(cmd, path); err != nil {
		return err
	}

	meter := progress.New(cmd.ErrOrStderr(), "sampling")
	settings.Progress = meter.Update
	estimate, err := model.Estimate(cmd.Context(), kernel, settings)
	meter.Close()
	if estimate == nil {
		return f.finish(cmd, nil, err)
	}
	// The result is shown even if its last checkpoint or its export failed.
	saveErr := f.finish(cmd, estimate.Run, err)
	reword(cmd, estimate.Warnings)
	if f.evidence {
		estimate.Notes = append(estimate.Notes, "log Z is that of the data mapped to [0, 1], so it compares only fits with the same data, domain and axis")
	}
	printNotes(cmd, estimate.Notes)
	report, err := findings.Density(data, estimate, interval)
	if err != nil {
		return errors.Join(saveErr, err)
	}
	return errors.Join(saveErr, f.deliver(cmd, report))
}

func (f *densityFlags) read(cmd *cobra.Command, path string) (*table.Data, error) {
	t, err := table.Open(path, cmd.InOrStdin(), f.table)
	if err != nil {
		return nil, err
	}
	data, err := t.Column(f.column)
	if err != nil {
		return nil, err
	}
	printNotes(cmd, data.Notes)
	if f.domain.given {
		return data, checkInside(data, f.domain.values)
	}
	return data, nil
}
