package diag_test

import (
	"fmt"
	"math/rand/v2"

	"github.com/spheremc/spheremc/sphmc/diag"
)

func ExampleSummarize() {
	// Four AR(1) chains with mean 0 and IACT 3.
	rng := rand.New(rand.NewPCG(1, 2))
	chains := make([][]float64, 4)
	for c := range chains {
		x := 0.0
		for range 10_000 {
			x = 0.5*x + rng.NormFloat64()
			chains[c] = append(chains[c], x)
		}
	}
	s := diag.Summarize(chains)
	fmt.Printf("MCSE %.2f, IACT %.0f, reliable %v\n", s.MCSE, s.IACT, s.Reliable)

	clear(chains[2])
	s = diag.Summarize(chains)
	fmt.Println(s.Reliable, s.Warnings[0])
	// Output:
	// MCSE 0.01, IACT 3, reliable true
	// false chain 3 never moved; use a smaller step, a longer warm-up or another sampler
}

func ExampleAutocorrelation() {
	fmt.Printf("%.2f\n", diag.Autocorrelation([]float64{1, 2, 3, 4, 5}, 2))
	// Output: [1.00 0.40 -0.10]
}

func ExampleRanks() {
	fmt.Println(diag.Ranks([][]float64{{0.3, 0.1}, {0.3, 0.9}}))
	// Output: [[2.5 1] [2.5 4]]
}

func ExampleRMSJD() {
	fmt.Printf("%.4f\n", diag.RMSJD([][]float64{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}))
	// Output: 1.5708
}
