package simd

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestCosine(t *testing.T) {
	eachBackend(t, func(t *testing.T, rng *rand.Rand) {
		for n := 16; n <= 1<<17; n *= 2 {
			c := NewCosine(n)
			// Long series come first, so that stale scratch would show.
			for _, terms := range []int{n, n/2 + 1, rng.IntN(n), 1, 0} {
				coef, dst := guarded(t, rng, random(rng, terms)), guarded(t, rng, guards(n))
				c.Eval(dst, coef)
				// The plain sum's own rounding error grows like the number of terms.
				tolerance := 0x1p-52 * (float64(terms) + 50*math.Sqrt(float64(terms)))
				for trial := range min(n, 1<<18/n) {
					j := trial
					if n > 512 {
						j = rng.IntN(n)
					}
					var want float64
					for k, v := range coef {
						phase := int64(k) * int64(2*j+1) % int64(4*n)
						want += v * math.Cos(math.Pi*float64(phase)/float64(2*n))
					}
					if within := math.Abs(dst[j]-want) <= tolerance; !within {
						t.Fatalf("%d terms, point %d of %d: got %v, want %v", terms, j, n, dst[j], want)
					}
				}
				// Parseval's identity covers the points that were not tried.
				if terms > 0 {
					want := float64(n) / 2 * (Dot(coef, coef) + coef[0]*coef[0])
					if within := math.Abs(Dot(dst, dst)/want-1) <= float64(n)*0x1p-52; !within {
						t.Fatalf("%d terms at %d points: energy %v, want %v", terms, n, Dot(dst, dst), want)
					}
				}
			}
		}
	})
}
