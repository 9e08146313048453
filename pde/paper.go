package pde

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
)

// Paper is the paper's level-set experiment: a Matérn-3/2 basis of correlation
// length 0.1, levels ∓2, boundary pressures 0 and 2, and observations at 0.2,
// 0.4, 0.6 and 0.8 whose noise variance is a tenth of the true pressure.
//
// The paper gives neither its data nor the signs of its eigenfunctions, on
// which the truth depends, so its posterior means cannot be matched digit for digit.
type Paper struct {
	Dim int

	// Truth holds the true coefficients; nil means [PaperTruth]. Negating one
	// is the same as choosing the other sign for its eigenfunction.
	Truth []float64

	// NoiseSeed, if not zero, adds noise from this seed to the data.
	NoiseSeed uint64
}

// PaperTruth returns the coefficients x† of the paper's true level-set function.
func PaperTruth() []float64 { return []float64{1, 2, 3, 4, 5, 1, 1, 1} }

var paperBasis = sync.OnceValues(func() (*Basis, error) {
	cov, err := Matern(1.5, 0.1)
	if err != nil {
		return nil, err
	}
	return NewBasis(cov, Grid{})
})

// Problem returns the experiment's problem.
func (e Paper) Problem() (Problem, error) {
	basis, err := paperBasis()
	if err != nil {
		return Problem{}, err
	}
	if e.Truth == nil {
		e.Truth = PaperTruth()
	}
	if len(e.Truth) > len(basis.modes) || slices.ContainsFunc(e.Truth, func(v float64) bool { return !finite(v) }) {
		return Problem{}, fmt.Errorf("pde: the truth must have at most %d coefficients, all finite", len(basis.modes))
	}
	p := Problem{Basis: basis, Dim: e.Dim, Levels: [2]float64{-2, 2}, Boundary: [2]float64{0, 2}}
	truth, nodes := p.profile(e.Truth).Pressure, basis.grid.Nodes()
	rng := rand.New(rand.NewPCG(e.NoiseSeed, 0))
	for node := 200; node <= 800; node += 200 {
		o := Observation{Position: nodes[node], Value: truth[node], Noise: math.Sqrt(truth[node] / 10)}
		if e.NoiseSeed != 0 {
			o.Value += o.Noise * rng.NormFloat64()
		}
		p.Observations = append(p.Observations, o)
	}
	return p, p.check()
}
