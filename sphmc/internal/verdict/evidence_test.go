package verdict

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"
)

// normalSeries returns two chains in which series i is value(i, z), for
// independent standard normal AR(1) processes z.
func normalSeries(rng *rand.Rand, n int, correlation float64, value func(i int, z float64) float64) (chains []*Thinned) {
	for range 2 {
		t, z := NewThinned(n), make([]float64, n)
		for i := range z {
			z[i] = rng.NormFloat64()
		}
		for range 1000 {
			t.Add(func(i int) float64 {
				z[i] = correlation*z[i] + math.Sqrt(1-correlation*correlation)*rng.NormFloat64()
				return value(i, z[i])
			})
		}
		chains = append(chains, &t)
	}
	return chains
}

// shiftedFit bridges from N(0, 1) to Z·N(shift, 1).
func shiftedFit(rng *rand.Rand, logZ, shift, correlation float64) Evidence {
	return BridgeFit(normalSeries(rng, 2, correlation, func(i int, x float64) float64 {
		if i == 0 {
			x += shift
		}
		return logZ + shift*x - shift*shift/2
	}))
}

// checkCalibrated wants errors that are standard normal, to 4 standard errors of their mean and spread.
func checkCalibrated(t *testing.T, logZ float64, estimate func(*rand.Rand) Evidence) {
	t.Helper()
	const runs = 100
	rng, errors := rand.New(rand.NewPCG(1, 1)), make([]float64, runs)
	for i := range errors {
		e := estimate(rng)
		errors[i] = (e.LogZ - logZ) / e.SE
	}
	if mean, sd := stat.MeanStdDev(errors, nil); !(math.Abs(mean) < 4/math.Sqrt(runs) && math.Abs(sd-1) < 4/math.Sqrt(2*runs)) {
		t.Errorf("in standard errors, log Z is off by %.2f ± %.2f", mean, sd)
	}
}

func TestBridgeBetweenGaussians(t *testing.T) {
	for _, correlation := range []float64{0, 0.8} {
		checkCalibrated(t, -900, func(rng *rand.Rand) Evidence { return shiftedFit(rng, -900, 1.5, correlation) })
	}
}

// Under the prior N(0, 1) and Φ = a·x²/2, the rung at β is N(0, 1/(1 + βa)).
func TestBridgeUpALadder(t *testing.T) {
	const a = 99
	betas := []float64{1, 0.2, 0.03, 0}
	checkCalibrated(t, -math.Log(1+a)/2, func(rng *rand.Rand) Evidence {
		return BridgeLadder(normalSeries(rng, len(betas), 0.5, func(i int, z float64) float64 { return a * z * z / 2 / (1 + betas[i]*a) }), betas)
	})
}

func TestOverlap(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	if e := shiftedFit(rng, 3, 0, 0); math.Abs(e.LogZ-3) > 1e-9 || e.SE != 0 || math.Abs(e.Overlap-1000) > 1e-6 {
		t.Errorf("an exact fit gave %+v", e)
	}
	if e := shiftedFit(rng, 3, 10, 0); e.Overlap > 1 {
		t.Errorf("Gaussians far apart gave %+v", e)
	}
}
