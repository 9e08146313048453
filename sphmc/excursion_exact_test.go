package sphmc

import (
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/spheremc/spheremc/sphmc/internal/walk"
)

// flattened takes steps on a potential that is worn almost flat above 1. A
// warm-up would choose one on which an excursion hardly ever reaches the cap.
type flattened struct {
	excursions
	step func(*walk.Walker)
}

func (k flattened) plan(m *model) (plan, error) {
	p, err := HMC{Step: 0.5}.plan(m)
	p.Softens, p.Step = true, func(c *walk.Walker) {
		if s := &c.Softening; !s.Settled() {
			for i := range 10 {
				s.Observe(1 + 0.2*float64(2*(i%2)-1))
			}
			s.Tune(1)
			s.Settle()
		}
		k.step(c)
	}
	return p, err
}

// The target is a well in a wide plateau, on which the softened chain gets lost.
func TestExcursionsAreExactWhereTheCapBinds(t *testing.T) {
	const dim, height, edge, steep = 10, 9, 0.65, 14
	rise := func(s float64) float64 { return 1 / (1 + math.Exp(steep*(s-edge))) }
	prior, err := NewDiagonalACG(slices.Repeat([]float64{1}, dim))
	if err != nil {
		t.Fatal(err)
	}
	target := Target{
		Prior:     prior,
		Potential: func(x []float64) float64 { return height * rise(x[0]) },
		Gradient:  func(grad, x []float64) { grad[0] = -height * steep * rise(x[0]) * (1 - rise(x[0])) },
		Start:     func(*rand.Rand) []float64 { return append([]float64{0.8, 0.6}, make([]float64, dim-2)...) },
	}
	var mass float64
	var moments [2]float64
	for s := -0.9995; s < 1; s += 0.001 {
		w := math.Exp(-height*rise(s)) * math.Pow(1-s*s, (dim-3)/2.0) // with the law of one coordinate
		mass, moments[0], moments[1] = mass+w, moments[0]+w*s, moments[1]+w*height*rise(s)
	}
	settings := Settings{Seed: 1, Chains: 4, Warmup: NoWarmup, Draws: 1500, Observe: []Observable{
		{Name: "x₁", Func: func(x []float64) float64 { return x[0] }}, {Name: "Φ", Func: target.Potential},
	}}

	var capped atomic.Int64
	for _, k := range []struct {
		name  string
		exact bool
		step  func(*walk.Walker)
	}{
		{"excursion-hmc", true, func(c *walk.Walker) {
			// A trajectory evaluates at least a gradient and a potential.
			if excursionStep(c); !c.Outcome.Moved && c.Phi.Evals >= 2*maxLegs {
				capped.Add(1)
			}
		}},
		{"staying where the cap finds it", false, func(c *walk.Walker) {
			for range maxLegs {
				if hmcStep(c); c.Rand.Float64() < c.Softening.Keep(c.X.Phi) {
					return
				}
			}
		}},
		{"ending after every trajectory", false, hmcStep},
	} {
		res, err := Sample(t.Context(), target, flattened{step: k.step}, settings)
		if err != nil {
			t.Fatal(err)
		}
		var worst float64
		for i, q := range res.Quantities {
			worst = max(worst, math.Abs(q.Mean-moments[i]/mass)/q.MCSE)
		}
		t.Logf("%s is %.1f standard errors from quadrature, at an ESS of %.0f", k.name, worst, res.Quantities[1].ESS)
		if passes := worst < 4; passes != k.exact || !res.Reliable {
			t.Errorf("%s: want x₁ = %.4f and Φ = %.4f only of an exact sampler:\n%v", k.name, moments[0]/mass, moments[1]/mass, res)
		}
	}
	share := float64(capped.Load()) / float64(settings.Chains*settings.Draws)
	if t.Logf("%.2f of the excursions reach the cap", share); share < 0.1 {
		t.Error("the cap hardly binds")
	}
}
