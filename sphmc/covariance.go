package sphmc

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/internal/simd"
)

// covariance is C = scale²·V·diag(lambda)·Vᵀ with 1 = lambda[0] ≥ lambda[1] ≥ ….
// Chains work in whitened coordinates z, where every prior is N(0, I) and the
// leading coordinates are those of largest variance.
type covariance struct {
	lambda []float64
	sd     []float64 // √lambda
	scale  float64
	root   operator // V·diag(sd)
}

// minVarianceRatio keeps |z|² finite for every x on the sphere.
const minVarianceRatio = 1e-250

func diagonalCovariance(variances []float64) (*covariance, error) {
	if err := checkDim(len(variances), maxDim); err != nil {
		return nil, err
	}
	order := make([]int, len(variances))
	for i, v := range variances {
		if !(v > 0) || math.IsInf(v, 1) {
			return nil, fmt.Errorf("sphmc: the covariance is not positive definite: the variance at index %d is %v", i, v)
		}
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(variances[j], variances[i]) })
	d, largest := len(order), variances[order[0]]
	c := &covariance{lambda: make([]float64, d), sd: make([]float64, d), scale: math.Sqrt(largest)}
	for i, j := range order {
		c.lambda[i] = variances[j] / largest
		c.sd[i] = math.Sqrt(c.lambda[i])
	}
	if c.lambda[d-1] < minVarianceRatio {
		return nil, fmt.Errorf("sphmc: the smallest variance is under %g times the largest", minVarianceRatio)
	}
	if slices.IsSorted(order) {
		order = nil
	}
	c.root = scaling{c.sd, order}
	return c, nil
}

func denseCovariance(cov mat.Symmetric) (*covariance, error) {
	values, vectors, err := spectrum(cov, "covariance")
	if err != nil {
		return nil, err
	}
	if d := len(values); vectors != nil && values[d-1] <= values[0]*float64(d)*epsilon {
		return nil, fmt.Errorf("sphmc: the covariance is not positive definite to working precision: its eigenvalues run from %.3g to %.3g", values[d-1], values[0])
	}
	return rotatedCovariance(values, vectors)
}

// rotatedCovariance takes variances along the columns of axes, or along the
// coordinates if axes is nil.
func rotatedCovariance(variances []float64, axes *mat.Dense) (*covariance, error) {
	c, err := diagonalCovariance(variances)
	if err != nil || axes == nil {
		return c, err
	}
	d := len(variances)
	root := make([]float64, d*d)
	for i := range d {
		c.root.MulTransVec(root[i*d:][:d], axes.RawRowView(i))
	}
	c.root = simd.NewMatrix(d, d, root)
	return c, nil
}

// spectrum returns the eigenvalues of a, decreasing, and their eigenvectors.
// For a diagonal matrix it returns the diagonal as it stands, and nil.
func spectrum(a mat.Symmetric, name string) (values []float64, vectors *mat.Dense, err error) {
	if a == nil {
		return nil, nil, fmt.Errorf("sphmc: the %s is nil", name)
	}
	d := a.SymmetricDim()
	_, diagonal := a.(mat.Diagonal)
	limit := maxDenseDim
	if diagonal {
		limit = maxDim
	}
	if err := checkDim(d, limit); err != nil {
		return nil, nil, err
	}
	values = make([]float64, d)
	rotated := false
	for i := range d {
		values[i] = a.At(i, i)
		for j := i; j < d && (j == i || !diagonal); j++ {
			v := a.At(i, j)
			if !finite(v) {
				return nil, nil, fmt.Errorf("sphmc: the %s is %v at (%d, %d)", name, v, i, j)
			}
			rotated = rotated || j > i && v != 0
		}
	}
	if !rotated {
		return values, nil, nil
	}
	negated := mat.NewSymDense(d, nil) // gonum's eigenvalues ascend
	negated.ScaleSym(-1, a)
	var eigen mat.EigenSym
	if !eigen.Factorize(negated, true) {
		return nil, nil, fmt.Errorf("sphmc: the eigenvalues of the %s did not converge", name)
	}
	simd.Scale(values, -1, eigen.Values(values))
	vectors = new(mat.Dense)
	eigen.VectorsTo(vectors)
	return values, vectors, nil
}

func checkDim(d, limit int) error {
	if d < 1 {
		return errors.New("sphmc: the dimension is 0")
	}
	if d > limit {
		return fmt.Errorf("sphmc: dimension %d is over the limit of %d", d, limit)
	}
	return nil
}

func (c *covariance) dim() int { return len(c.lambda) }

// whiten solves root·z = x.
func (c *covariance) whiten(z, x []float64) {
	c.root.MulTransVec(z, x)
	simd.Div(z, 1, z, c.lambda)
}

// draw returns a draw from N(0, C/scale²).
func (c *covariance) draw(rng *rand.Rand) []float64 {
	z, x := make([]float64, c.dim()), make([]float64, c.dim())
	for i := range z {
		z[i] = rng.NormFloat64()
	}
	c.root.MulVec(x, z)
	return x
}
