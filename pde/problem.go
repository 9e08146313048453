package pde

import (
	"errors"
	"fmt"
	"math"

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
	if p.Levels[0] == p.Levels[1] && !isSet(p.Contrast) {
		return fmt.Errorf("pde: both levels are %v, so the materials cannot be told apart", p.Levels[0])
	}
	if lo, _ := p.NoiseFactor.Support(); lo < 0 {
		return errors.New("pde: the prior of the noise factor allows negative values; use one such as LogNormal")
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
