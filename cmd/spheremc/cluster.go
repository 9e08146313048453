package main

import (
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/spheremc/spheremc/cmd/spheremc/internal/slurm"
)

// slurmFlags are those of every command that can submit a job array.
type slurmFlags struct {
	slurm, dryRun bool
	tasks         int
	options       []string // for sbatch
}

func (f *slurmFlags) register(cmd *cobra.Command, condition, tasksHelp string) {
	cmd.Flags().IntVar(&f.tasks, "tasks", 0, condition+tasksHelp)
	cmd.Flags().BoolVar(&f.dryRun, "dry-run", false, condition+"write the script and print the sbatch command, but submit nothing")
}

func (f *slurmFlags) check(cmd *cobra.Command) error {
	switch counted := cmd.Flags().Changed("tasks"); {
	case !f.slurm && f.dryRun:
		return errors.New("--dry-run needs --slurm")
	case !f.slurm && counted:
		return errors.New("--tasks needs --slurm")
	case !f.slurm && len(f.options) > 0:
		return errors.New("the options after -- are for sbatch, and need --slurm")
	case counted && (f.tasks < 1 || f.tasks > maxJobs):
		return fmt.Errorf("--tasks is %d, and must be from 1 to %d", f.tasks, maxJobs)
	}
	return slurm.CheckOptions(f.options)
}

// failedTasks is the error of an array that was accepted, and waited for.
type failedTasks struct{ error }

// submitBatch submits the batch, with fewer tasks if the queue has no room for
// them all, and says on out what it has submitted. It returns their number.
func (f *slurmFlags) submitBatch(cmd *cobra.Command, b slurm.Batch, out io.Writer) (tasks int, err error) {
	ctx, stderr := cmd.Context(), cmd.ErrOrStderr()
	limits, err := slurm.Ask(ctx, f.options)
	if err != nil {
		return 0, err
	}
	if fit := limits.Fit(b.Tasks); fit < b.Tasks {
		fmt.Fprintf(stderr, "the cluster's MaxJobCount leaves no room for %d tasks; taking %d\n", b.Tasks, fit)
		b.Tasks = fit
	}
	if b.Options = f.options; f.dryRun {
		arrays, err := b.Prepare(limits.Array)
		for _, array := range arrays {
			fmt.Fprintln(out, array.Command())
		}
		return b.Tasks, err
	}
	jobs, refusal := b.Submit(ctx, limits.Array, stderr, func(job *slurm.Job) {
		if job.ID != "" {
			fmt.Fprintf(out, "submitted %s, tasks 0-%d\n", job, job.Tasks-1)
		}
	})
	for _, job := range jobs {
		tasks, err = tasks+job.Tasks, errors.Join(err, job.Wait(stderr))
	}
	switch {
	case ctx.Err() != nil:
		return tasks, interruption("the arrays that were submitted stay in the queue")
	case refusal != nil || err == nil:
		return tasks, errors.Join(refusal, err)
	}
	return tasks, failedTasks{fmt.Errorf("%w\nThe logs are in %s, and the same command submits what is missing", err, b.Dir)}
}
