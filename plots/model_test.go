package plots_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/spheremc/spheremc/figure"
	"github.com/spheremc/spheremc/model"
	"github.com/spheremc/spheremc/plots"
	"github.com/spheremc/spheremc/sphmc"
)

func TestAModelsPlots(t *testing.T) {
	x, y := []float64{2, -1, 0, 30}, []float64{2, -1, 0.5, 0}
	fits := map[string]*model.Fit{}
	for name, noise := range map[string]float64{"tight": 1, "<b>loose": 5} {
		m := model.New()
		m.Observe("y", model.Normal(m.Data("x", model.Column(x)).Mul(m.Scalar("slope", model.Normal(0, 1))), noise), y)
		m.Term("axes", m.Spheres("U", 2, model.Isotropic(3)).Labelled("one", "two").Entry(1).Pow(2).Scale(50))
		m.Scalar("turn", model.VonMises(math.Pi, 40))
		var err error
		if fits[name], err = m.Fit(t.Context(), sphmc.Settings{}); err != nil {
			t.Fatal(err)
		}
	}
	fit := fits["tight"]
	forest := plots.Forest(fit.Run, "U[:,two]", "turn", "U[1:2]")
	if want := []string{"U[1,two]", "U[2,two]", "U[3,two]", "turn", "U[1,one]", "U[2,one]"}; forest.Err != nil || !slices.Equal(forest.Y.TickLabels, want) {
		t.Fatal(forest.Err, forest.Y.TickLabels)
	}
	if s := forest.Series[1]; s.Lower[1] < 0.9 || s.Upper[3]-s.Lower[3] > 0.8 || !strings.Contains(forest.Title, "aligned") {
		t.Errorf("an axis is not turned to one side, or an angle is cut at its seam: %+v", s)
	}
	for _, name := range []string{"V", "U[:,three]", "U[5:7]", "x"} {
		if plots.Forest(fit.Run, name).Err == nil {
			t.Errorf("%s was plotted", name)
		}
	}

	p, _ := fit.Predict("y", nil)
	line := plots.Prediction(p, "x", x)
	if seen, mean := line.Series[1], line.Series[2]; !slices.Equal(seen.Y, []float64{-1, 0.5, 2, 0}) || !slices.IsSorted(mean.X) || mean.Upper[3] != p.Mean.Upper[3] {
		t.Errorf("the rows are not in the order of x: %+v", line.Series)
	}
	if plots.Prediction(p, "x", x[1:]).Err == nil {
		t.Error("a prediction was plotted against too few values")
	}
	check, _ := fit.Check("y")
	ranking, _ := model.Compare(t.Context(), fits)
	loo := plots.LOO(ranking[0].LOO)
	if !strings.HasPrefix(loo.Title, "UNRELIABLE") || !slices.Equal(loo.Series[0].Unreliable, []bool{false, false, false, true}) {
		t.Errorf("the last datum is not flagged: %+v", loo)
	}
	for _, block := range []figure.Block{line, plots.Prediction(p, "", nil), plots.Check(check), loo, plots.Ranking(ranking), plots.Globe(fit.Run, "U[:,one]")} {
		if html := block.HTML(); strings.Contains(html, `class="spheremc-error`) || strings.Contains(html, "<b>loose") {
			t.Errorf("a %T has an error, or markup in a name", block)
		}
	}
}
