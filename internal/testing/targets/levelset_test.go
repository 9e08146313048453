package targets

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/pde"
)

// All four data sets weigh the same prior draws, each with both signs.
func TestLevelSetTruths(t *testing.T) {
	var cases []Case
	var tallies []*tally
	for _, l := range levelSets {
		cases, tallies = append(cases, l.build()), append(tallies, newTally())
	}
	p, e, rng := defaultProblem(), newEvaluator(cases[0].Target), seeded(uint64(*effort))
	nodes, sd := len(e.u), make([]float64, simd.Batch*p.Dim)
	for i, variance := range p.Basis.Eigenvalues()[:p.Dim] {
		for k := range simd.Batch {
			sd[k*p.Dim+i] = math.Sqrt(variance)
		}
	}
	x, g, batches := make([]float64, len(sd)), make([]float64, simd.Batch*nodes), 4000**effort
	for range batches {
		simd.Normals(x, [4]uint64{rng.Uint64(), rng.Uint64(), rng.Uint64(), rng.Uint64()})
		floats.Mul(x, sd)
		e.matrix.MulBatch(g, nodes, x, p.Dim, simd.Batch)
		for k := range 2 * simd.Batch {
			u := g[k/2*nodes:][:nodes]
			simd.Scale(u, -1, u)
			for i := range cases {
				tallies[i].add(&cases[i], -cases[i].Target.Potential(u), nil, u)
			}
		}
	}
	for i, c := range cases {
		t.Run(string(rune('a'+i)), func(t *testing.T) { compare(t, c, tallies[i], 2*simd.Batch*batches) })
	}
}

// Even with next to no noise, 2Φ at the true medium must be χ².
func TestLevelSetDataFitTheirMedium(t *testing.T) {
	const seeds, gauges = 50, 6 // sevenths fall between nodes
	sum := 0.0
	for seed := range uint64(seeds) {
		problem, permeability := LevelSet(seed, gauges, 1e-6)
		model := must(pde.New(problem))
		profile := model.Profile(priorOf(Case{Target: model.Target()}).Rand(seeded(seed)))
		sum += 2 * model.Target().Potential(profile.LevelSet)
		resistance := 0.0
		for i, u := range profile.LogPermeability[1:] {
			resistance += (math.Exp(-u) + math.Exp(-profile.LogPermeability[i])) / 2000
		}
		agree(t, "the permeability", estimate{permeability, 0}, estimate{1 / resistance, 0})
	}
	agree(t, "χ²", estimate{sum, 0}, estimate{seeds * gauges, math.Sqrt(2 * seeds * gauges)})
}
