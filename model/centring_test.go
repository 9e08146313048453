package model

import (
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/sphmc"
)

// Another build or release may fit another centring, and its run goes on under that.
func TestACheckpointKeepsItsCentring(t *testing.T) {
	m := New()
	m.Observe("y", Normal(m.Vector("b", 3, Normal(0, m.Scalar("tau", HalfNormal(1)))), 0.1), []float64{1, -2, 0.5})
	theirs := m.fitCentrings(m.hierarchies())
	floats.Scale(1.01, theirs[0].precision)
	for _, list := range []centrings{theirs, nil} {
		s := sphmc.Settings{Warmup: 300, Draws: 100}
		whole, err := sphmc.Sample(t.Context(), m.target(m.hierarchies(), list), nil, s)
		if err != nil {
			t.Fatal(err)
		}
		s.Draws, s.Checkpoint = 50, filepath.Join(t.TempDir(), "run")
		if _, err := sphmc.Sample(t.Context(), m.target(m.hierarchies(), list), nil, s); err != nil {
			t.Fatal(err)
		}
		s.Draws = 100
		if fit, err := m.Fit(t.Context(), s); err != nil || !slices.Equal(fit.Run.Quantities[0].Draws[0], whole.Quantities[0].Draws[0]) {
			t.Errorf("the run did not go on as it began: %v", err)
		}
	}
}

// With as many coefficients as rows the noise can vanish, and a curvature measured there would be far too great.
func TestACentringIsNotMeasuredWhereTheNoiseVanishes(t *testing.T) {
	const n = 100
	for seed := range uint64(5) {
		rng, a, y := rand.New(rand.NewPCG(seed, 1)), mat.NewDense(n, n, nil), make([]float64, n)
		a.Apply(func(int, int, float64) float64 { return rng.NormFloat64() }, a)
		for i := range y {
			y[i] = 2*a.At(i, 0) - a.At(i, 5) + 1.5*a.At(i, 70) + rng.NormFloat64()
		}
		m := New()
		b := m.Vector("b", n, Normal(0, m.Vector("local", n, HalfCauchy(1)).Mul(m.Scalar("tau", HalfCauchy(0.05)))))
		m.Observe("y", Normal(m.Data("a", a).Times(b), m.Scalar("s", HalfNormal(2))), y)
		if got := m.fitCentrings(m.hierarchies())[0].precision[0]; got < n/10 || got > 10*n {
			t.Errorf("data set %d: the first coefficient's precision is %.3g, where noise of 1 gives about %d", seed, got, n)
		}
	}
}
