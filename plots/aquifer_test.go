package plots_test

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/spheremc/spheremc/figure"
	"github.com/spheremc/spheremc/pde"
	"github.com/spheremc/spheremc/plots"
	"github.com/spheremc/spheremc/sphmc"
)

func TestAquiferMaps(t *testing.T) {
	for _, height := range []float64{1e-3, 0.5, 50} {
		basis, err := pde.Matern2D(pde.Mesh{Y: [2]float64{0, height}, Cells: [2]int{5, 3}}, 1.5, 0.4, 8)
		if err != nil {
			t.Fatal(err)
		}
		model, err := pde.New2D(pde.Problem2D{
			Basis: basis, Contrast: sphmc.Uniform(0, 4), Flow: pde.Flow{Left: pde.Fixed(1), Right: pde.Fixed(0)},
			Observations: []pde.Observation2D{{X: 0.3, Y: height / 3, Value: 0.6, Noise: 0.2}},
		})
		if err != nil {
			t.Fatal(err)
		}
		res, err := sphmc.Sample(t.Context(), model.Target(), nil, sphmc.Settings{Warmup: 20, Draws: 10, KeepEvery: 2})
		if err != nil {
			t.Fatal(err)
		}
		for panels, draw := range map[int]func(*pde.Model2D, *sphmc.Result) figure.Grid{2: plots.Aquifer, 6: plots.AquiferDraws, 1: plots.AquiferPressure} {
			g := draw(model, res)
			if err := g.Save(filepath.Join(t.TempDir(), "map.svg")); err != nil || len(g.Panels) != panels || !strings.HasPrefix(g.Title, "UNRELIABLE: ") {
				t.Fatalf("height %v: %q has %d panels: %v", height, g.Title, len(g.Panels), err)
			}
			if m := g.Panels[0].(figure.Map); len(m.Values) != 3 || len(m.Values[0]) != 5 || m.FreeAspect != (height != 0.5) {
				t.Errorf("height %v: the map of %q is %+v", height, g.Title, m)
			}
			if draw(model, nil).Err == nil || draw(model, &sphmc.Result{Chains: make([]sphmc.Chain, 1)}).Err == nil {
				t.Errorf("%q is drawn without states", g.Title)
			}
		}
	}
}
