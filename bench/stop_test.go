package bench

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/spheremc/spheremc/sphmc"
	"github.com/spheremc/spheremc/study"
)

// BenchmarkStop gives the longest time from a cancellation until the checkpoint is on disk.
func BenchmarkStop(b *testing.B) {
	const dim = 100
	for _, megabytes := range []int{30, 300, 1000} {
		b.Run(fmt.Sprint(megabytes, "MB"), func(b *testing.B) {
			draws := megabytes * 1e6 / (8 * dim)
			target, kernel, settings, err := study.Job{Problem: study.Coal, Dim: dim, Sampler: "pcn", Chains: 1, Draws: 2*draws + 200_000, KeepEvery: 1}.Setup()
			if err != nil {
				b.Fatal(err)
			}
			var longest time.Duration
			var size int64
			for b.Loop() {
				ctx, cancel := context.WithCancel(b.Context())
				var cancelled time.Time
				settings.Checkpoint = filepath.Join(b.TempDir(), "run.checkpoint")
				settings.Progress = func(done, _ int) {
					if done > draws && cancelled.IsZero() {
						cancelled = time.Now()
						cancel()
					}
				}
				_, err := sphmc.Sample(ctx, target, kernel, settings)
				longest = max(longest, time.Since(cancelled))
				cancel()
				info, statErr := os.Stat(settings.Checkpoint)
				if !errors.Is(err, context.Canceled) || statErr != nil {
					b.Fatal(err, statErr)
				}
				size = info.Size()
			}
			report(b, map[string]float64{"s": longest.Seconds(), "MB": float64(size) / 1e6})
		})
	}
}
