package main

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/spheremc/spheremc/cmd/spheremc/internal/slurm"
	"github.com/spheremc/spheremc/study"
)

// submit submits the jobs that the store lacks.
func (f studyFlags) submit(cmd *cobra.Command, jobs []study.Job) error {
	stdout, stderr := cmd.OutOrStdout(), cmd.ErrOrStderr()
	_, missing, err := storeIn(f.out).Load(jobs)
	if err != nil {
		return err
	}
	fmt.Fprintf(stderr, "%d of %d jobs are missing from the store\n", len(missing), len(jobs))
	arrays, err := f.arrays(cmd, missing)
	if err != nil {
		return err
	}
	for _, array := range arrays {
		if f.dryRun {
			fmt.Fprintln(stdout, array.Command())
			continue
		}
		id, err := array.Submit(cmd.Context(), stderr)
		if err != nil {
			return err
		}
		if id != "" {
			fmt.Fprintf(stdout, "submitted array %s, tasks 0-%d\n", id, array.Tasks-1)
		}
	}
	fmt.Fprintln(stderr, "for the results, run: spheremc report --out", slurm.Quote(f.out))
	return nil
}

func (f studyFlags) arrays(cmd *cobra.Command, jobs []study.Job) ([]slurm.Array, error) {
	if len(jobs) == 0 {
		return nil, nil
	}
	out, err := filepath.Abs(f.out)
	if err != nil {
		return nil, err
	}
	batch := slurm.Batch{Dir: filepath.Join(out, "slurm"), Args: []string{"task", storeIn(out).Dir}, Options: f.sbatchOptions}
	if batch.Program, err = os.Executable(); err != nil {
		return nil, err
	}
	for _, j := range jobs {
		task, err := json.Marshal(j)
		if err != nil {
			return nil, err
		}
		batch.Tasks = append(batch.Tasks, string(task))
	}
	limit, err := slurm.Limit(cmd.Context())
	if err != nil {
		return nil, err
	}
	return batch.Prepare(limit)
}

// newTask returns what a task of an array runs. A script always calls its own
// copy of the program, so this command line is free to change.
func newTask() *cobra.Command {
	return &cobra.Command{
		Use:    "task STORE JOB",
		Short:  "Run one job, given as JSON, unless the store has its result",
		Hidden: true,
		Args:   cobra.ExactArgs(2),
		RunE: func(cmd *cobra.Command, args []string) error {
			var job study.Job
			if err := json.Unmarshal([]byte(args[1]), &job); err != nil {
				return misuse{fmt.Errorf("cannot read the job: %w", err)}
			}
			fmt.Fprintln(cmd.ErrOrStderr(), "running", job)
			if _, err := fillStore(cmd, study.Store{Dir: args[0]}, []study.Job{job}); err != nil {
				return err
			}
			fmt.Fprintln(cmd.ErrOrStderr(), "stored", job)
			return nil
		},
	}
}
