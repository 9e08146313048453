package simd

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestSincos(t *testing.T) {
	rng, x := rand.New(rand.NewPCG(1, 2)), []float64{0, math.Pi, -1e-300, 1e300, math.Inf(1), math.NaN()}
	for range 10_000 {
		x = append(x, rng.NormFloat64()*math.Pow(10, 7*rng.Float64()))
	}
	sin, cos := make([]float64, len(x)), make([]float64, len(x))
	Sincos(sin, cos, x)
	for i, v := range x {
		if s, c := math.Sincos(v); !(max(math.Abs(sin[i]-s), math.Abs(cos[i]-c)) < 1e-15) && !(math.IsNaN(s) && math.IsNaN(sin[i]+cos[i])) {
			t.Fatalf("at %v: got %v and %v, want %v and %v", v, sin[i], cos[i], s, c)
		}
	}
}

func TestSelect(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for n := 1; n < 60; n++ {
		x := make([]float64, n)
		for i := range x {
			x[i] = float64(rng.IntN(20))
		}
		k, sorted := rng.IntN(n), slices.Sorted(slices.Values(x))
		if got := Select(x, k); got != sorted[k] || slices.Max(x[:k+1]) != got || slices.Min(x[k:]) != got {
			t.Errorf("entry %d of %v is not in its place", k, x)
		}
	}
}
