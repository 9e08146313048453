package bench

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/spheremc/spheremc/densityest"
	"github.com/spheremc/spheremc/internal/testing/plain"
	"github.com/spheremc/spheremc/pde"
	"github.com/spheremc/spheremc/sphmc"
	"github.com/spheremc/spheremc/study"
)

// sample runs the job with one worker per chain.
func sample(b *testing.B, j study.Job) *sphmc.Result {
	b.Helper()
	target, kernel, settings, err := j.Setup()
	if err != nil {
		b.Fatal(err)
	}
	res, err := sphmc.Sample(b.Context(), target, kernel, settings)
	if err != nil {
		b.Fatal(err)
	}
	return res
}

func microsPerStep(elapsed time.Duration, steps int) float64 {
	return elapsed.Seconds() * 1e6 / float64(steps)
}

// report replaces the time per iteration, which means nothing here, with metrics.
func report(b *testing.B, metrics map[string]float64) {
	b.ReportMetric(0, "ns/op")
	for unit, value := range metrics {
		b.ReportMetric(value, unit)
	}
}

func plainModel(b *testing.B, problem study.Problem, d int) plain.Model {
	if problem == study.Coal {
		data := densityest.Coal()
		for i, year := range data {
			data[i] = (year - 1850) / 115
		}
		return plain.Density(data, d, 0.435, 0.574)
	}
	p, err := pde.Paper{Dim: d}.Problem()
	if err != nil {
		b.Fatal(err)
	}
	m, err := pde.New(p)
	if err != nil {
		b.Fatal(err)
	}
	var y, variances []float64
	for _, o := range p.Observations {
		y, variances = append(y, o.Value), append(variances, o.Noise*o.Noise)
	}
	return plain.LevelSet(m.Target().Map, p.Basis.Eigenvalues()[:d], y, variances)
}

var plainSteps = map[string]func(c *plain.Chain, size float64){
	"pcn":      (*plain.Chain).PCN,
	"slice":    func(c *plain.Chain, _ float64) { c.Slice() },
	"geodesic": (*plain.Chain).Geodesic,
	"tangent":  (*plain.Chain).Tangent,
}

// BenchmarkStep times a step with its quantity of interest, fast and plain in
// turn. The plain chain goes on from the fast one, with its step size.
func BenchmarkStep(b *testing.B) {
	for _, j := range []study.Job{
		{Problem: study.LevelSet, Dim: 10}, {Problem: study.LevelSet, Dim: 640},
		{Problem: study.Coal, Dim: 10}, {Problem: study.Coal, Dim: 800},
	} {
		model := plainModel(b, j.Problem, j.Dim)
		j.Chains, j.Draws, j.KeepEvery = 1, 20_000, 20_000
		for _, j.Sampler = range []string{"pcn", "slice", "geodesic", "tangent"} {
			b.Run(fmt.Sprintf("%s/d=%d/%s", j.Problem, j.Dim, j.Sampler), func(b *testing.B) {
				fast, slow := math.Inf(1), math.Inf(1)
				for b.Loop() {
					res := sample(b, j)
					fast = min(fast, microsPerStep(res.SamplingTime, j.Draws))

					const steps = 2000
					chain := plain.NewChain(model, res.States()[0], rand.New(rand.NewPCG(1, 1)))
					start := time.Now()
					for range steps {
						plainSteps[j.Sampler](chain, res.Chains[0].Step)
					}
					slow = min(slow, microsPerStep(time.Since(start), steps))
				}
				report(b, map[string]float64{"fast-µs": fast, "plain-µs": slow, "×faster": slow / fast})
			})
		}
	}
}

// BenchmarkDimension shows the time of a pCN step on the density model, and
// the memory of a whole run, growing linearly with the dimension.
func BenchmarkDimension(b *testing.B) {
	for _, d := range []int{100, 300, 1000, 3000, 10_000} {
		b.Run(fmt.Sprint("d=", d), func(b *testing.B) {
			b.ReportAllocs()
			best := math.Inf(1)
			for b.Loop() {
				res := sample(b, study.Job{Problem: study.Coal, Dim: d, Sampler: "pcn", Chains: 1, Warmup: 3000, Draws: 5000})
				best = min(best, microsPerStep(res.SamplingTime, res.Draws))
			}
			report(b, map[string]float64{"µs/step": best, "ns/step/d": 1000 * best / float64(d)})
		})
	}
}

// BenchmarkTwoChains compares the throughput of two chains with that of one.
func BenchmarkTwoChains(b *testing.B) {
	for _, j := range []study.Job{
		{Problem: study.Coal, Dim: 30, Draws: 500_000}, {Problem: study.Coal, Dim: 800, Draws: 50_000}, {Problem: study.LevelSet, Dim: 640, Draws: 50_000},
	} {
		j.Sampler, j.Warmup = "pcn", 5000
		b.Run(fmt.Sprintf("%s/d=%d", j.Problem, j.Dim), func(b *testing.B) {
			best := [3]float64{1: math.Inf(1), 2: math.Inf(1)}
			for b.Loop() {
				for j.Chains = 1; j.Chains <= 2; j.Chains++ {
					best[j.Chains] = min(best[j.Chains], sample(b, j).SamplingTime.Seconds())
				}
			}
			report(b, map[string]float64{"×one-chain": 2 * best[1] / best[2]})
		})
	}
}
