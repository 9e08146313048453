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
	"sync/atomic"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/spheremc/spheremc/pde"
	"github.com/spheremc/spheremc/sphmc"
)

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
