package pde

import (
	"errors"
	"fmt"
	"slices"

	"github.com/spheremc/spheremc/sphmc"
)

// A Problem2D is a level-set inverse problem on a rectangle: flow through two
// materials, of which the pressure is observed with Gaussian noise.
type Problem2D struct {
	Basis *Basis2D

	// Levels holds the log-permeability where g < 0 and where g ≥ 0. A cell that
	// the interface runs through has a level in between.
	Levels [2]float64

	Flow         Flow
	Observations []Observation2D

	// NoiseFactor and Contrast are those of a [Problem].
	NoiseFactor, Contrast sphmc.ScalarPrior
}

// An Observation2D is a measured pressure. Its position need not be the centre of a cell.
type Observation2D struct {
	X, Y, Value float64
	Noise       float64 // the standard deviation of the error
}

func (p *Problem2D) media() media { return media{p.Levels, p.NoiseFactor, p.Contrast} }

func (p *Problem2D) check() error {
	if p.Basis == nil || len(p.Basis.waves) == 0 {
		return errors.New("pde: the problem has no Basis")
	}
	if err := p.media().check(); err != nil {
		return err
	}
	for i, o := range p.Observations {
		if mesh := p.Basis.mesh; !mesh.holds(o.X, o.Y) {
			return fmt.Errorf("pde: the observation at index %d is at (%v, %v), outside the domain %s", i, o.X, o.Y, mesh.domain())
		}
		if err := checkReading(i, o.Value, o.Noise); err != nil {
			return err
		}
	}
	return nil
}

// checkDriven refuses a flow whose pressure is the same whatever the materials.
func (s *scheme) checkDriven() error {
	switch {
	case slices.ContainsFunc(s.inflow, func(v float64) bool { return v != 0 }):
	case s.faces == nil:
		return errors.New("pde: no side has a fixed pressure, and there are no sources or wells, so nothing flows")
	case !slices.ContainsFunc(s.faces, func(f face) bool { return f.pressure != s.faces[0].pressure }):
		return fmt.Errorf("pde: every fixed pressure is %v, and there are no sources or wells, so nothing flows", s.faces[0].pressure)
	}
	return nil
}
