package plots_test

import (
	"math"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/integrate"

	"github.com/spheremc/spheremc/densityest"
	"github.com/spheremc/spheremc/figure"
	"github.com/spheremc/spheremc/plots"
	"github.com/spheremc/spheremc/sphmc"
)

func estimateOfNormals(t *testing.T, transform func(float64) float64, draws int) *densityest.Estimate {
	t.Helper()
	rng, data := rand.New(rand.NewPCG(1, 0)), make([]float64, 400)
	for i := range data {
		data[i] = transform(2 * rng.NormFloat64())
	}
	m, err := densityest.New(data, densityest.Options{})
	if err != nil {
		t.Fatal(err)
	}
	est, err := m.Estimate(t.Context(), sphmc.HMC{Informed: true}, sphmc.Settings{Chains: 2, Warmup: 300, Draws: draws})
	if err != nil {
		t.Fatal(err)
	}
	return est
}

func TestDensityAreasAreProbabilities(t *testing.T) {
	plain, skewed := estimateOfNormals(t, func(z float64) float64 { return z }, 20), estimateOfNormals(t, math.Exp, 2000)
	for est, log := range map[*densityest.Estimate]bool{plain: false, skewed: true} {
		p := plots.Density(est)
		drawn := func(values []float64) (at []float64) {
			for _, y := range values {
				if log {
					y = math.Log10(y)
				}
				at = append(at, y)
			}
			return at
		}
		bars, edges := 0.0, drawn(p.Series[0].X)
		for i, height := range p.Series[0].Y {
			bars += height * (edges[i+1] - edges[i])
		}
		curve := integrate.Trapezoidal(drawn(p.Series[1].X), p.Series[1].Y)
		if p.X.Log != log || math.Abs(bars-1) > 1e-9 || math.Abs(curve-1) > 0.01 || strings.HasPrefix(p.Title, "UNRELIABLE: ") == est.Reliable {
			t.Errorf("%q: log %t, and the areas are %v and %v", p.Title, p.X.Log, bars, curve)
		}
	}
	both := plots.Densities([]string{"a", "b"}, []*densityest.Estimate{plain, skewed})
	if both.X.Log || len(both.Series) != 2 || both.Series[0].Name != "a (unreliable)" || !strings.HasPrefix(both.Title, "UNRELIABLE: ") {
		t.Errorf("%q: log %t, first series %q", both.Title, both.X.Log, both.Series[0].Name)
	}
	for _, p := range []figure.Plot{both, plots.Density(skewed)} {
		if err := p.Save(filepath.Join(t.TempDir(), "plot.svg")); err != nil {
			t.Error(err)
		}
	}
}
