package model

import (
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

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
