package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/spheremc/spheremc/cmd/spheremc/internal/slurm"
	"github.com/spheremc/spheremc/internal/binfile"
	"github.com/spheremc/spheremc/sphmc"
)

// divisible gives --slurm to a command with [runFlags]. Its tasks run the same
// command line with --shared, so the command itself knows nothing of Slurm.
func divisible(cmd *cobra.Command) *cobra.Command {
	var f slurmFlags
	var isTask bool
	cmd.Flags().BoolVar(&f.slurm, "slurm", false, "divide the run among the tasks of a Slurm job array, or give its results if they are done; whatever follows -- is passed to sbatch")
	f.register(cmd, "with --slurm, ", "submit `N` tasks (default: one for each chain)")
	cmd.Flags().BoolVar(&isTask, "as-task", false, "ignore the flags for Slurm")
	cmd.Flags().Lookup("as-task").Hidden = true

	checkArgs, runHere := cmd.Args, cmd.RunE
	cmd.Args = func(cmd *cobra.Command, args []string) error {
		if dash := cmd.ArgsLenAtDash(); dash >= 0 && f.slurm {
			args, f.options = args[:dash], args[dash:]
		}
		if f.slurm && slices.Contains(args, "-") {
			return errors.New("--slurm needs a file that the tasks can read, not standard input")
		}
		err := checkArgs(cmd, args)
		if dash := cmd.ArgsLenAtDash(); err != nil && dash > 0 && !f.slurm {
			f.options = args[dash:]
		}
		return cmp.Or(f.check(cmd), err)
	}
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if !f.slurm || isTask {
			return runHere(cmd, args)
		}
		return f.divide(cmd)
	}
	return cmd
}

// divide gives the results of a finished run, and submits an unfinished one.
func (f *slurmFlags) divide(cmd *cobra.Command) error {
	flag := func(name string) string {
		if found := cmd.Flags().Lookup(name); found != nil {
			return found.Value.String()
		}
		return ""
	}
	checkpoint := flag("checkpoint")
	if checkpoint == "" {
		checkpoint = filepath.Join(cmp.Or(flag("out"), "spheremc-"+cmd.Name()), cmd.Name()+".checkpoint")
	}
	words, _ := cmd.Context().Value(commandLine{}).([]string)
	if cmd.ArgsLenAtDash() >= 0 {
		words = words[:len(words)-len(f.options)-1]
	}
	b := slurm.Batch{
		Dir:  filepath.Join(filepath.Dir(checkpoint), "slurm"),
		Args: append(slices.Clone(words), "--as-task", "--shared", "--checkpoint="+checkpoint),
	}
	finished, err := collect(cmd, b.Args)
	if flag("checkpoint") == "" && (errors.Is(err, sphmc.ErrOtherRun) || errors.Is(err, binfile.ErrDamaged)) {
		return fmt.Errorf("%w; --slurm keeps its run there, so move that away, or give a --checkpoint for this one", err)
	}
	if finished || err != nil {
		return err
	}
	chains, err := cmd.Flags().GetInt("chains")
	if b.Tasks = cmp.Or(f.tasks, chains); err != nil {
		return err
	}
	if b.Program, err = os.Executable(); err != nil {
		return err
	}
	if b.WorkDir, err = os.Getwd(); err != nil {
		return err
	}
	out := cmd.OutOrStdout()
	if flag("json") == "true" {
		out = cmd.ErrOrStderr()
	}
	_, err = f.submitBatch(cmd, b, out)
	switch {
	case err != nil && !errors.As(err, new(failedTasks)):
		return err
	case f.dryRun || !slurm.Waits(f.options):
		fmt.Fprintln(cmd.ErrOrStderr(), "for the results, run the same command once the tasks have ended")
		return err
	}
	// The others may have made up for a task that failed.
	if finished, collectErr := collect(cmd, b.Args); finished || collectErr != nil {
		return collectErr
	}
	return errors.Join(errors.New("the tasks have ended, and the run is not finished"), err)
}

// collect runs a task's command line with no time to sample. That checks all of
// its input, and delivers the results if the run is finished.
func collect(cmd *cobra.Command, args []string) (finished bool, err error) {
	ctx, cancel := context.WithCancel(cmd.Context())
	cancel()
	_, err = dispatch(ctx, args, strings.NewReader(""), cmd.OutOrStdout(), cmd.ErrOrStderr())
	if errors.Is(err, context.Canceled) {
		return false, cmd.Context().Err()
	}
	return err == nil, err
}
