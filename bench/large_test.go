package bench

import (
	"context"
	"errors"
	"math"
	"runtime"
	"testing"
	"time"

	"github.com/spheremc/spheremc/internal/testing/targets"
	"github.com/spheremc/spheremc/sphmc"
)

// BenchmarkLarge times the default run on one core, and then gives each plain kernel as long
// to reach a reliable ESS of 400. The heap is the process's, so name one case to measure it.
func BenchmarkLarge(b *testing.B) {
	for _, name := range targets.Large() {
		b.Run(name, func(b *testing.B) {
			c, metrics := targets.Get(name), map[string]float64{}
			for b.Loop() {
				start := time.Now()
				res, err := sphmc.Sample(b.Context(), c.Target, nil, sphmc.Settings{Seed: 1, Workers: 1, Observe: c.Observe})
				elapsed := time.Since(start)
				if err != nil || !res.Reliable {
					b.Fatal(err, res)
				}
				var memory runtime.MemStats
				runtime.ReadMemStats(&memory)
				metrics["s"], metrics["MB"], metrics["ESS"] = elapsed.Seconds(), float64(memory.Sys)/1e6, math.Inf(1)
				for _, q := range res.Quantities {
					metrics["ESS"] = min(metrics["ESS"], q.ESS)
				}
				for _, k := range []sphmc.Kernel{sphmc.HMC{}, sphmc.HMC{Informed: true}, sphmc.Slice{Informed: true}} {
					if seconds, ok := race(b, c, k, elapsed); ok {
						metrics[k.String()+"-s"] = seconds
					}
				}
			}
			report(b, metrics)
		})
	}
}

// race returns the seconds that a kernel takes, if it suits the case and is reliable within the limit.
func race(b *testing.B, c targets.Case, k sphmc.Kernel, limit time.Duration) (seconds float64, ok bool) {
	settings := sphmc.Settings{Seed: 1, Workers: 1, Observe: c.Observe, ESS: 400}
	if sphmc.Check(c.Target, k, settings) != nil {
		return 0, false
	}
	ctx, cancel := context.WithTimeout(b.Context(), limit)
	defer cancel()
	start := time.Now()
	res, err := sphmc.Sample(ctx, c.Target, k, settings)
	if err != nil && !errors.Is(err, context.DeadlineExceeded) {
		b.Fatal(err)
	}
	return time.Since(start).Seconds(), err == nil && res.Reliable
}
