package simd

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
	"time"
)

// bench also reports the best of many short runs, per unit of work, which other
// processes disturb far less than the mean.
func bench(b *testing.B, name string, units int, unit string, f func()) {
	b.Run(name, func(b *testing.B) {
		best, calls := math.Inf(1), 1
		for done := 0; done < b.N; {
			n := min(calls, b.N-done)
			start := time.Now()
			for range n {
				f()
			}
			elapsed := time.Since(start)
			best, done = min(best, float64(elapsed)/float64(n)), done+n
			if elapsed < 50*time.Microsecond {
				calls *= 2
			}
		}
		b.ReportMetric(best/float64(units), "best-ns/"+unit)
	})
}

func BenchmarkMulBatch(b *testing.B) {
	rng := rand.New(rand.NewPCG(1, 2))
	run := func(kind string, rows, cols int, data []float64) {
		m, dst, src := NewMatrix(rows, cols, data), make([]float64, Batch*rows), random(rng, Batch*cols)
		bench(b, fmt.Sprintf("%s/%dx%d", kind, rows, cols), Batch, "vector", func() { m.MulBatch(dst, rows, src, cols, Batch) })
	}
	for _, cols := range []int{10, 30, 100, 800, 10000} {
		run("plain", 191, cols, random(rng, 191*cols))
	}
	for _, cols := range []int{3, 6, 10, 40, 640} {
		run("plain", 1001, cols, random(rng, 1001*cols))
		run("mirrored", 1001, cols, mirrored(rng, 1001, cols, alternating))
	}
}

func BenchmarkSingleProducts(b *testing.B) {
	rng := rand.New(rand.NewPCG(1, 2))
	run := func(kind string, rows, cols, used int, data []float64) {
		m, x, y := NewMatrix(rows, cols, data), random(rng, used), random(rng, rows)
		dst, name := make([]float64, max(rows, used)), fmt.Sprintf("%s/%dx%d", kind, rows, used)
		bench(b, "MulVec/"+name, 1, "call", func() { m.MulVec(dst[:rows], x) })
		bench(b, "MulTransVec/"+name, 1, "call", func() { m.MulTransVec(dst[:used], y) })
		bench(b, "Both/"+name, 1, "pair", func() {
			m.MulVec(dst[:rows], x)
			m.MulTransVec(dst[:used], y)
		})
	}
	for _, s := range [][3]int{{191, 30, 30}, {191, 100, 100}, {191, 800, 128}, {32, 32, 32}, {100, 100, 100}, {1024, 128, 128}} {
		run("plain", s[0], s[1], s[2], random(rng, s[0]*s[1]))
	}
	for _, cols := range []int{10, 640} {
		run("mirrored", 1001, cols, cols, mirrored(rng, 1001, cols, alternating))
	}
}

func BenchmarkVectors(b *testing.B) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, n := range []int{10, 191, 800} {
		x, y, z, dst := random(rng, n), random(rng, n), random(rng, n), make([]float64, n)
		run := func(name string, f func()) { bench(b, fmt.Sprint(name, "/", n), 1, "call", f) }
		run("Dot", func() { Dot(x, y) })
		run("Dots", func() { Dots(x, y, z) })
		run("Combine", func() { Combine(dst, 2, x, 3, y) })
		run("Div", func() { Div(dst, 2, x, y) })
		run("Rotate", func() { Rotate(x, y, 0.6, 0.8) })
		run("Sum", func() { Sum(x) })
		run("Min", func() { Min(x) })
		run("Affine", func() { Affine(dst, 2, x, 3) })
		run("FirstWall", func() { FirstWall(x, y) })
		run("SumLogAbs", func() { SumLogAbs(x) })
		run("CountNonNegative", func() { CountNonNegative(x) })
	}
}

func BenchmarkNormals(b *testing.B) {
	for _, d := range []int{3, 10, 800} {
		dst, key := make([]float64, Batch*d), [4]uint64{}
		bench(b, fmt.Sprint(len(dst)), len(dst), "value", func() {
			key[0]++
			Normals(dst, key)
		})
	}
}

func BenchmarkCosine(b *testing.B) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, s := range [][2]int{{256, 100}, {2048, 800}, {4096, 800}, {32768, 10000}, {1 << 17, 10000}} {
		c, dst, coef := NewCosine(s[0]), make([]float64, s[0]), random(rng, s[1])
		bench(b, fmt.Sprint(s[0]), 1, "call", func() { c.Eval(dst, coef) })
	}
}

func BenchmarkHalf(b *testing.B) {
	rng := rand.New(rand.NewPCG(1, 2))
	run := func(kind string, rows, cols int, data []float64) {
		h, x, y := NewHalf(rows, cols, data), random(rng, cols), random(rng, rows)
		dst, scratch := make([]float64, max(rows, cols)), make([]float32, h.ScratchLen())
		name := fmt.Sprintf("%s/%dx%d", kind, rows, cols)
		bench(b, "MulVec/"+name, 1, "call", func() { h.MulVec(dst[:rows], x, scratch) })
		bench(b, "MulTransVec/"+name, 1, "call", func() { h.MulTransVec(dst[:cols], y, scratch) })
	}
	for _, s := range [][2]int{{1000, 20}, {191, 30}, {191, 100}, {191, 320}, {5000, 100}, {1000, 400}} {
		run("plain", s[0], s[1], random(rng, s[0]*s[1]))
	}
	for _, n := range []int{20, 53, 100, 400} {
		run("lower", n, n, lowerTriangle(rng, n))
	}
	data := random(rng, 5000*100)
	bench(b, "New/5000x100", 1, "call", func() { NewHalf(5000, 100, data) })
}

func BenchmarkFunctions(b *testing.B) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, n := range []int{20, 1000} {
		x, dst := random(rng, n), make([]float64, n)
		Scale(x, 3, x)
		run := func(name string, f func()) { bench(b, fmt.Sprint(name, "/", n), n, "value", f) }
		run("Exp", func() { Exp(dst, x) })
		run("SumLogLogistic", func() { SumLogLogistic(x) })
		run("LogisticTail", func() { LogisticTail(dst, x) })
		run("SumLogNormalCDF", func() { SumLogNormalCDF(x) })
		run("NormalHazard", func() { NormalHazard(dst, x) })
	}
}
