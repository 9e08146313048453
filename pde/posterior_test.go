package pde_test

import (
	"math"
	"testing"

	"github.com/spheremc/spheremc/internal/quadrature"
	"github.com/spheremc/spheremc/pde"
	"github.com/spheremc/spheremc/sphmc"
)

func TestPosteriorAgainstQuadrature(t *testing.T) {
	problem := must(pde.Paper{Dim: 3}.Problem())
	m := must(pde.New(problem))
	target := m.Target()
	moments := func(n int, f func(g []float64) float64) (mean, sd float64) {
		return quadrature.Moments(n, func(x []float64) (float64, float64) {
			g := problem.Basis.Expand(x)
			return target.Prior.(*sphmc.ACG).LogDensity(x) - target.Potential(g), f(g)
		})
	}
	// The integrand jumps, so the lattice is good to about n^(−3/4) = 10⁻⁴.
	mean, sd := moments(200_000, m.Permeability().Func)
	near(t, "the mean by quadrature", mean, 0.268170, 1e-4)
	near(t, "the sd by quadrature", sd, 0.084358, 1e-4)

	res := must(sphmc.Sample(t.Context(), target, nil, sphmc.Settings{Warmup: 2000, Draws: 5000, KeepEvery: 10}))
	materials := must(m.Materials(res))
	for _, node := range []int{300, 900} {
		want, _ := moments(20_000, func(g []float64) float64 { return (1 + math.Copysign(1, g[node])) / 2 })
		near(t, "the probability of the upper level", materials.Probability[node], want, 4.5*materials.MCSE[node])
	}
	if _, err := m.Materials(&sphmc.Result{}); err == nil {
		t.Error("a run without states gave materials")
	}
}
