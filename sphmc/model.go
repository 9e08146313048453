package sphmc

import (
	"errors"
	"sync"

	"github.com/spheremc/spheremc/internal/fitted"
	"github.com/spheremc/spheremc/sphmc/internal/space"
	"github.com/spheremc/spheremc/sphmc/internal/walk"
)

// A model is a Target in whitened coordinates. Chains share it, read-only.
type model struct {
	walk.Target
	prior          law
	target         Target
	graph          *fitted.Graph // or nil
	differentiable bool
	inside         func() ([]float64, error) // a point within the walls, if there are any
}

func newModel(t Target) (m *model, err error) {
	if t.Prior == nil || t.Prior.law().cov == nil {
		return nil, errors.New("sphmc: the target has no prior")
	}
	if t.PerChain != nil && (t.Potential != nil || t.Gradient != nil) {
		return nil, errors.New("sphmc: the target has PerChain as well as Potential or Gradient; give one or the other")
	}
	m = &model{prior: t.Prior.law(), target: t}
	likelihood, logDensity := m.likelihood(), m.prior.logDensity
	if likelihood.Value == nil && (likelihood.Gradient != nil || t.PerChain != nil) {
		return nil, errors.New("sphmc: the target has a Gradient or PerChain, but no potential")
	}
	m.differentiable = (likelihood.Value == nil || likelihood.Gradient != nil) && (logDensity.Value == nil || logDensity.Gradient != nil)

	scalars, err := standardise(t.Parameters)
	switch {
	case err != nil:
		return nil, err
	case t.Symmetric && (m.prior.mean != nil || t.NonNegative):
		return nil, errors.New("sphmc: a target whose prior has a mean, or that is NonNegative, cannot be Symmetric")
	case t.NonNegative && (t.Map == nil || m.prior.mean != nil):
		return nil, errors.New("sphmc: NonNegative needs a Map, and a prior without a mean")
	}
	s := space.New(m.prior.cov, m.prior.ambient, m.prior.mean, scalars)
	if t.Map != nil || likelihood.Value != nil || t.Pointwise != nil {
		if s.Mapped, err = s.AddImage(t.Map); err != nil {
			return nil, err
		}
	}
	if m.graph = t.fitted.Graph; m.graph != nil {
		for _, c := range m.graph.Cones {
			s.AddCone(c.From, c.To, c.Surface)
		}
	}
	if t.NonNegative {
		s.AddWalls()
		m.inside = sync.OnceValues(s.Walls.Inside)
	}
	if logDensity.Value != nil {
		s.Direct, err = s.AddImage(nil)
	}
	m.Target = walk.Target{Space: s, Symmetric: t.Symmetric}
	return m, err
}

// newPotential returns the potential for one chain.
func (m *model) newPotential() *space.Potential {
	return m.NewPotential(m.likelihood(), m.prior.logDensity)
}

// likelihood returns the potential and gradient for one chain.
func (m *model) likelihood() (f space.Function) {
	if f.Value, f.Gradient = m.target.Potential, m.target.Gradient; m.target.PerChain != nil {
		f.Value, f.Gradient = m.target.PerChain()
	}
	if g := m.target.fitted.Graph; g != nil {
		f.Explain = g.Explain
	}
	return f
}
