package line

import (
	"fmt"
	"math"
	"sync"

	"github.com/spheremc/spheremc/internal/simd"
)

// Probability returns that of [a, b] as a function of the state, and whether the
// interval is the whole domain.
//
// It is the paper's xᵀWx, but costs O(d log d) and needs no matrix: g² is a
// cosine series of degree 2d−2, so a rule with 2d−1 nodes integrates it exactly.
func (m *Model) Probability(a, b float64) (f func(x []float64) float64, whole bool) {
	lo, hi, _ := interval(m.Axis, m.Domain, m.Periodic, a, b) // one that misses the domain is empty
	weights := m.indicator(lo, hi)
	n := len(weights)
	pool := sync.Pool{New: func() any { return m.Transform(n) }}
	return func(x []float64) float64 {
		t := pool.Get().(*Transform)
		g := t.Values(x)
		_, sum := simd.Dots(g, g, weights)
		pool.Put(t)
		return sum / float64(n)
	}, hi-lo > 1-1e-14
}

// CheckInterval reports one that has no probability on the domain.
func CheckInterval(domain [2]float64, periodic bool, a, b float64) error {
	_, _, err := interval(even(domain), domain, periodic, a, b)
	return err
}

// interval returns the ends of [a, b] on the axis.
func interval(axis Axis, domain [2]float64, periodic bool, a, b float64) (lo, hi float64, err error) {
	if periodic && !math.IsInf(a-b, 0) && a != b {
		if lo, hi = axis.Unit(a), axis.Unit(b); a > b {
			hi += math.Ceil((a - b) / (domain[1] - domain[0]))
		}
		if hi-lo > 1e-12 {
			return lo, min(hi, lo+1), nil
		}
	}
	if !(a < b) {
		return 0, 0, fmt.Errorf("[%v, %v] is not an interval", a, b)
	}
	if lo, hi = max(0, axis.Unit(a)), min(1, axis.Unit(b)); lo >= hi {
		return 0, 0, fmt.Errorf("the interval [%v, %v] lies outside the domain [%v, %v]", a, b, domain[0], domain[1])
	}
	return lo, hi, nil
}

// indicator returns, at the nodes of a rule, the series of the indicator of
// [lo, hi] up to the degree of g².
func (b Basis) indicator(lo, hi float64) []float64 {
	series := make([]float64, 2*b.frequency(b.Dim-1)+1)
	series[0] = hi - lo
	if b.Periodic {
		for k := 1; k < len(series); k += 2 {
			w := math.Pi * float64(k+1)
			series[k], series[k+1] = math.Sqrt2*(math.Cos(w*lo)-math.Cos(w*hi))/w, math.Sqrt2*(math.Sin(w*hi)-math.Sin(w*lo))/w
		}
		return Basis{len(series), true}.Transform(PowerOfTwo(2 * len(series))).Values(series)
	}
	for k := 1; k < len(series); k++ {
		w := math.Pi * float64(k)
		series[k] = 2 * (math.Sin(w*hi) - math.Sin(w*lo)) / w
	}
	weights := make([]float64, PowerOfTwo(len(series)))
	simd.NewCosine(len(weights)).Eval(weights, series)
	return weights
}
