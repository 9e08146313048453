package simd

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// eachBackend runs a test on every backend that this processor has.
func eachBackend(t *testing.T, test func(t *testing.T, rng *rand.Rand)) {
	t.Helper()
	for _, b := range available() {
		t.Run(b.String(), func(t *testing.T) {
			using(b, func() { test(t, rand.New(rand.NewPCG(1, 2))) })
		})
	}
}

func using(b backend, f func()) {
	defer func(old backend) { active = old }(active)
	active = b
	f()
}

func random(rng *rand.Rand, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = rng.NormFloat64()
	}
	return x
}

// guard is a NaN, so reading it spoils a result, and is signalling, so even
// adding zero to it shows.
const guard = 0x7ff00000deadbeef

func guards(n int) []float64 { return slices.Repeat([]float64{math.Float64frombits(guard)}, n) }

func untouched(x []float64) bool {
	return !slices.ContainsFunc(x, func(v float64) bool { return math.Float64bits(v) != guard })
}

// guarded copies x to a random offset between guards, which are checked when
// the test ends.
func guarded(t *testing.T, rng *rand.Rand, x []float64) []float64 {
	const margin = 32
	start := margin + rng.IntN(8)
	end := start + len(x)
	buf := guards(end + margin)
	copy(buf[start:], x)
	t.Cleanup(func() {
		if !untouched(buf[:start]) || !untouched(buf[end:]) {
			t.Errorf("wrote outside a vector of length %d", len(x))
		}
	})
	return buf[start:end]
}

// sum is a plain sum that knows how much another order of summation may differ.
type sum struct{ value, size, terms float64 }

func (s *sum) add(v float64) { s.value, s.size, s.terms = s.value+v, s.size+math.Abs(v), s.terms+1 }

func (s *sum) matches(got float64) bool {
	return math.Abs(got-s.value) <= (s.terms+2)*0x1p-52*s.size
}

func TestFastestBackendIsActive(t *testing.T) {
	backends := available()
	if want := backends[len(backends)-1].String(); Name() != want {
		t.Errorf("running on %s, not %s", Name(), want)
	}
}

func TestMisusePanics(t *testing.T) {
	a, b := make([]float64, 16), make([]float64, 17)
	m := NewMatrix(16, 16, make([]float64, 256))
	h, scratch := NewHalf(16, 16, make([]float64, 256)), make([]float32, 32)
	for name, call := range map[string]func(){
		"Dot":                  func() { Dot(a, b) },
		"Dots y":               func() { Dots(a, b, a) },
		"Dots w":               func() { Dots(a, a, b) },
		"Scale":                func() { Scale(b, 1, a) },
		"Combine x":            func() { Combine(b, 1, a, 1, b) },
		"Combine y":            func() { Combine(b, 1, b, 1, a) },
		"Combine3":             func() { Combine3(b, 1, b, 1, b, 1, a) },
		"Mul":                  func() { Mul(b, 1, b, a) },
		"Div":                  func() { Div(b, 1, a, b) },
		"Rotate":               func() { Rotate(b, a, 1, 0) },
		"Affine":               func() { Affine(b, 1, a, 0) },
		"Exp":                  func() { Exp(b, a) },
		"LogisticTail":         func() { LogisticTail(b, a) },
		"NormalHazard":         func() { NormalHazard(b, a) },
		"FirstWall":            func() { FirstWall(b, a) },
		"Equal":                func() { Equal(a, b) },
		"NewMatrix":            func() { NewMatrix(4, 4, b) },
		"NewMatrix negative":   func() { NewMatrix(-4, -4, a) },
		"MulVec dst":           func() { m.MulVec(b, a) },
		"MulVec x":             func() { m.MulVec(a, b) },
		"MulTransVec dst":      func() { m.MulTransVec(b, a) },
		"MulTransVec y":        func() { m.MulTransVec(a, b) },
		"MulBatch dst":         func() { m.MulBatch(b, 16, a, 0, 2) },
		"MulBatch src":         func() { m.MulBatch(make([]float64, 32), 16, b, 2, 2) },
		"MulBatch overlap":     func() { m.MulBatch(b, 1, a, 0, 2) },
		"MulBatch count":       func() { m.MulBatch(a, 16, a, 16, -1) },
		"MulBatch huge stride": func() { m.MulBatch(b, math.MaxInt/2+1, a, 0, 5) },
		"NewHalf":              func() { NewHalf(4, 4, b) },
		"Half.MulVec dst":      func() { h.MulVec(b, a, scratch) },
		"Half.MulVec x":        func() { h.MulVec(a, b, scratch) },
		"Half.MulTransVec dst": func() { h.MulTransVec(b, a, scratch) },
		"Half.MulTransVec y":   func() { h.MulTransVec(a, b, scratch) },
		"Half scratch":         func() { h.MulVec(a, a, scratch[:31]) },
		"NewCosine small":      func() { NewCosine(8) },
		"NewCosine uneven":     func() { NewCosine(48) },
		"Eval dst":             func() { NewCosine(16).Eval(b, a) },
		"Eval coef":            func() { NewCosine(16).Eval(a, b) },
	} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if _, ours := recover().(string); !ours {
					t.Error("no panic from the package's own check")
				}
			}()
			call()
		})
	}
}

func TestNothingAllocates(t *testing.T) {
	eachBackend(t, func(t *testing.T, rng *rand.Rand) {
		const n = 64
		matrices := []*Matrix{NewMatrix(n, n, random(rng, n*n)), NewMatrix(n, n, mirrored(rng, n, n, alternating))}
		cosine, h := NewCosine(n), NewHalf(n, n, random(rng, n*n))
		allocs := testing.AllocsPerRun(3, func() {
			var u, v [n]float64 // stay on the stack only if no argument escapes
			x, y := u[:], v[:]
			Normals(x, [4]uint64{})
			for _, m := range matrices {
				m.MulBatch(y, n, x, n, 1)
				m.MulVec(y, x)
				m.MulTransVec(y, x)
			}
			a, b := Dots(x, y, y)
			Scale(y, Dot(x, y), x)
			Combine(y, a, x, b, y)
			Combine3(y, a, x, b, y, SumLogAbs(x), x)
			Mul(y, float64(CountNonNegative(x)), x, y)
			Div(y, 1, x, y)
			Rotate(x, y, a, b)
			Equal(x, y)
			Affine(y, Sum(x)+Min(x), x, SumLogLogistic(x)+SumLogNormalCDF(x))
			Exp(y, x)
			LogisticTail(y, x)
			NormalHazard(y, x)
			FirstWall(x, y)
			cosine.Eval(y, x)
			var scratch [2 * n]float32
			h.MulVec(y, x, scratch[:])
			h.MulTransVec(y, x, scratch[:])
		})
		if allocs != 0 {
			t.Errorf("%v allocations", allocs)
		}
	})
}
