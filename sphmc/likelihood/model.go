package likelihood

import (
	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/internal/fitted"
	"github.com/spheremc/spheremc/sphmc"
	"github.com/spheremc/spheremc/sphmc/internal/numeric"
)

// A model is a likelihood of an argument u. Its gradient works in place in grad,
// so only the potential needs scratch space.
type model interface {
	potential(work, u []float64) float64
	gradient(grad, u []float64)
	pointwise(u []float64) []float64
}

// newTarget gives each chain work space of the given length.
func newTarget(prior sphmc.Prior, features mat.Matrix, l *layout, m model, length int, data []float64) (sphmc.Target, error) {
	if err := l.check(prior); err != nil {
		return sphmc.Target{}, err
	}
	t := sphmc.Target{
		Prior: prior, Map: features, Parameters: l.parameters, Pointwise: m.pointwise,
		PerChain: func() (func([]float64) float64, func(_, _ []float64)) {
			work := numeric.Scratch(length)
			return func(u []float64) float64 { return m.potential(work, u) }, m.gradient
		},
	}
	fitted.Attach(&t, fitted.Model{Data: fitted.Digest(data), Convex: true})
	return t, nil
}

// observed lets a run of the target say which data it was of.
func observed(data []float64, t sphmc.Target) sphmc.Target {
	fitted.Attach(&t, fitted.Model{Data: fitted.Digest(data)})
	return t
}
