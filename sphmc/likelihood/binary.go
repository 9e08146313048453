package likelihood

import (
	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/sphmc"
)

// Logistic returns the regression P(yᵢ = 1) = 1/(1 + exp(−ηᵢ)). The labels y are
// 0 and 1, or −1 and 1.
func Logistic(prior sphmc.Prior, a mat.Matrix, y []float64, options Options) (sphmc.Target, error) {
	return newBinary(prior, a, y, options, link{simd.SumLogLogistic, simd.LogisticTail})
}

// Probit returns the regression P(yᵢ = 1) = P(ηᵢ + ε > 0) for a standard normal
// ε. The labels y are 0 and 1, or −1 and 1.
func Probit(prior sphmc.Prior, a mat.Matrix, y []float64, options Options) (sphmc.Target, error) {
	return newBinary(prior, a, y, options, link{simd.SumLogNormalCDF, simd.NormalHazard})
}

// A link is a distribution function F with F(−t) = 1 − F(t), so that a label
// sᵢ = ±1 has probability F(tᵢ) at the margin tᵢ = sᵢηᵢ.
type link struct {
	sumLog func(t []float64) float64 // Σ log F(tᵢ)
	slope  func(dst, t []float64)    // F′/F
}

type binary struct {
	*regression
	link
	signs []float64
}

func newBinary(prior sphmc.Prior, a mat.Matrix, y []float64, options Options, f link) (sphmc.Target, error) {
	r, err := newRegression(prior, a, y, options, nonNegative)
	if err != nil {
		return sphmc.Target{}, err
	}
	signs, err := signsOf(y)
	if err != nil {
		return sphmc.Target{}, err
	}
	r.y = signs
	return r.target(&binary{r, f, signs}, r.n)
}

func (m *binary) margins(t, u []float64) {
	simd.Mul(t, m.scale.at(u), m.signs, u[:m.n])
	if b := m.intercept.at(u); b != 0 {
		simd.Combine(t, 1, t, b, m.signs)
	}
}

func (m *binary) potential(work, u []float64) float64 {
	m.margins(work, u)
	return -m.sumLog(work)
}

func (m *binary) gradient(grad, u []float64) {
	g := grad[:m.n]
	m.margins(g, u)
	m.slope(g, g)
	if len(m.parameters) == 0 { // the scale can share the pass of the signs
		simd.Mul(g, -m.scale.value, m.signs, g)
		return
	}
	simd.Mul(g, -1, m.signs, g)
	m.chainRule(grad, u)
}

func (m *binary) pointwise(u []float64) []float64 {
	t := make([]float64, m.n)
	m.margins(t, u)
	for i := range t {
		t[i] = m.sumLog(t[i : i+1])
	}
	return t
}
