package densityest

import (
	"math"
	"math/bits"

	"github.com/spheremc/spheremc/internal/simd"
)

// powerOfTwo returns the least size of transform that is at least n.
func powerOfTwo(n int) int { return max(16, 1<<bits.Len(uint(n-1))) }

// A synthesiser evaluates g at the midpoints of n equal cells of [0, 1].
type synthesiser struct {
	cosine          *simd.Cosine
	coefficients, g []float64
}

func newSynthesiser(d, n int) *synthesiser {
	return &synthesiser{simd.NewCosine(n), make([]float64, d), make([]float64, n)}
}

func (s *synthesiser) values(x []float64) []float64 {
	simd.Scale(s.coefficients, math.Sqrt2, x)
	s.coefficients[0] = x[0]
	s.cosine.Eval(s.g, s.coefficients)
	return s.g
}

// An analyser is the transpose of a synthesiser. It runs on the same transform:
// 2·cos a·cos b = cos(a+b) + cos(a−b), used once for the nodes and once for the
// frequencies, turns a DCT-II into a DCT-III.
type analyser struct {
	cosine             *simd.Cosine
	secant, u, doubled []float64
}

func newAnalyser(n int) *analyser {
	a := &analyser{simd.NewCosine(n), make([]float64, n), make([]float64, n+1), make([]float64, n)}
	for j := range a.secant {
		a.secant[j] = 0.5 / math.Cos(math.Pi*(float64(j)+0.5)/float64(2*n))
	}
	return a
}

// project sets dst[k] = Σⱼ f[j]·φₖ₊₁(tⱼ) over the midpoints tⱼ.
func (a *analyser) project(dst, f []float64) {
	v := a.doubled
	simd.Mul(a.u[1:], 1, f, a.secant)
	simd.Combine(v, 1, a.u[1:], 1, a.u[:len(f)])
	a.cosine.Eval(v, v)
	dst[0] = 2 * v[0] * a.secant[0]
	for k := 1; k < len(dst); k++ {
		dst[k] = math.Sqrt2 * (v[k]*a.secant[k] + v[k-1]*a.secant[k-1])
	}
}
