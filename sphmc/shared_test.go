package sphmc_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/spheremc/spheremc/internal/testing/targets"
	"github.com/spheremc/spheremc/sphmc"
)

// In these tests a call of Sample plays a process: calls share nothing but the folder.

func shared(t *testing.T, s sphmc.Settings) sphmc.Settings {
	s = withCheckpoint(t, s)
	s.Shared, s.Workers = true, 1
	return s
}

// whole prints all of a result but its time, to the last bit.
func whole(res *sphmc.Result) string {
	r := *res
	r.SamplingTime, r.Evidence = 0, nil
	return fmt.Sprintf("%#v %#v", r, res.Evidence)
}

func checkWhole(t *testing.T, got *sphmc.Result, err error, want *sphmc.Result) {
	t.Helper()
	if err != nil {
		t.Error(err)
	} else if whole(got) != whole(want) {
		t.Errorf("the shared run gave\n%v\nand a local one\n%v", got, want)
	}
}

// watched calls see before every evaluation, with their number so far.
func watched(target sphmc.Target, see func(evaluations int64)) sphmc.Target {
	var n atomic.Int64
	watch := func(potential func([]float64) float64) func([]float64) float64 {
		return func(u []float64) float64 {
			see(n.Add(1))
			return potential(u)
		}
	}
	if perChain := target.PerChain; perChain != nil {
		target.PerChain = func() (func([]float64) float64, func(grad, u []float64)) {
			potential, gradient := perChain()
			return watch(potential), gradient
		}
	} else if target.Potential != nil {
		target.Potential = watch(target.Potential)
	}
	return target
}

// crowd has three processes at a time do a run, which are cancelled at random and
// replaced, and checks every result.
func crowd(t *testing.T, target sphmc.Target, k sphmc.Kernel, s sphmc.Settings) (want *sphmc.Result) {
	t.Helper()
	var total atomic.Int64
	want = sample(t, watched(target, func(int64) { total.Add(1) }), k, s)
	s = shared(t, s)
	s.CheckpointEvery = time.Millisecond
	var group sync.WaitGroup
	for i := range 3 {
		group.Go(func() {
			rng, s := rand.New(rand.NewPCG(s.Seed, uint64(i))), s
			s.Workers = 1 + i/2
			for most := 100 + total.Load()/10; ; most += most / 4 {
				ctx, cancel := context.WithCancel(t.Context())
				life := 1 + rng.Int64N(most)
				got, err := sphmc.Sample(ctx, watched(target, func(n int64) {
					if n == life {
						cancel()
					}
				}), k, s)
				if cancel(); !errors.Is(err, context.Canceled) {
					checkWhole(t, got, err, want)
					return
				}
			}
		})
	}
	group.Wait()
	s.Shared = false
	got, err := sphmc.Sample(t.Context(), target, k, s)
	checkWhole(t, got, err, want)
	if left := namesIn(filepath.Dir(s.Checkpoint)); len(left) != 1 {
		t.Errorf("beside the checkpoint are %v, with %v", left, namesIn(s.Checkpoint+".shared"))
	}
	return want
}

func namesIn(dir string) (names []string) {
	entries, _ := os.ReadDir(dir)
	for _, e := range entries {
		names = append(names, e.Name())
	}
	return names
}

func TestSharedRunOfEveryKernel(t *testing.T) {
	tr := trials()[5]
	for _, k := range tr.kernels {
		t.Run(fmt.Sprint(k), func(t *testing.T) {
			crowd(t, tr.target, k, sphmc.Settings{Chains: 3, Warmup: 400, Draws: 300, Seed: 21, KeepEvery: 7, Observe: x1Squared})
		})
	}
}

func TestSharedRunOfEverySetting(t *testing.T) {
	t.Run("modes and looks", func(t *testing.T) {
		res := crowd(t, targets.Get("two-peaks-10").Target, nil, sphmc.Settings{Chains: 3, Seed: 1, ESS: 4000, Evidence: true, Observe: x1Squared})
		if len(res.Modes) < 2 || res.Draws <= 1000 {
			t.Errorf("the run was too easy: %v", res)
		}
	})
	t.Run("tempering", func(t *testing.T) {
		res := crowd(t, rugged(), nil, sphmc.Settings{Chains: 3, Seed: 1, Warmup: 6000, Search: 200, Draws: 300, Evidence: true, Observe: x1Squared})
		if res.Temperatures < 2 {
			t.Errorf("the run was not tempered: %v", res)
		}
	})
	t.Run("walls", func(t *testing.T) {
		walled := trials()[0].target
		walled.NonNegative = true
		crowd(t, walled, nil, sphmc.Settings{Chains: 3, Seed: 3, Warmup: 600, Draws: 300})
	})
	t.Run("parameters and pointwise", func(t *testing.T) {
		withTiming(t, 20*time.Millisecond, time.Hour, time.Hour)
		terms := func(u []float64) []float64 { return []float64{-20 * (u[0] - u[3]) * (u[0] - u[3]), u[1]} }
		crowd(t, sphmc.Target{
			Prior: must(sphmc.NewACG(denseC)), Parameters: []sphmc.Parameter{{Name: "b", Prior: sphmc.Normal(0, 1)}},
			Pointwise: terms, Potential: func(u []float64) float64 { return -terms(u)[0] - u[1] },
		}, nil, sphmc.Settings{Chains: 5, Seed: 2, Warmup: 1000, Draws: 400, LogLikelihood: true})
	})
}

func TestSharedRunBattery(t *testing.T) {
	if batteryEffort(t) == 0 {
		t.Skip("set SPHEREMC_BATTERY to run it")
	}
	// The search misses this pit, and about every other run falls in as it samples, and explores again.
	pit := sphmc.Target{Prior: must(sphmc.NewDiagonalACG([]float64{1, 1, 1})), Potential: func(x []float64) float64 {
		a, b := (x[0]-0.3)/0.003, (x[1]-0.2)/0.003
		return -8*x[2] - 40*max(0, 1-a*a-b*b)
	}}
	for seed := range uint64(6) {
		t.Run("pit", func(t *testing.T) {
			crowd(t, pit, nil, sphmc.Settings{Chains: 3, Seed: seed, Search: 4, MaxDraws: 20_000, Observe: x1Squared})
		})
	}
	for i, name := range targets.Names() {
		t.Run(name, func(t *testing.T) {
			crowd(t, targets.Get(name).Target, nil, sphmc.Settings{Chains: 3, Seed: uint64(i), Warmup: 2000, MaxDraws: 600, ESS: 5000, KeepEvery: 100, Observe: x1Squared, Search: 60})
		})
	}
}
