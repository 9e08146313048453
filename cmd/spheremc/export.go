package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/spheremc/spheremc/internal/amend"
	"github.com/spheremc/spheremc/sphmc"
	"github.com/spheremc/spheremc/sphmc/draws"
)

// exportBudget is how many coordinates an export holds unless told otherwise:
// 80 MB as Zarr, and some 200 MB as CSV.
const exportBudget = 10_000_000

// usualDraws is the length for which an export's interval is chosen. The interval
// is part of a checkpoint's identity, so it cannot follow a run that goes on.
const usualDraws = 50_000

// apply checks the goal, checkpoint and export flags and puts them into settings,
// whose chains and length are set already. A command that needs states sets
// KeepEvery beforehand, and only --keep-every overrides that.
func (f runFlags) apply(cmd *cobra.Command, settings *sphmc.Settings, dim int) error {
	if err := cmp.Or(f.goalFlags.check(cmd, f.sampler, *settings), f.check(cmd, *settings)); err != nil {
		return misuse{err}
	}
	settings.ESS, settings.MaxDraws, settings.Search, settings.Evidence = f.ess, f.maxDraws, f.search, f.evidence
	settings.Checkpoint, settings.CheckpointEvery = f.checkpoint, f.checkpointEvery
	settings.Shared = f.shared
	switch {
	case cmd.Flags().Changed("keep-every"):
		settings.KeepEvery = f.keepEvery
	case f.export != "" && settings.KeepEvery == 0:
		chains, length := float64(cmp.Or(settings.Chains, 4)), float64(cmp.Or(settings.Draws, usualDraws))
		settings.KeepEvery = int(min(length, math.Ceil(chains*length*float64(dim)/exportBudget)))
	}
	if f.maxDraws > 0 {
		settings.KeepEvery = min(settings.KeepEvery, f.maxDraws)
	}
	return nil
}

func (f runFlags) check(cmd *cobra.Command, settings sphmc.Settings) error {
	given, least := cmd.Flags().Changed, min(1, settings.KeepEvery)
	switch {
	case f.checkpointEvery <= 0:
		return fmt.Errorf("--checkpoint-every is %v, and must be positive", f.checkpointEvery)
	case given("checkpoint-every") && f.checkpoint == "":
		return errors.New("--checkpoint-every needs --checkpoint")
	case f.shared && f.checkpoint == "":
		return errors.New("--shared needs --checkpoint")
	case given("keep-every") && f.keepEvery < least:
		return fmt.Errorf("--keep-every is %d, and must be at least %d", f.keepEvery, least)
	case settings.Draws > 0 && f.keepEvery > settings.Draws:
		return fmt.Errorf("--keep-every is %d, and would keep none of the %d draws", f.keepEvery, settings.Draws)
	case f.maxDraws > 0 && f.keepEvery > f.maxDraws:
		return fmt.Errorf("--keep-every is %d, and would keep none of at most %d draws", f.keepEvery, f.maxDraws)
	case f.export != "" && absolute(f.export) == absolute(f.checkpoint):
		return errors.New("--export and --checkpoint name the same file")
	case f.takenByOut(cmd, f.export):
		return fmt.Errorf("--export names %s, which the command's own results need; choose another name", f.export)
	case f.takenByOut(cmd, f.checkpoint):
		return fmt.Errorf("--checkpoint names %s, which the command's own results need; choose another name", f.checkpoint)
	case !given("export"):
		return nil
	}
	err := draws.Check(f.export)
	if errors.Is(err, fs.ErrNotExist) && f.makes(filepath.Dir(filepath.Clean(f.export))) {
		return nil
	}
	return err
}

// makes reports whether dir is the folder of --out, or one above it.
func (f runFlags) makes(dir string) bool {
	below, err := filepath.Rel(absolute(dir), absolute(f.out))
	return f.out != "" && err == nil && filepath.IsLocal(below)
}

// takenByOut reports whether path is the table, the page, or a folder that holds them.
func (f runFlags) takenByOut(cmd *cobra.Command, path string) bool {
	if f.out == "" || path == "" {
		return false
	}
	path, stem := absolute(path), absolute(filepath.Join(f.out, cmd.Name()))
	return f.makes(path) || path == stem+".csv" || path == stem+".html"
}

// absolute returns the same for two spellings of a path, which need not exist yet.
func absolute(path string) string {
	path, _ = filepath.Abs(path) // it fails only without a working folder, and then so does any use of the path
	if linked, err := filepath.EvalSymlinks(path); err == nil {
		return linked
	}
	if dir := filepath.Dir(path); dir != path {
		return filepath.Join(absolute(dir), filepath.Base(path))
	}
	return path
}

// finish takes what [sphmc.Sample] returned. It rewords and exports a finished
// run, and says how to go on with an unfinished one.
func (f runFlags) finish(cmd *cobra.Command, res *sphmc.Result, err error) error {
	if res == nil {
		return f.advise(err)
	}
	if *res = *amend.Reword(res, wording(cmd)); f.export == "" {
		return err
	}
	if f.draws == 0 && res.Draws > usualDraws && !cmd.Flags().Changed("keep-every") {
		res = thinned(res, exportBudget)
	}
	if saveErr := draws.Save(f.export, res); saveErr != nil {
		return errors.Join(err, saveErr)
	}
	which := "every draw"
	switch {
	case len(res.Chains[0].States) == 0:
		which += ", without states,"
	case res.KeepEvery > 1:
		which = fmt.Sprintf("one draw in %d (--keep-every)", res.KeepEvery)
	}
	fmt.Fprintf(cmd.ErrOrStderr(), "exported %s to %s\n", which, f.export)
	return err
}

// thinned returns the run with few enough of its states that they hold at most
// so many numbers, or else with one a chain.
func thinned(res *sphmc.Result, numbers int) *sphmc.Result {
	kept := res.Chains[0].States
	if len(kept) == 0 {
		return res
	}
	room := max(1, numbers/len(res.Chains)/len(kept[0]))
	step, out := (len(kept)+room-1)/room, *res
	out.KeepEvery, out.Chains = step*res.KeepEvery, slices.Clone(res.Chains)
	for c, chain := range res.Chains {
		out.Chains[c].States = nil
		for i := step - 1; i < len(kept); i += step {
			out.Chains[c].States = append(out.Chains[c].States, chain.States[i])
		}
	}
	return &out
}

// advise adds to the library's error what to do about it on the command line.
func (f runFlags) advise(err error) error {
	switch {
	case err == nil:
		return nil
	case errors.Is(err, sphmc.ErrOtherRun) && flagError(err) != nil:
		return fmt.Errorf("%w; %w", err, flagError(err))
	case !errors.Is(err, context.Canceled) || errors.Is(err, sphmc.ErrNotSaved):
		return err
	case f.checkpoint == "":
		return interruption("with --checkpoint FILE a run can be resumed")
	}
	place := f.checkpoint
	if _, err := os.Stat(place + ".shared"); err == nil {
		place += ".shared"
	}
	return interruption("the run is saved in " + place + ", and the same command resumes it")
}

// An interruption is a cancellation, with what to do about it.
type interruption string

func (i interruption) Error() string { return "interrupted; " + string(i) }
func (interruption) Unwrap() error   { return context.Canceled }
