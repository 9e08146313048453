package pde

import (
	"errors"
	"fmt"
	"math"
)

// A Problem is a level-set inverse problem: flow without sources through two
// materials, of which the pressure is observed with Gaussian noise.
type Problem struct {
	Basis *Basis
	Dim   int // the number of basis functions to use

	// Levels holds the log-permeability where g < 0 and where g ≥ 0.
	Levels [2]float64

	// Boundary holds the pressure at the two ends of the domain.
	Boundary [2]float64

	Observations []Observation
}

// An Observation is a measured pressure. Its position need not be a node.
type Observation struct {
	Position, Value float64
	Noise           float64 // the standard deviation of the error
}

// maxLevel keeps sums of exp(−level) far from overflow.
const maxLevel = 300

func (p Problem) check() error {
	if p.Basis == nil || len(p.Basis.modes) == 0 {
		return errors.New("pde: the problem has no Basis")
	}
	if p.Dim < 2 || p.Dim > len(p.Basis.modes) {
		return fmt.Errorf("pde: the dimension is %d, and must be from 2 to %d, the size of the basis", p.Dim, len(p.Basis.modes))
	}
	if !(math.Abs(p.Levels[0]) <= maxLevel && math.Abs(p.Levels[1]) <= maxLevel) {
		return fmt.Errorf("pde: the levels %v and %v are log-permeabilities, and must lie within ±%d", p.Levels[0], p.Levels[1], maxLevel)
	}
	if p.Levels[0] == p.Levels[1] {
		return fmt.Errorf("pde: both levels are %v, so the materials cannot be told apart", p.Levels[0])
	}
	if err := checkBoundary(p.Boundary); err != nil {
		return err
	}
	if p.Boundary[0] == p.Boundary[1] {
		return fmt.Errorf("pde: both boundary pressures are %v, so nothing flows", p.Boundary[0])
	}
	domain := p.Basis.grid.Domain
	for i, o := range p.Observations {
		switch {
		case !(o.Position >= domain[0] && o.Position <= domain[1]):
			return fmt.Errorf("pde: the observation at index %d has position %v, outside the domain [%v, %v]", i, o.Position, domain[0], domain[1])
		case !finite(o.Value):
			return fmt.Errorf("pde: the observation at index %d has value %v", i, o.Value)
		case !(o.Noise > 0) || !finite(o.Noise):
			return fmt.Errorf("pde: the observation at index %d has noise %v, which must be positive and finite", i, o.Noise)
		}
	}
	return nil
}
