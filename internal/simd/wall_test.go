package simd

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestFirstWall(t *testing.T) {
	eachBackend(t, func(t *testing.T, rng *rand.Rand) {
		for _, n := range awkwardLengths() {
			for kind := range 6 {
				u, v := guarded(t, rng, random(rng, n)), guarded(t, rng, random(rng, n))
				for j := range u {
					u[j] = math.Abs(u[j])
					switch kind {
					case 1: // ties
						u[j], v[j] = math.Ceil(u[j]), math.Round(v[j])
					case 2: // no wall
						v[j] = math.Abs(v[j])
					case 3: // cotangents that underflow
						u[j], v[j] = 1e300, v[j]*1e-300
					case 4, 5:
						if odd := [][]float64{u, v}[kind-4]; rng.IntN(n) < 2 {
							odd[j] = specials[rng.IntN(len(specials))]
						}
					}
				}
				want, wantCot := -1, math.Inf(-1)
				for j := range u {
					c := -v[j] / u[j]
					if !(u[j] > 0) {
						c = math.Inf(1)
					}
					if v[j] < 0 && c > wantCot {
						want, wantCot = j, c
					}
				}
				if i, cot := FirstWall(u, v); i != want || cot != wantCot {
					t.Fatalf("length %d, kind %d: (%d, %v), not (%d, %v)", n, kind, i, cot, want, wantCot)
				}
			}
		}
	})
}
