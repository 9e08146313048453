package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/spheremc/spheremc/cmd/spheremc/internal/progress"
	"github.com/spheremc/spheremc/study"
)

const studyHelp = `The results are DIR/report.html, DIR/results.csv and DIR/figures. Each job is
kept in DIR/store as it ends, so a second run does only what is missing.

With --slurm the jobs are submitted as a job array instead, and "spheremc report"
writes the results later. Whatever follows -- is passed to sbatch.`

// studyFlags are those of every command that runs a list of jobs.
type studyFlags struct {
	slurmFlags
	out string
}

func (f *studyFlags) register(cmd *cobra.Command, out string, own cobra.PositionalArgs) {
	cmd.Flags().StringVar(&f.out, "out", out, "the folder `DIR` to write to")
	cmd.Flags().BoolVar(&f.slurm, "slurm", false, "submit the missing jobs to Slurm")
	f.slurmFlags.register(cmd, "with --slurm, ", "deal the jobs to at most `N` tasks (default: one each, or as many as the queue takes)")
	cmd.Args = func(cmd *cobra.Command, args []string) error {
		if dash := cmd.ArgsLenAtDash(); dash >= 0 {
			args, f.options = args[:dash], args[dash:]
		}
		if f.out == "" {
			return errors.New("--out is empty")
		}
		return cmp.Or(f.check(cmd), own(cmd, args))
	}
}

// run runs the study here and writes its report, or submits it.
func (f studyFlags) run(cmd *cobra.Command, m manifest) error {
	if err := m.write(f.out); err != nil {
		return err
	}
	if f.slurm {
		return f.submit(cmd, m.Jobs)
	}
	results, err := fillStore(cmd, storeIn(f.out), m.Jobs)
	if err != nil {
		return err
	}
	return writeReport(cmd, f.out, m, results, nil)
}

func fillStore(cmd *cobra.Command, store study.Store, jobs []study.Job) ([]study.Result, error) {
	meter := progress.New(cmd.ErrOrStderr(), "sampling")
	defer meter.Close()
	results, err := store.Run(cmd.Context(), jobs, meter.Update)
	if errors.Is(err, context.Canceled) {
		err = fmt.Errorf("%w\nFinished jobs are saved in %s, and the same command does the rest", err, store.Dir)
	}
	return results, err
}
