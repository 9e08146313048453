package pde

import (
	"errors"
	"fmt"

	"github.com/spheremc/spheremc/sphmc"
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

	// NoiseFactor, if set, is the prior of an unknown factor on every
	// observation's Noise: the target's parameter "noise factor".
	NoiseFactor sphmc.ScalarPrior

	// Contrast, if set, is the prior of Levels[1] − Levels[0]: the target's last
	// parameter, "contrast". Levels then gives only their midpoint, which pressures
	// cannot show. Keep the prior to one sign, or the materials can trade places.
	Contrast sphmc.ScalarPrior
}

// An Observation is a measured pressure. Its position need not be a node.
type Observation struct {
	Position, Value float64
	Noise           float64 // the standard deviation of the error
}

func (p Problem) check() error {
	if p.Basis == nil || len(p.Basis.modes) == 0 {
		return errors.New("pde: the problem has no Basis")
	}
	if p.Dim < 2 || p.Dim > len(p.Basis.modes) {
		return fmt.Errorf("pde: the dimension is %d, and must be from 2 to %d, the size of the basis", p.Dim, len(p.Basis.modes))
	}
	if err := p.media().check(); err != nil {
		return err
	}
	if err := checkBoundary(p.Boundary); err != nil {
		return err
	}
	if p.Boundary[0] == p.Boundary[1] {
		return fmt.Errorf("pde: both boundary pressures are %v, so nothing flows", p.Boundary[0])
	}
	domain := p.Basis.grid.Domain
	for i, o := range p.Observations {
		if !(o.Position >= domain[0] && o.Position <= domain[1]) {
			return fmt.Errorf("pde: the observation at index %d has position %v, outside the domain [%v, %v]", i, o.Position, domain[0], domain[1])
		}
		if err := checkReading(i, o.Value, o.Noise); err != nil {
			return err
		}
	}
	return nil
}

func checkReading(index int, value, noise float64) error {
	switch {
	case !finite(value):
		return fmt.Errorf("pde: the observation at index %d has value %v", index, value)
	case !(noise > 0) || !finite(noise):
		return fmt.Errorf("pde: the observation at index %d has noise %v, which must be positive and finite", index, noise)
	}
	return nil
}
