package sphmc

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/internal/testing/plain"
	"github.com/spheremc/spheremc/sphmc/internal/space"
)

func randomModel(rng *rand.Rand, rows, d int) (plain.Model, Target) {
	a, variances := mat.NewDense(rows, d, nil), make([]float64, d)
	a.Apply(func(_, _ int, _ float64) float64 { return rng.NormFloat64() }, a)
	for i := range variances {
		variances[i] = 3 / float64(i+1)
	}
	m := plain.Model{
		Variances: variances, Map: a,
		Potential: func(u []float64) (phi float64) {
			for _, v := range u {
				phi += 3 * math.Sin(v) / float64(rows)
			}
			return phi
		},
		Quantity: func(_, u []float64) float64 { return u[rows-1] },
	}
	prior, _ := NewDiagonalACG(variances)
	return m, Target{Prior: prior, Map: a, Potential: m.Potential, Gradient: func(grad, u []float64) {
		for i, v := range u {
			grad[i] = 3 * math.Cos(v) / float64(rows)
		}
	}}
}

func startedChain(t *testing.T, target Target, k Kernel, s Settings) *chain {
	t.Helper()
	s.Chains = 1
	r, err := newRun(target, k, s)
	if err == nil {
		err = r.open()
	}
	if err != nil {
		t.Fatal(err)
	}
	if err := r.explore(t.Context()); err != nil {
		t.Fatal(err)
	}
	r.chains[0].reserve(s.Draws)
	return r.chains[0]
}

// Given the same random numbers, every fast step lands where the plain one does.
func TestFastStepsMatchPlainSteps(t *testing.T) {
	steps := map[Kernel]func(*plain.Chain){
		PCN{Step: 0.4}:      func(p *plain.Chain) { p.PCN(0.4) },
		Slice{}:             (*plain.Chain).Slice,
		Geodesic{Step: 0.3}: func(p *plain.Chain) { p.Geodesic(0.3) },
		Tangent{Step: 0.08}: func(p *plain.Chain) { p.Tangent(0.08) },
	}
	rng := rand.New(rand.NewPCG(6, 6))
	sizes := [][2]int{{1, 3}, {7, 4}, {8, 8}, {9, 17}, {191, 33}, {3, 129}}
	for range 6 {
		sizes = append(sizes, [2]int{1 + rng.IntN(70), 3 + rng.IntN(70)})
	}
	for _, size := range sizes {
		rows, d := size[0], size[1]
		m, target := randomModel(rng, rows, d)
		for k, plainStep := range steps {
			last := Observable{Name: "u", Mapped: true, Func: func(u []float64) float64 { return u[rows-1] }}
			const n = 3*simd.Batch + 5
			c := startedChain(t, target, k, Settings{Warmup: NoWarmup, Draws: n, Observe: []Observable{last}})
			w, prior := c.walker, new(space.Reference)
			noise := w.NewNoise(0, 0, 0, func(int) space.Shape { return space.LikePrior })
			x := make([]float64, d)
			for i := range n {
				// The plain chain restarts from the fast one, as chaos would amplify rounding.
				w.Store(x, w.Unit(&w.X), &w.X)
				pcg := w.PCG
				p := plain.NewChain(m, x, rand.New(&pcg))
				p.ChiSquared = func() float64 { return space.ChiSquared(p.Rand, d) }
				p.Normals = func(dst []float64) { copy(dst, noise.At(i, prior).Data) }
				plainStep(p)
				c.step()
				w.Store(x, w.Unit(&w.X), &w.X)
				if !floats.EqualApprox(x, p.X, 1e-10) || math.Abs(c.record.series[0][i]-p.Value) > 1e-10 {
					t.Fatalf("%v, %d×%d, step %d: fast %v, plain %v", k, rows, d, i, x, p.X)
				}
			}
		}
	}
}

// The walks on the circle are the worst case: a step can multiply the error.
func TestCachedProductDoesNotDrift(t *testing.T) {
	for _, d := range []int{2, 12} {
		_, target := randomModel(rand.New(rand.NewPCG(7, 7)), 5, d)
		for _, k := range namedKernels {
			c := startedChain(t, target, k, Settings{Warmup: 1000, Draws: 20_000})
			w := c.walker
			exact := w.NewPoint(d)
			for range 21_000 {
				c.step()
				exact.Data = append(exact.Data[:0], w.X.Data...)
				w.Refresh(&exact, w.Reference())
				if gap := floats.Distance(exact.Data, w.X.Data, 2) / floats.Norm(exact.Data, 2); !(gap < 1e-10) {
					t.Fatalf("%v, d = %d, step %d: the cached images are off by %g", k, d, w.Steps, gap)
				}
			}
		}
	}
}

// AllocsPerRun also counts the runtime's background goroutines. Each replay
// takes the same steps, so an allocation of theirs would show in all of them.
func TestStepsDoNotAllocate(t *testing.T) {
	const steps, replays = 5000, 10
	_, target := randomModel(rand.New(rand.NewPCG(8, 8)), 19, 30)
	for _, k := range namedKernels {
		fewest := math.Inf(1)
		for replay := 0; replay < replays && fewest > 0; replay++ {
			c := startedChain(t, target, k, Settings{Warmup: 500, Draws: 11_000, KeepEvery: 10})
			for range 600 {
				c.step()
			}
			fewest = min(fewest, testing.AllocsPerRun(1, func() {
				for range steps {
					c.step()
				}
			}))
		}
		if fewest > 0 {
			t.Errorf("%v: %v allocations in %d steps", k, fewest, steps)
		}
	}
}
