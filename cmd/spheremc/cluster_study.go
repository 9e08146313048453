package main

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/spheremc/spheremc/cmd/spheremc/internal/slurm"
	"github.com/spheremc/spheremc/study"
)

// submit submits the jobs that the store lacks.
func (f studyFlags) submit(cmd *cobra.Command, jobs []study.Job) error {
	stderr := cmd.ErrOrStderr()
	_, missing, err := storeIn(f.out).Load(jobs)
	if err != nil {
		return err
	}
	fmt.Fprintf(stderr, "%d of %d jobs are missing from the store\n", len(missing), len(jobs))
	if len(missing) > 0 {
		var batch slurm.Batch
		if batch, err = f.batch(missing); err != nil {
			return err
		}
		var tasks int
		if tasks, err = f.submitBatch(cmd, batch, cmd.OutOrStdout()); err != nil && !errors.As(err, new(failedTasks)) {
			return err
		}
		if tasks < len(missing) {
			fmt.Fprintf(stderr, "a task runs up to %d jobs, one after another, within one time limit\n", (len(missing)+tasks-1)/tasks)
		}
		if !f.dryRun && slurm.Waits(f.options) {
			err = f.confirm(jobs, err)
		}
	}
	fmt.Fprintln(stderr, "for the results, run: spheremc report --out", slurm.Quote(f.out))
	return err
}

// confirm asks the store whether the tasks that were waited for have done the
// jobs. sbatch's own status, which is given, overlooks a task that never started.
func (f studyFlags) confirm(jobs []study.Job, status error) error {
	_, missing, err := storeIn(f.out).Load(jobs)
	if err == nil && len(missing) > 0 {
		err = fmt.Errorf("the tasks have ended with %d of %d jobs missing, which the same command submits again", len(missing), len(jobs))
	}
	if err == nil {
		return nil
	}
	return errors.Join(err, status)
}

func (f studyFlags) batch(jobs []study.Job) (b slurm.Batch, err error) {
	out, err := filepath.Abs(f.out)
	if err != nil {
		return b, err
	}
	b = slurm.Batch{Dir: filepath.Join(out, "slurm"), Args: []string{"task", storeIn(out).Dir}, Tasks: min(len(jobs), cmp.Or(f.tasks, len(jobs)))}
	if b.Program, err = os.Executable(); err != nil {
		return b, err
	}
	b.Input, err = json.Marshal(jobs)
	return b, err
}

// newTask returns what a task of a study's array runs. A script always calls its
// own copy of the program, so this command line is free to change.
func newTask() *cobra.Command {
	return &cobra.Command{
		Use:    "task STORE JOBS I N",
		Short:  "Run every N-th job of a file, from the I-th on, unless the store has its result",
		Hidden: true,
		Args:   cobra.ExactArgs(4),
		RunE: func(cmd *cobra.Command, args []string) error {
			first, err1 := strconv.Atoi(args[2])
			tasks, err2 := strconv.Atoi(args[3])
			if err1 != nil || err2 != nil || first < 0 || first >= tasks {
				return misuse{fmt.Errorf("there is no task %s of %s", args[2], args[3])}
			}
			data, err := os.ReadFile(args[1])
			if err != nil {
				return err
			}
			var jobs []study.Job
			if err := json.Unmarshal(data, &jobs); err != nil {
				return fmt.Errorf("cannot read the jobs in %s: %w", args[1], err)
			}
			return runShare(cmd, study.Store{Dir: args[0]}, jobs, first, tasks)
		},
	}
}

// runShare runs a task's jobs. Neighbours in a grid cost about the same, so
// dealing them in turn evens the tasks out. A job that fails stops no other.
func runShare(cmd *cobra.Command, store study.Store, jobs []study.Job, first, tasks int) (failures error) {
	for i := first; i < len(jobs); i += tasks {
		fmt.Fprintln(cmd.ErrOrStderr(), "running", jobs[i])
		_, err := fillStore(cmd, store, jobs[i:i+1])
		if err == nil {
			fmt.Fprintln(cmd.ErrOrStderr(), "stored", jobs[i])
		} else if failures = errors.Join(failures, err); cmd.Context().Err() != nil {
			break
		}
	}
	return failures
}
