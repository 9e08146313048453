package main

import (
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
	cmd.Flags().IntVar(&f.warmup, "warmup", 0, "warm-up steps per chain (default: to suit the sampler)")
	cmd.Flags().IntVar(&f.draws, "draws", 0, "draws per chain (default: to suit the sampler)")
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

// runFlags are those of every command that makes one run. The command passes
// its settings through [runFlags.apply], and its outcome through [runFlags.finish].
type runFlags struct {
	lengthFlags
	sampler         string
	seed            uint64
	checkpoint      string
	checkpointEvery time.Duration
	export          string
	keepEvery       int
	json            bool
}

func (f *runFlags) register(cmd *cobra.Command) {
	f.lengthFlags.register(cmd)
	cmd.Flags().StringVar(&f.sampler, "sampler", "auto", samplerHelp)
	cmd.Flags().Uint64Var(&f.seed, "seed", 1, "seed of the random numbers")
	cmd.Flags().StringVar(&f.checkpoint, "checkpoint", "", "save the run in this `file`, and resume or extend it from there")
	cmd.Flags().DurationVar(&f.checkpointEvery, "checkpoint-every", 30*time.Second, "`time` between saves of the checkpoint, such as 10s or 5m")
	cmd.Flags().StringVar(&f.export, "export", "", "write the draws to this `path`, ending in .zarr for ArviZ or .csv for R")
	cmd.Flags().IntVar(&f.keepEvery, "keep-every", 0, "keep the state of every `N`-th draw, and export those draws (default: to suit the run)")
	cmd.Flags().BoolVar(&f.json, "json", false, "print one JSON object, and nothing else, on standard output")
}
