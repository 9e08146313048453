package simd

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"
)

// awkwardLengths covers every remainder of every loop, and a few long runs.
func awkwardLengths() []int {
	lengths := []int{191, 800, productRun - 1, productRun, productRun + 1, 2*productRun + 9}
	for n := range 70 {
		lengths = append(lengths, n)
	}
	return lengths
}

func TestElementwise(t *testing.T) {
	const a, b, c = 0.7, -1.3, 2.9
	operations := map[string]struct {
		run   func(dst, x, y, z []float64)
		terms func(x, y, z float64) []float64
	}{
		"Scale": {
			func(dst, x, _, _ []float64) { Scale(dst, a, x) },
			func(x, _, _ float64) []float64 { return []float64{a * x} }},
		"Combine": {
			func(dst, x, y, _ []float64) { Combine(dst, a, x, b, y) },
			func(x, y, _ float64) []float64 { return []float64{a * x, b * y} }},
		"Combine3": {
			func(dst, x, y, z []float64) { Combine3(dst, a, x, b, y, c, z) },
			func(x, y, z float64) []float64 { return []float64{a * x, b * y, c * z} }},
		"Mul": {
			func(dst, x, y, _ []float64) { Mul(dst, a, x, y) },
			func(x, y, _ float64) []float64 { return []float64{a * x * y} }},
		"Div": {
			func(dst, x, y, _ []float64) { Div(dst, a, x, y) },
			func(x, y, _ float64) []float64 { return []float64{a * x / y} }},
		"Rotate x": {
			func(dst, x, y, _ []float64) { Rotate(x, y, a, b); copy(dst, x) },
			func(x, y, _ float64) []float64 { return []float64{a * x, b * y} }},
		"Rotate y": {
			func(dst, x, y, _ []float64) { Rotate(x, y, a, b); copy(dst, y) },
			func(x, y, _ float64) []float64 { return []float64{a * y, -b * x} }},
	}
	eachBackend(t, func(t *testing.T, rng *rand.Rand) {
		for _, n := range awkwardLengths() {
			x, y, z := random(rng, n), random(rng, n), random(rng, n)
			for name, op := range operations {
				first := make([]float64, n)
				op.run(first, slices.Clone(x), slices.Clone(y), z)
				for i, got := range first {
					var want sum
					for _, term := range op.terms(x[i], y[i], z[i]) {
						want.add(term)
					}
					if !want.matches(got) {
						t.Fatalf("%s, entry %d of %d: got %v, want %v", name, i, n, got, want.value)
					}
				}
				for target := range 4 {
					v := [][]float64{guarded(t, rng, x), guarded(t, rng, y), guarded(t, rng, z), guarded(t, rng, guards(n))}
					if op.run(v[target], v[0], v[1], v[2]); !slices.Equal(v[target], first) {
						t.Fatalf("%s of length %d changes when moved and written to vector %d", name, n, target)
					}
				}
			}
		}
	})
}

func TestDots(t *testing.T) {
	eachBackend(t, func(t *testing.T, rng *rand.Rand) {
		for _, n := range awkwardLengths() {
			x, y, w := random(rng, n), random(rng, n), random(rng, n)
			var plain, weighted sum
			for i := range x {
				plain.add(x[i] * y[i])
				weighted.add(w[i] * x[i] * y[i])
			}
			dot := Dot(x, y)
			p, q := Dots(x, y, w)
			if !plain.matches(dot) || !plain.matches(p) || !weighted.matches(q) {
				t.Fatalf("length %d: got %v, %v and %v, want %v and %v", n, dot, p, q, plain.value, weighted.value)
			}
			x, y, w = guarded(t, rng, x), guarded(t, rng, y), guarded(t, rng, w)
			if p2, q2 := Dots(x, y, w); p2 != p || q2 != q || Dot(x, y) != dot {
				t.Fatalf("length %d: the result depends on the address", n)
			}
		}
	})
}

var specials = []float64{
	0, math.Copysign(0, -1), math.Inf(1), math.Inf(-1), math.NaN(), -math.NaN(),
	5e-324, -3e-310, 1e-160, -1e-300, 1e300, -math.MaxFloat64,
}

func TestCountNonNegativeAndEqual(t *testing.T) {
	eachBackend(t, func(t *testing.T, rng *rand.Rand) {
		for _, n := range awkwardLengths() {
			// The padding would be counted if it were read.
			x, want := append(random(rng, n), 1, 1, 1, 1)[:n], 0
			for i := range x {
				if rng.IntN(2) == 0 {
					x[i] = specials[rng.IntN(len(specials))]
				}
				if x[i] >= 0 {
					want++
				}
			}
			if got := CountNonNegative(x); got != want {
				t.Fatalf("counted %d in %v, want %d", got, x, want)
			}
			y := guarded(t, rng, x)
			if !Equal(x, y) {
				t.Fatalf("%v differs from its copy", x)
			}
			for i := range y {
				if y[i] = -x[i]; Equal(x, y) {
					t.Fatalf("missed the sign of entry %d of %d", i, n)
				}
				y[i] = x[i]
			}
		}
	})
}

// checkSumLogAbs compares with a product in arbitrary precision, or with the
// plain sum when that is not finite.
func checkSumLogAbs(t *testing.T, x []float64) {
	t.Helper()
	got, product, extreme := SumLogAbs(x), big.NewFloat(1).SetPrec(128), 0.0
	for _, v := range x {
		if v = math.Abs(v); v > 0 && v <= math.MaxFloat64 {
			product.Mul(product, big.NewFloat(v))
		} else {
			extreme += math.Log(v)
		}
	}
	if extreme != 0 {
		if got != extreme && (!math.IsNaN(got) || !math.IsNaN(extreme)) {
			t.Fatalf("length %d: got %v, want %v", len(x), got, extreme)
		}
		return
	}
	exponent := product.MantExp(product)
	fraction, _ := product.Float64()
	want := math.Log(fraction) + float64(exponent)*math.Ln2
	if within := math.Abs(got-want) <= 0x1p-52*(float64(len(x)+1)+2*math.Abs(want)); !within {
		t.Fatalf("length %d: got %v, want %v", len(x), got, want)
	}
}

func TestSumLogAbs(t *testing.T) {
	eachBackend(t, func(t *testing.T, rng *rand.Rand) {
		for _, n := range awkwardLengths() {
			x := random(rng, n)
			checkSumLogAbs(t, x)
			if SumLogAbs(guarded(t, rng, x)) != SumLogAbs(x) {
				t.Fatalf("length %d: the result depends on the address", n)
			}
			for _, v := range append([]float64{1.4142, 1.9999, 0.5}, specials...) {
				checkSumLogAbs(t, slices.Repeat([]float64{v}, n))
			}
			for range min(n, 40) {
				y := slices.Clone(x)
				for range 1 + rng.IntN(2) {
					y[rng.IntN(n)] = specials[rng.IntN(len(specials))]
				}
				checkSumLogAbs(t, y)
			}
			for _, spread := range []int{500, 1020} {
				y := slices.Clone(x)
				for i := range y {
					y[i] = math.Ldexp(y[i], rng.IntN(2*spread)-spread)
				}
				checkSumLogAbs(t, y)
			}
		}
		checkSumLogAbs(t, random(rng, 100_000))
	})
}

func TestSumMinAndAffine(t *testing.T) {
	eachBackend(t, func(t *testing.T, rng *rand.Rand) {
		for _, n := range awkwardLengths() {
			x := guarded(t, rng, random(rng, n))
			y := guarded(t, rng, x)
			Affine(y, 2, y, 9)
			var total sum
			least := math.Inf(1)
			for i, v := range x {
				total.add(v)
				least = min(least, y[i])
				if y[i] != 2*v+9 {
					t.Fatalf("Affine is wrong at %d of %d", i, n)
				}
			}
			if !total.matches(Sum(x)) || Min(y) != least {
				t.Fatalf("length %d: sum %v and least %v, not %v and %v", n, Sum(x), Min(y), total.value, least)
			}
			for i, v := range y[:min(n, 70)] {
				for _, odd := range []float64{math.NaN(), math.Inf(-1), -9} {
					if y[i] = odd; !near(Min(y), odd, 0, 0) {
						t.Fatalf("Min misses %v at %d of %d", odd, i, n)
					}
				}
				y[i] = v
			}
		}
	})
}
