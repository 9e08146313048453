package space

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/sphmc/internal/numeric"
)

// Covariance is C = scale²·V·diag(Lambda)·Vᵀ with 1 = Lambda[0] ≥ Lambda[1] ≥ ….
// Chains work in whitened coordinates z, where every prior is N(0, I) and the
// leading coordinates are those of largest variance.
type Covariance struct {
	Lambda []float64
	SD     []float64 // √Lambda
	Scale  float64
	rank   int      // the variances beyond this stand for zero
	root   operator // V·diag(SD)
}

// Sizes beyond these are refused before anything is allocated.
const (
	MaxDim      = 100_000
	MaxDenseDim = 10_000
)

// minVarianceRatio keeps |z|² finite for every x on the sphere.
const minVarianceRatio = 1e-250

// Diagonal returns diag(variances).
func Diagonal(variances []float64) (*Covariance, error) {
	if err := CheckDim(len(variances), MaxDim); err != nil {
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
	c := &Covariance{Lambda: make([]float64, d), SD: make([]float64, d), Scale: math.Sqrt(largest), rank: d}
	for i, j := range order {
		c.Lambda[i] = variances[j] / largest
		c.SD[i] = math.Sqrt(c.Lambda[i])
	}
	if c.Lambda[d-1] < minVarianceRatio {
		return nil, fmt.Errorf("sphmc: the smallest variance is under %g times the largest", minVarianceRatio)
	}
	if slices.IsSorted(order) {
		order = nil
	}
	c.root = scaling{c.SD, order}
	return c, nil
}

// Dense diagonalises a positive definite matrix.
func Dense(cov mat.Symmetric) (*Covariance, error) {
	values, vectors, err := Spectrum(cov, "covariance")
	if err != nil {
		return nil, err
	}
	if d := len(values); vectors != nil && values[d-1] <= values[0]*float64(d)*numeric.Epsilon {
		return nil, fmt.Errorf("sphmc: the covariance is not positive definite to working precision: its eigenvalues run from %.3g to %.3g", values[d-1], values[0])
	}
	return Rotated(values, vectors)
}

// Semidefinite diagonalises a matrix that may be singular. Eigenvalues within
// rounding of zero count as zero.
func Semidefinite(cov mat.Symmetric) (*Covariance, error) {
	values, vectors, err := Spectrum(cov, "covariance")
	if err != nil {
		return nil, err
	}
	largest, rank := slices.Max(values), len(values)
	rounding := 0.0
	if vectors != nil {
		rounding = largest * float64(len(values)) * numeric.Epsilon
	}
	if smallest := slices.Min(values); !(largest > 0) || smallest < -1e-9*largest {
		return nil, fmt.Errorf("sphmc: the covariance is not positive definite, nor singular only by rounding: its eigenvalues run from %.3g to %.3g", smallest, largest)
	}
	for i, v := range values {
		if v <= rounding {
			values[i], rank = 1e-100*largest, rank-1
		}
	}
	c, err := Rotated(values, vectors)
	if err == nil {
		c.rank = rank
	}
	return c, err
}

// Rotated takes variances along the columns of axes, or along the
// coordinates if axes is nil.
func Rotated(variances []float64, axes *mat.Dense) (*Covariance, error) {
	c, err := Diagonal(variances)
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

// Spectrum returns the eigenvalues of a, decreasing, and their eigenvectors.
// For a diagonal matrix it returns the diagonal as it stands, and nil.
func Spectrum(a mat.Symmetric, name string) (values []float64, vectors *mat.Dense, err error) {
	if a == nil {
		return nil, nil, fmt.Errorf("sphmc: the %s is nil", name)
	}
	d := a.SymmetricDim()
	_, diagonal := a.(mat.Diagonal)
	limit := MaxDenseDim
	if diagonal {
		limit = MaxDim
	}
	if err := CheckDim(d, limit); err != nil {
		return nil, nil, err
	}
	values = make([]float64, d)
	rotated := false
	for i := range d {
		values[i] = a.At(i, i)
		for j := i; j < d && (j == i || !diagonal); j++ {
			v := a.At(i, j)
			if !numeric.Finite(v) {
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

// CheckDim refuses a dimension of 0, or over the limit.
func CheckDim(d, limit int) error {
	if d < 1 {
		return errors.New("sphmc: the dimension is 0")
	}
	if d > limit {
		return fmt.Errorf("sphmc: dimension %d is over the limit of %d", d, limit)
	}
	return nil
}

// Dim returns d.
func (c *Covariance) Dim() int { return len(c.Lambda) }

// Axial takes variances of which the first and largest lies along axis, and
// the rest, which must be equal, across it. It stores no d×d matrix.
func Axial(variances, axis []float64) (*Covariance, error) {
	c, err := Diagonal(variances)
	if err == nil {
		c.root = newReflected(c.SD, axis)
	}
	return c, err
}

// Colour sets x = root·z.
func (c *Covariance) Colour(x, z []float64) { c.root.MulVec(x, z) }

// ColourTransposed sets z = rootᵀ·x.
func (c *Covariance) ColourTransposed(z, x []float64) { c.root.MulTransVec(z, x) }

// Whiten solves root·z = x, or projects x if it is beyond the rank.
func (c *Covariance) Whiten(z, x []float64) {
	c.root.MulTransVec(z, x)
	simd.Div(z, 1, z, c.Lambda)
	clear(z[c.rank:])
}

// Draw returns a draw from N(0, C/scale²).
func (c *Covariance) Draw(rng *rand.Rand) []float64 {
	z, x := make([]float64, c.Dim()), make([]float64, c.Dim())
	for i := range z {
		z[i] = rng.NormFloat64()
	}
	c.root.MulVec(x, z)
	return x
}
