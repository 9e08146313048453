package dense

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func (a Square) gonum() *mat.Dense { return mat.NewDense(a.N, a.N, a.Data) }

// cases returns positive definite matrices: random ones, and those with repeated eigenvalues.
func cases() (all []Square) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, n := range []int{1, 2, 3, 17, 64} {
		for _, rank := range []int{0, 1, n} {
			b := Zero(n)
			for i := range n * rank {
				b.Data[i] = rng.NormFloat64()
			}
			a := MulT(b.T(), b.T())
			for i := range n {
				a.Row(i)[i]++
			}
			all = append(all, a)
		}
	}
	return all
}

func TestFactorsAndProducts(t *testing.T) {
	for _, a := range cases() {
		l, ok := Cholesky(a)
		var product mat.Dense
		product.Mul(l.gonum(), l.gonum().T())
		if !ok || !mat.EqualApprox(&product, a.gonum(), 1e-11) {
			t.Errorf("n = %d: LLᵀ is not the matrix", a.N)
		}
		if white := Sandwich(InvertLower(l), a); !mat.EqualApprox(white.gonum(), mat.NewDiagDense(a.N, slices.Repeat([]float64{1}, a.N)), 1e-11) {
			t.Errorf("n = %d: L⁻¹ does not whiten the matrix", a.N)
		}
	}
	if _, ok := Cholesky(Square{2, []float64{1, 2, 2, 1}}); ok {
		t.Error("an indefinite matrix was factorised")
	}
}

func TestEigen(t *testing.T) {
	for _, a := range cases() {
		values, vectors, ok := Eigen(a.Clone())
		if !ok || !mat.EqualApprox(Sandwich(vectors, a).gonum(), mat.NewDiagDense(a.N, values), 1e-10) {
			t.Fatalf("n = %d: the vectors do not diagonalise the matrix", a.N)
		}
		var want mat.EigenSym
		want.Factorize(mat.NewSymDense(a.N, a.Data), false)
		if slices.Sort(values); !floats.EqualApprox(values, want.Values(nil), 1e-10) {
			t.Errorf("n = %d: the eigenvalues are %v, want %v", a.N, values, want.Values(nil))
		}
	}
}
