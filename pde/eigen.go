package pde

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/mat"
)

// eigenpairs returns the eigenvalues and unit eigenvectors of k, in any order.
//
// A stationary covariance is unchanged by reversing the grid, so each of its
// eigenvectors is even or odd. Solving for the two kinds apart is four times
// cheaper and makes the parity exact, which halves the samplers' products.
func eigenpairs(k *mat.SymDense) ([]mode, error) {
	if !reversible(k) {
		return decompose(k)
	}
	even, err := withParity(k, 1)
	if err != nil {
		return nil, err
	}
	odd, err := withParity(k, -1)
	return append(even, odd...), err
}

func reversible(k *mat.SymDense) bool {
	n, tolerance := k.SymmetricDim(), 1e-13*mat.Max(k)
	for i := range n {
		for j := i; j < n; j++ {
			if math.Abs(k.At(i, j)-k.At(n-1-i, n-1-j)) > tolerance {
				return false
			}
		}
	}
	return true
}

// withParity solves within the span of the vectors (eᵢ ± eₙ₋₁₋ᵢ), normalised.
func withParity(k *mat.SymDense, parity float64) ([]mode, error) {
	n := k.SymmetricDim()
	half := n / 2
	if parity > 0 {
		half = n - n/2 // an even function may be non-zero at the midpoint
	}
	norm := func(i int) float64 {
		if 2*i == n-1 {
			return 2
		}
		return math.Sqrt2
	}
	folded := mat.NewSymDense(half, nil)
	for i := range half {
		for j := i; j < half; j++ {
			folded.SetSym(i, j, 2*(k.At(i, j)+parity*k.At(i, n-1-j))/(norm(i)*norm(j)))
		}
	}
	modes, err := decompose(folded)
	for m, short := range modes {
		full := make([]float64, n)
		for i, v := range short.function {
			full[i] += v / norm(i)
			full[n-1-i] += parity * v / norm(i)
		}
		modes[m].function = full
	}
	return modes, err
}

func decompose(k *mat.SymDense) ([]mode, error) {
	var eigen mat.EigenSym
	if !eigen.Factorize(k, true) {
		return nil, errors.New("pde: the covariance's eigenvalues did not converge")
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	modes := make([]mode, k.SymmetricDim())
	for j, value := range eigen.Values(nil) {
		modes[j] = mode{value, mat.Col(nil, j, &vectors)}
	}
	return modes, nil
}
