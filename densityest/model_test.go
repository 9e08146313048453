package densityest

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/spheremc/spheremc/densityest/internal/line"
	"github.com/spheremc/spheremc/internal/testing/plain"
	"github.com/spheremc/spheremc/sphmc"
	"github.com/spheremc/spheremc/sphmc/diag"
)

func simulate(n int, seed uint64, draw func(*rand.Rand) float64) []float64 {
	rng, data := rand.New(rand.NewPCG(seed, 0)), make([]float64, n)
	for i := range data {
		data[i] = draw(rng)
	}
	return data
}

var (
	uniform     = (*rand.Rand).Float64
	normal      = (*rand.Rand).NormFloat64
	exponential = (*rand.Rand).ExpFloat64
)

func rounded(data []float64, unit float64) []float64 {
	for i, y := range data {
		data[i] = unit * math.Round(y/unit)
	}
	return data
}

func mustNew(t *testing.T, data []float64, opts Options) *Model {
	t.Helper()
	m, err := New(data, opts)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func mapped(a mat.Matrix, x []float64) []float64 {
	var u mat.VecDense
	u.MulVec(a, mat.NewVecDense(len(x), x))
	return u.RawVector().Data
}

func potentialAt(target sphmc.Target, x []float64) float64 {
	if target.PerChain != nil {
		potential, _ := target.PerChain()
		return potential(x)
	}
	return target.Potential(mapped(target.Map, x))
}

// own returns the model that was fitted.
func own(m *Model) *line.Model {
	fit, _ := m.fit.Own()
	return fit
}

func onAxis(m *Model, data []float64) (points []float64) {
	for _, y := range data {
		points = append(points, own(m).Axis.Unit(y))
	}
	return points
}

func normalised(x []float64) []float64 {
	floats.Scale(1/floats.Norm(x, 2), x)
	return x
}

func TestCoalReferenceValues(t *testing.T) {
	m, probability, err := Paper(30)
	if err != nil {
		t.Fatal(err)
	}
	x := make([]float64, 30)
	for i := range x {
		x[i] = 1 / float64((i+1)*(i+1))
	}
	normalised(x)
	if phi := potentialAt(m.Target(), x); math.Abs(phi+24.433300) > 5e-7 {
		t.Errorf("Φ = %.7f, want −24.433300", phi)
	}
	if f := probability.Func(x); math.Abs(f-0.09955103) > 5e-9 {
		t.Errorf("f = %.9f, want 0.09955103", f)
	}
}

func TestAgainstPlain(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 0))
	for _, d := range []int{2, 3, 8, 9, 16, 17, 33, 127, 129} {
		paper, _, err := Paper(d)
		if err != nil {
			t.Fatal(err)
		}
		a := rng.Float64() / 2
		b := a + rng.Float64()/2
		oracle := plain.Density(onAxis(paper, Coal()), d, a, b)
		x := normalised(paper.Target().Start(rng))
		if got, want := potentialAt(paper.Target(), x), oracle.Potential(mapped(oracle.Map, x)); !(math.Abs(got-want) < 1e-9) {
			t.Errorf("d = %d: Φ = %v, want %v", d, got, want)
		}
		probability, err := paper.Probability(1850+115*a, 1850+115*b)
		if err != nil {
			t.Fatal(err)
		}
		x = normalised(simulate(d, rng.Uint64(), normal))
		if got, want := probability.Func(x), oracle.Quantity(x, nil); !(math.Abs(got-want) < 1e-12) {
			t.Errorf("d = %d: the probability is %v, want %v", d, got, want)
		}
	}
}

func TestGradients(t *testing.T) {
	paper, _, err := Paper(30)
	if err != nil {
		t.Fatal(err)
	}
	for name, m := range map[string]*Model{
		"paper":    paper,
		"exact":    mustNew(t, simulate(500, 1, uniform), Options{Dim: 17}),
		"rounded":  mustNew(t, rounded(simulate(500, 1, uniform), 0.1), Options{Dim: 17}),
		"periodic": mustNew(t, rounded(simulate(500, 1, uniform), 0.1), Options{Domain: [2]float64{0, 1}, Periodic: true}),
	} {
		if err := sphmc.CheckGradient(m.Target()); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestOnlyThePaperLetsTheRootChangeSign(t *testing.T) {
	paper, _, err := Paper(4)
	if err != nil {
		t.Fatal(err)
	}
	crossing := []float64{0, 1, 0, 0}
	fitted := mustNew(t, simulate(100, 1, uniform), Options{Dim: 4})
	if a, b := potentialAt(paper.Target(), crossing), potentialAt(fitted.Target(), crossing); math.IsInf(a, 0) || !math.IsInf(b, 1) {
		t.Errorf("Φ is %v for the paper, and %v for New", a, b)
	}
}

// A difference with standard deviation s over the posterior moves no posterior
// mean by more than s posterior standard deviations, to first order.
func TestNodesStandInForTheExactLikelihood(t *testing.T) {
	for _, unit := range []float64{0, 0.5} {
		data := simulate(20_000, 2, normal)
		if unit > 0 {
			rounded(data, unit)
		}
		m := mustNew(t, data, Options{})
		var differences []float64
		for _, x := range line.Thin(briefly(t, m).Run.States(), 12) {
			exact := 0.0
			for _, c := range m.sample.Cells {
				if o, err := m.Probability(c.Lo, c.Hi); err == nil {
					exact -= c.Count * math.Log(o.Func(x))
				} else {
					exact -= 2 * c.Count * math.Log(floats.Dot(own(m).At(own(m).Axis.Unit(c.Value)), x))
				}
			}
			differences = append(differences, potentialAt(m.Target(), x)-exact)
		}
		if s := stat.StdDev(differences, nil); !(s < 0.25) {
			t.Errorf("unit %v: the potentials differ with standard deviation %v", unit, s)
		}
	}
}

func TestRefusals(t *testing.T) {
	some := []float64{1, 2, 4}
	for _, c := range []struct {
		data   []float64
		opts   Options
		phrase string
	}{
		{nil, Options{}, "no data"},
		{[]float64{3}, Options{}, "only one value"},
		{[]float64{3, 3, 3}, Options{Domain: [2]float64{0, 5}}, "all 3 values are 3"},
		{[]float64{1, math.NaN()}, Options{}, "index 1 is NaN"},
		{[]float64{math.Inf(1), 1}, Options{}, "index 0 is +Inf"},
		{[]float64{-1.7e308, 1.7e308}, Options{}, "finite"},
		{[]float64{0, 1, 1e300}, Options{}, "wild value"},
		{[]float64{1e15, 1e15 + 1, 1e15 + 3}, Options{}, "subtract an offset"},
		{some, Options{Domain: [2]float64{0, 3}}, "index 2 is 4, outside"},
		{some, Options{Domain: [2]float64{5, 0}}, "not an interval"},
		{some, Options{Periodic: true}, "one period"},
		{some, Options{Rounding: -1}, "rounding is -1"},
		{some, Options{Dim: 1}, "dimension is 1"},
		{some, Options{Dim: 1 << 30}, "from 2 to 4096"},
	} {
		if _, err := New(c.data, c.opts); err == nil || !strings.Contains(err.Error(), c.phrase) {
			t.Errorf("%v, %+v: the error is %v, want %q", c.data, c.opts, err, c.phrase)
		}
	}
}

// Each doubt must be on the run, and on every quantity of it, since exports show those.
func TestModelsDoubts(t *testing.T) {
	peaks := simulate(2000, 1, func(r *rand.Rand) float64 { return r.NormFloat64() + 10*float64(r.IntN(4)) })
	for _, c := range []struct {
		data   []float64
		dim    int
		kind   diag.Kind
		phrase string
	}{
		{peaks, 4, diag.CoarseModel, "dimension 4 is too small"},
		{simulate(500, 1, func(r *rand.Rand) float64 { return max(0, r.NormFloat64()) }), 24, diag.BadData, "exactly 0"},
		{simulate(50, 1, func(r *rand.Rand) float64 { return float64(r.IntN(2)) }), 0, diag.BadData, "only 2 values"},
	} {
		e, err := mustNew(t, c.data, Options{Dim: c.dim}).Estimate(t.Context(), sphmc.HMC{}, sphmc.Settings{Chains: 1, Warmup: 50, Draws: 50})
		if err != nil {
			t.Fatal(err)
		}
		first, q := e.Run.Doubts[0], e.Run.Quantities[0]
		if first.Kind != c.kind || !strings.Contains(e.Warnings[0], c.phrase) || !slices.Equal(e.Warnings, e.Run.Warnings) || q.Doubts[0] != first {
			t.Errorf("the first doubt is %+v, and the warnings are %q; want %s, %q", first, e.Warnings, c.kind, c.phrase)
		}
	}
}

func TestModelIgnoresOrderAndKeepsTheData(t *testing.T) {
	data := simulate(300, 1, func(r *rand.Rand) float64 { return math.Round(5 * r.NormFloat64()) })
	original := slices.Clone(data)
	m := mustNew(t, data, Options{})
	if !slices.Equal(data, original) {
		t.Error("New changed the data")
	}
	slices.Reverse(data)
	x := m.Target().Start(rand.New(rand.NewPCG(1, 0)))
	if potentialAt(m.Target(), x) != potentialAt(mustNew(t, data, Options{}).Target(), x) {
		t.Error("the model depends on the order of the data")
	}
}

func TestCountsAreRepeatedValues(t *testing.T) {
	values, counts := []float64{1, 2, 3, 4, 5, 9}, []float64{3, 20, 41, 18, 6, 0}
	var data []float64
	for i, y := range values {
		data = append(data, slices.Repeat([]float64{y}, int(counts[i]))...)
	}
	counted, err := NewCounted(values, counts, Options{})
	if err != nil {
		t.Fatal(err)
	}
	x := counted.Target().Start(rand.New(rand.NewPCG(1, 0)))
	if got, want := potentialAt(counted.Target(), x), potentialAt(mustNew(t, data, Options{}).Target(), x); got != want {
		t.Errorf("Φ is %v, and %v for the repeated values", got, want)
	}
	for phrase, counts := range map[string][]float64{"whole number": {1, 0.5}, "not negative": {1, -1}, "every count is 0": {0, 0}, "but 1 counts": {1}, "all the weight": {0, 5}} {
		if _, err := NewCounted([]float64{1, 2}, counts, Options{}); err == nil || !strings.Contains(err.Error(), phrase) {
			t.Errorf("%v: the error is %v, want %q", counts, err, phrase)
		}
	}
}

// Whatever New accepts must give a target that can be sampled.
func TestAwkwardData(t *testing.T) {
	for name, data := range map[string][]float64{
		"two":           {1, 2},
		"two of three":  {0, 0, 1},
		"tiny":          {1e-120, 3e-120, 4e-120, 9e-120},
		"offset":        {1e9, 1e9 + 0.001, 1e9 + 0.003, 1e9 + 0.01},
		"wild":          append(simulate(50, 1, normal), 1e30),
		"many decades":  simulate(100, 1, func(r *rand.Rand) float64 { return math.Exp(20 * r.NormFloat64()) }),
		"nearly all 0":  append(make([]float64, 500), 1.5, 80),
		"both poles":    simulate(200, 1, func(r *rand.Rand) float64 { return 1 / (1 + math.Exp(15*r.NormFloat64())) }),
		"negative pole": simulate(100, 1, func(r *rand.Rand) float64 { return -math.Pow(r.Float64(), 8) }),
	} {
		e, err := mustNew(t, data, Options{}).Estimate(t.Context(), sphmc.HMC{}, sphmc.Settings{Chains: 1, Warmup: 20, Draws: 20})
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		h := e.Model.Histogram()
		if sum := floats.Sum(slices.Concat(e.Density, e.Upper, h.Density)); math.IsNaN(sum) || math.IsInf(sum, 0) || !slices.IsSorted(e.Grid) || !slices.IsSorted(h.Edges) {
			t.Errorf("%s: the estimate and the histogram add up to %v, or are out of order", name, sum)
		}
	}
}
