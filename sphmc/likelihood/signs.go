package likelihood

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/sphmc"
)

// Signs returns the model of one-bit measurements without noise: yᵢ is 1 if aᵢᵀx
// is positive, and otherwise 0 or −1. The posterior is the prior, cut to the cone
// that agrees with every sign. A Gaussian prior must have no mean.
//
// The target is NonNegative, needs no Start and has no potential. Row i of its
// Map is aᵢ if yᵢ is 1, and −aᵢ if not. Its pointwise log-likelihood is 0 at every
// draw, so leave-one-out by importance sampling does not apply.
func Signs(prior sphmc.Prior, a mat.Matrix, y []float64) (sphmc.Target, error) {
	walls, err := copyFeatures(prior, a, y)
	if err != nil {
		return sphmc.Target{}, err
	}
	signs, err := signsOf(y)
	if err != nil {
		return sphmc.Target{}, err
	}
	for i, sign := range signs {
		row := walls.RawRowView(i)
		if !slices.ContainsFunc(row, func(v float64) bool { return v != 0 }) {
			return sphmc.Target{}, fmt.Errorf("likelihood: the features in row %d are all 0, and so give no sign", i+1)
		}
		simd.Scale(row, sign, row)
	}
	pointwise := func(u []float64) []float64 {
		terms := make([]float64, len(signs))
		for i := range terms {
			if u[i] < 0 {
				terms[i] = math.Inf(-1)
			}
		}
		return terms
	}
	return observed(signs, sphmc.Target{Prior: prior, Map: walls, NonNegative: true, Pointwise: pointwise}), nil
}
