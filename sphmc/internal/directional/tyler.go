package directional

import (
	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/sphmc/internal/numeric"
)

// Tyler is his iteration (1987). It whitens and renormalises the rows
// until their scatter matrix is I/d, and returns the product of the factors.
func Tyler(rows *mat.Dense) (root *mat.Dense, ok bool) {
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
			rows.SetRow(i, numeric.Direction(next.RawRowView(i)))
		}
	}
	return nil, false
}
