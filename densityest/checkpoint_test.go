package densityest

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/spheremc/spheremc/densityest/internal/line"
	"github.com/spheremc/spheremc/densityest/internal/stored"
	"github.com/spheremc/spheremc/internal/fitted"
	"github.com/spheremc/spheremc/sphmc"
)

func storedRun(t *testing.T) sphmc.Settings {
	return sphmc.Settings{Chains: 1, Warmup: 30, Draws: 20, KeepEvery: 2, Checkpoint: filepath.Join(t.TempDir(), "run.checkpoint")}
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func TestStoredModelsResumeExactly(t *testing.T) {
	skewed := simulate(300, 1, exponential)
	for name, model := range map[string]func() (*Model, error){
		"stretched": func() (*Model, error) { return New(append(skewed, 1e4), Options{}) },
		"diagonal":  func() (*Model, error) { return New(skewed, Options{Dim: 520}) },
		"too small": func() (*Model, error) { return New(append(simulate(300, 1, normal), skewed...), Options{Dim: 2}) },
		"periodic": func() (*Model, error) {
			return New(skewed, Options{Domain: [2]float64{0, 2}, Periodic: true, Rounding: 0.1})
		},
		"weighted": func() (*Model, error) { return NewWeighted(skewed, simulate(300, 2, uniform), Options{}) },
	} {
		s, first, again := storedRun(t), must(model()), must(model())
		must(first.Estimate(t.Context(), sphmc.HMC{}, s))
		s.Draws = 40
		got := must(again.Estimate(t.Context(), sphmc.HMC{}, s))
		s.Checkpoint = ""
		want := must(first.Estimate(t.Context(), sphmc.HMC{}, s))
		if got.Model == again || !reflect.DeepEqual(got.Bands, want.Bands) || got.String() != want.String() || !reflect.DeepEqual(got.Model.Histogram(), first.Histogram()) {
			t.Errorf("%s: the stored model gives\n%v\nand an unbroken run\n%v", name, got, want)
		}
	}
}

// otherRelease returns a model of the data whose fit is not today's.
func otherRelease(data []float64) *Model {
	m := must(New(data, Options{}))
	recipe := m.recipe(digest(data, nil, false))
	recipe.Fit = func() (*line.Model, error) { return line.Fit(m.sample, [2]float64{-9, 12}, line.Basis{Dim: 10}) }
	m.fit = stored.Hold(recipe)
	return m
}

func TestCheckpointOutlivesItsFit(t *testing.T) {
	data := simulate(200, 1, normal)
	run := func(m *Model, s sphmc.Settings) (draws []float64, bands Bands) {
		s.Observe = []sphmc.Observable{must(m.Probability(0, 1))}
		res := must(sphmc.Sample(t.Context(), m.Target(), sphmc.HMC{}, s))
		return res.Quantities[0].Draws[0], must(m.Bands(res.States(), 0.9))
	}
	old, today, s := otherRelease(data), mustNew(t, data, Options{}), storedRun(t)
	run(old, s)
	s.Draws = 40
	draws, bands := run(today, s)

	tempered := today.Target()
	plain := tempered.PerChain
	tempered.PerChain = func() (func([]float64) float64, func(_, _ []float64)) {
		potential, gradient := plain()
		return func(x []float64) float64 { return potential(x) / 2 }, gradient
	}
	s.Observe = []sphmc.Observable{must(today.Probability(0, 1))}
	if _, err := sphmc.Sample(t.Context(), tempered, sphmc.HMC{}, s); !errors.Is(err, sphmc.ErrOtherRun) {
		t.Errorf("a changed target gives %v", err)
	}

	s.Checkpoint = ""
	if wantDraws, wantBands := run(old, s); !slices.Equal(draws, wantDraws) || !reflect.DeepEqual(bands, wantBands) {
		t.Error("Sample did not finish the run under the model that began it")
	}

	s = storedRun(t)
	must(old.Estimate(t.Context(), sphmc.HMC{}, s))
	if e := must(today.Estimate(t.Context(), sphmc.HMC{}, s)); e.Model.Dim() != 10 || e.Model.Domain() != [2]float64{-9, 12} || today.Dim() == 10 {
		t.Errorf("the estimate is\n%v\nand today's dimension %d", e, today.Dim())
	}
}

func TestCheckpointOfOtherDataIsRefusedAndKept(t *testing.T) {
	x, y := patterns[0].simulate(40, 1)
	nudged := slices.Clone(x)
	nudged[7] = math.Nextafter(x[7], 9)
	onLine := func(data []float64, opts Options) func(sphmc.Settings) error {
		return func(s sphmc.Settings) error {
			_, err := mustNew(t, data, opts).Estimate(t.Context(), sphmc.HMC{}, s)
			return err
		}
	}
	inPlane := func(x []float64, opts Options2D) func(sphmc.Settings) error {
		return func(s sphmc.Settings) error {
			_, err := must(New2D(x, y, opts)).Estimate(t.Context(), sphmc.HMC{}, s)
			return err
		}
	}
	for _, c := range []struct {
		begin, resume func(sphmc.Settings) error
		phrase        string
	}{
		{onLine(x, Options{}), onLine(nudged, Options{}), "other data"},
		{onLine(x, Options{}), onLine(x, Options{Rounding: 0.5}), "rounding 0.5"},
		{onLine(x, Options{Dim: 8}), onLine(x, Options{}), "dimension 8"},
		{onLine(x, Options{}), inPlane(x, Options2D{}), "not of a density of points"},
		{inPlane(x, Options2D{}), inPlane(nudged, Options2D{}), "other data"},
		{inPlane(x, Options2D{}), inPlane(x, Options2D{Dim: 2}), "dimension 2"},
	} {
		s := storedRun(t)
		if err := c.begin(s); err != nil {
			t.Fatal(err)
		}
		before := must(os.ReadFile(s.Checkpoint))
		s.Draws = 40
		if err := c.resume(s); !errors.Is(err, sphmc.ErrOtherRun) || !strings.Contains(err.Error(), c.phrase) || !slices.Equal(before, must(os.ReadFile(s.Checkpoint))) {
			t.Errorf("the error is %v, want %q and an intact file", err, c.phrase)
		}
	}
}

func TestResultKnowsItsData(t *testing.T) {
	values, counts := []float64{1, 2, 3, 5}, []float64{2, 1, 3, 1}
	of := func(m *Model, err error) string {
		s := storedRun(t)
		run := must(must(m, err).Estimate(t.Context(), sphmc.PCN{}, s)).Run
		if len(must(fitted.ReadHeader(s.Checkpoint)).Saved) == 0 {
			t.Error("the checkpoint holds no model")
		}
		return run.Data
	}
	counted := of(NewCounted(values, counts, Options{}))
	if listed := of(New([]float64{5, 3, 3, 3, 2, 1, 1}, Options{Dim: 4})); listed != counted {
		t.Errorf("the same data have the digests %q and %q", listed, counted)
	}
	if counted == of(New(values, Options{})) || counted == of(NewWeighted(values, counts, Options{})) {
		t.Errorf("other data have the same digest, %q", counted)
	}
}

// With two coefficients the posterior is on a circle, and quadrature gives Z from
// the densities that users see, so in the units of the data.
func TestEvidenceIsOfTheData(t *testing.T) {
	logZ := func(target sphmc.Target, likelihood func(x []float64) float64) float64 {
		var z, mass float64
		for angle := 0.001; angle < 2*math.Pi; angle += 0.002 {
			x := []float64{math.Cos(angle), math.Sin(angle)}
			w := math.Exp(target.Prior.(*sphmc.ACG).LogDensity(x))
			if mass += w; !math.IsInf(potentialAt(target, x), 1) {
				z += w * likelihood(x)
			}
		}
		return math.Log(z / mass)
	}
	data := []float64{50, 100, 300, 350, 800}
	m := mustNew(t, data, Options{Domain: [2]float64{0, 1000}, Dim: 2})
	var near []sphmc.Observable
	for _, y := range data {
		near = append(near, must(m.Probability(y-0.5, y+0.5)))
	}
	want := logZ(m.Target(), func(x []float64) float64 {
		product := 1.0
		for _, o := range near {
			product *= o.Func(x)
		}
		return product
	})
	const nodes = 0.02 // the likelihood moves each datum by up to 1/512 of the axis
	e := must(m.Estimate(t.Context(), nil, sphmc.Settings{Evidence: true, Chains: 2})).Run.Evidence
	if !(math.Abs(e.LogZ-want) < 4*e.SE+nodes) {
		t.Errorf("log Z is %v ± %v, want %v", e.LogZ, e.SE, want)
	}
}
