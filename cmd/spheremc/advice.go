package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/spheremc/spheremc/internal/advice"
	"github.com/spheremc/spheremc/sphmc"
)

// wording gives the sampler's advice in terms of flags. A command's user cannot
// change the target, so advice to do that gives way to some that they can follow.
func wording(cmd *cobra.Command) advice.Wording {
	given := func(names ...string) bool { return slices.ContainsFunc(names, cmd.Flags().Changed) }
	w := advice.Wording{
		advice.RaiseMaxDraws: "raise --max-draws to {} or more",
		advice.LiftCap:       "raise --max-draws to go on",
		advice.UseAuto:       "run longer, or use --sampler auto without --warmup and --draws",
		advice.LeaveUnset:    "leave out --warmup and --draws, so that auto takes what it needs",
		advice.GiveGradient:  "raise --max-draws, or lower --dim",
		advice.LongerWarmup:  "set --warmup to {} for closer fits, or raise --search and --max-draws",
		advice.RaiseSearch:   "raise --search to {}",
		advice.FindException: "raise --search or --warmup, so that the exception is found in time",
		advice.Reparametrise: "try a longer --warmup, or --sampler informed-slice",
		advice.VisitAntipode: "use --sampler auto without --warmup, and if need be raise --search",
		advice.SmallerStep:   "use a longer --warmup or another --sampler",
		advice.SoftenWalls:   "raise --chains and --warmup",
		advice.MoreChains:    "raise --chains",
	}
	switch {
	case given("warmup", "draws"):
	case given("ess", "max-draws"): // so the model has set them
		w[advice.LeaveUnset] = "raise --max-draws, or give a longer --warmup"
	default:
		w[advice.LeaveUnset] = "give --ess 400 so that the run goes on, or a longer --warmup"
	}
	return w
}

// flagOf names the flag that sets a field of the settings.
var flagOf = map[string]string{
	"Chains": "--chains", "Warmup": "--warmup", "Draws": "--draws", "KeepEvery": "--keep-every", "Seed": "--seed",
	"ESS": "--ess", "MaxDraws": "--max-draws", "Search": "--search", "Evidence": "--evidence",
}

// flagError returns what err says of a setting, in terms of its flag, or nil.
func flagError(err error) error {
	if bad, ok := errors.AsType[*sphmc.SettingError](err); ok && flagOf[bad.Field] != "" {
		return errors.New(flagOf[bad.Field] + " " + bad.Problem)
	}
	return nil
}

// checkRun is [sphmc.Check] for settings that have been through [runFlags.apply].
func checkRun(target sphmc.Target, kernel sphmc.Kernel, settings sphmc.Settings) error {
	err := sphmc.Check(target, kernel, settings)
	if err == nil {
		return nil
	}
	if settings.Checkpoint != "" {
		fresh := settings
		if fresh.Checkpoint = ""; sphmc.Check(target, kernel, fresh) == nil && (settings.Search > 0 || settings.Evidence) {
			return misuse{fmt.Errorf("the run in %s was begun without a search for modes, so --search and --evidence need a new checkpoint", settings.Checkpoint)}
		}
	}
	return misuse{cmp.Or(flagError(err), err)}
}
