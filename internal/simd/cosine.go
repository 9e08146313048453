package simd

import (
	"math"
	"math/cmplx"
	"unsafe"
)

// Cosine evaluates cosine series at the midpoints of n equal cells. It holds
// scratch space, so each goroutine needs its own.
//
// This is a DCT-III, done by Makhoul's (1980) reduction to a complex Fourier
// transform of length h = n/2, in radix-4 Stockham passes.
type Cosine struct {
	n        int
	padded   []float64    // c₀ … cₙ
	weights  []quad       // Aₖ and Bₖ of spectrum, alternating
	first    []quad       // twiddles of the first pass, three per butterfly
	twiddles []complex128 // twiddles of the second pass, of which later passes use every fourth, sixteenth, …
	a, b     []quad
}

// quad is four consecutive complex numbers, which fill a cache line.
type quad struct{ re, im [4]float64 }

func (q *quad) at(lane int) complex128 { return complex(q.re[lane], q.im[lane]) }

func (q *quad) set(lane int, z complex128) { q.re[lane], q.im[lane] = real(z), imag(z) }

func newQuads(n int) []quad {
	return unsafe.Slice((*quad)(unsafe.Pointer(unsafe.SliceData(aligned(8*n)))), n)
}

func floatsOf(q []quad) []float64 {
	return unsafe.Slice((*float64)(unsafe.Pointer(unsafe.SliceData(q))), 8*len(q))
}

// NewCosine panics unless n is a power of two, at least 16.
func NewCosine(n int) *Cosine {
	if n < 16 || n&(n-1) != 0 {
		panic("simd: a cosine transform needs a power of two, at least 16")
	}
	h := n / 2
	c := &Cosine{n: n, padded: aligned(n + 1), weights: newQuads(h / 2), a: newQuads(h / 4), b: newQuads(h / 4)}
	turn := func(k, period int) complex128 { return cmplx.Rect(1, 2*math.Pi*float64(k)/float64(period)) }
	for k := range h {
		it := 1i * turn(k, n)
		c.weights[k/4*2].set(k%4, turn(k, 4*n)*(1+it)/2)
		c.weights[k/4*2+1].set(k%4, turn(k+h, 4*n)*(1-it)/2)
	}
	c.first = newQuads(3 * ceilDiv(h/4, 4))
	for p := range h / 4 {
		for r := range 3 {
			w := turn((r+1)*p, h)
			c.first[p/4*3+r].set(p%4, w)
			if p%4 == 0 {
				c.twiddles = append(c.twiddles, w)
			}
		}
	}
	return c
}

// Eval sets dst[j] = Σₖ coef[k]·cos(πk(j+½)/n) for j < n = len(dst). There are
// at most n coefficients, and they may overlap dst.
func (c *Cosine) Eval(dst, coef []float64) {
	if len(dst) != c.n || len(coef) > c.n {
		panic(errLength)
	}
	clear(c.padded[copy(c.padded, coef):])
	c.padded[0] *= 2

	// The vector kernels need four butterflies in a pass.
	vector := active != portable && c.n >= 32
	x, y := c.a, c.b
	spectrum(y, c.padded, c.weights, vector)
	firstPass(x, y, c.first, vector)
	run := 1
	for ; 4*run <= len(x); run *= 4 {
		pass(y, x, c.twiddles, run, vector)
		x, y = y, x
	}
	if run < len(x) {
		low, high := floatsOf(x[:run]), floatsOf(x[run:])
		Combine(floatsOf(y[:run]), 1, low, 1, high)
		Combine(floatsOf(y[run:]), 1, low, -1, high)
		x = y
	}
	unshuffle(dst, x, vector)
}

// spectrum sets zₖ = Aₖ(cₖ − i·cₙ₋ₖ) + Bₖ(cₕ₊ₖ − i·cₕ₋ₖ).
func spectrum(z []quad, c []float64, weights []quad, vector bool) {
	if haveAsm && vector {
		spectrumAsm(z, c, weights)
		return
	}
	h := 4 * len(z)
	for q := range z {
		a, b := &weights[2*q], &weights[2*q+1]
		for l := range 4 {
			k := 4*q + l
			z[q].set(l, a.at(l)*complex(c[k], -c[2*h-k])+b.at(l)*complex(c[h+k], -c[h-k]))
		}
	}
}

// butterfly is the inverse Fourier transform of length four.
func butterfly(a, b, c, d complex128) (_, _, _, _ complex128) {
	a, b, c, d = a+c, b+d, a-c, b-d
	d = complex(-imag(d), real(d))
	return a + b, c + d, a - b, c - d
}

// firstPass is the pass whose butterflies each fill one quad.
func firstPass(dst, src, twiddles []quad, vector bool) {
	if haveAsm && vector {
		firstPassAsm(dst, src, twiddles)
		return
	}
	at := func(k int) complex128 { return src[k>>2].at(k & 3) }
	quarter := len(src)
	for p := range dst {
		a, b, c, d := butterfly(at(p), at(p+quarter), at(p+2*quarter), at(p+3*quarter))
		w, out := twiddles[p>>2*3:][:3], &dst[p]
		out.set(0, a)
		out.set(1, b*w[0].at(p&3))
		out.set(2, c*w[1].at(p&3))
		out.set(3, d*w[2].at(p&3))
	}
}

// pass is a later pass, in which run quads share their twiddles.
func pass(dst, src []quad, twiddles []complex128, run int, vector bool) {
	if haveAsm && vector {
		passAsm(dst, src, twiddles, run)
		return
	}
	quarter := len(src) / 4
	for start := 0; start < quarter; start += run {
		w := twiddles[3*start:][:3]
		for q := range run {
			i, o := start+q, 4*start+q
			x0, x1, x2, x3 := &src[i], &src[i+quarter], &src[i+2*quarter], &src[i+3*quarter]
			y0, y1, y2, y3 := &dst[o], &dst[o+run], &dst[o+2*run], &dst[o+3*run]
			for l := range 4 {
				a, b, c, d := butterfly(x0.at(l), x1.at(l), x2.at(l), x3.at(l))
				y0.set(l, a)
				y1.set(l, b*w[0])
				y2.set(l, c*w[1])
				y3.set(l, d*w[2])
			}
		}
	}
}

// unshuffle undoes Makhoul's ordering: even points ascend through z, and odd
// ones descend from its end.
func unshuffle(dst []float64, z []quad, vector bool) {
	if haveAsm && vector {
		unshuffleAsm(dst, z)
		return
	}
	for q := range len(z) / 2 {
		up, down, out := &z[q], &z[len(z)-1-q], dst[16*q:][:16]
		for l := range 4 {
			out[4*l], out[4*l+1], out[4*l+2], out[4*l+3] = up.re[l], down.im[3-l], up.im[l], down.re[3-l]
		}
	}
}
