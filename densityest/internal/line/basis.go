package line

import (
	"math"
	"math/bits"

	"github.com/spheremc/spheremc/internal/simd"
)

// A Basis is orthonormal on [0, 1]. It is 1 and then √2·cos(πkt) for k = 1, 2, …;
// or if it is periodic, 1 and then √2·sin(2πkt) and √2·cos(2πkt) in turn.
type Basis struct {
	Dim      int
	Periodic bool
}

// frequency returns the number of half waves of the function at index k.
func (b Basis) frequency(k int) int {
	if b.Periodic {
		return k + k%2
	}
	return k
}

// At returns the values of the functions at t.
func (b Basis) At(t float64) []float64 {
	row := make([]float64, b.Dim)
	cosines(row, t)
	for k := 1; b.Periodic && k < b.Dim; k += 2 {
		row[k] = math.Sqrt2 * math.Sin(math.Pi*float64(k+1)*t)
	}
	return row
}

// A Transform goes between coefficients in a basis and values at the nodes, which
// are the midpoints of n equal cells. Each goroutine needs its own.
//
// Sines ride on the cosine transform: at node j, sin(πmt) = (−1)ʲ·cos(π(n−m)t).
type Transform struct {
	Basis
	synthesiser *synthesiser
	analyser    *analyser
	even, odd   []float64
}

// Transform returns that on n nodes, which is a power of two.
func (b Basis) Transform(n int) *Transform {
	t := &Transform{Basis: b, synthesiser: newSynthesiser(b.Dim, n), analyser: newAnalyser(n)}
	if b.Periodic {
		t.even, t.odd = make([]float64, b.Dim), make([]float64, n)
	}
	return t
}

// Values returns g at the nodes, in a slice that the next call overwrites.
func (t *Transform) Values(x []float64) []float64 {
	if !t.Periodic {
		return t.synthesiser.values(x)
	}
	copy(t.even, x)
	clear(t.odd)
	for k := 1; k < t.Dim; k += 2 {
		t.even[k], t.odd[len(t.odd)-k-1] = 0, math.Sqrt2*x[k]
	}
	g := t.synthesiser.values(t.even)
	t.synthesiser.cosine.Eval(t.odd, t.odd)
	for j := 0; j < len(g); j += 2 {
		g[j], g[j+1] = g[j]+t.odd[j], g[j+1]-t.odd[j+1]
	}
	return g
}

// Project sets dst[k] = Σⱼ f[j]·φₖ(tⱼ), which is the transpose of values.
func (t *Transform) Project(dst, f []float64) {
	if t.analyser.project(dst, f); !t.Periodic {
		return
	}
	for j := 0; j < len(f); j += 2 {
		t.odd[j], t.odd[j+1] = f[j], -f[j+1]
	}
	t.analyser.project(t.odd, t.odd)
	for k := 1; k < t.Dim; k += 2 {
		dst[k] = t.odd[len(f)-k-1]
	}
}

// coefficients returns those of the function with the values f at the nodes.
func (t *Transform) coefficients(f []float64) []float64 {
	x := make([]float64, t.Dim)
	t.Project(x, f)
	simd.Scale(x, 1/float64(len(f)), x)
	return x
}

// PowerOfTwo returns the least size of transform that is at least n.
func PowerOfTwo(n int) int { return max(16, 1<<bits.Len(uint(n-1))) }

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

// cosines sets row to φ₁(t) = 1 and φᵢ(t) = √2·cos(π(i−1)t).
func cosines(row []float64, t float64) {
	for k := range row {
		row[k] = math.Sqrt2 * math.Cos(math.Pi*float64(k)*t)
	}
	row[0] = 1
}
