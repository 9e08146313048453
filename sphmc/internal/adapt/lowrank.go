package adapt

import (
	"math"
	"slices"

	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/sphmc/internal/dense"
	"github.com/spheremc/spheremc/sphmc/internal/numeric"
)

const (
	maxRank       = 256
	perDirection  = 3   // increments, so that a fit within the span is well determined
	alternations  = 3   // between the diagonal and the span
	slightStretch = 0.1 // in the logarithm of a deviation, which costs a kernel next to nothing
)

// lowRank minimises the Fisher divergence over factors that are a diagonal times
// a few stretches (after Seyboldt, Carlson and Carpenter's nutpie), given increments
// of the states x and of the scores g. It overwrites both.
func lowRank(x, g dense.Rows) (t dense.LowRank, ok bool) {
	t.Scale = slices.Repeat([]float64{1}, x.Len)
	var span, a, b dense.Rows
	for i, restX, restG := 0, x, g; i < alternations; i++ {
		// A few stiff directions would set every coordinate's scale, so later turns look past them.
		if i > 0 {
			restX, restG = outside(x, a, span), outside(g, b, span)
		}
		change := squares(restX)
		for j, v := range squares(restG) {
			if change[j] = math.Pow(change[j]/v, 0.25); !(change[j] > 0 && numeric.Finite(change[j])) {
				return t, false
			}
		}
		simd.Mul(t.Scale, 1, t.Scale, change)
		for r := range x.Count() {
			simd.Div(x.Row(r), 1, x.Row(r), change)
			simd.Mul(g.Row(r), 1, g.Row(r), change)
		}
		if span = misfitSpan(x, g); span.Count() == 0 {
			return t, true
		}
		a, b = x.MulT(span), g.MulT(span)
	}
	cov, ok := fisher(a.Gram(), b.Gram())
	if !ok {
		return t, false
	}
	variances, axes, ok := dense.Eigen(cov)
	directions := dense.Rows{Len: axes.N, Data: axes.Data}.MulT(span.T())
	for j, v := range variances {
		if math.Abs(math.Log(v))/2 > slightStretch {
			t.Basis, t.Stretch = append(t.Basis, directions.Row(j)), append(t.Stretch, math.Sqrt(v))
		}
	}
	return t, ok
}

// misfitSpan returns the directions in which the increments of score most differ
// from those of state, which they equal if the posterior is white. It takes one
// step of subspace iteration (Halko, Martinsson and Tropp 2011).
func misfitSpan(x, g dense.Rows) dense.Rows {
	misfit, span := dense.Rows{Len: x.Len, Data: make([]float64, len(x.Data))}, dense.Rows{Len: x.Len}
	simd.Combine(misfit.Data, 1, x.Data, -1, g.Data)
	rank := min(maxRank, x.Count()/perDirection, x.Len/2)
	for j := range rank {
		span.Data = append(span.Data, misfit.Row(j*x.Count()/rank)...)
	}
	if span = span.Orthonormalise(); span.Count() == 0 {
		return span
	}
	return span.MulT(misfit).MulT(misfit.T()).Orthonormalise()
}

// outside returns the rows less their parts in a span, whose coefficients are given.
func outside(rows, coefficients, span dense.Rows) dense.Rows {
	rest := coefficients.MulT(span.T())
	simd.Combine(rest.Data, 1, rows.Data, -1, rest.Data)
	return rest
}

// squares returns the sum of squares of each column.
func squares(rows dense.Rows) []float64 {
	sum, work := make([]float64, rows.Len), make([]float64, rows.Len)
	for i := range rows.Count() {
		simd.Mul(work, 1, rows.Row(i), rows.Row(i))
		simd.Combine(sum, 1, sum, 1, work)
	}
	return sum
}
