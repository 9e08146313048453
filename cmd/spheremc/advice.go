package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/spheremc/spheremc/sphmc"
)

const leaveUnset = "leave the warm-up and the draws unset, so that auto takes what it needs"

// rewordings put the library's advice in terms of flags. A command's user
// cannot change the target, so advice to do that gives way to some that they can follow.
var rewordings = [][2]string{
	{leaveUnset, "leave out --warmup and --draws, so that auto takes what it needs"},
	{"run longer, or use the sampler auto with its default length", "run longer, or use --sampler auto without --warmup and --draws"},
	{", or give a Start near the mode that you expect", ""},
	{", give a Start in each mode that you know of, or make the potential less sharp", ", or raise --search and --max-draws"},
	{"give the target a Gradient", "raise --max-draws, or lower --dim"},
	{"if a scale can shrink to zero, give it a prior that keeps it away, and otherwise check the gradient or reparametrise the model", "try a longer --warmup, or --sampler informed-slice"},
	{"if the two are equally probable, declare the target Symmetric, and if not, use the sampler auto with a Start on each side", "use --sampler auto without --warmup, and if need be raise --search"},
	{"use a smaller step, a longer warm-up or another sampler", "use a longer --warmup or another --sampler"},
	{"if the potential has walls of +Inf, soften them, as a probit likelihood does for signs", "raise --chains and --warmup"},
	{"use more chains", "raise --chains"},
	{"raise Search or Warmup", "raise --search or --warmup"},
	{"raise Search", "raise --search"},
	{"raise MaxDraws", "raise --max-draws"},
	{"set Warmup", "set --warmup"},
}

// reword rewrites warnings in place.
func reword(cmd *cobra.Command, warnings []string) {
	var pairs []string
	if !slices.ContainsFunc([]string{"warmup", "draws"}, cmd.Flags().Changed) { // so the model has set them
		pairs = []string{leaveUnset, "give --ess 400 so that the run goes on, or a longer --warmup"}
		if cmd.Flags().Changed("ess") || cmd.Flags().Changed("max-draws") {
			pairs[1] = "raise --max-draws, or give a longer --warmup"
		}
	}
	for _, pair := range rewordings {
		pairs = append(pairs, pair[:]...)
	}
	replacer := strings.NewReplacer(pairs...)
	for i, w := range warnings {
		warnings[i] = replacer.Replace(w)
	}
}

func rewordResult(cmd *cobra.Command, res *sphmc.Result) {
	reword(cmd, res.Warnings)
	for _, q := range res.Quantities {
		reword(cmd, q.Warnings)
	}
	if res.Evidence != nil {
		reword(cmd, res.Evidence.Warnings)
	}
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
	return misuse{errors.New(strings.NewReplacer(
		"sphmc: Chains is", "--chains is", "sphmc: Warmup is", "--warmup is", "sphmc: Draws is", "--draws is", "sphmc: KeepEvery is", "--keep-every is",
		"sphmc: ESS is", "--ess is", "sphmc: MaxDraws is", "--max-draws is", "sphmc: Search is", "--search is",
	).Replace(err.Error()))}
}
