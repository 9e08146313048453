package main

import (
	"cmp"
	"debug/buildinfo"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/spheremc/spheremc/cmd/spheremc/internal/slurm"
)

func newArray() *cobra.Command {
	f := slurmFlags{slurm: true}
	var out string
	var command []string
	cmd := &cobra.Command{
		Use:   "array [flags] PROGRAM [ARGUMENTS] [-- OPTIONS]",
		Short: "Run your own program as a Slurm job array",
		Long: `Run the same command in every task of a Slurm job array, in this folder. A Go
program whose sphmc.Settings have a Checkpoint and Shared divides its run among
the tasks. Whatever follows the last -- is passed to sbatch.`,
		Example: "  spheremc array --tasks 8 ./model wells.csv -- --time=120",
		Args: func(cmd *cobra.Command, args []string) error {
			command = args
			for i, word := range slices.Backward(args) {
				if word == "--" {
					command, f.options = args[:i], args[i+1:]
					break
				}
			}
			switch {
			case len(command) == 0:
				return errors.New("name the program that the tasks are to run")
			case out == "":
				return errors.New("--out is empty")
			}
			return f.check(cmd)
		},
		RunE: func(cmd *cobra.Command, _ []string) (err error) {
			const usualChains = 4
			b := slurm.Batch{Dir: filepath.Join(out, "slurm"), Args: command[1:], Tasks: cmp.Or(f.tasks, usualChains)}
			if b.Program, err = exec.LookPath(command[0]); err != nil {
				return misuse{err}
			}
			// Only a program of the user's own in Go is sure to need nothing beside it.
			_, notGo := buildinfo.ReadFile(b.Program)
			b.InPlace = notGo != nil || filepath.Base(command[0]) == command[0] || filepath.Base(command[0]) == "go"
			if b.WorkDir, err = os.Getwd(); err != nil {
				return err
			}
			_, err = f.submitBatch(cmd, b, cmd.OutOrStdout())
			return err
		},
	}
	cmd.Flags().SetInterspersed(false)
	cmd.Flags().StringVar(&out, "out", ".", "keep the script, the program's copy and the logs in `DIR`/slurm")
	f.register(cmd, "", "submit `N` tasks (default: 4)")
	return cmd
}
