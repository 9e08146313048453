package plots_test

import (
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/spheremc/spheremc/figure"
	"github.com/spheremc/spheremc/pde"
	"github.com/spheremc/spheremc/plots"
	"github.com/spheremc/spheremc/sphmc"
	"github.com/spheremc/spheremc/sphmc/draws"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func uniform() sphmc.Target {
	return sphmc.Target{Prior: must(sphmc.NewDiagonalACG([]float64{1, 1, 1}))}
}

func sample(t *testing.T, target sphmc.Target, kernel sphmc.Kernel, s sphmc.Settings) *sphmc.Result {
	t.Helper()
	if s.Warmup == 0 {
		s.Warmup = 300
	}
	return must(sphmc.Sample(t.Context(), target, kernel, s))
}

// On S² a coordinate is uniform on [−1, 1], and the parameter has its normal prior.
func TestForestHasTheQuantiles(t *testing.T) {
	target := uniform()
	target.Parameters = []sphmc.Parameter{{Name: "θ", Prior: sphmc.Normal(5, 2)}}
	height := sphmc.Observable{Name: "height", Func: func(x []float64) float64 { return x[2] }}
	res := sample(t, target, sphmc.PCN{Step: 1}, sphmc.Settings{Draws: 4000, KeepEvery: 2, Observe: []sphmc.Observable{height}})
	p := plots.Forest(res, "x[2]", "θ")
	inner, outer := p.Series[0], p.Series[1]
	for row, law := range []interface {
		Quantile(float64) float64
		Prob(float64) float64
	}{distuv.Uniform{Min: -1, Max: 1}, distuv.Normal{Mu: 5, Sigma: 2}} {
		for prob, got := range map[float64]float64{
			0.025: outer.Lower[row], 0.25: inner.Lower[row], 0.5: outer.X[row], 0.75: inner.Upper[row], 0.975: outer.Upper[row],
		} {
			want := law.Quantile(prob)
			if se := math.Sqrt(prob*(1-prob)/8000) / law.Prob(want); math.Abs(got-want) > 4*se { // the draws are independent
				t.Errorf("%s: the quantile at %v is %v, want %v ± %.2g", p.Y.TickLabels[row], prob, got, want, se)
			}
		}
	}
	if q := res.Quantities[1]; math.Abs(q.Lower-outer.Lower[1])+math.Abs(q.Median-outer.X[1])+math.Abs(q.Upper-outer.Upper[1]) > 0.02 {
		t.Errorf("the summary has %v, %v and %v", q.Lower, q.Median, q.Upper)
	}
}

func TestPairsAreOfOneDraw(t *testing.T) {
	double := sphmc.Observable{Name: "double", Func: func(x []float64) float64 { return 2 * x[1] }}
	res := sample(t, uniform(), sphmc.Slice{}, sphmc.Settings{Draws: 2003, KeepEvery: 7, Observe: []sphmc.Observable{double}})
	path := filepath.Join(t.TempDir(), "run.zarr")
	if err := draws.Save(path, res); err != nil {
		t.Fatal(err)
	}
	for _, r := range []*sphmc.Result{res, must(draws.Load(path))} {
		points := plots.Pairs(r, "x[2]", "double").Panels[2].(figure.Plot).Series[0]
		if floats.Scale(2, points.X); len(points.X) < 400 || !floats.EqualApprox(points.X, points.Y, 1e-12) {
			t.Errorf("%d points, which are not on the line", len(points.X))
		}
	}
}

func TestRandomSignsDoNotMislead(t *testing.T) {
	target := uniform()
	target.Symmetric, target.Potential = true, func(x []float64) float64 { return -50 * x[0] * x[0] }
	res := sample(t, target, sphmc.Slice{}, sphmc.Settings{Draws: 2000, KeepEvery: 2})
	p := plots.Forest(res)
	if outer := p.Series[1]; outer.Lower[0]*outer.Upper[0] < 0.8 || !strings.Contains(p.Title, "aligned") {
		t.Errorf("%q has x[1] from %v to %v", p.Title, outer.Lower[0], outer.Upper[0])
	}
	if !strings.Contains(plots.Summary(res).HTML(), "random sign") {
		t.Error("the summary does not explain its means")
	}
	g := plots.Globe(res)
	if a, b := g.LogDensity([]float64{1, 0, 0}), g.LogDensity([]float64{-1, 0, 0}); math.Abs(a-b) > 1 {
		t.Errorf("the globe has the log-densities %v and %v at the two modes", a, b)
	}
}

// A von Mises–Fisher density peaks at κ/2π, however narrow it is.
func TestGlobeResolvesAnyWidth(t *testing.T) {
	for _, kappa := range []float64{5, 5e6} {
		law, rng := must(sphmc.NewVonMisesFisher([]float64{0, 0.6, 0.8}, kappa)), rand.New(rand.NewPCG(1, 0))
		res := &sphmc.Result{Reliable: true, Draws: 1500, KeepEvery: 1, Chains: make([]sphmc.Chain, 1)}
		for range res.Draws {
			res.Chains[0].States = append(res.Chains[0].States, law.Rand(rng))
		}
		if ratio := math.Exp(plots.Globe(res).LogDensity([]float64{0, 0.6, 0.8})) / (kappa / 2 / math.Pi); ratio < 0.7 || ratio > 1.3 {
			t.Errorf("at κ = %v the peak is %.2f times the truth", kappa, ratio)
		}
	}
}

type saver interface {
	figure.Block
	Save(path string) error
}

func levelSet() *pde.Model {
	basis := must(pde.NewBasis(must(pde.Matern(1.5, 0.2)), pde.Grid{Domain: [2]float64{0, 1}, Points: 41}))
	return must(pde.New(pde.Problem{
		Basis: basis, Dim: 4, Levels: [2]float64{-1, 1}, Boundary: [2]float64{0, 1}, Contrast: sphmc.Uniform(0, 4),
		Observations: []pde.Observation{{Position: 0.5, Value: 0.3, Noise: 0.1}},
	}))
}

func every(model *pde.Model, res *sphmc.Result) map[string]saver {
	return map[string]saver{
		"Diagnostics": plots.Diagnostics(res, "x[4]"), "Forest": plots.Forest(res, "x"), "Pairs": plots.Pairs(res, "x[3:4]"),
		"Globe": plots.Globe(res), "Profile": plots.Profile(model, res),
	}
}

func TestUnreliableRunsAreMarked(t *testing.T) {
	model := levelSet()
	for draws, unreliable := range map[int]bool{20: true, 20_000: false} {
		res := sample(t, model.Target(), sphmc.Slice{}, sphmc.Settings{Draws: draws, KeepEvery: draws / 10})
		all := every(model, res)
		all["Summary"] = plots.Summary(res)
		for name, block := range all {
			if html := block.HTML(); strings.Contains(html, "UNRELIABLE") != unreliable || strings.Contains(html, "spheremc-error") {
				t.Errorf("%s of %d draws is not marked rightly, or failed", name, draws)
			}
		}
	}
}

func TestWhatCannotBePlottedSaysWhy(t *testing.T) {
	model := levelSet()
	settings := sphmc.Settings{Draws: 50, Observe: []sphmc.Observable{model.Permeability()}}
	bare := sample(t, model.Target(), sphmc.Slice{}, settings)
	check := func(block saver, want string) {
		t.Helper()
		path := filepath.Join(t.TempDir(), "figure.svg")
		err := block.Save(path)
		if _, missing := os.Stat(path); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(block.HTML(), want) || missing == nil {
			t.Errorf("want %q, got %v", want, err)
		}
	}
	for _, block := range every(model, bare) {
		check(block, "kept no states")
	}
	for _, block := range every(model, nil) {
		check(block, "result")
	}
	settings.KeepEvery = 5
	res := sample(t, model.Target(), sphmc.Slice{}, settings)
	check(plots.Forest(res, "permability"), "has no quantity")
	check(plots.Forest(res, "x[0]"), "from x[1] to x[4]")
	check(plots.Forest(res, "x[2:99999999999999999999]"), "from x[1] to x[4]")
	check(plots.Pairs(res, "contrast"), "from 2 to 8")
	check(plots.Globe(res, "x"), "three series")
	check(plots.Compare(map[string]*sphmc.Result{"a": res, "b": res}), "has no evidence")
}

func TestResultsGoInRowsAndFiles(t *testing.T) {
	name := `<b>$x$</b>`
	res := sample(t, uniform(), sphmc.Slice{}, sphmc.Settings{
		Draws: 1000, KeepEvery: 10, Observe: []sphmc.Observable{{Name: name, Func: func(x []float64) float64 { return x[0] }}},
	})
	page := figure.Page{Blocks: []figure.Block{figure.Row{res, plots.Summary(res), plots.Forest(res)}, plots.Pairs(res)}}.HTML()
	if strings.Count(page, "97.5%</th>") != 2 || strings.Contains(page, name) || strings.Contains(page, `class="spheremc-error`) {
		t.Error("the page lacks a table, has markup from a name, or failed")
	}
	for _, file := range []string{"a.csv", "a.pdf", "a.html"} {
		if err := plots.Summary(res).Save(filepath.Join(t.TempDir(), file)); err != nil {
			t.Error(err)
		}
	}
}
