package diag

import "math"

// roots holds exp(−πik/h) at index h+k, for every power of two h and k < h.
//
// It gives Fourier transforms whose frequencies stay in bit-reversed order. An
// autocorrelation does not care about that order, and without the reordering
// they are several times faster than gonum's on long chains.
type roots []complex128

// newRoots prepares for transforms of a size that is a power of two.
func newRoots(size int) roots {
	w, h := make(roots, size), size/2
	for k := range h {
		sin, cos := math.Sincos(math.Pi * float64(k) / float64(h))
		w[h+k] = complex(cos, -sin)
	}
	for i := h - 1; i > 0; i-- {
		w[i] = w[2*i]
	}
	return w
}

// toScrambled transforms x in place, by decimation in frequency. Recursion keeps
// the short transforms in cache.
func (w roots) toScrambled(x []complex128) {
	if len(x) == 4 {
		a, b, c, d := x[0]+x[2], x[1]+x[3], x[0]-x[2], timesMinusI(x[1]-x[3])
		x[0], x[1], x[2], x[3] = a+b, a-b, c+d, c-d
		return
	}
	h := len(x) / 2
	lo, hi := x[:h], x[h:]
	for k, root := range w[h : 2*h] {
		lo[k], hi[k] = lo[k]+hi[k], (lo[k]-hi[k])*root
	}
	if h > 1 {
		w.toScrambled(lo)
		w.toScrambled(hi)
	}
}

// fromScrambled transforms x from bit-reversed order, by decimation in time.
func (w roots) fromScrambled(x []complex128) {
	h := len(x) / 2
	lo, hi := x[:h], x[h:]
	if h > 1 {
		w.fromScrambled(lo)
		w.fromScrambled(hi)
	}
	for k, root := range w[h : 2*h] {
		turned := hi[k] * root
		lo[k], hi[k] = lo[k]+turned, lo[k]-turned
	}
}

func timesMinusI(z complex128) complex128 { return complex(imag(z), -real(z)) }
