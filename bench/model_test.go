package bench

import (
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/spheremc/spheremc/internal/testing/targets"
	"github.com/spheremc/spheremc/model"
	"github.com/spheremc/spheremc/sphmc"
)

func generate(n int, f func(i int) float64) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = f(i)
	}
	return values
}

func powerLaw(d int, p float64) []float64 {
	return generate(d, func(i int) float64 { return math.Pow(float64(i+1), -p) })
}

func gaussianRows(n, d int, rng *rand.Rand) *mat.Dense {
	return mat.NewDense(n, d, generate(n*d, func(int) float64 { return rng.NormFloat64() }))
}

// timeModel is timeAuto for a model, which it times from its first line. It judges by every entry.
func timeModel(b *testing.B, settings sphmc.Settings, write func(m *model.Model)) (*model.Fit, timedFit) {
	start, m := time.Now(), model.New()
	write(m)
	settings.Workers = 1
	fit, err := m.Fit(b.Context(), settings)
	if err != nil || !fit.Run.Reliable {
		b.Fatal(err, fit)
	}
	timed := timedFit{Seconds: time.Since(start).Seconds()}
	for _, q := range fit.Run.Quantities {
		timed.Draws = append(timed.Draws, q.Draws)
	}
	return fit, timed
}

func compareModel(b *testing.B, peers []timedFit, write func(m *model.Model)) {
	compare(b, peers, func(seed uint64) timedFit {
		_, timed := timeModel(b, sphmc.Settings{Seed: seed, ESS: 4000}, write)
		return timed
	})
}

var regressionSizes = [][2]int{{20, 1000}, {100, 5000}, {400, 1000}}

func BenchmarkPeersRobust(b *testing.B) {
	for _, size := range regressionSizes {
		d, n := size[0], size[1]
		b.Run(fmt.Sprintf("d=%d/n=%d", d, n), func(b *testing.B) {
			r, rng := targets.LogisticData(d, n), rand.New(rand.NewPCG(1, 1))
			truth := r.Prior.Rand(rng)
			y := generate(n, func(i int) float64 {
				return distuv.StudentsT{Nu: 4, Mu: 3*math.Tanh(floats.Dot(r.Features.RawRowView(i), truth)) + 0.5, Sigma: 0.7, Src: rng}.Rand()
			})
			compareModel(b, runPeers(b, "robust", peerData{N: n, D: d, PriorSD: powerLaw(d, 0.5), Features: rowsOf(r.Features), Outcome: y}), func(m *model.Model) {
				index := m.Data("a", r.Features).Times(m.Sphere("x", model.ACG(powerLaw(d, 1))))
				m.Observe("y", model.StudentT(4, index.Tanh().Scale(3).Add(m.Scalar("b", model.Normal(0, 1))), m.Scalar("s", model.LogNormal(0, 1))), y)
			})
		})
	}
}

// BenchmarkPeersHierarchy has 85 groups of very unequal sizes.
func BenchmarkPeersHierarchy(b *testing.B) {
	const n, groups = 1000, 85
	rng, codes := rand.New(rand.NewPCG(2, 1)), make([]int, n)
	x, effects := gaussianRows(n, 1, rng), gaussianRows(groups, 1, rng)
	y := generate(n, func(i int) float64 {
		codes[i] = int(groups * math.Pow(rng.Float64(), 2))
		return 1.5 + 0.35*effects.At(codes[i], 0) - 0.7*x.At(i, 0) + 0.75*rng.NormFloat64()
	})
	compareModel(b, runPeers(b, "hierarchy", peerData{N: n, D: groups, Features: rowsOf(x), Group: codes, Outcome: y}), func(m *model.Model) {
		intercepts := m.Vector("a", groups, model.Normal(m.Scalar("mu", model.Normal(0, 10)), m.Scalar("tau", model.HalfNormal(1))))
		mean := intercepts.At(m.Groups("group", codes)).Add(m.Data("x", x).Mul(m.Scalar("slope", model.Normal(0, 10))))
		m.Observe("y", model.Normal(mean, m.Scalar("s", model.HalfNormal(1))), y)
	})
}

func BenchmarkPeersCounts(b *testing.B) {
	const n, d = 1000, 10
	rng := rand.New(rand.NewPCG(3, 1))
	a := gaussianRows(n, d, rng)
	y := generate(n, func(i int) float64 {
		return distuv.Poisson{Lambda: math.Exp(1+0.5*a.At(i, 0)-0.3*a.At(i, 1)) * distuv.Gamma{Alpha: 3, Beta: 3, Src: rng}.Rand(), Src: rng}.Rand()
	})
	compareModel(b, runPeers(b, "counts", peerData{N: n, D: d, Features: rowsOf(a), Outcome: y}), func(m *model.Model) {
		logMean := m.Data("a", a).Times(m.Vector("z", d, model.Normal(0, 1))).Add(m.Scalar("b", model.Normal(0, 5)))
		m.Observe("y", model.NegativeBinomial(logMean.Exp(), m.Scalar("shape", model.Gamma(2, 0.1))), y)
	})
}

// BenchmarkPeersHorseshoe has three coefficients that matter among 100.
func BenchmarkPeersHorseshoe(b *testing.B) {
	const n, d = 100, 100
	rng := rand.New(rand.NewPCG(4, 1))
	a := gaussianRows(n, d, rng)
	y := generate(n, func(i int) float64 { return 2*a.At(i, 0) - a.At(i, 5) + 1.5*a.At(i, 70) + rng.NormFloat64() })
	compareModel(b, runPeers(b, "horseshoe", peerData{N: n, D: d, Features: rowsOf(a), Outcome: y}), func(m *model.Model) {
		s, tau := m.Scalar("s", model.HalfNormal(2)), m.Scalar("tau", model.HalfCauchy(0.05))
		coefficients := m.Vector("b", d, model.Normal(0, m.Vector("local", d, model.HalfCauchy(1)).Mul(tau)))
		m.Observe("y", model.Normal(m.Data("a", a).Times(coefficients), s), y)
	})
}

// BenchmarkModelLogistic is BenchmarkPeersLogistic written in package model, with the ready-made model as its peer.
func BenchmarkModelLogistic(b *testing.B) {
	for _, size := range regressionSizes {
		d, n := size[0], size[1]
		b.Run(fmt.Sprintf("d=%d/n=%d", d, n), func(b *testing.B) {
			r := targets.LogisticData(d, n)
			var ess, seconds [2]float64
			for seed := uint64(1); b.Loop(); seed++ {
				_, written := timeModel(b, sphmc.Settings{Seed: seed, ESS: 4000}, func(m *model.Model) {
					m.Observe("y", model.Bernoulli(m.Data("a", r.Features).Times(m.Sphere("x", r.Prior)).Scale(4).Logistic()), r.Outcomes)
				})
				for i, f := range []timedFit{written, timeLogistic(b, seed, r)} {
					ess[i], seconds[i] = ess[i]+f.leastESS(), seconds[i]+f.Seconds
				}
			}
			report(b, map[string]float64{"model-ESS/s": ess[0] / seconds[0], "ready-ESS/s": ess[1] / seconds[1], "ratio": ess[0] / seconds[0] * seconds[1] / ess[1]})
		})
	}
}

// BenchmarkModelTwoSpheres refines both blocks of one problem, and judges by the leading coordinates and the noise, and by the worst of all.
func BenchmarkModelTwoSpheres(b *testing.B) {
	const n, finest = 200, 1000
	rng := rand.New(rand.NewPCG(5, 1))
	first, second := gaussianRows(n, finest, rng), gaussianRows(n, finest, rng)
	y := generate(n, func(i int) float64 {
		return 1.6*first.At(i, 0) + 1.2*first.At(i, 1) + math.Tanh(1.2*second.At(i, 0)-1.6*second.At(i, 2)) + 0.7*rng.NormFloat64()
	})
	for _, d := range []int{10, 100, finest} {
		b.Run(fmt.Sprint("d=", d), func(b *testing.B) {
			var ess, worst, draws, evaluations, seconds, runs float64
			for b.Loop() {
				runs++
				fit, timed := timeModel(b, sphmc.Settings{Seed: uint64(runs), Draws: 1500}, func(m *model.Model) {
					u := m.Data("first", first.Slice(0, n, 0, d)).Times(m.Sphere("u", model.ACG(powerLaw(d, 4))))
					v := m.Data("second", second.Slice(0, n, 0, d)).Times(m.Sphere("v", model.ACG(powerLaw(d, 4))))
					m.Observe("y", model.Normal(u.Scale(2).Add(v.Scale(2).Tanh()), m.Scalar("s", model.HalfNormal(1))), y)
				})
				worst += timed.leastESS()
				timed.Draws = slices.Concat(timed.Draws[:8], timed.Draws[d:d+8], timed.Draws[2*d:])
				total := float64(fit.Run.Draws * len(fit.Run.Chains))
				ess, draws, evaluations, seconds = ess+timed.leastESS(), draws+total, evaluations+total*fit.Run.EvalsPerStep, seconds+timed.Seconds
			}
			report(b, map[string]float64{"ESS/draw": ess / draws, "worst-ESS/draw": worst / draws, "evaluations/ESS": evaluations / ess, "s": seconds / runs})
		})
	}
}

// BenchmarkModelRows fits and cross-validates a regression on 20 predictors, at the defaults on one
// core. The memory is all that the process has taken, so the sizes go upward.
func BenchmarkModelRows(b *testing.B) {
	const d = 20
	for _, n := range []int{5_000, 50_000, 500_000} {
		b.Run(fmt.Sprint("n=", n), func(b *testing.B) {
			r := targets.LogisticData(d, n)
			for b.Loop() {
				start, m := time.Now(), model.New()
				m.Observe("y", model.Bernoulli(m.Data("a", r.Features).Times(m.Sphere("x", r.Prior)).Scale(4).Logistic()), r.Outcomes)
				fit, err := m.Fit(b.Context(), sphmc.Settings{Workers: 1})
				if err != nil {
					b.Fatal(err)
				}
				fitted := time.Since(start)
				if loo, err := fit.LOO(b.Context()); err != nil || !loo.Reliable {
					b.Fatal(err, loo)
				}
				var memory runtime.MemStats
				runtime.ReadMemStats(&memory)
				report(b, map[string]float64{"fit-s": fitted.Seconds(), "LOO-s": (time.Since(start) - fitted).Seconds(), "MB": float64(memory.Sys) / 1e6})
			}
		})
	}
}
