package dense

import (
	"math"

	"github.com/spheremc/spheremc/internal/simd"
)

// A LowRank is the matrix D·(I + Σ (sⱼ − 1)·uⱼuⱼᵀ), with D diagonal and the uⱼ
// orthonormal. Its methods are those of *simd.Matrix.
type LowRank struct {
	Scale   []float64   // D
	Basis   [][]float64 // the uⱼ
	Stretch []float64   // the sⱼ

	transposed bool
}

// Dims returns the numbers of rows and columns.
func (a LowRank) Dims() (rows, cols int) { return len(a.Scale), len(a.Scale) }

// MulVec sets dst to the product of the leading len(x) columns with x.
func (a LowRank) MulVec(dst, x []float64) {
	dst = dst[:len(a.Scale)]
	if clear(dst[copy(dst, x):]); a.transposed {
		simd.Mul(dst, 1, a.Scale, dst)
	}
	for j, u := range a.Basis {
		simd.Combine(dst, 1, dst, (a.Stretch[j]-1)*simd.Dot(u, dst), u)
	}
	if !a.transposed {
		simd.Mul(dst, 1, a.Scale, dst)
	}
}

// MulTransVec sets dst to aᵀy.
func (a LowRank) MulTransVec(dst, y []float64) {
	a.transposed = !a.transposed
	a.MulVec(dst, y)
}

// Inverse returns a⁻¹, which shares the basis.
func (a LowRank) Inverse() LowRank {
	reciprocals := func(v []float64) (r []float64) {
		for _, x := range v {
			r = append(r, 1/x)
		}
		return r
	}
	return LowRank{reciprocals(a.Scale), a.Basis, reciprocals(a.Stretch), !a.transposed}
}

// LogDet returns the logarithm of the determinant.
func (a LowRank) LogDet() float64 { return simd.SumLogAbs(a.Scale) + simd.SumLogAbs(a.Stretch) }

// Square returns a in full.
func (a LowRank) Square() Square {
	full, unit := Zero(len(a.Scale)), make([]float64, len(a.Scale))
	for i := range unit {
		unit[i] = 1
		a.MulTransVec(full.Row(i), unit)
		unit[i] = 0
	}
	return full
}

// Rows are vectors of one length, end to end.
type Rows struct {
	Len  int // of each
	Data []float64
}

// Count returns their number.
func (a Rows) Count() int { return len(a.Data) / a.Len }

// Row returns a view of the i-th.
func (a Rows) Row(i int) []float64 { return a.Data[i*a.Len:][:a.Len] }

// T returns the transpose.
func (a Rows) T() Rows {
	const tile = 8 // rows, which fill a cache line of the result
	n := a.Count()
	t := make([]float64, len(a.Data))
	for first := 0; first < n; first += tile {
		for j := range a.Len {
			for i := first; i < min(n, first+tile); i++ {
				t[j*n+i] = a.Data[i*a.Len+j]
			}
		}
	}
	return Rows{n, t}
}

// MulT returns a·bᵀ.
func (a Rows) MulT(b Rows) Rows {
	c := Rows{b.Count(), make([]float64, a.Count()*b.Count())}
	simd.NewMatrix(c.Len, b.Len, b.Data).MulBatch(c.Data, c.Len, a.Data, a.Len, a.Count())
	return c
}

// Gram returns aᵀ·a.
func (a Rows) Gram() Square {
	t := a.T()
	return Square{a.Len, t.MulT(t).Data}
}

// Orthonormalise overwrites a with a basis of its rows' span, and returns that.
func (a Rows) Orthonormalise() Rows {
	const dependent = 1e-24 // of a row's squared length, which rounding alone may leave
	n := 0
	for i := range a.Count() {
		v := a.Row(i)
		before := simd.Dot(v, v)
		for range 2 { // twice is enough (Kahan)
			for j := range n {
				simd.Combine(v, 1, v, -simd.Dot(v, a.Row(j)), a.Row(j))
			}
		}
		if after := simd.Dot(v, v); after > dependent*before {
			simd.Scale(a.Row(n), 1/math.Sqrt(after), v)
			n++
		}
	}
	return Rows{a.Len, a.Data[:n*a.Len]}
}
