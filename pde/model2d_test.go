package pde_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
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
