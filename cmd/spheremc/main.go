// Spheremc does Bayesian inference on high-dimensional spheres: it reproduces
// the paper of Lie, Rudolf, Sprungk and Sullivan, and fits its two models to
// your data. Run "spheremc help" for the commands.
//
// The exit status is 0 when done, 1 on failure, 2 on misuse and 130 when interrupted.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/spheremc/spheremc/sphmc"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second signal ends the program at once
	os.Exit(execute(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}

// A misuse is an error in the command line, as opposed to in the work.
type misuse struct{ error }

func (m misuse) Unwrap() error { return m.error }

func newRoot() *cobra.Command {
	root := &cobra.Command{
		Use:           "spheremc",
		Short:         "Bayesian inference on high-dimensional spheres",
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.AddCommand(newReproduce(), divisible(newSample()), divisible(newDensity()), divisible(newLevelSet()), newSweep(), newReport(), newArray(), newTask())
	return root
}

// commandLine is the key under which a command's context holds its words.
type commandLine struct{}

// dispatch runs a command line, and returns the command that it names.
func dispatch(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) (*cobra.Command, error) {
	root := newRoot()
	root.SetArgs(args)
	root.SetIn(stdin)
	root.SetOut(stdout)
	root.SetErr(stderr)
	parsed := false // cobra's own errors all come before this hook
	root.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error {
		err := errors.Join(cmd.ValidateRequiredFlags(), cmd.ValidateFlagGroups())
		parsed = err == nil
		return err
	}
	cmd, err := root.ExecuteContextC(context.WithValue(ctx, commandLine{}, args))
	if err != nil && !parsed {
		err = misuse{err}
	}
	return cmd, err
}

// execute runs a command line and returns its exit status.
func execute(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	cmd, err := dispatch(ctx, args, stdin, stdout, stderr)
	if err == nil {
		return 0
	}
	if errors.Is(err, sphmc.ErrSpare) {
		fmt.Fprintln(stderr, "note: other tasks have all the work of this run, so this one leaves it to them")
		return 0
	}
	fmt.Fprintln(stderr, "spheremc:", err)
	switch {
	case errors.As(err, new(misuse)):
		fmt.Fprintf(stderr, "Run '%s --help' for usage.\n", cmd.CommandPath())
		return 2
	case ctx.Err() != nil:
		return 130
	}
	return 1
}
