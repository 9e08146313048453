package plots_test

import (
	"math"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/figure"
	"github.com/spheremc/spheremc/plots"
	"github.com/spheremc/spheremc/sphmc"
	"github.com/spheremc/spheremc/sphmc/draws"
	"github.com/spheremc/spheremc/sphmc/likelihood"
)

func TestCompare(t *testing.T) {
	with := func(logZ float64, reliable bool) *sphmc.Result {
		return &sphmc.Result{Evidence: &sphmc.Evidence{LogZ: logZ, SE: 0.03, Reliable: reliable, Warnings: []string{"too few"}}}
	}
	rows := func(a, b *sphmc.Result) [][]string {
		return plots.Compare(map[string]*sphmc.Result{"a": a, "b": b})[0].(figure.Table).Rows
	}
	if r := rows(with(-2000, true), with(-2000+math.Log(3), true)); r[0][0] != "b" || r[0][3] != "0.75" || r[1][2] != "-1.10 ± 0.04" {
		t.Errorf("the rows are %q", r)
	}
	if r := rows(with(0, true), with(-1, false)); r[0][3] != "–" || !strings.Contains(r[1][4], "UNRELIABLE: too few") {
		t.Errorf("with an unreliable evidence the rows are %q", r)
	}
}

func TestCompareNeedsTheSameData(t *testing.T) {
	a := mat.NewDense(6, 3, []float64{1, 0, 2, -1, 1, 0, 0, 2, 1, 1, 1, -1, 2, -1, 0, 0, 0, 1})
	y := []float64{1, 0, 1, 1, 0, 0}
	fit := func(target sphmc.Target) *sphmc.Result {
		return sample(t, target, nil, sphmc.Settings{Draws: 200, Chains: 2, Evidence: true, LogLikelihood: target.Pointwise != nil})
	}
	logistic := func(from, to, columns int) sphmc.Target {
		prior := must(sphmc.NewDiagonalACG([]float64{1, 1, 1}[:columns]))
		return must(likelihood.Logistic(prior, a.Slice(from, to, 0, columns), y[from:to], likelihood.Options{}))
	}
	own := func(rows int) *sphmc.Result {
		target := uniform()
		target.Potential = func(x []float64) float64 { return x[0] }
		if rows > 0 {
			target.Pointwise = func([]float64) []float64 { return make([]float64, rows) }
		}
		return fit(target)
	}
	first, later := fit(logistic(0, 5, 3)), fit(logistic(1, 6, 3))
	path := filepath.Join(t.TempDir(), "later.zarr")
	if err := draws.Save(path, later); err != nil {
		t.Fatal(err)
	}
	for name, c := range map[string]struct {
		res *sphmc.Result
		why string
	}{
		"another link":     {fit(must(likelihood.Probit(uniform().Prior, a.Slice(0, 5, 0, 3), y[:5], likelihood.Options{}))), ""},
		"fewer predictors": {fit(logistic(0, 5, 2)), ""},
		"own, as many":     {own(5), ""},
		"own, unknown":     {own(0), ""},
		"more rows":        {fit(logistic(0, 6, 3)), "5 observations and 6"},
		"other rows":       {later, "values are not the same"},
		"other, reloaded":  {must(draws.Load(path)), "values are not the same"},
		"own, fewer":       {own(4), "5 observations and 4"},
	} {
		// A run of which nothing is known stands between the two, and must not hide them.
		got := plots.Compare(map[string]*sphmc.Result{"A": first, "B": {Evidence: first.Evidence}, name: c.res})
		err := got.Save(filepath.Join(t.TempDir(), "ranks.csv"))
		switch {
		case c.why == "":
			if err != nil || len(got[0].(figure.Table).Rows) != 3 {
				t.Errorf("%s is not compared: %v", name, err)
			}
		case err == nil || !strings.Contains(err.Error(), `"A" and "`+name+`"`) || !strings.Contains(got.HTML(), c.why):
			t.Errorf("%s: got %v, want %q", name, err, c.why)
		}
	}
}
