package pde

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/spheremc/spheremc/internal/lattice"
)

// A Flow is what drives the pressure p in −∇·(k∇p) = f on a rectangle.
type Flow struct {
	// Each gives the pressure along its side, as a function of y or of x. Nil
	// means that nothing flows through it. If all are nil, the sources and wells
	// must cancel, and the pressure has mean 0.
	Left, Right, Bottom, Top func(t float64) float64

	Source func(x, y float64) float64 // f, per unit of area; nil means 0
	Wells  []Well
}

// A Well is a point source. A negative rate pumps water out.
type Well struct{ X, Y, Rate float64 }

// Fixed returns a side of a [Flow] that has one pressure all along.
func Fixed(pressure float64) func(float64) float64 { return func(float64) float64 { return pressure } }

// Solve returns the pressure at the centres of the cells, for a positive
// permeability k. To solve many times, use a [Solver].
func (f Flow) Solve(mesh Mesh, permeability func(x, y float64) float64) ([]float64, error) {
	if permeability == nil {
		return nil, errors.New("pde: the permeability is nil")
	}
	s, err := NewSolver(mesh, f)
	if err != nil {
		return nil, err
	}
	p := make([]float64, s.mesh.size())
	if err := s.Solve(p, s.mesh.tabulate(permeability)); err != nil {
		return nil, err
	}
	return p, nil
}

// A scheme is a Flow on a Mesh, which solvers share.
type scheme struct {
	mesh   Mesh
	plan   *lattice.Plan
	faces  []face          // on the sides with a fixed pressure
	sides  [2][2][]float64 // those pressures, by axis and end; nil without flow
	inflow []float64       // by cell, from sources and wells

	// A face's conductance is this over the sum of 1/k on its two sides.
	shape [2]float64
}

// A face joins a cell to a fixed pressure, with conductance shape·k.
type face struct {
	cell            int
	shape, pressure float64
}

func newScheme(mesh Mesh, plan *lattice.Plan, f Flow) (*scheme, error) {
	hx, hy := mesh.spacing()
	s := &scheme{mesh: mesh, plan: plan, shape: [2]float64{2 * hy / hx, 2 * hx / hy}, inflow: make([]float64, mesh.size())}
	xs, ys := mesh.Centres()
	for i, side := range []func(float64) float64{f.Left, f.Right, f.Bottom, f.Top} {
		if side == nil {
			continue
		}
		axis, end, step := i/2, i%2, [2]int{1, len(xs)}
		for k, t := range [2][]float64{ys, xs}[axis] {
			p := side(t)
			if !finite(p) {
				return nil, fmt.Errorf("pde: the pressure on the %s side is %v at %v", [...]string{"left", "right", "bottom", "top"}[i], p, t)
			}
			s.sides[axis][end] = append(s.sides[axis][end], p)
			s.faces = append(s.faces, face{end*(mesh.Cells[axis]-1)*step[axis] + k*step[1-axis], s.shape[axis], p})
		}
	}
	return s, s.addSources(f)
}

func (s *scheme) addSources(f Flow) error {
	hx, hy := s.mesh.spacing()
	if f.Source != nil {
		for i, v := range s.mesh.tabulate(f.Source) {
			if s.inflow[i] = v * hx * hy; !finite(v) {
				return fmt.Errorf("pde: the source is %v at %s", v, s.mesh.where(i))
			}
		}
	}
	const quadrature, rounding = 0.02, 1e-9
	slack := quadrature * floats.Norm(s.inflow, 1)
	for i, w := range f.Wells {
		if !s.mesh.holds(w.X, w.Y) {
			return fmt.Errorf("pde: the well at index %d is at (%v, %v), outside the domain %s", i, w.X, w.Y, s.mesh.domain())
		}
		if !finite(w.Rate) {
			return fmt.Errorf("pde: the well at index %d has rate %v", i, w.Rate)
		}
		at := s.stencil(w.X, w.Y)
		at.spread(s.inflow, w.Rate)
		slack += rounding * math.Abs(w.Rate)
	}
	if s.faces != nil {
		return nil
	}
	net := floats.Sum(s.inflow)
	if math.Abs(net) > slack {
		return fmt.Errorf("pde: no side has a fixed pressure, so the sources and wells must cancel, but they add up to %.4g", net)
	}
	floats.AddConst(-net/float64(len(s.inflow)), s.inflow)
	return nil
}

// A stencil interpolates bilinearly between the centres of cells and of fixed faces.
type stencil struct {
	cells   [4]int
	weights [4]float64
	fixed   float64
}

func (s *scheme) stencil(x, y float64) (st stencil) {
	var index [2][2]int
	var weight [2][2]float64
	var side [2][2][]float64 // if that neighbour is a side with a fixed pressure
	for axis, t := range [2]float64{x, y} {
		ends, n := [2][2]float64{s.mesh.X, s.mesh.Y}[axis], s.mesh.Cells[axis]
		at := (t-ends[0])/(ends[1]-ends[0])*float64(n) - 0.5
		below := int(math.Floor(at))
		share := at - float64(below)
		switch below { // a side is only half a cell away
		case -1:
			share, side[axis][0] = 2*share-1, s.sides[axis][0]
		case n - 1:
			share, side[axis][1] = 2*share, s.sides[axis][1]
		}
		index[axis], weight[axis] = [2]int{max(below, 0), min(below+1, n-1)}, [2]float64{1 - share, share}
	}
	for k := range 4 {
		i, j, w := index[0][k%2], index[1][k/2], weight[0][k%2]*weight[1][k/2]
		st.cells[k] = j*s.mesh.Cells[0] + i
		switch upright, level := side[0][k%2], side[1][k/2]; {
		case upright != nil && level != nil: // a corner, to which the plane through its three neighbours extends
			st.fixed, st.weights[k] = st.fixed+w*(upright[j]+level[i]), -w
		case upright != nil:
			st.fixed += w * upright[j]
		case level != nil:
			st.fixed += w * level[i]
		default:
			st.weights[k] = w
		}
	}
	return st
}

func (st *stencil) of(pressure []float64) float64 {
	p := st.fixed
	for k, cell := range st.cells {
		p += st.weights[k] * pressure[cell]
	}
	return p
}

// spread is the transpose of the interpolation.
func (st *stencil) spread(cells []float64, amount float64) {
	for k, cell := range st.cells {
		cells[cell] += st.weights[k] * amount
	}
}
