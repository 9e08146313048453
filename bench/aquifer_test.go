package bench

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/spheremc/spheremc/pde"
	"github.com/spheremc/spheremc/sphmc"
)

// BenchmarkAquifer times the default run on 64 × 64 cells, for truths from the
// prior and 25 wells at random with noise of 5% of the drop.
func BenchmarkAquifer(b *testing.B) {
	for truth := range uint64(3) {
		b.Run(fmt.Sprint("truth=", truth+1), func(b *testing.B) {
			check := func(err error) {
				if err != nil {
					b.Fatal(err)
				}
			}
			basis, err := pde.Matern2D(pde.Mesh{}, 1.5, 0.1, 0)
			check(err)
			rng, x := rand.New(rand.NewPCG(truth, 0)), basis.Eigenvalues()
			for i := range x {
				x[i] = math.Sqrt(x[i]) * rng.NormFloat64()
			}
			p := pde.Problem2D{Basis: basis, Levels: [2]float64{-2, 2}, Flow: pde.Flow{Left: pde.Fixed(1), Right: pde.Fixed(0)}}
			for range 25 {
				p.Observations = append(p.Observations, pde.Observation2D{X: rng.Float64(), Y: rng.Float64(), Noise: 0.05})
			}
			model, err := pde.New2D(p)
			check(err)
			for i, pressure := range model.Predict(x) {
				p.Observations[i].Value = pressure + 0.05*rng.NormFloat64()
			}
			model, err = pde.New2D(p)
			check(err)
			for b.Loop() {
				res, err := sphmc.Sample(b.Context(), model.Target(), nil, sphmc.Settings{Observe: model.Observables()})
				check(err)
				if !res.Reliable {
					b.Error(res)
				}
				b.ReportMetric(float64(res.Draws), "draws")
				b.ReportMetric(res.Quantities[0].ESS, "ESS")
			}
		})
	}
}
