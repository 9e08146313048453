package dense

import (
	"math"

	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/sphmc/internal/numeric"
)

// Eigen returns the eigenvalues of a symmetric matrix, in no order, and its
// eigenvectors as rows (Golub and Van Loan, Section 8.3). It overwrites a.
func Eigen(a Square) (values []float64, vectors Square, ok bool) {
	values, off, vectors := tridiagonalise(a)
	// Each sweep is an implicit QR step on the last block that is not yet diagonal.
	for hi, sweeps := a.N-1, 0; hi > 0; {
		lo := hi
		for lo > 0 && math.Abs(off[lo-1]) > numeric.Epsilon*(math.Abs(values[lo-1])+math.Abs(values[lo])) {
			lo--
		}
		if lo == hi {
			hi--
			continue
		}
		if sweeps++; sweeps > 30*a.N {
			return nil, vectors, false
		}
		half, corner := (values[hi-1]-values[hi])/2, off[hi-1]
		shift := values[hi] - corner*corner/(half+math.Copysign(math.Hypot(half, corner), half)) // Wilkinson's
		x, bulge := values[lo]-shift, off[lo]
		for i := lo; i < hi; i++ {
			r, c, s := math.Sqrt(x*x+bulge*bulge), 1.0, 0.0
			if r > 0 {
				c, s = x/r, bulge/r
			}
			if i > lo {
				off[i-1] = r
			}
			p, q, e := values[i], values[i+1], off[i]
			values[i], values[i+1] = c*c*p+2*c*s*e+s*s*q, s*s*p-2*c*s*e+c*c*q
			off[i] = c*s*(q-p) + (c*c-s*s)*e
			if i+1 < hi {
				x, bulge, off[i+1] = off[i], s*off[i+1], c*off[i+1]
			}
			simd.Rotate(vectors.Row(i), vectors.Row(i+1), c, s)
		}
	}
	return values, vectors, numeric.Finite(simd.Dot(values, values))
}

// tridiagonalise returns the bands of Q·a·Qᵀ, and Q, by Householder reflections.
func tridiagonalise(a Square) (diagonal, off []float64, q Square) {
	n := a.N
	diagonal, off, q = make([]float64, n), make([]float64, n), Zero(n)
	work := make([]float64, n)
	for i := range n - 1 {
		// The rest of row i becomes the reflection I − vvᵀ.
		v, p := a.Row(i)[i+1:], work[i+1:]
		norm := math.Copysign(math.Sqrt(simd.Dot(v, v)), v[0])
		if off[i] = -norm; norm == 0 {
			continue
		}
		v[0] += norm
		simd.Scale(v, 1/math.Sqrt(norm*v[0]), v)
		for j := range p {
			p[j] = simd.Dot(a.Row(i + 1 + j)[i+1:], v)
		}
		simd.Combine(p, 1, p, -simd.Dot(p, v)/2, v)
		for j := range p {
			row := a.Row(i + 1 + j)[i+1:]
			simd.Combine3(row, 1, row, -v[j], p, -p[j], v)
		}
	}
	for i := n - 1; i >= 0; i-- {
		diagonal[i], q.Row(i)[i] = a.Row(i)[i], 1
		v := a.Row(i)[i+1:]
		for j := i + 1; j < n; j++ {
			row := q.Row(j)[i+1:]
			simd.Combine(row, 1, row, -simd.Dot(row, v), v)
		}
	}
	return diagonal, off, q
}
