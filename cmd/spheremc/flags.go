package main

import (
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/spheremc/spheremc/sphmc"
)

const samplerHelp = "auto, pcn, slice, geodesic, tangent, hmc, geoslice, informed-pcn, informed-slice or informed-hmc"

// lengthFlags set the number and the length of chains. Unset, they leave the
// library's defaults.
type lengthFlags struct {
	chains, warmup, draws int
}

func (f *lengthFlags) register(cmd *cobra.Command) {
	cmd.Flags().IntVar(&f.chains, "chains", 4, "number of chains")
	cmd.Flags().IntVar(&f.warmup, "warmup", 0, "warm-up steps per chain (default: what auto finds that it needs, or a fixed number for other samplers)")
	cmd.Flags().IntVar(&f.draws, "draws", 0, "exactly so many draws per chain (default: auto goes on until it is reliable; other samplers take a fixed number)")
}

// resolve checks the flags and puts them in the library's terms, in which
// zero means the default.
func (f lengthFlags) resolve(cmd *cobra.Command) (lengthFlags, error) {
	for _, flag := range []struct {
		name         string
		value, least int
	}{{"chains", f.chains, 1}, {"warmup", f.warmup, 0}, {"draws", f.draws, 1}} {
		if cmd.Flags().Changed(flag.name) && flag.value < flag.least {
			return f, misuse{fmt.Errorf("--%s is %d, and must be at least %d", flag.name, flag.value, flag.least)}
		}
	}
	if cmd.Flags().Changed("warmup") && f.warmup == 0 {
		f.warmup = sphmc.NoWarmup
	}
	return f, nil
}

// goalFlags say what a run is to find out, and how hard it may try.
type goalFlags struct {
	ess, maxDraws, search int
	evidence              bool
}

// minExploringWarmup is the least with which auto searches for modes.
const minExploringWarmup = 200

func (f *goalFlags) register(cmd *cobra.Command) {
	cmd.Flags().IntVar(&f.ess, "ess", 0, "in place of --draws, go on until reliable and every quantity has an effective sample size of `N`")
	cmd.Flags().IntVar(&f.maxDraws, "max-draws", 0, "stop a run that goes on at `N` draws per chain (default: 1000000, or 200000 for HMC, or what fits in 2 GiB)")
	cmd.Flags().IntVar(&f.search, "search", 0, "look for modes with `N` descents from the prior (default: 600, or fewer without a gradient or with a short --warmup)")
	cmd.Flags().BoolVar(&f.evidence, "evidence", false, "also estimate log Z, the logarithm of the marginal likelihood")
}

// check takes settings whose warm-up and draws are set already.
func (f goalFlags) check(cmd *cobra.Command, sampler string, s sphmc.Settings) error {
	for _, flag := range []struct {
		name  string
		value int
	}{{"ess", f.ess}, {"max-draws", f.maxDraws}, {"search", f.search}} {
		if cmd.Flags().Changed(flag.name) && flag.value < 1 {
			return fmt.Errorf("--%s is %d, and must be at least 1", flag.name, flag.value)
		}
	}
	exploring := "--search"
	if f.evidence {
		exploring = "--evidence"
	}
	switch {
	case s.Draws > 0 && f.ess > 0:
		return errors.New("--draws fixes the length of the run, so it cannot go with --ess; to cap the run, use --max-draws")
	case s.Draws > 0 && f.maxDraws > 0:
		return errors.New("--draws fixes the length of the run, so it cannot go with --max-draws")
	case f.search == 0 && !f.evidence:
		return nil
	case sampler != sphmc.Auto{}.String():
		return fmt.Errorf("%s needs --sampler auto, not %s", exploring, sampler)
	case s.Warmup != 0 && s.Warmup < minExploringWarmup:
		return fmt.Errorf("%s needs a --warmup of at least %d, or none given", exploring, minExploringWarmup)
	}
	return nil
}

// runFlags are those of every command that makes one run. The command passes
// its settings through [runFlags.apply], and its outcome through [runFlags.finish].
type runFlags struct {
	lengthFlags
	goalFlags
	sampler         string
	seed            uint64
	checkpoint      string
	checkpointEvery time.Duration
	shared          bool
	export          string
	out             string // the folder of a command that writes a table and a page; it is made before the run
	keepEvery       int
	json            bool
}

func (f *runFlags) register(cmd *cobra.Command) {
	f.lengthFlags.register(cmd)
	f.goalFlags.register(cmd)
	cmd.Flags().StringVar(&f.sampler, "sampler", "auto", samplerHelp)
	cmd.Flags().Uint64Var(&f.seed, "seed", 1, "seed of the random numbers")
	cmd.Flags().StringVar(&f.checkpoint, "checkpoint", "", "save the run in this `file`, and resume or extend it from there")
	cmd.Flags().DurationVar(&f.checkpointEvery, "checkpoint-every", 30*time.Second, "`time` between saves of the checkpoint, such as 10s or 5m")
	cmd.Flags().BoolVar(&f.shared, "shared", false, "divide the run among all who give this command with the same --checkpoint, such as the tasks of a job array")
	cmd.Flags().StringVar(&f.export, "export", "", "write the draws to this `path`, ending in .zarr for ArviZ or .csv for R")
	cmd.Flags().IntVar(&f.keepEvery, "keep-every", 0, "keep the state of every `N`-th draw, and export those draws (default: to suit the run)")
	cmd.Flags().BoolVar(&f.json, "json", false, "print one JSON object, and nothing else, on standard output")
}
