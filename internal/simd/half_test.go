package simd

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func lowerTriangle(rng *rand.Rand, n int) []float64 {
	data := random(rng, n*n)
	for i := range n {
		clear(data[i*n+i+1 : (i+1)*n])
	}
	return data
}

// checkHalf compares both products with plain sums, term by term as accurate as
// half precision, on scratch full of NaNs.
func checkHalf(t *testing.T, rng *rand.Rand, rows, cols int, data, x, y []float64) {
	t.Helper()
	h := NewHalf(rows, cols, guarded(t, rng, data))
	if r, c := h.Dims(); r != rows || c != cols {
		t.Fatalf("%d×%d is said to be %d×%d", rows, cols, r, c)
	}
	check := func(product func(dst, x []float64, scratch []float32), n int, x []float64, down, across int) {
		got, again := guarded(t, rng, guards(n)), make([]float64, n)
		scratch := slices.Repeat([]float32{float32(math.NaN())}, h.ScratchLen()+16)
		product(got, guarded(t, rng, x), scratch[:h.ScratchLen()])
		product(again, x, make([]float32, h.ScratchLen()))
		if !Equal(got, again) || slices.ContainsFunc(scratch[h.ScratchLen():], func(v float32) bool { return v == v }) {
			t.Fatalf("%d×%d depends on scratch or overruns it", rows, cols)
		}
		for i := range got {
			var want sum
			for j, v := range x {
				want.add(data[i*down+j*across] * v)
			}
			if !(math.Abs(got[i]-want.value) <= 5e-4*want.size+1e-320) {
				t.Fatalf("%d×%d: entry %d of %d is %g, not %g", rows, cols, i, n, got[i], want.value)
			}
		}
	}
	check(h.MulVec, rows, x, cols, 1)
	check(h.MulTransVec, cols, y, 1, cols)
}

func TestHalfProducts(t *testing.T) {
	eachBackend(t, func(t *testing.T, rng *rand.Rand) {
		for _, rows := range []int{0, 1, 2, 3, 7, 15, 16, 17, 32, 53, 191} {
			for _, cols := range []int{0, 1, 2, 3, 4, 5, 8, 13, 20, 53, 100} {
				data := random(rng, rows*cols)
				checkHalf(t, rng, rows, cols, data, random(rng, cols), random(rng, rows))
				for i := range rows {
					clear(data[i*cols+rng.IntN(cols/2+1) : (i+1)*cols])
				}
				checkHalf(t, rng, rows, cols, data, random(rng, cols), random(rng, rows))
			}
			checkHalf(t, rng, rows, rows, lowerTriangle(rng, rows), random(rng, rows), random(rng, rows))
		}
	})
}

func TestHalfTakesAnyMagnitude(t *testing.T) {
	eachBackend(t, func(t *testing.T, rng *rand.Rand) {
		const rows, cols = 37, 11
		for _, s := range [][2]float64{{1e300, 1e-300}, {1e-300, 1e300}, {1e-318, 1e300}, {1e-150, 1e-150}, {0, 1}, {1, 0}} {
			data, x, y := random(rng, rows*cols), random(rng, cols), random(rng, rows)
			Scale(data, s[0], data)
			Scale(x, s[1], x)
			Scale(y, s[1], y)
			checkHalf(t, rng, rows, cols, data, x, y)
		}
		data, y := random(rng, rows*cols), random(rng, rows)
		for i := range rows {
			row, scale := data[i*cols:][:cols], math.Ldexp(1, rng.IntN(1800)-900)
			Scale(row, scale, row)
			y[i] /= scale
		}
		checkHalf(t, rng, rows, cols, data, random(rng, cols), y)
		checkHalf(t, rng, 1, 1, []float64{math.MaxFloat64}, []float64{1e-9}, []float64{1e-9})
	})
}

func TestHalfPassesOnNonFiniteInput(t *testing.T) {
	eachBackend(t, func(t *testing.T, _ *rand.Rand) {
		for _, bad := range []float64{math.NaN(), math.Inf(1), math.Inf(-1)} {
			for _, c := range [][2]float64{{bad, 1}, {1, bad}} {
				h := NewHalf(1, 1, c[:1])
				dst, scratch := make([]float64, 2), make([]float32, h.ScratchLen())
				h.MulVec(dst[:1], c[1:], scratch)
				h.MulTransVec(dst[1:], c[1:], scratch)
				if dst[0]*0 == 0 || dst[1]*0 == 0 {
					t.Errorf("%v gives %v", c, dst)
				}
			}
		}
	})
}

func TestHalfSkipsTheUpperTriangle(t *testing.T) {
	const n = 400
	used := 0
	for _, width := range NewHalf(n, n, lowerTriangle(rand.New(rand.NewPCG(1, 2)), n)).widths {
		used += int(width) * halfTile
	}
	if used != n*(n+halfRows)/2 {
		t.Errorf("%d entries are used", used)
	}
}
