package main

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/spheremc/spheremc/study"
)

const maxJobs = 100_000

// gridFlags describe a user's study.
type gridFlags struct {
	lengthFlags
	dims            []int
	samplers, seeds []string
}

func newSweep() *cobra.Command {
	var flags studyFlags
	var grid gridFlags
	cmd := &cobra.Command{
		Use:   "sweep coal|levelset",
		Short: "Run a grid of dimensions, samplers and seeds and write a report",
		Long:  "Run one of the paper's problems at every combination of dimension, sampler and\nseed, on all cores.\n\n" + studyHelp,
		Example: `  spheremc sweep coal --dims 10,100,800 --samplers pcn,hmc --seeds 1-5
  spheremc sweep levelset --dims 40,640 --seeds 1-100 --slurm -- --time=30`,
		RunE: func(cmd *cobra.Command, args []string) error {
			jobs, err := grid.jobs(cmd, study.Problem(args[0]))
			if err != nil {
				return misuse{err}
			}
			return flags.run(cmd, manifest{Jobs: jobs})
		},
	}
	flags.register(cmd, "spheremc-sweep", cobra.ExactArgs(1))
	grid.register(cmd)
	cmd.Flags().IntSliceVar(&grid.dims, "dims", []int{30}, "numbers of coordinates, separated by commas")
	cmd.Flags().StringSliceVar(&grid.samplers, "samplers", []string{"auto"}, "any of "+samplerHelp)
	cmd.Flags().StringSliceVar(&grid.seeds, "seeds", []string{"1"}, "seeds and ranges of seeds, such as 1-10,42")
	return cmd
}

// jobs returns the grid, once every job of it is known to start.
func (f gridFlags) jobs(cmd *cobra.Command, problem study.Problem) ([]study.Job, error) {
	length, err := f.resolve(cmd)
	if err != nil {
		return nil, err
	}
	seeds, err := parseSeeds(f.seeds)
	if err != nil {
		return nil, err
	}
	dims, samplers := distinct(f.dims), distinct(f.samplers)
	if n := len(dims) * len(samplers) * len(seeds); n == 0 || n > maxJobs {
		return nil, fmt.Errorf("--dims, --samplers and --seeds make %d jobs, and must make from 1 to %d", n, maxJobs)
	}
	base := study.Job{Problem: problem, Chains: length.chains, Warmup: length.warmup, Draws: length.draws}
	for _, j := range study.Grid(base, dims, samplers, nil) { // no seed is invalid
		if err := j.Check(); err != nil {
			return nil, fmt.Errorf("%s at dimension %d: %w", j.Sampler, j.Dim, err)
		}
	}
	return study.Grid(base, dims, samplers, seeds), nil
}

func parseSeeds(items []string) (seeds []uint64, err error) {
	for _, item := range items {
		from, to, isRange := strings.Cut(strings.TrimSpace(item), "-")
		if !isRange {
			to = from
		}
		first, err1 := strconv.ParseUint(from, 10, 64)
		last, err2 := strconv.ParseUint(to, 10, 64)
		if err1 != nil || err2 != nil || last < first {
			return nil, fmt.Errorf("--seeds holds %q, which is neither a seed nor a range such as 1-10", item)
		}
		if last-first >= uint64(maxJobs-len(seeds)) {
			return nil, fmt.Errorf("--seeds holds more than the limit of %d", maxJobs)
		}
		for i := range last - first + 1 {
			seeds = append(seeds, first+i)
		}
	}
	return distinct(seeds), nil
}

// distinct drops repeats, which would pass for independent runs.
func distinct[T comparable](values []T) (kept []T) {
	seen := map[T]bool{}
	for _, v := range values {
		if !seen[v] {
			seen[v], kept = true, append(kept, v)
		}
	}
	return kept
}
