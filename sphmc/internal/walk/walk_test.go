package walk_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/spheremc/spheremc/sphmc/diag"
	"github.com/spheremc/spheremc/sphmc/internal/adapt"
	"github.com/spheremc/spheremc/sphmc/internal/space"
	"github.com/spheremc/spheremc/sphmc/internal/toy"
	"github.com/spheremc/spheremc/sphmc/internal/walk"
)

// The posterior has 0.3 of its mass on the right, and its evidence is 1.
var left, right = toy.Bump{Mass: 0.7, SD: 0.1, Centre: []float64{-1.5, 0}}, toy.Bump{Mass: 0.3, SD: 0.15, Centre: []float64{1.5, 0.5}}

// rungs returns walkers on the left, the first of which has the components.
func rungs(components []walk.Component, betas ...float64) (walkers []*walk.Walker) {
	target := toy.Target(2, 0)
	phi := target.NewPotential(toy.Bumps(left, right), space.Function{})
	for i, beta := range betas {
		k := walk.Kernel{Step: toy.Slice, Room: 2}
		if beta == 0 {
			k.Step = walk.PriorStep
		}
		w := walk.New(target, k, phi, 1, i)
		if w.Beta = beta; i == 0 {
			w.Use(walk.NewMixture(target.Space, components, walk.Symmetry{}))
		}
		w.Adopt(left.Centre)
		walkers = append(walkers, w)
	}
	return walkers
}

// rough is a component that is too wide, off centre and of the wrong mass.
func rough(b toy.Bump) walk.Component {
	return walk.Component{Fit: adapt.Fit{Mean: []float64{b.Centre[0] + 0.05, b.Centre[1]}, T: []float64{0.2, 0, 0.05, 0.2}, Forced: 2}}
}

func TestLaddersWeighTheModes(t *testing.T) {
	for name, c := range map[string]struct {
		rungs []*walk.Walker
		mixes bool
	}{
		"by jumps":     {rungs([]walk.Component{rough(left), rough(right)}, 1), true},
		"by tempering": {rungs([]walk.Component{rough(left)}, 1, 0.2, 0.04, 0.008, 0), true},
		"by neither":   {rungs([]walk.Component{rough(left)}, 1), false},
	} {
		l, onRight := walk.NewLadder(c.rungs, 1), make([]float64, 20_000)
		for i := range onRight {
			if l.Step(); c.rungs[0].X.Data[0] > 0 {
				onRight[i] = 1
			}
		}
		s := diag.Summarize([][]float64{onRight})
		if (s.Reliable && math.Abs(s.Mean-right.Mass) < 4*s.MCSE) != c.mixes {
			t.Errorf("%s: the right has %.3f ± %.3f", name, s.Mean, s.MCSE)
		}
	}
}

func TestAComponentsDrawsWeighItsCell(t *testing.T) {
	const n, variance = 4000, 3 // of a weight, over its squared mean
	w := rungs([]walk.Component{rough(left), rough(right)}, 1)[0]
	for j, b := range []toy.Bump{left, right} {
		if got := w.Weigh(j, n, rand.New(rand.NewPCG(1, 1))); math.Abs(got-math.Log(b.Mass)) > 4*math.Sqrt(variance/float64(n)) {
			t.Errorf("cell %d weighs %.3f, want %v", j, math.Exp(got), b.Mass)
		}
	}
}

func TestAlignUndoesEveryImage(t *testing.T) {
	y, weights := []float64{0.3, -1, 2, 0.7, -0.2, 1.5}, slices.Repeat([]float64{1}, 6)
	for _, g := range []walk.Symmetry{
		{Whole: true, Axes: []int{1, 4}},
		{Blocks: [][]int{{0, 3}, {1, 4}, {2, 5}}},
		{Axes: []int{3, 4, 5}, Blocks: [][]int{{0, 3}, {1, 4}, {2, 5}}},
	} {
		rng, seen := rand.New(rand.NewPCG(1, 1)), map[string]bool{}
		for range 1000 {
			z := slices.Clone(y)
			g.Scramble(z, rng)
			seen[fmt.Sprint(z)] = true
			if g.Align(z, y, weights); !slices.Equal(z, y) {
				t.Fatalf("%+v: got %v", g, z)
			}
		}
		if want := math.Round(math.Exp(g.LogOrder())); float64(len(seen)) != want {
			t.Errorf("%+v: %d images were drawn, of %v", g, len(seen), want)
		}
	}
}
