package pde_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/spheremc/spheremc/internal/quadrature"
	"github.com/spheremc/spheremc/pde"
	"github.com/spheremc/spheremc/sphmc"
	"github.com/spheremc/spheremc/sphmc/diag"
)

// straight returns n readings of the pressure 2t, with noise 0.1.
func straight(n int, rng *rand.Rand) (data []pde.Observation) {
	const noise = 0.1
	for i := range n {
		t := (float64(i) + 0.5) / float64(n)
		data = append(data, pde.Observation{Position: t, Value: 2*t + noise*rng.NormFloat64(), Noise: noise})
	}
	return data
}

// The truth integrates the normal densities themselves, over the sphere.
func TestEvidenceIsThatOfTheWholeLikelihood(t *testing.T) {
	for _, noise := range []float64{0.15, 2} {
		data := []pde.Observation{{Position: 0.3, Value: 0.5, Noise: noise}, {Position: 0.8, Value: 1.6, Noise: noise}}
		basis := must(pde.NewBasis(must(pde.Matern(1.5, 0.2)), pde.Grid{Points: 101}))
		m := must(pde.New(pde.Problem{Basis: basis, Dim: 3, Levels: [2]float64{-1, 1}, Boundary: [2]float64{0, 2}, Observations: data}))
		z, _ := quadrature.Moments(40_000, func(x []float64) (float64, float64) {
			p := m.Profile(x).Pressure
			a, b := p[30]-0.5, p[80]-1.6
			return m.Target().Prior.(*sphmc.ACG).LogDensity(x), math.Exp(-(a*a+b*b)/(2*noise*noise)) / (2 * math.Pi * noise * noise)
		})
		s := sphmc.Settings{Chains: 2, Warmup: 1000, Draws: 4000, Evidence: true}
		for _, run := range []*sphmc.Result{must(sphmc.Sample(t.Context(), m.Target(), nil, s)), must(m.Estimate(t.Context(), nil, s)).Run} {
			near(t, "log Z", run.Evidence.LogZ, math.Log(z), 4*run.Evidence.SE+1e-3) // and the lattice's error
		}
	}
}

func TestDigestIsOfTheReadingsAlone(t *testing.T) {
	digest := func(change func([]pde.Observation)) string {
		data := straight(3, rand.New(rand.NewPCG(1, 1)))
		change(data)
		m := must(pde.Options{Boundary: [2]float64{0, 2}, Dim: 3}.Model(data))
		return must(sphmc.Sample(t.Context(), m.Target(), sphmc.Slice{}, sphmc.Settings{Warmup: 1, Draws: 1})).Data
	}
	plain := digest(func([]pde.Observation) {})
	if plain != digest(slices.Reverse) || plain != digest(func(d []pde.Observation) { d[1].Noise = 3 }) || plain == digest(func(d []pde.Observation) { d[1].Value++ }) {
		t.Error("the digest depends on the order or the noise, or not on a value")
	}
}

// checkDoubt wants a doubt that spoils the whole run.
func checkDoubt(t *testing.T, run *sphmc.Result, kind diag.Kind, phrase string) {
	t.Helper()
	i := slices.IndexFunc(run.Doubts, func(d diag.Doubt) bool { return d.Kind == kind && strings.Contains(d.Finding, phrase) })
	if i < 0 || run.Reliable || run.Quantities[0].Reliable || !slices.Contains(run.Quantities[0].Doubts, run.Doubts[i]) {
		t.Errorf("no doubt of the kind %s says %q, or it is not in the verdict:\n%v", kind, phrase, run)
	}
}

func TestEstimateDoubtsTheModel(t *testing.T) {
	short := sphmc.Settings{Chains: 2, Warmup: 200, Draws: 200, KeepEvery: 10}
	line := func(boundary [2]float64, infer bool, outlier float64) *sphmc.Result {
		data := straight(30, rand.New(rand.NewPCG(1, 1)))
		data[29].Value += outlier
		return must(must(pde.Options{Boundary: boundary, Dim: 3, InferNoise: infer}.Model(data)).Estimate(t.Context(), sphmc.Slice{}, short)).Run
	}
	for _, infer := range []bool{false, true} {
		swapped := line([2]float64{2, 0}, infer, 0)
		checkDoubt(t, swapped, diag.Misfit, "does not fit")
		checkDoubt(t, swapped, diag.BadData, "slope against")
		checkDoubt(t, line([2]float64{0, 2}, infer, 20), diag.BadData, "far outside")
	}

	p := smallAquifer()
	for i := range p.Observations {
		p.Observations[i].Noise /= 100
	}
	checkDoubt(t, must(must(pde.New2D(p)).Estimate(t.Context(), sphmc.Slice{}, short)).Run, diag.CoarseModel, "too coarse")
	p.Flow, p.Observations = pde.Flow{Bottom: pde.Fixed(2), Top: pde.Fixed(0)}, nil
	for _, o := range straight(8, rand.New(rand.NewPCG(1, 1))) {
		p.Observations = append(p.Observations, pde.Observation2D{X: 0.5, Y: o.Position, Value: o.Value, Noise: o.Noise})
	}
	checkDoubt(t, must(must(pde.New2D(p)).Estimate(t.Context(), sphmc.Slice{}, short)).Run, diag.BadData, "2 at the bottom")
}

// The hardest data for both checks are those of a medium that is tight only at its end: all at one side's pressure.
func TestRangeAndSlopeRaiseFewFalseAlarms(t *testing.T) {
	const sets, level = 3000, 2 * 0.001
	p := pde.Problem{Basis: must(pde.NewBasis(math.Min, pde.Grid{Points: 5})), Dim: 2, Levels: [2]float64{-2, 2}, Boundary: [2]float64{0, 2}}
	rng := rand.New(rand.NewPCG(1, 1))
	alarms := func(actual float64) (n float64) {
		for k := range sets {
			p.Observations = straight(3+k%30, rng)
			for i := range p.Observations {
				p.Observations[i].Value = actual * rng.NormFloat64()
			}
			if slices.ContainsFunc(must(pde.New(p)).Notes(), func(note string) bool { return strings.HasPrefix(note, "the pressure") }) {
				n++
			}
		}
		return n
	}
	limit := sets*level + 4*math.Sqrt(sets*level)
	if right, wrong := alarms(0.1), alarms(0.15); right > limit || wrong <= limit {
		t.Errorf("of %d data sets, %v are doubted, and %v whose noise is understated; the limit is %.0f", sets, right, wrong, limit)
	}
}

func TestFitOnARectangle(t *testing.T) {
	opts := pde.Options2D{Mesh: pde.Mesh{Cells: [2]int{6, 6}}, Flow: leftToRight, Length: 0.4, Dim: 8}
	data := []pde.Observation2D{{X: 0.3, Y: 0.3, Value: 0.2, Noise: 0.2}, {X: 0.3, Y: 0.7, Value: 0.2, Noise: 0.2}}
	// Most of the pressure is lost on the left, so the tight material is there.
	if e := must(pde.Fit2D(t.Context(), data, opts)); !e.Reliable || e.Probability[12] > 0.5 || e.Probability[16] < 0.5 || len(e.Residuals) != 2 {
		t.Errorf("the map is %.2f, of\n%v", e.Probability, e)
	}
	data[1].Value = 3
	_, err := pde.Fit2D(t.Context(), data, opts)
	if bad, is := errors.AsType[*pde.ObservationError](err); !is || bad.Index != 1 {
		t.Errorf("the error of an impossible pressure is %v", err)
	}
}
