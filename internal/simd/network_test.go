package simd

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func TestNetworkAgainstDenseSolve(t *testing.T) {
	eachBackend(t, func(t *testing.T, rng *rand.Rand) {
		// Nodes 0, 3–9, 12–13 and 15–19; the others are idle.
		fronts, firsts := []Front{{1, []int{4, 9, 16}}, {7, []int{15, 16, 17, 18, 19}}, {2, []int{19}}, {5, nil}}, []int{0, 3, 12, 15}
		n := NewNetwork(fronts)
		size := n.Ground()
		c, x := asFours(guarded(t, rng, make([]float64, 4*n.Size()))), asFours(guarded(t, rng, random(rng, 4*size)))
		var want [4]mat.VecDense
		for lane := range want {
			a, b := mat.NewDense(size+1, size+1, nil), mat.NewVecDense(size, nil)
			join := func(i, j int) {
				v := math.Exp(rng.NormFloat64())
				c[n.Entry(i, j)][lane] = v
				a.Set(i, j, -v)
				a.Set(j, i, -v)
				a.Set(i, i, a.At(i, i)+v)
				a.Set(j, j, a.At(j, j)+v)
			}
			for k, f := range fronts {
				for i := firsts[k]; i < firsts[k]+f.Nodes; i++ {
					for j := firsts[k]; j < i; j++ {
						join(i, j)
					}
					for _, j := range f.Later {
						join(i, j)
					}
				}
			}
			for i := range size {
				join(i, size)
				b.SetVec(i, x[i][lane])
			}
			if err := want[lane].SolveVec(a.Slice(0, size, 0, size), b); err != nil {
				t.Fatal(err)
			}
		}
		n.Factor(c, 0, 1)
		n.Factor(c, 1, 4)
		n.Forward(c, x, 0, 4)
		n.Back(c, x)
		for i, got := range Flat(x) {
			if want := want[i%4].AtVec(i / 4); !(math.Abs(got-want) < 1e-12) {
				t.Errorf("node %d of lane %d is %v, not %v", i/4, i%4, got, want)
			}
		}
	})
}
