package adapt

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/spheremc/spheremc/sphmc/internal/dense"
)

func normals(n int, rng *rand.Rand) (v []float64) {
	for range n {
		v = append(v, rng.NormFloat64())
	}
	return v
}

// stretched returns a posterior whose scales run from 0.01 to 0.5, and that is
// another 20 times as narrow in so many oblique directions.
func stretched(k, rank int) Fit {
	rng := rand.New(rand.NewPCG(2, 2))
	basis := dense.Rows{Len: k, Data: normals(rank*k, rng)}.Orthonormalise()
	return Fit{Mean: normals(k, rng), LowRank: dense.LowRank{
		Scale: floats.LogSpan(make([]float64, k), 0.01, 0.5), Basis: slices.Collect(slices.Chunk(basis.Data, k)), Stretch: slices.Repeat([]float64{0.05}, rank),
	}}
}

// poolOf gathers n draws whose spread is scaled, as a slow walker's would be.
func poolOf(truth Fit, n int, spread float64, gradients bool) Pool {
	k, rng := len(truth.Mean), rand.New(rand.NewPCG(3, 3))
	s := NewSample(k)
	for range n {
		white, z, g := normals(k, rng), make([]float64, k), make([]float64, k)
		floats.Scale(spread, white)
		truth.LowRank.MulVec(z, white)
		truth.LowRank.Inverse().MulTransVec(g, white)
		floats.Add(z, truth.Mean)
		if floats.Sub(g, z); !gradients {
			g = nil
		}
		s.Add(z, g)
	}
	return Pool{s}
}

// divergence returns KL(truth ‖ fit).
func divergence(truth, fit Fit) float64 {
	k, columns := len(truth.Mean), truth.Factor().T()
	sum := fit.distance(floats.SubTo(make([]float64, k), truth.Mean, fit.Mean))/2 - truth.LowRank.LogDet()
	for i := range k {
		if sum += (fit.distance(columns.Row(i)) - 1) / 2; len(fit.T) > 0 {
			sum += math.Log(fit.T[i*k+i])
		}
	}
	return sum + fit.LowRank.LogDet()
}

func TestPoolFitsAGaussian(t *testing.T) {
	for _, c := range []struct {
		name               string
		k, rank, mostDense int
		states             int
		spread             float64
		gradients, lowRank bool
		within             float64
	}{
		{"dense, from a slow walker", 40, 40, 512, 90, 0.01, true, false, 1e-3},
		{"diagonal, from few states", 300, 0, 512, 30, 0.01, true, true, 1e-3},
		{"low rank, from few states", 300, 5, 512, 200, 0.01, true, true, 6},
		{"low rank, where dense is dear", 60, 3, 50, 200, 1, true, true, 2},
		{"moments", 6, 2, 512, 20_000, 1, false, false, 2},
	} {
		truth := stretched(c.k, c.rank)
		pool, fit, ok := poolOf(truth, c.states, c.spread, c.gradients), Prior(c.k), true
		for round := 0; round < 1 || round < 3 && !c.gradients; round++ { // moments leave a share to the old fit
			fit, ok = pool.Fit(fit, c.k, c.mostDense, math.Inf(1))
		}
		if !ok || len(fit.Mean) != c.k || (len(fit.T) == 0) != c.lowRank {
			t.Errorf("%s: the fit has %d coordinates, and a dense factor of %d entries", c.name, len(fit.Mean), len(fit.T))
		} else if kl := divergence(truth, fit); !(math.Abs(kl) < c.within) {
			t.Errorf("%s: the fit is %.3g nats from the truth, and the prior %.3g", c.name, kl, divergence(truth, Fit{Mean: make([]float64, c.k), LowRank: dense.LowRank{Scale: slices.Repeat([]float64{1}, c.k)}}))
		}
	}
}

func TestRecentreMendsTheMeanFromAFewStates(t *testing.T) {
	truth := stretched(100, 4)
	off := truth
	off.Mean = slices.Clone(truth.Mean)
	floats.AddConst(0.01, off.Mean)
	fit, gain := poolOf(truth, 12, 1, true).Recentre(off)
	// The gain is that of the states, so it has the error of a mean of 12.
	want := divergence(truth, off)
	if !floats.EqualApprox(fit.Mean, truth.Mean, 1e-9) || math.Abs(gain-want) > 4*math.Sqrt(2*want/12) {
		t.Errorf("the fit is %.3g nats off, and claims a gain of %.3g for %.3g", divergence(truth, fit), gain, want)
	}
}

func TestUninformedCoordinatesAreLeftToThePrior(t *testing.T) {
	const informed, d = 20, 200
	truth := Fit{Mean: make([]float64, d), LowRank: dense.LowRank{Scale: slices.Repeat([]float64{1}, d)}}
	floats.Scale(0.1, truth.LowRank.Scale[:informed])
	if fit, ok := poolOf(truth, 100, 1, true).Fit(Prior(d), d, d, math.Inf(1)); !ok || len(fit.Mean) != informed || fit.Forced != informed {
		t.Errorf("%d coordinates are fitted, and %d forced", len(fit.Mean), fit.Forced)
	}
}
