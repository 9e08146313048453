package sphmc_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/sphmc"
)

func wantError(t *testing.T, err error, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if err == nil || !strings.Contains(err.Error(), phrase) {
			t.Errorf("got the error %v, want one with %q", err, phrase)
		}
	}
}

func startAt(x ...float64) func(*rand.Rand) []float64 {
	return func(*rand.Rand) []float64 { return x }
}

var (
	circleC   = mat.NewSymDense(2, []float64{4, 0, 0, 1})
	circle    = must(sphmc.NewACG(circleC))
	short     = sphmc.Settings{Warmup: 500, Draws: 5000, Seed: 4}
	x1Squared = []sphmc.Observable{{Name: "x1²", Func: func(x []float64) float64 { return x[0] * x[0] }}}
)

// onHalf is 0 where x₁ > 0, and the given value elsewhere.
func onHalf(value float64) sphmc.Target {
	return sphmc.Target{Prior: circle, Gradient: func(_, _ []float64) {}, Potential: func(x []float64) float64 {
		if x[0] > 0 {
			return 0
		}
		return value
	}}
}

func TestBrokenPotentials(t *testing.T) {
	calls := 0
	for name, c := range map[string]struct {
		potential func(x []float64) float64
		phrases   []string
	}{
		"NaN at the start": {func([]float64) float64 { return math.NaN() }, []string{"chain 1, step 0", "NaN"}},
		"NaN on a half":    {onHalf(math.NaN()).Potential, []string{"chain 1, step ", "NaN"}},
		"−Inf on a half":   {onHalf(math.Inf(-1)).Potential, []string{"chain 1, step ", "-Inf"}},
		"+Inf everywhere":  {func([]float64) float64 { return math.Inf(1) }, []string{"no start was found"}},
		"panics":           {func(x []float64) float64 { return x[2-min(1, 50/(calls+1))] }, []string{"chain 1", "panic at failure_test.go", "out of range"}},
		"writes":           {func(x []float64) float64 { x[0] = 7; return 0 }, []string{"chain 1", "wrote to its argument"}},
	} {
		for _, k := range allKernels(circleC) {
			t.Run(name+"/"+k.String(), func(t *testing.T) {
				calls = 0
				target := onHalf(0)
				target.Start = startAt(1, 0.1)
				target.Potential = func(x []float64) float64 { calls++; return c.potential(x) }
				_, err := sphmc.Sample(t.Context(), target, k, sphmc.Settings{Chains: 1})
				wantError(t, err, c.phrases...)
			})
		}
	}
}

func TestPotentialFiniteOnlyOnce(t *testing.T) {
	for _, k := range []sphmc.Kernel{sphmc.Slice{}, sphmc.GeoSlice{}, sphmc.Slice{Informed: true}} {
		value := 0.0
		once := func([]float64) float64 { v := value; value = math.Inf(1); return v }
		_, err := sphmc.Sample(t.Context(), sphmc.Target{Prior: circle, Potential: once}, k, sphmc.Settings{Chains: 1})
		wantError(t, err, "may not be deterministic")
	}
}

func TestHalfTheSphereExcluded(t *testing.T) {
	s := short
	s.Observe = append(slices.Clone(x1Squared), moments[0])
	for _, k := range allKernels(circleC) {
		res := sample(t, onHalf(math.Inf(1)), k, s)
		checkMean(t, res.Quantities[0], 2.0/3)
		if lowest := slices.Min(slices.Concat(res.Quantities[1].Draws...)); lowest <= 0 || !res.Reliable {
			t.Errorf("%v: the lowest x₁ is %v; %v", k, lowest, res.Warnings)
		}
	}
}

func TestPriorIsCountedOnce(t *testing.T) {
	s := short
	s.Observe = x1Squared
	for _, k := range allKernels(circleC) {
		res := sample(t, sphmc.Target{Prior: circle}, k, s)
		checkMean(t, res.Quantities[0], 2.0/3)
		if k == (sphmc.PCN{}) && res.Acceptance != 1 {
			t.Errorf("pCN accepted %v of its proposals, want all", res.Acceptance)
		}
	}
}

func TestLongWarmupWithoutPotential(t *testing.T) {
	uniform := sphmc.Target{Prior: must(sphmc.NewDiagonalACG([]float64{1, 1})), Start: startAt(1, 0)}
	// On a lattice of four points through (1, 0), x₁²x₂² would stay 0.
	product := sphmc.Observable{Name: "x1²x2²", Func: func(x []float64) float64 { return x[0] * x[0] * x[1] * x[1] }}
	for k, largest := range map[sphmc.Kernel]float64{
		sphmc.PCN{}: 1, sphmc.Geodesic{}: math.Pi / 2, sphmc.Geodesic{Step: math.Pi / 2}: math.Pi / 2, sphmc.Tangent{}: 10, sphmc.HMC{}: 2,
	} {
		res := sample(t, uniform, k, sphmc.Settings{Chains: 1, Warmup: 200_000, Draws: 20_000, Observe: []sphmc.Observable{product}})
		if step := res.Chains[0].Step; !(step > 0 && step <= largest) {
			t.Errorf("%v: the step is %v, outside (0, %v]", k, step, largest)
		}
		checkMean(t, res.Quantities[0], 1.0/8)
	}
}

func TestStartIsNormalised(t *testing.T) {
	for _, scale := range []float64{1, 1e300, 1e-300} {
		var first []float64
		target := sphmc.Target{Prior: circle, Start: startAt(0.6001*scale, -0.8*scale), Potential: func(x []float64) float64 {
			if first == nil {
				first = slices.Clone(x)
			}
			return 0
		}}
		sample(t, target, sphmc.PCN{}, sphmc.Settings{Chains: 1, Warmup: 1, Draws: 1})
		if norm := math.Hypot(0.6001, 0.8); math.Abs(first[0]-0.6001/norm)+math.Abs(first[1]+0.8/norm) > 1e-14 {
			t.Errorf("at scale %v the first state is %v", scale, first)
		}
	}
}

func TestBadArguments(t *testing.T) {
	flat := func([]float64) float64 { return 0 }
	ok := sphmc.Target{Prior: circle, Potential: flat}
	observe := func(o ...sphmc.Observable) sphmc.Settings { return sphmc.Settings{Observe: o} }
	for phrase, c := range map[string]struct {
		target   sphmc.Target
		kernel   sphmc.Kernel
		settings sphmc.Settings
	}{
		"no prior":               {},
		"has no prior":           {target: sphmc.Target{Prior: (*sphmc.ACG)(nil)}},
		"start is zero":          {target: sphmc.Target{Prior: circle, Start: startAt(0, 0)}},
		"start is NaN":           {target: sphmc.Target{Prior: circle, Start: startAt(1, math.NaN())}},
		"start has length 3":     {target: sphmc.Target{Prior: circle, Start: startAt(1, 0, 0)}},
		"Map is 1×3":             {target: sphmc.Target{Prior: circle, Map: mat.NewDense(1, 3, nil)}},
		"Map is NaN at (0, 1)":   {target: sphmc.Target{Prior: circle, Map: mat.NewDense(1, 2, []float64{0, math.NaN()})}},
		"but no potential":       {target: sphmc.Target{Prior: circle, Gradient: func(_, _ []float64) {}}},
		"Step is 1.5, outside":   {target: ok, kernel: sphmc.PCN{Step: 1.5}},
		"Step is -1, outside":    {target: ok, kernel: sphmc.Tangent{Step: -1}},
		"Step is 2, outside":     {target: ok, kernel: sphmc.Geodesic{Step: 2}},
		"Step is NaN":            {target: ok, kernel: sphmc.PCN{Step: math.NaN()}},
		"needs a gradient":       {target: ok, kernel: sphmc.HMC{}},
		"Ambient kernel is nil":  {target: ok, kernel: sphmc.Reprojected{}},
		"Chains is -1":           {target: ok, settings: sphmc.Settings{Chains: -1}},
		"Warmup is -2":           {target: ok, settings: sphmc.Settings{Warmup: -2}},
		"over the limit of 1024": {target: ok, settings: sphmc.Settings{Chains: 5000}},
		"limit of 8 GiB":         {target: ok, settings: sphmc.Settings{Draws: 1 << 30, KeepEvery: 1}},
		"has no Name":            {target: ok, settings: observe(sphmc.Observable{Func: flat})},
		"has no Func":            {target: ok, settings: observe(sphmc.Observable{Name: "f"})},
		"two observables":        {target: ok, settings: observe(moments[0], moments[0])},
		"has no Map":             {target: ok, settings: observe(sphmc.Observable{Name: "f", Func: flat, Mapped: true})},
	} {
		_, err := sphmc.Sample(t.Context(), c.target, c.kernel, c.settings)
		wantError(t, err, phrase)
	}
	_, err := sphmc.ParseKernel("ess")
	wantError(t, err, `"ess"`, "slice")
}

func TestCheckGradientCatchesAWrongOne(t *testing.T) {
	target := trials()[0].target
	right := target.Gradient
	target.Gradient = func(grad, u []float64) { right(grad, u); grad[1] *= 1.01 }
	wantError(t, sphmc.CheckGradient(target), "the gradient is wrong")
	target.Gradient = func(grad, _ []float64) { grad[0] = math.NaN() }
	wantError(t, sphmc.CheckGradient(target), "the gradient is wrong")
	target.Gradient = nil
	wantError(t, sphmc.CheckGradient(target), "no gradient")
}
