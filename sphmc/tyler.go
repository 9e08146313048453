package sphmc

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"
)

// FitACG returns the maximum-likelihood ACG for the directions of the given
// points (Tyler 1987), scaled so that C has trace d. It needs more points than
// dimensions, and fails if too many of them lie in one subspace.
func FitACG(points [][]float64) (*ACG, error) {
	if len(points) == 0 {
		return nil, errors.New("sphmc: there are no points to fit")
	}
	n, d := len(points), len(points[0])
	if err := checkDim(d, maxDenseDim); err != nil {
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
		if white.SetRow(i, direction(x)); math.IsNaN(white.At(i, 0)) {
			return nil, fmt.Errorf("sphmc: the point at index %d is zero or not finite", i)
		}
	}
	root, ok := whitenDirections(white)
	if !ok {
		return nil, errors.New("sphmc: the fit has no solution: too many of the points lie in or near one subspace")
	}
	var c mat.SymDense
	c.SymOuterK(1, root)
	c.ScaleSym(float64(d)/c.Trace(), &c)
	return NewACG(&c)
}

// whitenDirections is Tyler's iteration. It whitens and renormalises the rows
// until their scatter matrix is I/d, and returns the product of the factors.
func whitenDirections(rows *mat.Dense) (root *mat.Dense, ok bool) {
	n, d := rows.Dims()
	identity := mat.NewDense(d, d, nil)
	for i := range d {
		identity.Set(i, i, 1)
	}
	root = mat.DenseCopyOf(identity)
	var scatter mat.SymDense
	var chol mat.Cholesky
	var l, inverse mat.TriDense
	next := mat.NewDense(n, d, nil)
	for range 5000 {
		scatter.SymOuterK(float64(d)/float64(n), rows.T())
		if mat.EqualApprox(&scatter, identity, 1e-10) {
			return root, mat.Cond(root, 2) < 1e7
		}
		if !chol.Factorize(&scatter) {
			return nil, false
		}
		chol.LTo(&l)
		if inverse.InverseTri(&l) != nil {
			return nil, false
		}
		root.Mul(root, &l)
		next.Mul(rows, inverse.T())
		for i := range n {
			rows.SetRow(i, direction(next.RawRowView(i)))
		}
	}
	return nil, false
}
