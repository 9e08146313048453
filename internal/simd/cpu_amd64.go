//go:build !noasm

package simd

import (
	"math"
	"slices"

	"golang.org/x/sys/cpu"
)

// available lists the backends that this processor runs, the fastest last.
// GODEBUG=cpu.avx512f=off and cpu.avx2=off shorten the list.
func available() []backend {
	switch {
	case !cpu.X86.HasAVX2 || !cpu.X86.HasFMA:
		return []backend{portable}
	case !cpu.X86.HasAVX512F:
		return []backend{portable, avx2}
	default:
		return []backend{portable, avx2, avx512}
	}
}

func init() {
	backends := available()
	active = backends[len(backends)-1]
	// Few test machines have AVX-512, so its kernels prove themselves where they run.
	if active == avx512 && (!agreesWithGo(avx512) || !agreesWithAVX2()) {
		active = avx2
	}
}

// agreesWithGo tries every path through a backend's batched product: plain and
// mirrored, one block and two, a short panel and a leftover vector. The entries
// are small integers, so the answers are exact.
func agreesWithGo(kernel backend) bool {
	const rows, cols, n, stride = 51, blockCols + 1, 9, 53
	integers := func(n int, salt uint64) []float64 {
		v := make([]float64, n)
		for i := range v {
			v[i] = float64(int8(mix(salt<<32 + uint64(i))))
		}
		return v
	}
	data, src := integers(rows*cols, 1), integers(n*cols, 2)
	agrees := func() bool {
		got, want := integers(n*stride, 3), integers(n*stride, 3)
		odd := oddColumns(rows, cols, data)
		tried, twin := newPanels(kernel, rows, cols, data, odd), newPanels(portable, rows, cols, data, odd)
		tried.mul(got, stride, src, cols, n)
		twin.mul(want, stride, src, cols, n)
		return slices.Equal(got, want)
	}
	if !agrees() {
		return false
	}
	for i := range ceilDiv(rows, 2) {
		for j := range cols {
			top, bottom, sign := i*cols+j, (rows-1-i)*cols+j, float64(1-j%2*2)
			data[top] += sign * data[bottom]
			data[bottom] = sign * data[top]
		}
	}
	return agrees()
}

// agreesWithAVX2 tries the other AVX-512 kernels on whole registers and a rest.
func agreesWithAVX2() bool {
	const n = 29
	data := make([]float64, n*n)
	for i := range data {
		data[i] = float64(int8(mix(uint64(i)))) / 32 // few bits, so products are exact
	}
	defer func(old backend) { active = old }(active)
	results := func(kernel backend) []float64 {
		active = kernel
		h, x, out := NewHalf(n, n, data), data[:n], make([]float64, 5*n)
		scratch := make([]float32, h.ScratchLen())
		h.MulVec(out[:n], x, scratch)
		h.MulTransVec(out[n:2*n], x, scratch)
		Exp(out[2*n:3*n], x)
		LogisticTail(out[3*n:4*n], x)
		NormalHazard(out[4*n:], x)
		return append(out, SumLogLogistic(x), SumLogNormalCDF(x))
	}
	return slices.EqualFunc(results(avx512), results(avx2), func(a, b float64) bool {
		return math.Abs(a-b) <= 1e-13*math.Abs(b)
	})
}

func stripAsm(s *strip, kernel backend) {
	if kernel == avx512 {
		stripAVX512(s)
	} else {
		stripAVX2(s)
	}
}

//go:noescape
func stripAVX2(s *strip)

//go:noescape
func stripAVX512(s *strip)
