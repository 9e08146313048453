package pde

import (
	"errors"
	"fmt"
)

// Darcy is the boundary value problem −(k·p′)′ = f for the pressure p.
type Darcy struct {
	Permeability func(t float64) float64 // k, positive
	Source       func(t float64) float64 // f; nil means 0
	Boundary     [2]float64              // p at the two ends of the domain
}

// Solve returns the pressure at the grid's nodes. The error is of second order
// in the spacing if k and f are smooth.
func (d Darcy) Solve(grid Grid) ([]float64, error) {
	grid, err := grid.resolve(maxSolverPoints)
	if err != nil {
		return nil, err
	}
	if d.Permeability == nil {
		return nil, errors.New("pde: the Darcy problem has no Permeability")
	}
	if err := checkBoundary(d.Boundary); err != nil {
		return nil, err
	}
	resistance, source := make([]float64, grid.Points), make([]float64, grid.Points)
	for i, t := range grid.Nodes() {
		k := d.Permeability(t)
		if !(k > 0) || !finite(k) || !finite(1/k) {
			return nil, fmt.Errorf("pde: the permeability is %v at %v, and must be positive and finite", k, t)
		}
		resistance[i] = 1 / k
		if d.Source == nil {
			continue
		}
		if source[i] = d.Source(t); !finite(source[i]) {
			return nil, fmt.Errorf("pde: the source is %v at %v", source[i], t)
		}
	}
	p := pressure(resistance, source, d.Boundary, grid.spacing())
	if !finite(p[len(p)-1]) {
		return nil, errors.New("pde: the pressure overflows; rescale the permeability or the source")
	}
	return p, nil
}

func checkBoundary(b [2]float64) error {
	if !finite(b[1] - b[0]) {
		return fmt.Errorf("pde: the boundary pressures %v and %v are not both finite", b[0], b[1])
	}
	return nil
}

// pressure integrates twice: k·p′ = c − ∫f, with c fixed by the right boundary.
func pressure(resistance, source []float64, boundary [2]float64, h float64) []float64 {
	drop := cumulative(source, h)
	for i, r := range resistance {
		drop[i] *= r
	}
	drop = cumulative(drop, h)
	p := cumulative(resistance, h)
	last := len(p) - 1
	flux := (boundary[1] - boundary[0] + drop[last]) / p[last]
	for i := range p {
		p[i] = boundary[0] + flux*p[i] - drop[i]
	}
	return p
}

// cumulative returns the trapezoidal integrals of f up to each node.
func cumulative(f []float64, h float64) []float64 {
	s := make([]float64, len(f))
	for i := 1; i < len(f); i++ {
		s[i] = s[i-1] + h*(f[i-1]+f[i])/2
	}
	return s
}
