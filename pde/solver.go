package pde

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/spheremc/spheremc/internal/lattice"
	"github.com/spheremc/spheremc/internal/simd"
)

// A Solver solves one [Flow] on one [Mesh] for many permeabilities, by finite
// volumes with harmonic means on the faces. That is of second order if k and f
// are smooth, and exact for layers of whole cells along or across the flow.
//
// It holds scratch space, so each goroutine needs its own.
type Solver struct {
	*scheme
	lattice          *lattice.Lattice
	resistance, ones []float64 // 1/k
}

// NewSolver checks the flow, and plans the factorisation.
func NewSolver(mesh Mesh, f Flow) (*Solver, error) {
	mesh, err := mesh.resolve()
	if err != nil {
		return nil, err
	}
	s, err := newScheme(mesh, lattice.NewPlan(mesh.Cells[0], mesh.Cells[1]), f)
	if err != nil {
		return nil, err
	}
	return s.newSolver(), nil
}

func (s *scheme) newSolver() *Solver {
	n := s.mesh.size()
	return &Solver{scheme: s, lattice: s.plan.New(), resistance: make([]float64, n), ones: slices.Repeat([]float64{1}, n)}
}

// Solve sets the pressure of every cell, given the permeability of every cell.
// It allocates nothing.
func (s *Solver) Solve(pressure, permeability []float64) error {
	if n := s.mesh.size(); len(pressure) != n || len(permeability) != n {
		return fmt.Errorf("pde: there are %d pressures and %d permeabilities for %d cells", len(pressure), len(permeability), n)
	}
	for i, k := range permeability {
		if !(k >= 1e-200 && k <= 1e200) {
			return fmt.Errorf("pde: the permeability is %v at %s, and must be positive, from 1e-200 to 1e200", k, s.mesh.where(i))
		}
	}
	simd.Div(s.resistance, 1, s.ones, permeability)
	if s.solve(s.scheme, pressure); !finite(simd.Sum(pressure)) {
		return errors.New("pde: the pressure overflows; rescale the permeability or the sources")
	}
	return nil
}

// At interpolates a pressure that Solve has set. It is NaN outside the domain.
func (s *Solver) At(pressure []float64, x, y float64) float64 {
	if !s.mesh.holds(x, y) {
		return math.NaN()
	}
	at := s.stencil(x, y)
	return at.of(pressure)
}

// solve takes s.resistance, and any scheme on the same mesh.
func (s *Solver) solve(flow *scheme, pressure []float64) {
	l, r := s.lattice, s.resistance
	for axis, c := range [2][]float64{l.East, l.North} {
		step := [2]int{1, s.mesh.Cells[0]}[axis]
		n := len(r) - step
		simd.Combine(c[:n], 1, r[:n], 1, r[step:])
		simd.Div(c[:n], s.shape[axis], s.ones[:n], c[:n])
	}
	clear(l.Ground)
	copy(pressure, flow.inflow)
	for _, f := range flow.faces {
		c := f.shape / r[f.cell]
		l.Ground[f.cell] += c
		pressure[f.cell] += c * f.pressure
	}
	if flow.faces == nil { // nothing flows to this ground, which only sets the constant
		l.Ground[0] = 1 / simd.Min(r)
	}
	l.Factor()
	if l.Solve(pressure, pressure); flow.faces == nil {
		centre(pressure)
	}
}

func centre(v []float64) { simd.Affine(v, 1, v, -simd.Sum(v)/float64(len(v))) }

// pullBack sets slope to ∂Φ/∂(1/k) by cell, after a solve of s's own flow. It
// takes ∂Φ/∂p in adjoint, and overwrites that and work.
func (s *Solver) pullBack(slope, pressure, adjoint []float64, work [2][]float64) {
	l, nx := s.lattice, s.mesh.Cells[0]
	if s.faces == nil {
		centre(adjoint)
	}
	l.Solve(adjoint, adjoint)
	clear(slope)
	// A face adds the product of the two flows through it, over its shape, to each of its cells.
	for axis, c := range [2][]float64{l.East, l.North} {
		step := [2]int{1, nx}[axis]
		n := len(slope) - step
		a, b := work[0][:n], work[1][:n]
		simd.Combine(a, 1, pressure[:n], -1, pressure[step:])
		simd.Combine(b, 1, adjoint[:n], -1, adjoint[step:])
		simd.Mul(a, 1, a, c[:n])
		simd.Mul(b, 1, b, c[:n])
		simd.Mul(a, 1/s.shape[axis], a, b)
		for i := nx - 1; axis == 0 && i < n; i += nx { // the end of a row has no face
			a[i] = 0
		}
		simd.Combine(slope[:n], 1, slope[:n], 1, a)
		simd.Combine(slope[step:], 1, slope[step:], 1, a)
	}
	for _, f := range s.faces {
		r := s.resistance[f.cell]
		slope[f.cell] += f.shape * ((pressure[f.cell] - f.pressure) / r) * (adjoint[f.cell] / r)
	}
}
