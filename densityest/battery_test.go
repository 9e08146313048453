package densityest

import (
	"math"
	"math/rand/v2"
	"os"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/spheremc/spheremc/sphmc"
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
			if fits++; len(e.Warnings) > len(e.Run.Warnings) {
				alarms++
				t.Logf("%s, sample %d: %s", c.name, i, e.Warnings[0])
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
