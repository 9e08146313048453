package pde

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// A Basis is the Karhunen–Loève basis of a covariance on a grid: the
// eigenpairs of its integral operator, in order of decreasing eigenvalue. The
// eigenfunctions have unit L² norm and are positive at the left end.
type Basis struct {
	grid  Grid
	modes []mode

	variance float64   // the sum of all the eigenvalues
	sketch   []float64 // tells the covariance from others, and unlike the modes is hardly moved by rounding
}

type mode struct {
	value    float64
	function []float64
}

// NewBasis solves the Nyström eigenproblem with trapezoidal weights. It keeps
// the eigenpairs that stand clear of rounding error.
func NewBasis(cov Covariance, grid Grid) (*Basis, error) {
	grid, err := grid.resolve(maxBasisPoints)
	if err != nil {
		return nil, err
	}
	k, err := tabulate(cov, grid.Nodes())
	if err != nil {
		return nil, err
	}
	n := grid.Points
	b := &Basis{grid: grid, sketch: sketch(k)}
	rootWeight := slices.Repeat([]float64{math.Sqrt(grid.spacing())}, n)
	rootWeight[0] /= math.Sqrt2
	rootWeight[n-1] /= math.Sqrt2
	for i := range n {
		for j := i; j < n; j++ {
			k.SetSym(i, j, rootWeight[i]*rootWeight[j]*k.At(i, j))
		}
	}
	modes, err := eigenpairs(k)
	if err != nil {
		return nil, err
	}
	slices.SortStableFunc(modes, func(a, b mode) int { return cmp.Compare(b.value, a.value) })
	largest, smallest := modes[0].value, modes[n-1].value
	if !(largest > 0) || smallest < -1e-8*largest {
		return nil, fmt.Errorf("pde: the covariance is not positive definite: its eigenvalues run from %.3g to %.3g", smallest, largest)
	}
	modes = slices.DeleteFunc(modes, func(m mode) bool { return m.value < 1e-14*largest })
	for _, m := range modes {
		// Where the process is pinned to 0 at the left end, the first clear value decides.
		first := slices.IndexFunc(m.function, func(v float64) bool { return math.Abs(v) > 1e-9 })
		floats.Scale(math.Copysign(1, m.function[first]), m.function)
		floats.Div(m.function, rootWeight)
		b.modes, b.variance = append(b.modes, m), b.variance+m.value
	}
	return b, nil
}

// sketch multiplies k by a chirp, which has every frequency.
func sketch(k *mat.SymDense) []float64 {
	n := k.SymmetricDim()
	chirp, product := mat.NewVecDense(n, nil), make([]float64, n)
	for i := range n {
		chirp.SetVec(i, math.Cos(math.Pi*float64(i*i)/float64(2*n)))
	}
	mat.NewVecDense(n, product).MulVec(k, chirp)
	return product
}

func tabulate(cov Covariance, nodes []float64) (*mat.SymDense, error) {
	if cov == nil {
		return nil, errors.New("pde: the covariance is nil")
	}
	k := mat.NewSymDense(len(nodes), nil)
	for i, s := range nodes {
		for j, t := range nodes[:i+1] {
			v, transposed := cov(s, t), cov(t, s)
			if !finite(v) {
				return nil, fmt.Errorf("pde: the covariance is %v at (%v, %v)", v, s, t)
			}
			if !(math.Abs(v-transposed) <= 1e-10*(math.Abs(v)+math.Abs(k.At(j, j)))) {
				return nil, fmt.Errorf("pde: the covariance is not symmetric: it is %v at (%v, %v) and %v the other way round", v, s, t, transposed)
			}
			k.SetSym(i, j, v)
		}
	}
	return k, nil
}

// Grid returns the grid on which the eigenfunctions are known.
func (b *Basis) Grid() Grid { return b.grid }

// Eigenvalues returns λ₁ ≥ λ₂ ≥ ….
func (b *Basis) Eigenvalues() []float64 {
	values := make([]float64, len(b.modes))
	for i, m := range b.modes {
		values[i] = m.value
	}
	return values
}

// Expand returns g = Σ xᵢφᵢ at the grid's nodes. It panics if x has more
// entries than there are eigenvalues.
func (b *Basis) Expand(x []float64) []float64 {
	if len(x) > len(b.modes) {
		panic(fmt.Sprintf("pde: %d coefficients were given for a basis of %d functions", len(x), len(b.modes)))
	}
	g := make([]float64, b.grid.Points)
	for i, v := range x {
		floats.AddScaled(g, v, b.modes[i].function)
	}
	return g
}

// matrix returns the first d eigenfunctions as columns.
func (b *Basis) matrix(d int) *mat.Dense {
	a := mat.NewDense(b.grid.Points, d, nil)
	for j, m := range b.modes[:d] {
		a.SetCol(j, m.function)
	}
	return a
}
