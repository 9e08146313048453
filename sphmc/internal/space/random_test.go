package space

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
)

func TestChiSquared(t *testing.T) {
	const n = 200_000
	rng := rand.New(rand.NewPCG(9, 9))
	for _, d := range []int{2, 3, 800} {
		t.Run(fmt.Sprint(d), func(t *testing.T) {
			// E[exp(−tX)] = (1+2t)^(−d/2) probes the whole distribution.
			for _, s := range []float64{0.3 / float64(d), 3 / float64(d)} {
				transform := func(s float64) float64 { return math.Pow(1+2*s, -float64(d)/2) }
				sum := 0.0
				for range n {
					sum += math.Exp(-s * ChiSquared(rng, d))
				}
				want := transform(s)
				if se := math.Sqrt((transform(2*s) - want*want) / n); math.Abs(sum/n-want) > 4.5*se {
					t.Errorf("the Laplace transform at %v is %v, want %v ± %v", s, sum/n, want, se)
				}
			}
		})
	}
}
