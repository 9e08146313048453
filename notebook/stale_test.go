package notebook

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"sync/atomic"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/densityest"
	"github.com/spheremc/spheremc/pde"
	"github.com/spheremc/spheremc/sphmc"
	"github.com/spheremc/spheremc/sphmc/likelihood"
)

// A run is the arguments of a fit.
type run struct {
	kernel   sphmc.Kernel
	target   sphmc.Target
	settings sphmc.Settings
}

// sample returns the result, and whether the notebook had to sample for it.
func (r run) sample(t *testing.T, dir string) (res *sphmc.Result, sampled bool) {
	t.Helper()
	r.settings.Progress = func(int, int) { sampled = true }
	quietly(t, dir, func(nb *Notebook) { res = nb.SampleWith(r.kernel, r.target, r.settings) })
	return res, sampled
}

func acg(variances ...float64) *sphmc.ACG { return Must(sphmc.NewDiagonalACG(variances)) }

func peaked(x []float64) float64 { return -40 * x[0] }

func indicator(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

func plain() run {
	return run{sphmc.Slice{}, sphmc.Target{Prior: acg(1, 1, 1), Potential: peaked}, sphmc.Settings{Chains: 2, Warmup: 200, Draws: 1000}}
}

func observing(f func(x []float64) float64) run {
	r := plain()
	r.settings.Observe = []sphmc.Observable{{Name: "f", Func: f}}
	return r
}

func withPotential(f func(x []float64) float64) run {
	r := plain()
	r.target.Potential = f
	return r
}

type step float64

func (s step) Step(x []float64, potential func([]float64) float64, rng *rand.Rand) {
	y := make([]float64, len(x))
	for i := range y {
		y[i] = math.Sqrt(1-float64(s*s))*x[i] + float64(s)*rng.NormFloat64()
	}
	if math.Log(rng.Float64()) < potential(x)-potential(y) {
		copy(x, y)
	}
}

// edits make a run from a number that no source code shows, as one read from a file.
var edits = map[string]func(e float64) run{
	"constant": func(e float64) run { return withPotential(func(x []float64) float64 { return -(40 + e) * x[0] }) },
	"threshold": func(e float64) run {
		return observing(func(x []float64) float64 { return indicator(x[1] > 0.1+e) })
	},
	"threshold of a rare event": func(e float64) run {
		return observing(func(x []float64) float64 { return indicator(x[1] > 0.48+e) })
	},
	"threshold that no draw reaches": func(e float64) run {
		return observing(func(x []float64) float64 { return indicator(x[1] > 0.8+e) })
	},
	"second of two thresholds": func(e float64) run {
		return observing(func(x []float64) float64 { return indicator(x[1] > 0 && x[2] < 0.1+e) })
	},
	"wall": func(e float64) run {
		return withPotential(func(x []float64) float64 { return peaked(x) - math.Log(indicator(x[2] < 0.2+e)) })
	},
	"step on a slope": func(e float64) run {
		return withPotential(func(x []float64) float64 { return peaked(x) + 3*indicator(x[2] > 0.1+e) })
	},
	"threshold of a parameter": func(e float64) run {
		r := observing(func(x []float64) float64 { return indicator(x[3] > 2+e) })
		r.target.Parameters = []sphmc.Parameter{{Name: "κ", Prior: sphmc.Gamma(2, 1)}}
		return r
	},
	"mapped threshold": func(e float64) run {
		r := observing(func(u []float64) float64 { return indicator(u[1] > e) })
		r.target.Map, r.settings.Observe[0].Mapped = mat.NewDense(2, 3, []float64{1, 0, 0, 0, 1, 2}), true
		return r
	},
	"potential of each chain": func(e float64) run {
		r := withPotential(nil)
		r.target.PerChain = func() (func([]float64) float64, func(_, _ []float64)) {
			scratch := make([]float64, 1)
			return func(x []float64) float64 { scratch[0] = x[0]; return -(40 + e) * scratch[0] }, nil
		}
		return r
	},
	"gradient": func(e float64) run {
		r := plain()
		r.kernel, r.target.Gradient = sphmc.HMC{}, func(grad, _ []float64) { grad[0], grad[1], grad[2] = -40-e, 0, 0 }
		return r
	},
	"pointwise": func(e float64) run {
		r := plain()
		r.settings.LogLikelihood, r.target.Pointwise = true, func(x []float64) []float64 { return []float64{x[0], e} }
		return r
	},
	"datum": func(e float64) run {
		r := plain()
		a := mat.NewDense(3, 3, []float64{1, 0, 0, 0, 1, 0, 1, 1, 1})
		r.target = Must(likelihood.Normal(acg(1, 1, 1), a, []float64{0.1, 0.2 + e, 1}, likelihood.Known(1), likelihood.Options{}))
		return r
	},
	"map": func(e float64) run {
		r := plain()
		r.target.Map = mat.NewDense(1, 3, []float64{1, e, 0})
		return r
	},
	"prior": func(e float64) run { r := plain(); r.target.Prior = acg(1, 1, 1+e); return r },
	"von Mises–Fisher prior": func(e float64) run {
		r := plain()
		r.target.Prior = Must(sphmc.NewVonMisesFisher([]float64{1, 1, 0}, 2+e))
		return r
	},
	"mean of a Gaussian prior": func(e float64) run {
		r := plain()
		r.target.Prior = Must(Must(sphmc.NewDiagonalGaussian([]float64{1, 1})).WithMean([]float64{1, e}))
		return r
	},
	"edge of a surface prior": func(e float64) run {
		r := plain()
		r.target.Prior = Must(sphmc.NewSurfaceDensity(acg(1, 1, 1), func(x []float64) float64 { return math.Log(indicator(x[1] > e-0.1)) }, nil))
		return r
	},
	"parameter's prior": func(e float64) run {
		r := plain()
		r.target.Parameters = []sphmc.Parameter{{Name: "κ", Prior: sphmc.HalfNormal(1 + e)}}
		return r
	},
	"start": func(e float64) run {
		r := plain()
		r.target.Start = func(rng *rand.Rand) []float64 { return []float64{1, e, rng.Float64()} }
		return r
	},
	"step":       func(e float64) run { r := plain(); r.kernel = sphmc.PCN{Step: 0.3 + e}; return r },
	"own kernel": func(e float64) run { r := plain(); r.kernel = sphmc.Reprojected{Ambient: step(0.3 + e)}; return r },
	"seed":       func(e float64) run { r := plain(); r.settings.Seed = uint64(indicator(e > 0)); return r },
	"draws":      func(e float64) run { r := plain(); r.settings.Draws += int(indicator(e > 0)); return r },
	"name": func(e float64) run {
		r := observing(peaked)
		r.settings.Observe[0].Name = fmt.Sprint(e)
		return r
	},
}

func TestTheSmallestEditSamplesAfresh(t *testing.T) {
	for name, edit := range edits {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			for i, c := range []struct {
				e       float64
				sampled bool
			}{{0, true}, {0, false}, {1e-9, true}, {0, false}, {1e-9, false}} {
				if _, sampled := edit(c.e).sample(t, dir); sampled != c.sampled {
					t.Fatalf("call %d, with an edit of %v: sampled is %t", i+1, c.e, sampled)
				}
			}
		})
	}
}

const (
	tiny     = 1e-6
	alsoTiny = 2e-6
)

func near(x []float64, radius float64) bool { return math.Hypot(x[1]-0.1, x[2]-0.1) < radius }

// No argument that is tried lies in these wells, so only their code tells them apart.
func TestEditedCodeSamplesAfresh(t *testing.T) {
	first := func(x []float64) float64 { return peaked(x) - 30*indicator(near(x, tiny)) }
	spaced := func(x []float64) float64 {
		// Neither a comment nor the layout is an edit.
		return peaked(x) - 30*indicator(near(x,
			tiny,
		))
	}
	deeper := func(x []float64) float64 { return peaked(x) - 31*indicator(near(x, tiny)) }
	wider := func(x []float64) float64 { return peaked(x) - 30*indicator(near(x, alsoTiny)) }
	dir := t.TempDir()
	for i, f := range []func([]float64) float64{first, spaced, deeper, wider} {
		if _, sampled := withPotential(f).sample(t, dir); sampled != (i != 1) {
			t.Errorf("potential %d: sampled is %t", i+1, sampled)
		}
	}
}

func TestDensityIsFittedOnce(t *testing.T) {
	dir, data := t.TempDir(), densityest.Coal()[:60]
	const draws = 20_000
	fit := func() (bands string, sampled bool) {
		var calls atomic.Int64
		counter := sphmc.Observable{Name: "constant", Func: func([]float64) float64 { calls.Add(1); return 1 }}
		quietly(t, dir, func(nb *Notebook) {
			model := Must(densityest.New(data, densityest.Options{Dim: 8}))
			bands = fmt.Sprint(nb.Density(model, sphmc.Settings{Chains: 1, Draws: draws, KeepEvery: 50, Observe: []sphmc.Observable{counter}}).Bands)
		})
		return bands, calls.Load() > draws/2
	}
	first, _ := fit()
	if again, sampled := fit(); sampled || again != first {
		t.Errorf("the second fit: sampled is %t, or the curve differs", sampled)
	}
	data[7] += 1e-3
	if edited, sampled := fit(); !sampled || edited == first {
		t.Error("an edited datum gave the stored fit")
	}
}

func TestLevelSetIsFittedOnceAndChecked(t *testing.T) {
	basis, dir := Must(pde.NewBasis(Must(pde.Matern(1.5, 0.2)), pde.Grid{Domain: [2]float64{0, 1}, Points: 41})), t.TempDir()
	// No pressure inside can exceed that at the boundary.
	for _, c := range []struct {
		value         float64
		sampled, fits bool
	}{{0.4, true, true}, {0.4, false, true}, {0.4 + 1e-9, true, true}, {3, true, false}, {3, false, false}} {
		model := Must(pde.New(pde.Problem{
			Basis: basis, Dim: 3, Levels: [2]float64{-1, 1}, Boundary: [2]float64{0, 1},
			Observations: []pde.Observation{{Position: 0.5, Value: c.value, Noise: 0.3}},
		}))
		quietly(t, dir, func(nb *Notebook) {
			var calls atomic.Int64
			counter := sphmc.Observable{Name: "constant", Func: func([]float64) float64 { calls.Add(1); return 1 }}
			res := nb.LevelSet(model, sphmc.Settings{Chains: 2, Warmup: 1000, Draws: 20_000, Observe: []sphmc.Observable{counter}})
			sampled := calls.Load() >= 2*20_000
			if misfit := strings.Contains(res.String(), "does not fit"); sampled != c.sampled || misfit == c.fits || misfit && res.Reliable {
				t.Errorf("for the value %v, sampled is %t:\n%v", c.value, sampled, res)
			}
		})
	}
}
