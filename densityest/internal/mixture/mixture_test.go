package mixture

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/spheremc/spheremc/densityest/internal/rounding"
)

func TestMixtureGradient(t *testing.T) {
	domain := [2]float64{0, 1}
	for _, periodic := range []bool{false, true} {
		rng, data := rand.New(rand.NewPCG(1, 0)), []float64{0.123, 0.456}
		for range 200 {
			data = append(data, 0.05*math.Round(rng.Float64()/0.05))
		}
		f := newFitter(newFrame(nil, domain, periodic), rounding.NewSample(rounding.Tally(data, nil, false), domain, 0, periodic).Groups())
		loss := func(grad []float64, shift, widen float64) float64 {
			return f.loss(grad, make([]moments, 2), newMixture(f.frame, []component{{0.4, 0.1 + 0.08*shift, 0.08 * math.Exp(widen)}, {0.6, 0.5, 0.4}}))
		}
		const h = 1e-6
		grad, scratch := make([]float64, 6), make([]float64, 6)
		loss(grad, 0, 0)
		want := []float64{(loss(scratch, h, 0) - loss(scratch, -h, 0)) / (2 * h), (loss(scratch, 0, h) - loss(scratch, 0, -h)) / (2 * h)}
		if !floats.EqualApprox(grad[1:3], want, 1e-5) {
			t.Errorf("periodic %t: the gradient is %v, want %v", periodic, grad[1:3], want)
		}
	}
}
