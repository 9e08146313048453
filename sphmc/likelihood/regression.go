package likelihood

import (
	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/sphmc"
)

// Options shape the predictor ηᵢ = Scale·aᵢᵀx + Intercept. The zero value gives ηᵢ = aᵢᵀx.
type Options struct {
	// Scale supplies the length that a unit vector x lacks. It is the sharpness
	// of [Logistic] and [Probit], which cannot be negative, and the slope of
	// [Normal] and [Poisson].
	Scale Scalar

	Intercept Scalar

	_ [0]func() // not comparable, so that fields of any type can follow
}

// A regression is what the models with a predictor share.
type regression struct {
	layout
	prior            sphmc.Prior
	features         *mat.Dense
	y                []float64 // labels are −1 and 1, however they were given
	n                int
	scale, intercept slot
}

func newRegression(prior sphmc.Prior, a mat.Matrix, y []float64, o Options, scales domain) (*regression, error) {
	features, err := copyFeatures(prior, a, y)
	if err != nil {
		return nil, err
	}
	r := &regression{layout: layout{first: len(y)}, prior: prior, features: features, y: y, n: len(y)}
	r.scale = r.add("scale", o.Scale, 1, scales)
	r.intercept = r.add("intercept", o.Intercept, 0, anyNumber)
	return r, nil
}

// predict sets eta to the predictors.
func (r *regression) predict(eta, u []float64) {
	simd.Affine(eta, r.scale.at(u), u[:r.n], r.intercept.at(u))
}

// chainRule completes a gradient whose leading entries are ∂Φ/∂η.
func (r *regression) chainRule(grad, u []float64) {
	g := grad[:r.n]
	if r.scale.unknown() {
		grad[r.scale.index] = simd.Dot(g, u[:r.n])
	}
	if r.intercept.unknown() {
		grad[r.intercept.index] = simd.Sum(g)
	}
	simd.Scale(g, r.scale.at(u), g)
}

func (r *regression) target(m model, length int) (sphmc.Target, error) {
	return newTarget(r.prior, r.features, &r.layout, m, length, r.y)
}
