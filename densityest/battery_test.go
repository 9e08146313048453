package densityest

import (
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/spheremc/spheremc/sphmc"
	"github.com/spheremc/spheremc/sphmc/diag"
)

// The battery counts false alarms of the check of fit, and the coverage of
// intervals, on data that the model fits. It runs with
//
//	SPHEREMC_BATTERY=1 go test ./densityest -run Battery -v
func TestCalibrationBattery(t *testing.T) {
	if os.Getenv("SPHEREMC_BATTERY") == "" {
		t.Skip("set SPHEREMC_BATTERY to run it")
	}
	unweighted := func(opts Options, unit float64) func([]float64, *rand.Rand) (*Model, error) {
		return func(data []float64, _ *rand.Rand) (*Model, error) {
			if unit > 0 {
				rounded(data, unit)
			}
			return New(data, opts)
		}
	}
	wide := distuv.Normal{Mu: 100, Sigma: 15}
	cases := []struct {
		name  string
		truth interface{ Quantile(float64) float64 }
		model func([]float64, *rand.Rand) (*Model, error)
	}{
		{"normal", wide, unweighted(Options{}, 0)},
		{"rounded", wide, unweighted(Options{}, 8)},
		{"periodic", wide, unweighted(Options{Domain: [2]float64{0, 360}, Periodic: true}, 1)},
		{"uniform", distuv.Uniform{Min: 5, Max: 6}, unweighted(Options{}, 0)},
		{"log-normal", distuv.LogNormal{Sigma: 1}, unweighted(Options{}, 0)},
		{"Laplace", distuv.Laplace{Scale: 1}, unweighted(Options{}, 0.01)},
		{"heaped", wide, func(data []float64, rng *rand.Rand) (*Model, error) {
			for i := range data {
				rounded(data[i:i+1], []float64{1, 1, 5, 10}[rng.IntN(4)])
			}
			return New(data, Options{})
		}},
		{"weighted", wide, func(data []float64, rng *rand.Rand) (*Model, error) {
			return NewWeighted(data, simulate(len(data), rng.Uint64(), exponential), Options{})
		}},
	}
	const samples = 20
	sizes, levels := []int{50, 500, 5000}, []float64{0.1, 0.5, 0.9}
	var fits, alarms float64
	for k, c := range cases {
		var probabilities, quantiles float64
		for i := range samples * len(sizes) {
			rng := rand.New(rand.NewPCG(uint64(k), uint64(i)))
			m, err := c.model(simulate(sizes[i%len(sizes)], rng.Uint64(), func(r *rand.Rand) float64 { return c.truth.Quantile(r.Float64()) }), rng)
			if err != nil {
				t.Fatal(err)
			}
			e, err := m.Estimate(t.Context(), sphmc.HMC{Informed: true}, sphmc.Settings{Chains: 1, Warmup: 200, Draws: 600, KeepEvery: 1})
			if err != nil {
				t.Fatal(err)
			}
			from := 0.95 * rng.Float64()
			narrow, _ := e.Probability(c.truth.Quantile(from), c.truth.Quantile(from+0.02))
			doubts := slices.DeleteFunc(slices.Concat(e.Run.Doubts, narrow.Doubts), isOfMixing)
			if fits++; len(doubts) > 0 {
				alarms++
				t.Logf("%s, sample %d: %s", c.name, i, doubts[0])
			}
			for _, level := range levels {
				y := c.truth.Quantile(level)
				if p, _ := e.Probability(math.Inf(-1), y); p.Lower <= level && level <= p.Upper {
					probabilities++
				}
				if q, _ := e.Quantile(level); q.Lower <= y && y <= q.Upper {
					quantiles++
				}
			}
		}
		// The intervals of one sample are correlated, so they count as one in the standard error.
		count := float64(samples * len(sizes))
		probabilities, quantiles = probabilities/count/float64(len(levels)), quantiles/count/float64(len(levels))
		t.Logf("%s: %.0f%% of probabilities and %.0f%% of quantiles are covered", c.name, 100*probabilities, 100*quantiles)
		if min(probabilities, quantiles) < 0.95-3*math.Sqrt(0.95*0.05/count) {
			t.Errorf("%s: the intervals cover too seldom", c.name)
		}
	}
	if t.Logf("%v false alarms in %v fits", alarms, fits); alarms > 0.02*fits {
		t.Error("that is over 2%")
	}
}

func isOfMixing(d diag.Doubt) bool {
	return d.Kind != diag.Misfit && d.Kind != diag.CoarseModel && d.Kind != diag.BadData
}

// Each interval lies on a feature that is too slight for the model to be sure of.
// The truth is the share of a million further values.
func TestBatteryOfFeatures(t *testing.T) {
	if os.Getenv("SPHEREMC_BATTERY") == "" {
		t.Skip("set SPHEREMC_BATTERY to run it")
	}
	// bunched moves a share of the values just above 0 to just below it.
	bunched := func(width, share float64) func(*rand.Rand) float64 {
		return func(r *rand.Rand) float64 {
			y := r.NormFloat64()
			if 0 < y && y < width && r.Float64() < share {
				return -y
			}
			return y
		}
	}
	cliff := func(r *rand.Rand) float64 { return r.Float64() * []float64{-1, 4}[r.IntN(20)/19] }
	const samples = 20
	var covered, plain, count float64
	for k, c := range []struct {
		draw func(*rand.Rand) float64
		a, b float64
	}{{bunched(0.04, 0.9), 0, 0.04}, {bunched(0.04, 0.9), -0.04, 0}, {bunched(0.2, 0.5), 0, 0.2}, {bunched(0.2, 0.5), -0.2, 0}, {cliff, 0, 0.1}} {
		truth := float64(len(slices.DeleteFunc(simulate(1e6, 0, c.draw), func(y float64) bool { return y < c.a || y > c.b }))) / 1e6
		for i := range samples {
			m := mustNew(t, simulate([]int{300, 1500}[i%2], uint64(1+samples*k+i), c.draw), Options{})
			e, err := m.Estimate(t.Context(), sphmc.HMC{Informed: true}, sphmc.Settings{Chains: 1, Warmup: 200, Draws: 600, KeepEvery: 1})
			if err != nil {
				t.Fatal(err)
			}
			if p, _ := e.Probability(c.a, c.b); p.Lower <= truth && truth <= p.Upper {
				covered++
			}
			if o, err := m.Probability(c.a, c.b); err == nil {
				if p := summarise(e.Run, true, o.Name, o.Func); p.Lower <= truth && truth <= p.Upper {
					plain++
				}
			}
			count++
		}
	}
	t.Logf("%v of %v intervals cover, and %v of those from the posterior alone", covered, count, plain)
	if least := 0.95*count - 3*math.Sqrt(0.95*0.05*count); covered < least || plain >= least {
		t.Error("the intervals cover too seldom, or these features do not test them")
	}
}
