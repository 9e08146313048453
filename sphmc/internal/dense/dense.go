// Package dense is the linear algebra of warm-up, on the vector kernels. At a few
// hundred dimensions gonum's would take longer than the sampling.
package dense

import (
	"math"
	"slices"

	"github.com/spheremc/spheremc/internal/simd"
)

// A Square is an N×N matrix, by rows.
type Square struct {
	N    int
	Data []float64
}

// Zero returns the n×n matrix of zeros.
func Zero(n int) Square { return Square{n, make([]float64, n*n)} }

// Row returns a view of row i.
func (a Square) Row(i int) []float64 { return a.Data[i*a.N:][:a.N] }

// Clone returns a copy.
func (a Square) Clone() Square { return Square{a.N, slices.Clone(a.Data)} }

// T returns the transpose.
func (a Square) T() Square {
	t := Zero(a.N)
	for i := range a.N {
		for j, v := range a.Row(i) {
			t.Data[j*a.N+i] = v
		}
	}
	return t
}

// Apply returns a·x.
func (a Square) Apply(x []float64) []float64 {
	y := make([]float64, a.N)
	for i := range y {
		y[i] = simd.Dot(a.Row(i), x)
	}
	return y
}

// MulT returns a·bᵀ.
func MulT(a, b Square) Square {
	c := Zero(a.N)
	simd.NewMatrix(b.N, b.N, b.Data).MulBatch(c.Data, c.N, a.Data, a.N, a.N)
	return c
}

// Sandwich returns b·a·bᵀ, for a symmetric a.
func Sandwich(b, a Square) Square {
	n, packed := a.N, simd.NewMatrix(b.N, b.N, b.Data)
	c := Zero(n)
	packed.MulBatch(c.Data, n, a.Data, n, n)
	packed.MulBatch(c.Data, n, c.T().Data, n, n)
	return c
}

// Cholesky returns the lower triangular L with LLᵀ = a, if a is positive definite.
func Cholesky(a Square) (l Square, ok bool) {
	l = Zero(a.N)
	for i := range a.N {
		row := l.Row(i)
		for j := range i {
			row[j] = (a.Row(i)[j] - simd.Dot(row[:j], l.Row(j)[:j])) / l.Row(j)[j]
		}
		pivot := a.Row(i)[i] - simd.Dot(row[:i], row[:i])
		if !(pivot > 0) || math.IsInf(pivot, 1) {
			return l, false
		}
		row[i] = math.Sqrt(pivot)
	}
	return l, true
}

// InvertLower returns the inverse of a lower triangular matrix.
func InvertLower(l Square) Square {
	inverse := Zero(l.N)
	for i := range l.N {
		row := inverse.Row(i)[:i+1]
		row[i] = 1
		for j, v := range l.Row(i)[:i] {
			simd.Combine(row[:j+1], 1, row[:j+1], -v, inverse.Row(j)[:j+1])
		}
		simd.Scale(row, 1/l.Row(i)[i], row)
	}
	return inverse
}
