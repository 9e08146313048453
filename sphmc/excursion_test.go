package sphmc_test

import (
	"math"
	"slices"
	"testing"

	"github.com/spheremc/spheremc/sphmc"
)

// wellsAt has minima near ±½, with a ridge of 11 between them.
func wellsAt(t float64) float64 { return 180*(t*t-0.25)*(t*t-0.25) - t }

func twoWells() sphmc.Target {
	return sphmc.Target{
		Prior: must(sphmc.NewDiagonalACG(slices.Repeat([]float64{1}, 13))), Rugged: true,
		Potential: func(x []float64) float64 { return wellsAt(x[0]) },
		Gradient:  func(grad, x []float64) { grad[0] = 720*x[0]*(x[0]*x[0]-0.25) - 1 },
	}
}

func TestExcursionsWeighModesBeyondARidge(t *testing.T) {
	var mass, mean, height float64
	for t := -0.9995; t < 1; t += 0.001 {
		w := math.Exp(-wellsAt(t)) * math.Pow(1-t*t, 5) // with the law of one coordinate on S¹²
		mass, mean, height = mass+w, mean+w*t, height+w*wellsAt(t)
	}
	// The mean potential would show any draw that came from the softened chain.
	s := sphmc.Settings{Draws: 3000, Observe: []sphmc.Observable{
		{Name: "t", Func: func(x []float64) float64 { return x[0] }}, {Name: "Φ", Func: twoWells().Potential},
	}}
	res := must(sphmc.Sample(t.Context(), twoWells(), nil, s))
	for i, want := range []float64{mean / mass, height / mass} {
		if q := res.Quantities[i]; res.Sampler != "excursion-hmc" || q.ESS < 300 || !(math.Abs(q.Mean-want) < 4*q.MCSE) {
			t.Errorf("want %s = %.4f:\n%v", q.Name, want, res)
		}
	}
	s.Warmup = 400
	if plain := must(sphmc.Sample(t.Context(), twoWells(), sphmc.HMC{}, s)); plain.Quantities[0].ESS > 100 {
		t.Errorf("the ridge does not stop plain HMC:\n%v", plain)
	}
}

func TestRuggedTargetIsSearchedOnlyOnRequest(t *testing.T) {
	target := twoWells()
	if res := must(sphmc.Sample(t.Context(), target, nil, sphmc.Settings{Search: 40, Warmup: 1000, Draws: 100})); len(res.Modes) != 2 {
		t.Error(res)
	}
	target.Gradient = nil
	if res := must(sphmc.Sample(t.Context(), target, nil, sphmc.Settings{Warmup: 300, Draws: 100})); res.Sampler != "slice" || len(res.Modes) > 0 {
		t.Error(res)
	}
}
