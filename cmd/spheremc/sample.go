package main

import (
	"encoding/json"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/spheremc/spheremc/cmd/spheremc/internal/progress"
	"github.com/spheremc/spheremc/sphmc"
	"github.com/spheremc/spheremc/study"
)

func newSample() *cobra.Command {
	var flags runFlags
	var dim int
	cmd := &cobra.Command{
		Use:     "sample coal|levelset",
		Short:   "Run one sampler on one of the paper's problems",
		Example: "  spheremc sample coal --dim 800 --sampler pcn --draws 100000 --json",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			length, err := flags.resolve(cmd)
			if err != nil {
				return err
			}
			return runSample(cmd, flags, study.Job{
				Problem: study.Problem(args[0]), Dim: dim, Sampler: flags.sampler,
				Chains: length.chains, Warmup: length.warmup, Draws: length.draws, Seed: flags.seed,
			})
		},
	}
	flags.register(cmd)
	cmd.Flags().IntVar(&dim, "dim", 30, "number of coordinates")
	return cmd
}

func runSample(cmd *cobra.Command, flags runFlags, job study.Job) error {
	target, kernel, settings, err := job.Setup()
	if err != nil {
		return misuse{err}
	}
	if err := flags.apply(cmd, &settings, job.Dim); err != nil {
		return err
	}
	if err := checkRun(target, kernel, settings); err != nil {
		return err
	}
	job.KeepEvery = settings.KeepEvery
	meter := progress.New(cmd.ErrOrStderr(), "sampling")
	settings.Progress = meter.Update
	res, err := sphmc.Sample(cmd.Context(), target, kernel, settings)
	meter.Close()
	if err = flags.finish(cmd, res, err); res == nil {
		return err
	}
	if res.Evidence != nil && job.Problem == study.LevelSet {
		printNotes(cmd, []string{"log Z includes the Gaussian likelihood's normalising constant"})
	}
	// The result is shown even if its last checkpoint or its export failed.
	if !flags.json {
		_, printErr := fmt.Fprintln(cmd.OutOrStdout(), res)
		return errors.Join(err, printErr)
	}
	summary := job.Summarize(res)
	summary.States = nil
	return errors.Join(err, json.NewEncoder(cmd.OutOrStdout()).Encode(summary))
}
