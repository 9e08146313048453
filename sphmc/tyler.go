package sphmc

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/sphmc/internal/directional"
	"github.com/spheremc/spheremc/sphmc/internal/numeric"
	"github.com/spheremc/spheremc/sphmc/internal/space"
)

// FitACG returns the maximum-likelihood ACG for the directions of the given
// points (Tyler 1987), scaled so that C has trace d. It needs more points than
// dimensions, and fails if too many of them lie in one subspace.
func FitACG(points [][]float64) (*ACG, error) {
	if len(points) == 0 {
		return nil, errors.New("sphmc: there are no points to fit")
	}
	n, d := len(points), len(points[0])
	if err := space.CheckDim(d, space.MaxDenseDim); err != nil {
		return nil, err
	}
	if n <= d {
		return nil, fmt.Errorf("sphmc: a fit in dimension %d needs more than %d points, and there are %d", d, d, n)
	}
	white := mat.NewDense(n, d, nil)
	for i, x := range points {
		if len(x) != d {
			return nil, fmt.Errorf("sphmc: the point at index %d has length %d, and the first has %d", i, len(x), d)
		}
		if white.SetRow(i, numeric.Direction(x)); math.IsNaN(white.At(i, 0)) {
			return nil, fmt.Errorf("sphmc: the point at index %d is zero or not finite", i)
		}
	}
	root, ok := directional.Tyler(white)
	if !ok {
		return nil, errors.New("sphmc: the fit has no solution: too many of the points lie in or near one subspace")
	}
	var c mat.SymDense
	c.SymOuterK(1, root)
	c.ScaleSym(float64(d)/c.Trace(), &c)
	return NewACG(&c)
}
