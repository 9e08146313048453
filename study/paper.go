package study

import "slices"

// Paper returns the jobs behind the paper's figures of one problem: its four
// samplers at each of its dimensions, with one chain of 10⁶ draws each. The
// level-set list includes d = 3. Quick shortens the chains twentyfold.
//
// Each job has its own seed, so that their errors are independent.
func Paper(problem Problem, quick bool) []Job {
	dims, warmup, seed := []int{3, 10, 20, 40, 80, 160, 320, 640}, 50_000, uint64(1)
	if problem == Coal {
		dims, warmup, seed = []int{10, 20, 30, 40, 50, 100, 200, 400, 800}, 100_000, 101
	}
	shortening := 1
	if quick {
		shortening = 20
	}
	var jobs []Job
	for _, d := range dims {
		for _, sampler := range []string{"pcn", "slice", "geodesic", "tangent"} {
			j := Job{Problem: problem, Dim: d, Sampler: sampler, Chains: 1, Warmup: warmup / shortening, Draws: 1_000_000 / shortening, Seed: seed}
			switch {
			case problem == LevelSet && d == 3:
				j.KeepEvery = 100 // for Figure 4.3
			case problem == Coal && d == 30 && sampler == "slice":
				j.KeepEvery = 200 / shortening // for Figure 4.5
			}
			jobs = append(jobs, j)
			seed++
		}
	}
	return jobs
}

// Grid returns a copy of base for every combination of dimension, sampler and
// seed. An empty list keeps base's value.
func Grid(base Job, dims []int, samplers []string, seeds []uint64) []Job {
	var jobs []Job
	j := base
	for _, j.Dim = range orOnly(dims, base.Dim) {
		for _, j.Sampler = range orOnly(samplers, base.Sampler) {
			for _, j.Seed = range orOnly(seeds, base.Seed) {
				jobs = append(jobs, j)
			}
		}
	}
	return slices.Clip(jobs)
}

func orOnly[T int | string | uint64](values []T, only T) []T {
	if len(values) == 0 {
		return []T{only}
	}
	return values
}
