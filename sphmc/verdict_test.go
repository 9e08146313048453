package sphmc_test

import (
	"math"
	"strings"
	"testing"

	"github.com/spheremc/spheremc/sphmc"
	"github.com/spheremc/spheremc/sphmc/diag"
)

func wantDoubt(t *testing.T, res *sphmc.Result, phrase string) {
	t.Helper()
	if res.Reliable || res.Quantities[0].Reliable || !strings.Contains(res.String(), phrase) {
		t.Errorf("want an unreliable result that says %q, got\n%v", phrase, res)
	}
}

func powerLaw(d int, power float64) []float64 {
	variances := make([]float64, d)
	for i := range variances {
		variances[i] = math.Pow(float64(i+1), -power)
	}
	return variances
}

// A walk mixes quickly in the last coordinate while the first stands still.
func TestStuckChainWithFastQuantity(t *testing.T) {
	const d = 100
	last := sphmc.Observable{Name: "sign", Func: func(x []float64) float64 { return math.Copysign(1, x[d-1]) }}
	target := sphmc.Target{Prior: must(sphmc.NewDiagonalACG(powerLaw(d, 4)))}
	res := sample(t, target, sphmc.Geodesic{}, sphmc.Settings{Chains: 1, Draws: 100_000, Observe: []sphmc.Observable{last}})
	if alone := diag.Summarize(res.Quantities[0].Draws); !alone.Reliable {
		t.Fatalf("the quantity alone should look healthy: %v", alone.Warnings)
	}
	wantDoubt(t, res, "have not mixed")
}

// R-hat cannot see a mode that every chain misses.
func TestMissedAntipode(t *testing.T) {
	target := sphmc.Target{Prior: circle, Start: startAt(1, 0), Potential: func(x []float64) float64 { return 500 * x[1] * x[1] }}
	wantDoubt(t, sample(t, target, sphmc.Tangent{}, short), "never visited −x")

	target.Symmetric = true
	res := sample(t, target, sphmc.Tangent{}, short)
	checkMean(t, res.Quantities[0], 0)
	if !res.Reliable {
		t.Error(res)
	}
}

func TestDivergencesAreReported(t *testing.T) {
	target := onHalf(0)
	target.Gradient = func(grad, x []float64) { grad[0] = 0 * math.Sqrt(x[0]) } // NaN on a half
	res := sample(t, target, sphmc.HMC{Step: 1}, sphmc.Settings{Warmup: 1, Draws: 200})
	if wantDoubt(t, res, "% of the trajectories diverged"); res.Divergences == 0 {
		t.Error("no divergence was counted")
	}
}

func TestDegenerateQuantities(t *testing.T) {
	s := short
	s.Observe = []sphmc.Observable{{Name: "f", Func: func([]float64) float64 { return math.NaN() }}}
	wantDoubt(t, sample(t, sphmc.Target{Prior: circle}, sphmc.PCN{}, s), "undefined")
	wantDoubt(t, sample(t, sphmc.Target{Prior: circle}, nil, sphmc.Settings{Warmup: sphmc.NoWarmup, Draws: 1}), "too short")
}

func TestNamesStayTextInHTML(t *testing.T) {
	s := short
	s.Observe = []sphmc.Observable{{Name: "</script><b>", Func: func([]float64) float64 { return 0 }}}
	page := sample(t, sphmc.Target{Prior: circle}, sphmc.PCN{}, s).HTML()
	if strings.Contains(page, "<b>") || strings.Count(page, "&lt;/script&gt;&lt;b&gt;") < 2 {
		t.Errorf("the name is not escaped in both table and warning:\n%s", page)
	}
}
