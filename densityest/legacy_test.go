package densityest

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/spheremc/spheremc/sphmc"
)

// firstRelease returns the model of a fixture's data, and the settings of its
// run, with a copy of the checkpoint that the first release's command wrote.
func firstRelease(t *testing.T, name string) (*Model, sphmc.Settings) {
	t.Helper()
	read := func(extension string) []byte {
		content, err := os.ReadFile(filepath.Join("testdata", "first-release", name+extension))
		if err != nil {
			t.Fatal(err)
		}
		return content
	}
	var data []float64
	for field := range strings.FieldsSeq(string(read(".txt"))) {
		if y, err := strconv.ParseFloat(field, 64); err == nil {
			data = append(data, y)
		}
	}
	path := filepath.Join(t.TempDir(), "run.checkpoint")
	if err := os.WriteFile(path, read(".checkpoint"), 0o666); err != nil {
		t.Fatal(err)
	}
	return mustNew(t, data, Options{}), sphmc.Settings{Chains: 1, Warmup: 200, Draws: 40, KeepEvery: 20, Seed: 1, Checkpoint: path}
}

// The probabilities are those that the first release printed. It called its
// fits of the rounded peaks and of the cluster reliable.
func TestFirstReleaseFinishesUnderItsModel(t *testing.T) {
	for name, c := range map[string]struct {
		probability float64
		misfit      string
	}{
		"stretched": {0.05967571772943621, ""},
		"binned":    {0.001296675446694833, ""},
		"rounded":   {0.44284759690461983, "from 57.5 to 61.5, which holds 32% of the values"},
		"cluster":   {0.8932815186737879, "from 499 to 501.1, which holds 8% of the values"},
	} {
		m, settings := firstRelease(t, name)
		e, err := m.Estimate(t.Context(), nil, settings)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		if p, err := e.Probability(5, 12); err != nil || math.Abs(p.Mean/c.probability-1) > 1e-9 {
			t.Errorf("%s: the probability is %v, %v; want %v", name, p.Mean, err, c.probability)
		}
		if text := e.String(); !strings.Contains(text, c.misfit) || strings.Contains(text, "does not fit") != (c.misfit != "") {
			t.Errorf("%s: want the misfit %q in\n%s", name, c.misfit, text)
		}
		settings.Draws = 80
		if e, err = m.Estimate(t.Context(), nil, settings); err != nil || e.Run.Draws != 80 {
			t.Errorf("%s: extending the run: %v", name, err)
		}
	}
}

func TestTodaysCheckpointIsNotTakenForLegacy(t *testing.T) {
	m := mustNew(t, Coal(), Options{})
	settings := sphmc.Settings{Chains: 1, Warmup: 20, Draws: 40, Checkpoint: filepath.Join(t.TempDir(), "run.checkpoint")}
	for range 2 {
		if e, err := m.Estimate(t.Context(), sphmc.PCN{}, settings); err != nil || e.Model != m {
			t.Fatalf("the estimate is of another model, or failed: %v", err)
		}
	}
}

// The fixture is of the first release's Estimate, with this observable and these settings.
func TestFirstReleaseKeepsItsObservables(t *testing.T) {
	m, settings := firstRelease(t, "observed")
	o, err := m.Probability(1, 3)
	if err != nil {
		t.Fatal(err)
	}
	settings.Draws, settings.Observe = 80, []sphmc.Observable{{Name: "percent", Func: func(x []float64) float64 { return 100 * o.Func(x) }}}
	e, err := m.Estimate(t.Context(), nil, settings)
	if err != nil {
		t.Fatal(err)
	}
	own, _ := e.Model.Probability(1, 3)
	if got, want := e.Run.Quantities[0].Draws[0][79], 100*own.Func(e.Run.States()[3]); math.Abs(got-want) > 1e-9 {
		t.Errorf("the last draw is %v, want %v", got, want)
	}
}

// The fixture is of the first release's Sample, and the numbers are from an unbroken run of that.
func TestFirstReleaseFinishesOnTheTarget(t *testing.T) {
	m, settings := firstRelease(t, "sampled")
	o, err := m.Probability(1, 3)
	if err != nil {
		t.Fatal(err)
	}
	settings.Draws, settings.Observe = 80, []sphmc.Observable{o}
	res, err := sphmc.Sample(t.Context(), m.Target(), sphmc.Slice{}, settings)
	if err != nil {
		t.Fatal(err)
	}
	bands, err := m.Bands(res.States(), 0.95)
	if err != nil {
		t.Fatal(err)
	}
	got := []float64{res.Quantities[0].Mean, bands.Grid[100], bands.Density[100], o.Func(slices.Clone(res.States()[3]))}
	if want := []float64{0.26406560317840844, 1.1607461571050186, 0.19423074466728385, 0.31240750407739215}; !floats.EqualApprox(got, want, 1e-9) {
		t.Errorf("got %v, want %v", got, want)
	}
}
