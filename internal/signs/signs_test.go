package signs

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/spheremc/spheremc/sphmc/diag"
)

// around is a slow chain near ±centre, with random signs.
func around(rng *rand.Rand, centre [3]float64) (states [][]float64) {
	var noise [3]float64
	for range 2000 {
		x, sign := make([]float64, 3), float64(1-2*rng.IntN(2))
		for i := range x {
			noise[i] = 0.99*noise[i] + 0.01*rng.NormFloat64()
			x[i] = sign * (centre[i] + noise[i])
		}
		states = append(states, x)
	}
	return states
}

// summary is that of the second coordinate.
func summary(chains [][][]float64) diag.Summary {
	series := make([][]float64, len(chains))
	for c, states := range chains {
		for _, x := range states {
			series[c] = append(series[c], x[1])
		}
	}
	return diag.Summarize(series)
}

func TestAlignedStatesShowSlowMixing(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	raw := [][][]float64{around(rng, [3]float64{0.6, -0.8, 0}), around(rng, [3]float64{0.6, -0.8, 0})}
	// An autocorrelation of 0.99 leaves 4000/199 effective draws.
	if s := summary(Align(raw)); s.ESS > 60 || math.Abs(s.Mean-0.8) > 4*s.MCSE {
		t.Errorf("aligned, the mean is %v and the ESS %v", s.Mean, s.ESS)
	}
	if s := summary(raw); s.ESS < 2000 {
		t.Errorf("the raw states have an ESS of %v, so they were changed", s.ESS)
	}
}

func TestModesAtRightAnglesKeepOneSignEach(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	aligned := Align([][][]float64{around(rng, [3]float64{1, 0, 0}), around(rng, [3]float64{1, 0, 0}), around(rng, [3]float64{0, 1, 0})})
	if lone, all := summary(aligned[2:]), summary(aligned); math.Abs(lone.Mean) < 0.9 || all.RHat < 1.3 {
		t.Errorf("the lone chain's mean is %v, and R-hat is %v", lone.Mean, all.RHat)
	}
	if got := Align([][][]float64{nil, nil}); len(got) != 2 {
		t.Errorf("no states give %v", got)
	}
}
