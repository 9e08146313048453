package sphmc_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/internal/quadrature"
	"github.com/spheremc/spheremc/sphmc"
)

// randomWalls returns n rows that one direction satisfies, and that direction.
func randomWalls(n, d int) (*mat.Dense, []float64) {
	rng := rand.New(rand.NewPCG(20, 20))
	a, truth := mat.NewDense(n, d, nil), must(sphmc.NewDiagonalACG(powerLaw(d, 0))).Rand(rng)
	a.Apply(func(_, _ int, _ float64) float64 { return rng.NormFloat64() }, a)
	for i := range n {
		floats.Scale(math.Copysign(1, floats.Dot(a.RawRowView(i), truth)), a.RawRowView(i))
	}
	return a, truth
}

func TestWallsAgreeWithQuadrature(t *testing.T) {
	a, _ := randomWalls(5, 3)
	var precision mat.Dense
	_ = precision.Inverse(denseC)
	for _, pull := range []float64{0, 3} {
		target := sphmc.Target{Prior: must(sphmc.NewACG(denseC)), Map: a, NonNegative: true, Potential: func(u []float64) float64 { return pull * u[0] }}
		logDensity := func(x []float64) float64 {
			var u mat.VecDense
			if u.MulVec(a, mat.NewVecDense(3, x)); slices.Min(u.RawVector().Data) < 0 {
				return math.Inf(-1)
			}
			return -pull*u.AtVec(0) - 1.5*math.Log(quadraticForm(&precision, x))
		}
		for _, k := range []sphmc.Kernel{sphmc.Auto{}, sphmc.Slice{}} {
			for i, q := range sample(t, target, k, sphmc.Settings{Draws: 5000, Observe: moments[:3]}).Quantities {
				want, _ := quadrature.Moments(400_000, func(x []float64) (float64, float64) { return logDensity(x), moments[i].Func(x) })
				checkMean(t, q, want)
			}
		}
	}
}

func TestThinConeNeedsNoStart(t *testing.T) {
	a, truth := randomWalls(200, 20)
	target := sphmc.Target{Prior: must(sphmc.NewDiagonalACG(powerLaw(20, 1))), Map: a, NonNegative: true}
	res := sample(t, target, nil, sphmc.Settings{Observe: []sphmc.Observable{{Name: "cosine", Func: func(x []float64) float64 { return floats.Dot(x, truth) }}}})
	if !res.Reliable || res.Quantities[0].Mean < 0.95 {
		t.Error(res)
	}
	floats.ScaleTo(a.RawRowView(0), -1, a.RawRowView(1))
	_, err := sphmc.Sample(t.Context(), target, nil, sphmc.Settings{})
	wantError(t, err, "contradict each other")
}
