package dense

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func TestLowRankIsItsFormula(t *testing.T) {
	const n, rank = 11, 3
	rng, rows := rand.New(rand.NewPCG(1, 2)), Rows{Len: n}
	for range rank * n {
		rows.Data = append(rows.Data, rng.NormFloat64())
	}
	rows.Data = append(rows.Data, rows.Row(0)...) // which adds nothing to the span
	if rows = rows.Orthonormalise(); !mat.EqualApprox(mat.NewDense(rank, rank, rows.MulT(rows).Data), mat.NewDiagDense(rank, []float64{1, 1, 1}), 1e-12) {
		t.Fatalf("the basis is %v", rows)
	}
	a := LowRank{Scale: floats.Span(make([]float64, n), 0.1, 3), Basis: slices.Collect(slices.Chunk(rows.Data, n)), Stretch: []float64{0.01, 0.5, 4}}
	want := mat.DenseCopyOf(mat.NewDiagDense(n, slices.Repeat([]float64{1}, n)))
	for j, u := range a.Basis {
		want.RankOne(want, a.Stretch[j]-1, mat.NewVecDense(n, u), mat.NewVecDense(n, u))
	}
	want.Mul(mat.NewDiagDense(n, a.Scale), want)
	var inverse mat.Dense
	if err := inverse.Inverse(want); err != nil {
		t.Fatal(err)
	}
	got := make([]float64, n)
	a.MulVec(got, []float64{0, 1})
	if logDet, _ := mat.LogDet(want); math.Abs(a.LogDet()-logDet) > 1e-10 || !floats.EqualApprox(got, mat.Col(nil, 1, want), 1e-12) {
		t.Errorf("the log-determinant is %v, want %v; the second column is %v", a.LogDet(), logDet, got)
	}
	if !mat.EqualApprox(a.Square().gonum(), want, 1e-12) || !mat.EqualApprox(a.Inverse().Square().gonum(), &inverse, 1e-9) {
		t.Error("the matrix or its inverse differs from the formula")
	}
}
