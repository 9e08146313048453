package pde_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/spheremc/spheremc/pde"
	"github.com/spheremc/spheremc/sphmc"
)

func TestParametersActAsKnownValuesWould(t *testing.T) {
	const factor, contrast = 0.3, -1.5
	x := []float64{1, -2, 3, 1}
	for _, c := range []struct{ noise, contrast bool }{{true, false}, {false, true}, {true, true}} {
		unknown := must(pde.Paper{Dim: len(x)}.Problem())
		unknown.Levels = [2]float64{0, 2}
		known, values, logFactors := unknown, []float64{}, 0.0
		if c.noise {
			unknown.NoiseFactor, values = sphmc.LogNormal(0, 1), append(values, factor)
			known.Observations = slices.Clone(known.Observations)
			for i := range known.Observations {
				known.Observations[i].Noise *= factor
				logFactors += math.Log(factor)
			}
		}
		if c.contrast {
			unknown.Levels, unknown.Contrast, values = [2]float64{1, 1}, sphmc.Normal(0, 1), append(values, contrast)
			known.Levels = [2]float64{1.75, 0.25}
		}
		got, want, g := must(pde.New(unknown)), must(pde.New(known)), known.Basis.Expand(x)
		u := slices.Concat(g, values)
		near(t, "Φ", got.Target().Potential(u), want.Target().Potential(g)+logFactors, 1e-10)
		near(t, "the permeability", got.Permeability().Func(u), want.Permeability().Func(g), 0)
		if p, q := got.Profile(slices.Concat(x, values)), want.Profile(x); !slices.Equal(p.Pressure, q.Pressure) || !slices.Equal(p.LogPermeability, q.LogPermeability) {
			t.Errorf("%+v: the profiles differ", c)
		}
	}
}

func TestAnyContrastGivesAFinitePotential(t *testing.T) {
	p := must(pde.Paper{Dim: 3}.Problem())
	p.Contrast = sphmc.LogNormal(0, 10)
	m := must(pde.New(p))
	for _, x := range [][]float64{{1}, {-1}, {0, 1}} {
		if phi := m.Target().Potential(append(p.Basis.Expand(x), 1e10)); !(phi < 1e3) {
			t.Errorf("Φ is %v at %v", phi, x)
		}
	}
	defer func() {
		if recover() == nil {
			t.Error("Profile took a state without its contrast")
		}
	}()
	m.Profile([]float64{1, 2, 3})
}

func TestBadPriorsOfParameters(t *testing.T) {
	for phrase, priors := range map[string][2]sphmc.ScalarPrior{
		"negative values":           {sphmc.Normal(1, 1), {}},
		`"noise factor" is invalid`: {sphmc.HalfNormal(0), {}},
		`"contrast" is invalid`:     {{}, sphmc.Uniform(1, 0)},
	} {
		p := must(pde.Paper{Dim: 3}.Problem())
		p.NoiseFactor, p.Contrast = priors[0], priors[1]
		if _, err := pde.New(p); err == nil || !strings.Contains(err.Error(), phrase) {
			t.Errorf("the error is %v, want one with %q", err, phrase)
		}
	}
}

func TestNoiseAndContrastAreRecovered(t *testing.T) {
	const noise, contrast = 0.05, 1.6
	p := must(pde.Paper{Dim: 4}.Problem())
	p.Levels, p.Observations = [2]float64{-contrast / 2, contrast / 2}, nil
	truth, rng := must(pde.New(p)).Profile([]float64{0, 3, 1, 1}), rand.New(rand.NewPCG(1, 2))
	for node := 10; node < 1000; node += 20 {
		p.Observations = append(p.Observations, pde.Observation{Position: float64(node) / 1000, Value: truth.Pressure[node] + noise*rng.NormFloat64(), Noise: 1})
	}
	p.Levels, p.NoiseFactor, p.Contrast = [2]float64{}, sphmc.LogNormal(-1, 1.5), sphmc.Uniform(0, 8)
	m := must(pde.New(p))
	res := must(sphmc.Sample(t.Context(), m.Target(), nil, sphmc.Settings{Seed: 1, Chains: 2, Search: 30, Draws: 4000, KeepEvery: 40, Observe: []sphmc.Observable{m.Permeability()}}))
	for i, want := range []float64{noise, contrast} {
		q := res.Quantities[1+i]
		near(t, q.Name, q.Mean, want, 3*q.SD)
		near(t, "the spread of the "+q.Name, q.SD, 0, want/5)
	}
	share := 0.5 + stat.Mean(truth.LogPermeability, nil)/contrast
	near(t, "the share of material 2", stat.Mean(must(m.Materials(res)).Probability, nil), share, 0.1)
}
