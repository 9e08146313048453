package adapt

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// gather adds the same state and gradient to each window.
func gather(rng *rand.Rand, centre float64, windows ...*Window) {
	z, gradient := make([]float64, 3), make([]float64, 3)
	for i := range z {
		z[i], gradient[i] = centre+rng.NormFloat64(), centre*rng.NormFloat64()
	}
	for _, w := range windows {
		w.Add(slices.Clone(z), slices.Clone(gradient), make([]float64, 3))
	}
}

func checkSameWindow(t *testing.T, got, want *Window) {
	t.Helper()
	sums := func(w *Window) []float64 {
		return slices.Concat([]float64{float64(w.count)}, w.force,
			w.states.origin, w.states.sum, w.states.products, w.scores.origin, w.scores.sum, w.scores.products)
	}
	if !floats.EqualApprox(sums(got), sums(want), 1e-9) {
		t.Errorf("the window holds\n%v, want\n%v", sums(got), sums(want))
	}
}

// The walkers lie far apart, so their sums are about different origins.
func TestJoinPutsEachWalkerWholeIntoAHalf(t *testing.T) {
	rng, want := rand.New(rand.NewPCG(1, 1)), NewPool(3, true)
	var pools []*Pool
	for walker, counts := range [][2]int{{5, 7}, {0, 4}, {6, 0}, {3, 3}, {0, 0}} {
		p := NewPool(3, true)
		for half, n := range counts {
			for range n {
				gather(rng, float64(10*walker+1), &p[half], &want[walker%2])
			}
		}
		pools = append(pools, &p)
	}
	got := Join(pools)
	checkSameWindow(t, &got[0], &want[0])
	checkSameWindow(t, &got[1], &want[1])
	if got.Count(0) != 18 || got.Count(1) != 10 || pools[4].Count(0) != 1 {
		t.Errorf("the counts are %d and %d, and %d for an empty half", got.Count(0), got.Count(1), pools[4].Count(0))
	}
	if Join(pools[:1]) != pools[0] {
		t.Error("a lone walker should keep its own halves")
	}
}

func TestHalvesJoinOnFewerCoordinates(t *testing.T) {
	rng, p, want := rand.New(rand.NewPCG(2, 2)), NewPool(3, true), NewWindow(2, true)
	for i := range 20 {
		gather(rng, float64(1+i/10), &p[i/10], &want)
	}
	checkSameWindow(t, joined(2, &p[0], &p[1]), &want)
}
