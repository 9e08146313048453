package densityest

import (
	"fmt"
	"math"
	"sync"

	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/sphmc"
)

// Probability returns the probability of the interval [a, b], in the data's
// units, as an observable. The part of it outside the domain has none.
//
// It is the paper's xᵀWx, but costs O(d log d) and needs no matrix: g² is a
// cosine series of degree 2d−2, so a rule with 2d−1 nodes integrates it exactly.
func (m *Model) Probability(a, b float64) (sphmc.Observable, error) {
	if !(a < b) {
		return sphmc.Observable{}, fmt.Errorf("densityest: [%v, %v] is not an interval", a, b)
	}
	lo, hi := max(0, m.axis.unit(a)), min(1, m.axis.unit(b))
	if lo >= hi {
		return sphmc.Observable{}, fmt.Errorf("densityest: the interval [%v, %v] lies outside the domain [%v, %v]", a, b, m.axis.domain[0], m.axis.domain[1])
	}
	n := powerOfTwo(2*m.dim - 1)

	// The weights are the cosine series of the interval's indicator, at the nodes.
	indicator, weights := make([]float64, 2*m.dim-1), make([]float64, n)
	indicator[0] = hi - lo
	for k := 1; k < len(indicator); k++ {
		w := math.Pi * float64(k)
		indicator[k] = 2 * (math.Sin(w*hi) - math.Sin(w*lo)) / w
	}
	simd.NewCosine(n).Eval(weights, indicator)

	pool := sync.Pool{New: func() any { return newSynthesiser(m.dim, n) }}
	return sphmc.Observable{Name: fmt.Sprintf("P(%v to %v)", a, b), Func: func(x []float64) float64 {
		s := pool.Get().(*synthesiser)
		g := s.values(x)
		_, sum := simd.Dots(g, g, weights)
		pool.Put(s)
		return sum / float64(n)
	}}, nil
}
