package densityest

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/spheremc/spheremc/internal/testing/plain"
	"github.com/spheremc/spheremc/sphmc"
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

func onAxis(m *Model, data []float64) (points []float64) {
	for _, y := range data {
		points = append(points, m.axis.unit(y))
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

func TestTransformsAgainstTheBasis(t *testing.T) {
	for _, b := range []basis{{16, false}, {7, true}, {8, true}, {129, true}} {
		const n = 512
		rows := mat.NewDense(n, b.dim, nil)
		for j := range n {
			rows.SetRow(j, b.at((float64(j)+0.5)/n))
		}
		x, f, got := simulate(b.dim, 1, normal), simulate(n, 2, normal), make([]float64, b.dim)
		b.transform(n).project(got, f)
		if !floats.EqualApprox(got, mapped(rows.T(), f), 1e-8) || !floats.EqualApprox(b.transform(n).values(x), mapped(rows, x), 1e-8) {
			t.Errorf("%+v: the transforms differ from the sums", b)
		}
		weights := b.indicator(0.2, 0.9)
		g := b.transform(len(weights)).values(x)
		floats.Mul(g, g)
		want := quad.Fixed(func(t float64) float64 { return math.Pow(floats.Dot(b.at(t), x), 2) }, 0.2, 0.9, 400, nil, 0)
		if got := floats.Dot(g, weights) / float64(len(g)); !(math.Abs(got-want) < 1e-9*want) {
			t.Errorf("%+v: the integral is %v, want %v", b, got, want)
		}
	}
}

func TestOnlyThePaperLetsTheRootChangeSign(t *testing.T) {
	paper, _, err := Paper(4)
	if err != nil {
		t.Fatal(err)
	}
	crossing := []float64{0, 1, 0, 0}
	own := mustNew(t, simulate(100, 1, uniform), Options{Dim: 4})
	if a, b := potentialAt(paper.Target(), crossing), potentialAt(own.Target(), crossing); math.IsInf(a, 0) || !math.IsInf(b, 1) {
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
		for _, x := range thin(briefly(t, m).Run.States(), 12) {
			exact := 0.0
			for _, c := range m.sample.cells {
				if o, err := m.Probability(c.lo, c.hi); err == nil {
					exact -= c.count * math.Log(o.Func(x))
				} else {
					exact -= 2 * c.count * math.Log(floats.Dot(m.at(m.axis.unit(c.value)), x))
				}
			}
			differences = append(differences, potentialAt(m.Target(), x)-exact)
		}
		if s := stat.StdDev(differences, nil); !(s < 0.25) {
			t.Errorf("unit %v: the potentials differ with standard deviation %v", unit, s)
		}
	}
}

func TestMixtureGradient(t *testing.T) {
	domain := [2]float64{0, 1}
	for _, periodic := range []bool{false, true} {
		data := append(rounded(simulate(200, 1, uniform), 0.05), 0.123, 0.456)
		f := newFitter(newFrame(nil, domain, periodic), newSample(tally(data, nil, false), domain, Options{Periodic: periodic}).groups())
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

func TestModelWarnings(t *testing.T) {
	peaks := simulate(2000, 1, func(r *rand.Rand) float64 { return r.NormFloat64() + 10*float64(r.IntN(4)) })
	for _, c := range []struct {
		data   []float64
		dim    int
		phrase string
	}{
		{peaks, 0, ""},
		{peaks, 4, "dimension 4 is too small"},
		{simulate(500, 1, func(r *rand.Rand) float64 { return max(0, r.NormFloat64()) }), 0, "exactly 0"},
		{simulate(50, 1, func(r *rand.Rand) float64 { return float64(r.IntN(2)) }), 0, "only 2 values"},
	} {
		got := strings.Join(mustNew(t, c.data, Options{Dim: c.dim}).warnings, "\n")
		if !strings.Contains(got, c.phrase) || c.phrase == "" && got != "" {
			t.Errorf("the warnings are %q, want %q", got, c.phrase)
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
