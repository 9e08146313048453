package study

import (
	"cmp"
	"context"
	"fmt"

	"github.com/spheremc/spheremc/densityest"
	"github.com/spheremc/spheremc/pde"
	"github.com/spheremc/spheremc/sphmc"
)

// A Problem is one of the paper's posteriors, with its quantity of interest.
type Problem string

// The problems.
const (
	LevelSet Problem = "levelset" // the effective permeability of Section 4.1
	Coal     Problem = "coal"     // the probability of 1900–1916 of Section 4.2
)

// A Job is one run. Its last five fields are those of [sphmc.Settings], with
// the same defaults.
type Job struct {
	Problem Problem `json:"problem"`
	Dim     int     `json:"dim"`
	Sampler string  `json:"sampler"` // a name that [sphmc.ParseKernel] knows

	Chains    int    `json:"chains"`
	Warmup    int    `json:"warmup"`
	Draws     int    `json:"draws"`
	Seed      uint64 `json:"seed"`
	KeepEvery int    `json:"keep_every"`
}

// String names the job, and its file in a store.
func (j Job) String() string {
	return fmt.Sprintf("%s_d%d_%s_c%d_w%d_n%d_k%d_s%d", j.Problem, j.Dim, j.Sampler, j.Chains, j.Warmup, j.Draws, j.KeepEvery, j.Seed)
}

// Setup returns the arguments with which [sphmc.Sample] runs the job.
func (j Job) Setup() (sphmc.Target, sphmc.Kernel, sphmc.Settings, error) {
	kernel, err := sphmc.ParseKernel(j.Sampler)
	if err != nil {
		return sphmc.Target{}, nil, sphmc.Settings{}, err
	}
	target, quantity, err := j.Problem.model(j.Dim)
	return target, kernel, sphmc.Settings{
		Chains: j.Chains, Warmup: j.Warmup, Draws: j.Draws, Seed: j.Seed, KeepEvery: j.KeepEvery,
		Observe: []sphmc.Observable{quantity},
	}, err
}

// Check returns the error with which the job would fail to start, if any.
func (j Job) Check() error {
	target, kernel, settings, err := j.Setup()
	if err != nil {
		return err
	}
	return sphmc.Check(target, kernel, settings)
}

func (p Problem) model(dim int) (target sphmc.Target, quantity sphmc.Observable, err error) {
	switch p {
	case Coal:
		m, probability, err := densityest.Paper(dim)
		if err != nil {
			return target, quantity, err
		}
		return m.Target(), probability, nil
	case LevelSet:
		problem, err := pde.Paper{Dim: dim}.Problem()
		if err != nil {
			return target, quantity, err
		}
		m, err := pde.New(problem)
		if err != nil {
			return target, quantity, err
		}
		return m.Target(), m.Permeability(), nil
	}
	return target, quantity, fmt.Errorf("study: no problem is named %q; choose %s or %s", string(p), Coal, LevelSet)
}

// cost is roughly proportional to the job's running time.
func (j Job) cost() float64 {
	const overhead = 60
	perStep := float64(j.Dim + overhead)
	if j.Problem == LevelSet {
		perStep *= 1.7
	}
	warmup, draws := 20_000, 50_000
	switch {
	case j.Sampler == "hmc": // a step is a trajectory
		perStep, warmup, draws = 100*perStep, 3_000, 5_000
	case j.Sampler == "informed-hmc" || j.Sampler == "auto" && j.Problem == Coal:
		perStep, warmup, draws = 6*perStep, 3_000, 5_000
	}
	steps := float64(max(0, cmp.Or(j.Warmup, warmup))) + float64(cmp.Or(j.Draws, draws))
	return float64(cmp.Or(j.Chains, 4)) * steps * perStep
}

// run samples the job with the given means, which do not affect its result.
func (j Job) run(ctx context.Context, workers int, checkpoint string, progress func(done, total int)) (Result, error) {
	target, kernel, settings, err := j.Setup()
	if err != nil {
		return Result{}, err
	}
	settings.Workers, settings.Checkpoint, settings.Progress = workers, checkpoint, progress
	res, err := sphmc.Sample(ctx, target, kernel, settings)
	if res == nil { // with a result in hand, a failed last checkpoint does not matter
		return Result{}, err
	}
	return j.Summarize(res), nil
}
