package densityest

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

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
		own := mustNew(t, Coal()[:50], Options{Domain: paper.Domain(), Dim: d})
		own.axis = paper.axis
		for _, m := range []*Model{paper, own} {
			a := rng.Float64() / 2
			b := a + rng.Float64()/2
			oracle := plain.Density(m.points, d, a, b)
			x := normalised(m.Target().Start(rng))
			if got, want := potentialAt(m.Target(), x), oracle.Potential(mapped(oracle.Map, x)); !(math.Abs(got-want) < 1e-9) {
				t.Errorf("d = %d: Φ = %v, want %v", d, got, want)
			}
			probability, err := m.Probability(1850+115*a, 1850+115*b)
			if err != nil {
				t.Fatal(err)
			}
			x = normalised(simulate(d, rng.Uint64(), normal))
			if got, want := probability.Func(x), oracle.Quantity(x, nil); !(math.Abs(got-want) < 1e-12) {
				t.Errorf("d = %d: the probability is %v, want %v", d, got, want)
			}
		}
	}
}

func TestGradients(t *testing.T) {
	paper, _, err := Paper(30)
	if err != nil {
		t.Fatal(err)
	}
	for name, m := range map[string]*Model{
		"paper":  paper,
		"exact":  mustNew(t, simulate(500, 1, uniform), Options{Dim: 17}),
		"binned": mustNew(t, simulate(20_000, 1, uniform), Options{Dim: 67}),
	} {
		if err := sphmc.CheckGradient(m.Target()); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestAnalyserIsTheTranspose(t *testing.T) {
	for _, n := range []int{16, 64, 512} {
		f, midpoints := simulate(n, 1, normal), floats.Span(make([]float64, n), 0.5/float64(n), 1-0.5/float64(n))
		got := make([]float64, n)
		newAnalyser(n).project(got, f)
		if want := mapped(basisAt(midpoints, n).T(), f); !floats.EqualApprox(got, want, 1e-8) {
			t.Errorf("n = %d: off by %v", n, floats.Distance(got, want, math.Inf(1)))
		}
	}
}

func TestOnlyThePaperLetsTheRootChangeSign(t *testing.T) {
	paper, _, err := Paper(4)
	if err != nil {
		t.Fatal(err)
	}
	crossing, negative := []float64{0, 1, 0, 0}, []float64{-0.96, 0.28, 0, 0}
	if phi := potentialAt(paper.Target(), crossing); math.IsInf(phi, 0) {
		t.Errorf("the paper's Φ is %v", phi)
	}
	for _, n := range []int{100, 20_000} {
		target := mustNew(t, simulate(n, 1, uniform), Options{Dim: 4}).Target()
		if a, b := potentialAt(target, crossing), potentialAt(target, negative); !math.IsInf(a, 1) || math.IsInf(b, 0) {
			t.Errorf("n = %d: Φ is %v with a change of sign and %v without", n, a, b)
		}
	}
}

func TestBinnedPotentialObeysItsBound(t *testing.T) {
	const n, d = 20_000, 20
	m := mustNew(t, simulate(n, 2, func(r *rand.Rand) float64 { return math.Sqrt(r.Float64()) }), Options{Domain: [2]float64{0, 1}, Dim: d})
	x := make([]float64, d)
	x[0], x[1], x[7] = 1, -0.3, 0.1
	normalised(x)
	oracle := plain.Density(m.points, d, 0, 1)
	got := math.Abs(potentialAt(m.Target(), x) - oracle.Potential(mapped(oracle.Map, x)))

	h := 1 / float64(len(m.bins.weights))
	g, curvature := newSynthesiser(d, len(m.bins.weights)).values(x), 0.0
	for j := 1; j < len(g)-1; j++ {
		curvature = max(curvature, 2*math.Abs(math.Log(g[j-1]*g[j+1]/(g[j]*g[j])))/(h*h))
	}
	if bound := n * h * h * curvature / 8; !(got > 0 && got <= bound) {
		t.Errorf("the error is %v, and its bound %v", got, bound)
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
		{peaks, 8, "dimension 8 is too small"},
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
	if !slices.Equal(m.points, mustNew(t, data, Options{}).points) {
		t.Error("the model depends on the order of the data")
	}
}

func TestRepeatedOutlierIsNotTakenForCoarseRounding(t *testing.T) {
	data := append(simulate(200, 1, normal), -999, -999)
	if lowest := mustNew(t, data, Options{}); math.Abs(lowest.axis.value(lowest.points[0])+999) > 0.1 {
		t.Errorf("−999 has moved to %v", lowest.axis.value(lowest.points[0]))
	}
}
