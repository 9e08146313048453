package pde

import (
	"bytes"
	"errors"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/spheremc/spheremc/sphmc"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

var (
	gauges = []Observation{{0.3, 0.4, 0.2}, {0.7, 1.7, 0.2}}
	wells  = []Observation2D{{0.3, 0.4, 0.4, 0.2}, {0.7, 0.6, 1.7, 0.2}}
	onMap  = Options2D{Mesh: Mesh{Cells: [2]int{5, 5}}, Flow: Flow{Left: Fixed(0), Right: Fixed(2)}, Dim: 8}
)

// runs returns the settings of a short run with a checkpoint, of its extension, and of the latter unbroken.
func runs(t *testing.T) (begin, extend, unbroken sphmc.Settings) {
	unbroken = sphmc.Settings{Chains: 2, Warmup: 50, Draws: 80, KeepEvery: 4}
	extend = unbroken
	extend.Checkpoint = filepath.Join(t.TempDir(), "run")
	begin = extend
	begin.Draws = 40
	return begin, extend, unbroken
}

func coarseLine(length float64) Problem {
	basis := must(NewBasis(must(Matern(1.5, length)), Grid{Points: 41}))
	return Problem{Basis: basis, Dim: 6, Levels: [2]float64{-2, 2}, Boundary: [2]float64{0, 2}, Observations: gauges}
}

func TestCheckpointKeepsItsEigenfunctions(t *testing.T) {
	for name, solveOtherwise := range map[string]func(modes []mode){
		"last digits": func(modes []mode) { modes[5].value *= 1 + 1e-7 },
		"a sign":      func(modes []mode) { floats.Scale(-1, modes[1].function) },
		"the order":   func(modes []mode) { modes[2], modes[3] = modes[3], modes[2] },
	} {
		p := coarseLine(0.2)
		solveOtherwise(p.Basis.modes)
		there, here := must(New(p)), must(New(coarseLine(0.2)))
		begin, extend, unbroken := runs(t)
		must(there.Estimate(t.Context(), sphmc.Slice{}, begin))
		want, got := must(there.Estimate(t.Context(), sphmc.Slice{}, unbroken)), must(here.Estimate(t.Context(), sphmc.Slice{}, extend))
		if !reflect.DeepEqual(got.Run.States(), want.Run.States()) || !slices.Equal(got.Probability, want.Probability) {
			t.Errorf("%s: the resumed estimate differs from an unbroken one", name)
		}
		// The caller of Sample reads the states with their own model.
		extend.Observe = here.Observables()
		for i, x := range must(sphmc.Sample(t.Context(), here.Target(), sphmc.Slice{}, extend)).States() {
			if !floats.EqualApprox(here.Profile(x).LevelSet, there.Profile(want.Run.States()[i]).LevelSet, 1e-10) {
				t.Fatalf("%s: state %d from Sample is another function", name, i)
			}
		}
	}
}

func TestCheckpointKeepsItsEigenvaluesOnARectangle(t *testing.T) {
	here := must(onMap.Model(wells))
	p := must(onMap.Model(wells)).problem
	p.Basis.waves[2].value = math.Nextafter(p.Basis.waves[1].value, 1) // a tie, which orders the chain's coordinates
	there := must(New2D(p))
	begin, extend, unbroken := runs(t)
	must(sphmc.Sample(t.Context(), there.Target(), sphmc.Slice{}, begin))
	want, got := must(sphmc.Sample(t.Context(), there.Target(), sphmc.Slice{}, unbroken)), must(sphmc.Sample(t.Context(), here.Target(), sphmc.Slice{}, extend))
	if !reflect.DeepEqual(got.States(), want.States()) {
		t.Error("the resumed run differs from an unbroken one")
	}
}

func TestCheckpointOutlivesADefault(t *testing.T) {
	earlier := func(c choices) choices {
		c.Length, c.Levels, c.Noise[1] = 0.3, [2]float64{-1, 1}, 0.5
		return c
	}
	t.Run("line", func(t *testing.T) {
		opts := Options{Boundary: [2]float64{0, 2}, InferNoise: true}
		today := must(opts.Model(gauges))
		old := must(newModel(coarseLine(0.3), earlier(today.choices)))
		begin, extend, unbroken := runs(t)
		must(old.Estimate(t.Context(), sphmc.Slice{}, begin))
		if _, err := sphmc.Sample(t.Context(), today.Target(), sphmc.Slice{}, extend); !errors.Is(err, errOtherBasis) {
			t.Errorf("Sample gave states that its caller cannot read, or the error %v", err)
		}
		want, got := must(old.Estimate(t.Context(), sphmc.Slice{}, unbroken)), must(today.Estimate(t.Context(), sphmc.Slice{}, extend))
		opts.Checkpoint = extend.Checkpoint
		if !reflect.DeepEqual(got.Run.States(), want.Run.States()) || !bytes.Equal(must(opts.Model(gauges)).saved, old.saved) {
			t.Error("the run did not go on under its own model")
		}
	})
	t.Run("rectangle", func(t *testing.T) {
		opts := onMap
		opts.InferNoise = true
		today := must(opts.Model(wells))
		p := today.problem
		p.Basis = must(Matern2D(Mesh{Cells: [2]int{4, 3}}, 2, 0.3, 5))
		old := must(newModel2D(p, earlier(today.choices)))
		begin, extend, unbroken := runs(t)
		must(old.Estimate(t.Context(), sphmc.Slice{}, begin))
		want, got := must(old.Estimate(t.Context(), sphmc.Slice{}, unbroken)), must(today.Estimate(t.Context(), sphmc.Slice{}, extend))
		opts.Checkpoint = extend.Checkpoint
		if !reflect.DeepEqual(got.Run.States(), want.Run.States()) || !bytes.Equal(must(opts.Model(wells)).saved, old.saved) {
			t.Error("the run did not go on under its own model")
		}
	})
}

func TestCheckpointRefusesOtherDataAndOptions(t *testing.T) {
	begin, extend, _ := runs(t)
	check := func(name string, sample func(sphmc.Settings) error) {
		t.Helper()
		before := must(os.ReadFile(begin.Checkpoint))
		if err := sample(extend); !errors.Is(err, sphmc.ErrOtherRun) || !bytes.Equal(before, must(os.ReadFile(begin.Checkpoint))) {
			t.Errorf("with another %s the error is %v, or the checkpoint has changed", name, err)
		}
	}
	must(sphmc.Sample(t.Context(), must(New(coarseLine(0.2))).Target(), sphmc.Slice{}, begin))
	for name, change := range map[string]func(*Problem){
		"length":    func(p *Problem) { *p = coarseLine(0.2001) },
		"dimension": func(p *Problem) { p.Dim++ },
		"level":     func(p *Problem) { p.Levels[0] = -2.1 },
		"boundary":  func(p *Problem) { p.Boundary[1] = 2.1 },
		"value":     func(p *Problem) { p.Observations = []Observation{gauges[0], {0.7, 1.71, 0.2}} },
	} {
		p := coarseLine(0.2)
		change(&p)
		check(name, func(s sphmc.Settings) error {
			_, err := sphmc.Sample(t.Context(), must(New(p)).Target(), sphmc.Slice{}, s)
			return err
		})
	}

	begin, extend, _ = runs(t)
	must(must(onMap.Model(wells)).Estimate(t.Context(), sphmc.Slice{}, begin))
	for name, change := range map[string]func(*Options2D, []Observation2D){
		"length":     func(o *Options2D, _ []Observation2D) { o.Length = 0.1001 },
		"smoothness": func(o *Options2D, _ []Observation2D) { o.Smoothness = 1.6 },
		"mesh":       func(o *Options2D, _ []Observation2D) { o.Mesh.Cells[0]++ },
		"flow":       func(o *Options2D, _ []Observation2D) { o.Flow.Right = Fixed(2.1) },
		"noise":      func(_ *Options2D, data []Observation2D) { data[0].Noise = 0.21 },
	} {
		opts, data := onMap, slices.Clone(wells)
		opts.Checkpoint = begin.Checkpoint
		change(&opts, data)
		check(name, func(s sphmc.Settings) error {
			_, err := must(opts.Model(data)).Estimate(t.Context(), sphmc.Slice{}, s)
			return err
		})
	}
	spelt := onMap // a default that is spelt out is the same model
	spelt.Length = 0.1
	must(must(spelt.Model(wells)).Estimate(t.Context(), sphmc.Slice{}, extend))
}
