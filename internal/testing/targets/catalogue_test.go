package targets

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/spheremc/spheremc/sphmc"
)

func TestCasesAreWellFormed(t *testing.T) {
	names := slices.Concat(Names(), Hard(), HeldOut())
	for i, name := range names {
		t.Run(name, func(t *testing.T) {
			c := Get(name)
			if slices.Index(names, name) != i || strings.Contains(name, " ") || c.Name != name {
				t.Error("the name is repeated, has a space or is not the case's")
			}
			if n, all := len(c.Observe), len(c.Observe)+len(c.Target.Parameters); n < 1 || n > 4 || len(c.Truth) != all || len(c.TruthSE) != all {
				t.Errorf("%d observables have %d truths and %d standard errors", n, len(c.Truth), len(c.TruthSE))
			}
			if c.Target.Symmetric || c.Target.Start != nil {
				t.Error("the target gives the sampler a hint")
			}
			if c.Weights != nil && (math.Abs(floats.Sum(c.Weights)-1) > 1e-9 || !slices.Equal(c.Weights, decreasing(c.Weights))) {
				t.Errorf("the weights are %v", c.Weights)
			}
			if err := sphmc.Check(c.Target, nil, sphmc.Settings{Observe: c.Observe}); err != nil {
				t.Error(err)
			}
			if c.Target.PerChain != nil { // a ready-made model, which has its own tests
				return
			}
			u := slices.Concat(newEvaluator(c.Target).image(priorOf(c).Rand(seeded(1))), make([]float64, len(c.Target.Parameters)))
			if testing.AllocsPerRun(10, func() { c.Target.Potential(u) }) > 0 {
				t.Error("the potential allocates")
			}
			if c.Target.Gradient == nil {
				return
			}
			if grad := make([]float64, len(u)); testing.AllocsPerRun(10, func() { c.Target.Gradient(grad, u) }) > 0 {
				t.Error("the gradient allocates")
			}
			if err := sphmc.CheckGradient(c.Target); err != nil {
				t.Error(err)
			}
		})
	}
}

// Descent from the prior must reach each peak of a solvable case 1% of the
// time, and one peak of a needle less often.
func TestBasins(t *testing.T) {
	for _, name := range Names() {
		t.Run(name, func(t *testing.T) {
			c := Get(name)
			if c.Kind == Flaggable || len(c.Peaks) < 2 {
				return
			}
			starts := 400 * *effort
			e, prior, rng := newEvaluator(c.Target), priorOf(c), seeded(1)
			shares := make([]float64, len(c.Peaks))
			for range starts {
				x := prior.Rand(rng)
				if e.Gradient != nil {
					x = e.descend(x)
				} else if math.IsInf(e.phi(x), 1) {
					continue
				}
				for k, p := range c.Peaks {
					if floats.Distance(x, p, 2) < 0.7 {
						shares[k] += 1 / float64(starts)
					}
				}
			}
			t.Logf("the basins hold %.3f", shares)
			if small := floats.Min(shares) < 0.01; small != (c.Kind == Needle) {
				t.Errorf("a %v case has basins that hold %.3f", c.Kind, shares)
			}
		})
	}
}
