package notebook

import (
	"fmt"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/spheremc/spheremc/densityest"
	"github.com/spheremc/spheremc/model"
	"github.com/spheremc/spheremc/pde"
	"github.com/spheremc/spheremc/sphmc"
)

func TestDensityIsFittedOnce(t *testing.T) {
	dir, data := t.TempDir(), densityest.Coal()[:60]
	const draws = 20_000
	fit := func() (bands string, sampled bool) {
		var calls atomic.Int64
		counter := sphmc.Observable{Name: "constant", Func: func([]float64) float64 { calls.Add(1); return 1 }}
		quietly(t, dir, func(nb *Notebook) {
			m := Must(densityest.New(data, densityest.Options{Dim: 8}))
			bands = fmt.Sprint(nb.Density(m, sphmc.Settings{Chains: 1, Draws: draws, KeepEvery: 50, Observe: []sphmc.Observable{counter}}).Bands)
		})
		return bands, calls.Load() > draws/2
	}
	first, _ := fit()
	if again, sampled := fit(); sampled || again != first {
		t.Errorf("the second fit: sampled is %t, or the curve differs", sampled)
	}
	data[7] += 1e-3
	if edited, sampled := fit(); !sampled || edited == first {
		t.Error("an edited datum gave the stored fit")
	}
}

func TestLevelSetIsFittedOnceAndChecked(t *testing.T) {
	basis, dir := Must(pde.NewBasis(Must(pde.Matern(1.5, 0.2)), pde.Grid{Domain: [2]float64{0, 1}, Points: 41})), t.TempDir()
	// No pressure inside can exceed that at the boundary.
	for _, c := range []struct {
		value         float64
		sampled, fits bool
	}{{0.4, true, true}, {0.4, false, true}, {0.4 + 1e-9, true, true}, {3, true, false}, {3, false, false}} {
		m := Must(pde.New(pde.Problem{
			Basis: basis, Dim: 3, Levels: [2]float64{-1, 1}, Boundary: [2]float64{0, 1},
			Observations: []pde.Observation{{Position: 0.5, Value: c.value, Noise: 0.3}},
		}))
		quietly(t, dir, func(nb *Notebook) {
			var calls atomic.Int64
			counter := sphmc.Observable{Name: "constant", Func: func([]float64) float64 { calls.Add(1); return 1 }}
			res := nb.LevelSet(m, sphmc.Settings{Chains: 2, Warmup: 1000, Draws: 20_000, Observe: []sphmc.Observable{counter}})
			sampled := calls.Load() >= 20_000
			if misfit := strings.Contains(res.String(), "does not fit"); sampled != c.sampled || misfit == c.fits || misfit && res.Reliable {
				t.Errorf("for the value %v, sampled is %t:\n%v", c.value, sampled, res)
			}
		})
	}
}

func TestAModelIsKnownByItsGraph(t *testing.T) {
	dir := t.TempDir()
	for i, c := range []struct {
		sd, datum, power float64
		prior, stored    bool
	}{{1, 2, 1, false, false}, {1, 2, 1, false, true}, {1.5, 2, 1, false, false}, {1, 2 + 1e-15, 1, false, false}, {1, 2, 3, false, false}, {1, 2, 1, true, false}, {1, 2, 1, false, true}} {
		screen := cell(t, dir, func(nb *Notebook) {
			m, fit := model.New(), nb.Fit
			if m.Observe("y", model.Normal(m.Scalar("x", sphmc.Normal(0, c.sd)).Pow(c.power), 1), []float64{c.datum}); c.prior {
				fit = nb.Prior
			}
			nb.Show(fit(m, sphmc.Settings{Draws: 200}))
		})
		if text := screen.text(); strings.Contains(text, fromStore) != c.stored || !strings.Contains(text, "R-hat") {
			t.Errorf("fit %d shows %s %s", i, text, &screen.errors)
		}
	}
	if screen := cell(t, dir, func(nb *Notebook) { nb.Fit(model.New(), sphmc.Settings{}) }); screen.status != 1 || !strings.Contains(screen.errors.String(), "no unknowns") {
		t.Errorf("an empty model gives the status %d, and %s", screen.status, &screen.errors)
	}
}
