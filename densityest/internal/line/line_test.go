package line

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mat"
)

func normals(n int, seed uint64) []float64 {
	rng, values := rand.New(rand.NewPCG(seed, 0)), make([]float64, n)
	for i := range values {
		values[i] = rng.NormFloat64()
	}
	return values
}

func mapped(a mat.Matrix, x []float64) []float64 {
	var u mat.VecDense
	u.MulVec(a, mat.NewVecDense(len(x), x))
	return u.RawVector().Data
}

func TestTransformsAgainstTheBasis(t *testing.T) {
	for _, b := range []Basis{{16, false}, {7, true}, {8, true}, {129, true}} {
		const n = 512
		rows := mat.NewDense(n, b.Dim, nil)
		for j := range n {
			rows.SetRow(j, b.At((float64(j)+0.5)/n))
		}
		x, f, got := normals(b.Dim, 1), normals(n, 2), make([]float64, b.Dim)
		b.Transform(n).Project(got, f)
		if !floats.EqualApprox(got, mapped(rows.T(), f), 1e-8) || !floats.EqualApprox(b.Transform(n).Values(x), mapped(rows, x), 1e-8) {
			t.Errorf("%+v: the transforms differ from the sums", b)
		}
		weights := b.indicator(0.2, 0.9)
		g := b.Transform(len(weights)).Values(x)
		floats.Mul(g, g)
		want := quad.Fixed(func(t float64) float64 { return math.Pow(floats.Dot(b.At(t), x), 2) }, 0.2, 0.9, 400, nil, 0)
		if got := floats.Dot(g, weights) / float64(len(g)); !(math.Abs(got-want) < 1e-9*want) {
			t.Errorf("%+v: the integral is %v, want %v", b, got, want)
		}
	}
}

func TestSortTailsKeepsTheBand(t *testing.T) {
	for _, n := range []int{1, 2, 40, 5000} {
		got := normals(n, 1)
		want := slices.Sorted(slices.Values(got))
		sortTails(got, 0.025)
		a, b := Credible(got, 0.95)
		if lower, upper := Credible(want, 0.95); a != lower || b != upper {
			t.Errorf("n = %d: %v to %v, want %v to %v", n, a, b, lower, upper)
		}
	}
}
