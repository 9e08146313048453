package sphmc

import (
	"math/rand/v2"
	"strings"
	"testing"
)

func TestOnlyDivergencesFromATailSpoilARun(t *testing.T) {
	const draws = 10_000
	rng := rand.New(rand.NewPCG(16, 16))
	for _, inTail := range []bool{false, true} {
		chain, f := Chain{Potential: make([]float64, draws), Divergent: make([]bool, draws)}, make([]float64, draws)
		for i := range f {
			f[i] = rng.NormFloat64()
			chain.Divergent[i] = inTail && f[i] < -2.5 || !inTail && i%160 == 0
		}
		res := Result{Draws: draws, Chains: []Chain{chain}, Quantities: []Quantity{{Name: "f", Draws: [][]float64{f}}}, Divergences: count(chain.Divergent)}
		if doubt := res.divergenceDoubt(); strings.Contains(doubt, "one tail of f") != inTail {
			t.Errorf("%d divergences, in a tail: %t, give the doubt %q", res.Divergences, inTail, doubt)
		}
	}
}
