package pde_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/spheremc/spheremc/pde"
	"github.com/spheremc/spheremc/sphmc"
)

var leftToRight = pde.Flow{Left: pde.Fixed(1), Right: pde.Fixed(0)}

func priorDraw(b *pde.Basis2D, rng *rand.Rand) []float64 {
	x := b.Eigenvalues()
	for i := range x {
		x[i] = math.Sqrt(x[i]) * rng.NormFloat64()
	}
	floats.Scale(1/floats.Norm(x, 2), x)
	return x
}

// simulate returns a problem with wells at random, and the truth from which their readings come.
func simulate(b *pde.Basis2D, wells int, noise float64, rng *rand.Rand) (p pde.Problem2D, truth []float64) {
	p, truth = pde.Problem2D{Basis: b, Levels: [2]float64{-2, 2}, Flow: leftToRight}, priorDraw(b, rng)
	for mesh := b.Mesh(); len(p.Observations) < wells; {
		p.Observations = append(p.Observations, pde.Observation2D{X: mesh.X[1] * rng.Float64(), Y: mesh.Y[1] * rng.Float64(), Noise: noise})
	}
	for i, v := range ok(pde.New2D(p)).Predict(truth) {
		p.Observations[i].Value = v + noise*rng.NormFloat64()
	}
	return p, truth
}

func TestCosinesHaveTheMaternCorrelation(t *testing.T) {
	mesh := pde.Mesh{X: [2]float64{3, 5}, Y: [2]float64{0, 1}, Cells: [2]int{15, 10}}
	xs, ys := mesh.Centres()
	for _, smoothness := range []float64{1.5, 2.5} {
		b, matern := ok(pde.Matern2D(mesh, smoothness, 0.3, 1000)), ok(pde.Matern(smoothness, 0.3))
		var functions [][]float64
		for k, value := range b.Eigenvalues() {
			functions = append(functions, b.Expand(append(make([]float64, k), math.Sqrt(value))))
		}
		covariance := func(i, j int) (sum float64) {
			for _, f := range functions {
				sum += f[i] * f[j]
			}
			return sum
		}
		if v := covariance(82, 82); math.Abs(v-b.Share()) > 0.005 || v < 0.99 {
			t.Errorf("the variance in the middle is %v, and the share %v", v, b.Share())
		}
		for from, tolerance := range map[int]float64{82: 0.01, 0: 0.05} { // the middle, and a corner
			for to := range len(xs) * len(ys) {
				got := covariance(from, to) / math.Sqrt(covariance(from, from)*covariance(to, to))
				if want := matern(0, math.Hypot(xs[from%15]-xs[to%15], ys[from/15]-ys[to/15])); math.Abs(got-want) > tolerance {
					t.Errorf("smoothness %v: cells %d and %d have correlation %.3f, not %.3f", smoothness, from, to, got, want)
				}
			}
		}
	}
}

func TestGradientOnARectangle(t *testing.T) {
	pair := []pde.Well{{X: 0.1, Y: 0.2, Rate: 1}, {X: 1.9, Y: 1, Rate: -1}}
	for i, flow := range []pde.Flow{leftToRight, {Wells: pair}, {Left: math.Sin, Top: math.Cos, Wells: pair[:1], Source: math.Hypot}} {
		rng := rand.New(rand.NewPCG(1, uint64(i)))
		b := ok(pde.Matern2D(pde.Mesh{X: [2]float64{0, 2}, Cells: [2]int{11, 6}}, 1.5, 0.5, 30))
		p, _ := simulate(b, 40, 0.1, rng)
		p.Flow, p.NoiseFactor, p.Contrast = flow, sphmc.LogNormal(0, 1), sphmc.Uniform(0, 8)
		target, x := ok(pde.New2D(p)).Target(), append(priorDraw(b, rng), 1.3, 3.5)
		grad := make([]float64, len(x))
		target.Gradient(grad, x)
		for k := range x {
			const h = 1e-6
			up, down := slices.Clone(x), slices.Clone(x)
			up[k], down[k] = x[k]+h, x[k]-h
			if want := (target.Potential(up) - target.Potential(down)) / (2 * h); !(math.Abs(grad[k]-want) < 1e-6*floats.Norm(grad, 2)) {
				t.Errorf("flow %d: entry %d is %v, not %v", i, k, grad[k], want)
			}
		}
		if got := -floats.Sum(target.Pointwise(x)) - 40*math.Log(0.1*math.Sqrt(2*math.Pi)); math.Abs(got/target.Potential(x)-1) > 1e-10 {
			t.Errorf("flow %d: the data's terms add up to %v, and the potential is %v", i, got, target.Potential(x))
		}
	}
}

// A function of x alone, or of y, makes layers, whose permeability is a harmonic or a plain mean.
func TestPermeabilityOfLayers(t *testing.T) {
	b := ok(pde.Matern2D(pde.Mesh{X: [2]float64{0, 3}, Y: [2]float64{0, 2}, Cells: [2]int{12, 9}}, 1.5, 0.5, 3))
	m := ok(pde.New2D(pde.Problem2D{Basis: b, Levels: [2]float64{-1, 3}, Flow: pde.Flow{Bottom: pde.Fixed(5), Top: pde.Fixed(7)}}))
	for i, mean := range []func(x, weights []float64) float64{stat.HarmonicMean, stat.Mean} {
		x := []float64{0.28, 0.96 * float64(1-i), 0.96 * float64(i)}
		k := m.Profile(x).LogPermeability
		for j, u := range k {
			k[j] = math.Exp(u)
		}
		if got, want := m.Permeability().Func(x), mean(k, nil); math.Abs(got/want-1) > 1e-12 || floats.Max(k) < 50*floats.Min(k) {
			t.Errorf("the permeability is %v, not %v, of cells from %v to %v", got, want, floats.Min(k), floats.Max(k))
		}
	}
}

// twoMaterials returns the pressure at the wells if every cell is of one material.
func twoMaterials(b *pde.Basis2D, x []float64, wells []pde.Observation2D, s *pde.Solver) (at []float64) {
	k := b.Expand(x)
	for i, g := range k {
		k[i] = math.Exp(math.Copysign(2, g))
	}
	if err := s.Solve(k, k); err != nil {
		panic(err)
	}
	for _, o := range wells {
		at = append(at, s.At(k, o.X, o.Y))
	}
	return at
}

// meshErrors returns, for each size, the model's root mean square error against cells of one
// material on a fine mesh, that of such cells on its own mesh, and its own estimate.
func meshErrors(length float64, fine, truths int, sizes ...int) (errs [][3]float64) {
	basis := func(n int) *pde.Basis2D { return ok(pde.Matern2D(pde.Mesh{Cells: [2]int{n, n}}, 1.5, length, 0)) }
	rng, b := rand.New(rand.NewPCG(1, 2)), basis(fine)
	p, _ := simulate(basis(4), 25, 1, rng)
	solver := ok(pde.NewSolver(b.Mesh(), leftToRight))
	var draws, want [][]float64
	for i := range truths {
		draws = append(draws, priorDraw(b, rng))
		want = append(want, twoMaterials(b, draws[i], p.Observations, solver))
	}
	for _, n := range sizes {
		p.Basis = basis(n)
		m, solver := ok(pde.New2D(p)), ok(pde.NewSolver(p.Basis.Mesh(), leftToRight))
		var mixed, pure float64
		for i, x := range draws {
			mixed = math.Hypot(mixed, floats.Distance(m.Predict(x), want[i], 2))
			pure = math.Hypot(pure, floats.Distance(twoMaterials(p.Basis, x, p.Observations, solver), want[i], 2))
		}
		root := math.Sqrt(float64(25 * truths))
		errs = append(errs, [3]float64{mixed / root, pure / root, m.MeshError(draws)})
	}
	return errs
}

func TestMixedCellsConvergeToTwoMaterials(t *testing.T) {
	errs := meshErrors(0.3, 160, 12, 10, 40)
	if coarse, fine := errs[0], errs[1]; !(fine[0] < coarse[0]/2.5 && fine[0] < 2*fine[1] && fine[2] > fine[0]/4 && fine[2] < fine[0]) {
		t.Errorf("the errors of the model, of pure cells and as estimated are %.4f", errs)
	}
}

func BenchmarkMeshError(b *testing.B) {
	for b.Loop() {
		b.Logf("at 32, 64 and 128 cells a side, the errors of the model, of pure cells and as estimated: %.4f", meshErrors(0.1, 768, 60, 32, 64, 128))
	}
}

func smallAquifer() pde.Problem2D {
	p, _ := simulate(ok(pde.Matern2D(pde.Mesh{Cells: [2]int{6, 5}}, 1.5, 0.4, 12)), 6, 0.1, rand.New(rand.NewPCG(3, 4)))
	return p
}

// Weighted draws from the prior use neither a chain nor the gradient.
func TestAutoAgreesWithImportanceSampling(t *testing.T) {
	p := smallAquifer()
	m, rng := ok(pde.New2D(p)), rand.New(rand.NewPCG(5, 6))
	var weights []float64
	values := make([][]float64, 31) // each cell's material, and the permeability
	for range 20_000 {
		x := priorDraw(p.Basis, rng)
		weights, values[30] = append(weights, math.Exp(-m.Target().Potential(x))), append(values[30], m.Permeability().Func(x))
		for i, g := range p.Basis.Expand(x) {
			values[i] = append(values[i], (1+math.Copysign(1, g))/2)
		}
	}
	largestZ := func(m *pde.Model2D) (worst float64) {
		res := ok(sphmc.Sample(t.Context(), m.Target(), nil, sphmc.Settings{Observe: m.Observables(), KeepEvery: 1, ESS: 1000}))
		if !res.Reliable || res.Sampler != "excursion-hmc" || len(res.Modes) > 0 {
			t.Errorf("the run is\n%v", res)
		}
		materials := ok(m.Materials(res))
		got, mcse := append(materials.Probability, res.Quantities[0].Mean), append(materials.MCSE, res.Quantities[0].MCSE)
		for i, v := range values {
			want, se := stat.Mean(v, weights), 0.0
			for k, w := range weights {
				se = math.Hypot(se, w*(v[k]-want))
			}
			worst = math.Max(worst, math.Abs(got[i]-want)/math.Hypot(mcse[i], se/floats.Sum(weights)))
		}
		return worst
	}
	if z := largestZ(m); !(z < 4) {
		t.Errorf("an estimate is %.1f standard errors off", z)
	}
	for i := range p.Observations {
		p.Observations[i].Noise *= 1.5
	}
	if z := largestZ(ok(pde.New2D(p))); !(z > 4) {
		t.Errorf("a wrong noise is only %.1f standard errors off", z)
	}
}

func TestAquiferResumesExactlyOnAnyWorkers(t *testing.T) {
	p := smallAquifer()
	p.NoiseFactor = sphmc.LogNormal(0, 0.3)
	m := ok(pde.New2D(p))
	s := sphmc.Settings{Observe: m.Observables(), KeepEvery: 7, Workers: 1}
	want := ok(sphmc.Sample(t.Context(), m.Target(), nil, s))
	s.Workers, s.Checkpoint = 3, filepath.Join(t.TempDir(), "run")
	for stops := 0; ; stops++ {
		ctx, cancel := context.WithCancel(t.Context())
		var calls atomic.Int64
		target := m.Target()
		target.Gradient = func(grad, x []float64) {
			if m.Target().Gradient(grad, x); calls.Add(1) == 4000 {
				cancel()
			}
		}
		got, err := sphmc.Sample(ctx, target, nil, s)
		if cancel(); errors.Is(err, context.Canceled) {
			continue
		}
		if err != nil || stops < 3 || !reflect.DeepEqual(got.Chains, want.Chains) {
			t.Errorf("after %d stops the chains differ, or the error is %v", stops, err)
		}
		return
	}
}

func TestProblem2DNamesBadInput(t *testing.T) {
	for want, spoil := range map[string]func(*pde.Problem2D){
		"no Basis":                    func(p *pde.Problem2D) { p.Basis = nil },
		"cannot be told apart":        func(p *pde.Problem2D) { p.Levels[0] = 2 },
		"every fixed pressure is 1":   func(p *pde.Problem2D) { p.Flow.Right = nil },
		"no side has a fixed":         func(p *pde.Problem2D) { p.Flow = pde.Flow{} },
		"index 2 is at (0.5, NaN)":    func(p *pde.Problem2D) { p.Observations[2].X, p.Observations[2].Y = 0.5, math.NaN() },
		"index 1 has noise 0":         func(p *pde.Problem2D) { p.Observations[1].Noise = 0 },
		"allows negative values; use": func(p *pde.Problem2D) { p.NoiseFactor = sphmc.Normal(1, 1) },
	} {
		p := smallAquifer()
		spoil(&p)
		if _, err := pde.New2D(p); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the error is %v, and should say %q", err, want)
		}
	}
	for want, c := range map[string][3]float64{
		"smoothness is 0": {0, 0.1}, "length is -1": {1, -1}, "factor of 1000": {1, 1e-5}, "dimension is 1,": {1, 0.1, 1}, "rounding error": {100, 1, 5000},
	} {
		if _, err := pde.Matern2D(pde.Mesh{}, c[0], c[1], int(c[2])); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the error is %v, and should say %q", err, want)
		}
	}
}

// Over truths from the prior, of the cells given a probability near q, the share
// q is of the second material. Cells of one truth are alike, so each counts once.
func TestAquiferBatteryIsCalibrated(t *testing.T) {
	if os.Getenv("SPHEREMC_BATTERY") == "" {
		t.Skip("set SPHEREMC_BATTERY=1 to run it")
	}
	const bins = 5
	b := ok(pde.Matern2D(pde.Mesh{Cells: [2]int{10, 10}}, 1.5, 0.25, 48))
	run := func(truths, claimed float64) (worst float64) {
		var excess [bins + 1][]float64 // by bin and truth, and last for the permeability
		var cells, stated [bins]float64
		for seed := range uint64(truths) {
			p, truth := simulate(b, 25, 0.05, rand.New(rand.NewPCG(seed, 7)))
			for i := range p.Observations {
				p.Observations[i].Noise = claimed
			}
			m := ok(pde.New2D(p))
			res := ok(sphmc.Sample(t.Context(), m.Target(), nil, sphmc.Settings{Chains: 2, Warmup: 100, Draws: 25, KeepEvery: 1, Seed: seed, Observe: m.Observables()[:1]}))
			var sums [bins]float64
			var byChain [2][]float64
			for c := range byChain {
				byChain[c] = ok(m.Materials(&sphmc.Result{Chains: res.Chains[c : c+1]})).Probability
			}
			for i, g := range b.Expand(truth) {
				for c, own := range byChain { // sorting by a short chain's own noise would make it look too sure
					q, bin := own[i], min(bins-1, int(byChain[1-c][i]*bins))
					sums[bin], cells[bin], stated[bin] = sums[bin]+(1+math.Copysign(1, g))/2-q, cells[bin]+1, stated[bin]+q
				}
			}
			// The truth's permeability lies between those of two independent draws a third of the time.
			k, draws, between := m.Permeability().Func(truth), res.Quantities[0].Draws, 0.0
			for i, first := range draws[0] {
				between += (1 - math.Copysign(1, (first-k)*(draws[1][i]-k))) / 2 / float64(len(draws[0]))
			}
			for k, v := range append(sums[:], between-1.0/3) {
				excess[k] = append(excess[k], v)
			}
		}
		for k, e := range excess {
			mean, sd := stat.MeanStdDev(e, nil)
			name, want, unit := "permeability", 1.0/3, 1.0
			if k < bins {
				name, want, unit = fmt.Sprintf("%.0f cells", cells[k]/2), stated[k]/cells[k], truths/cells[k]
			}
			t.Logf("noise taken as %v, %s: stated %.3f, found %.3f ± %.3f", claimed, name, want, want+unit*mean, unit*sd/math.Sqrt(truths))
			worst = math.Max(worst, math.Abs(mean)/sd*math.Sqrt(truths))
		}
		return worst
	}
	if z := run(800, 0.05); !(z < 3.5) {
		t.Errorf("a share is %.1f standard errors off", z)
	}
	if z := run(200, 0.15); !(z > 3.5) {
		t.Errorf("with a wrong noise, no share is more than %.1f standard errors off", z)
	}
}
