package walk

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/spheremc/spheremc/internal/binfile"
	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/sphmc/internal/adapt"
	"github.com/spheremc/spheremc/sphmc/internal/dense"
	"github.com/spheremc/spheremc/sphmc/internal/space"
)

// A Component is a Gaussian fitted to one part of the posterior. It stands also for
// the mirror images of that part under Fold, and covers one of them: that on
// the side of Anchor and in its order, and positive on Fold's axes.
type Component struct {
	adapt.Fit
	Fold    Symmetry
	Anchor  []float64 // leading coordinates of z; if x may change sign, they are zero on the axes of any symmetry
	LogMass float64   // an estimate, with the mirror images, which only guides the moves
	Step    float64   // the kernel's, or zero for its first

	order       order
	ref         *space.Reference
	force       func() *space.Force // made when it is first needed
	swift       bool                // and it serves
	share, pull float64             // of the mixture's mass, and of the proposed jumps
}

// Transfer saves or loads the component.
func (c *Component) Transfer(f *binfile.Codec) {
	c.Fit.Transfer(f)
	c.Fold.Transfer(f)
	f.Floats(&c.Anchor)
	f.Float(&c.Dropped, &c.LogMass, &c.Step)
	if f.Version >= 3 {
		f.Floats(&c.LowRank.Scale, &c.LowRank.Stretch)
		f.Vectors(&c.LowRank.Basis)
	}
}

// Refit gives the component another Gaussian.
func (c *Component) Refit(fit adapt.Fit) { c.Fit, c.ref = fit, nil }

// Reference returns the Gaussian as the space uses it. Later copies of the component share it.
func (c *Component) Reference(s *space.Space) *space.Reference {
	if c.ref != nil {
		return c.ref
	}
	if len(c.LowRank.Scale) > 0 {
		c.ref = s.NewLowRankReference(c.Mean, c.LowRank)
	} else {
		c.ref = s.NewReference(c.Mean, c.T, dense.InvertLower(c.Factor()).Data)
	}
	ref, fit := c.ref, c.Fit
	c.force = sync.OnceValue(func() *space.Force { return s.NewForce(ref, fit.Factor(), fit.Forced) })
	return c.ref
}

func (c *Component) side(z, weights []float64) float64 {
	k := len(c.Anchor)
	_, inner := simd.Dots(z[:k], c.Anchor, weights[:k])
	return inner
}

func (c *Component) covers(z, weights []float64) bool {
	for _, i := range c.Fold.Axes {
		if z[i] < 0 {
			return false
		}
	}
	for _, cone := range c.Fold.Cones {
		if coneInner(z, c.Anchor, weights, cone) < 0 {
			return false
		}
	}
	return (!c.Fold.Whole || c.side(z, weights) >= 0) && c.order.holds(z)
}

// An Mixture divides the posterior into cells, each of which belongs to the component
// that gives it the most density. Walkers share it, read-only.
type Mixture struct {
	Components []Component
	Group      Symmetry // holds every component's Fold, and maps each cell to itself
	space      *space.Space
	orders     []order // of Group, by component
	vetted     bool    // the components know whether their forces serve
}

// NewMixture takes over the components.
func NewMixture(s *space.Space, components []Component, group Symmetry) *Mixture {
	masses, pulls := make([]float64, len(components)), make([]float64, len(components))
	for i, c := range components {
		// The root of the mass lets a light component be tried often enough to be weighed.
		masses[i], pulls[i] = c.LogMass, c.LogMass/2
	}
	mass, pull := floats.LogSumExp(masses), floats.LogSumExp(pulls)
	orders := make([]order, len(components))
	for i := range components {
		c := &components[i]
		c.Reference(s)
		c.order, orders[i] = c.Fold.orderOf(c.Anchor), group.orderOf(c.Anchor)
		c.share, c.pull = math.Exp(masses[i]-mass), math.Exp(pulls[i]-pull)
	}
	return &Mixture{Components: components, Group: group, space: s, orders: orders}
}

// pick returns a component with the probabilities that of gives, for u uniform on [0, 1).
func (a *Mixture) pick(u float64, of func(*Component) float64) int {
	for i := range a.Components {
		if u -= of(&a.Components[i]); u < 0 {
			return i
		}
	}
	return len(a.Components) - 1
}

// Use gives the walker a mixture. It then needs a state, from Adopt. Calls must not
// overlap with each other, or with steps in the same mixture.
func (w *Walker) Use(a *Mixture) {
	w.mixture, w.Tuners = a, make([]adapt.Tuner, len(a.Components))
	for i := 0; i < len(a.Components) && w.Kernel.Swift && !a.vetted; i++ {
		c := &a.Components[i]
		// A force holds T in full, which would cost more than the Map that it saves.
		sparse := len(c.LowRank.Scale) > w.Mapped.Len
		c.swift = c.ref.Fitted() > 0 && !sparse && w.Phi.Serves(c.force(), w.Beta)
	}
	a.vetted = a.vetted || w.Kernel.Swift
	for i, c := range a.Components {
		if w.Tuners[i] = w.Kernel.Tuning.Tuner(); c.Step > 0 {
			w.Tuners[i].Step = min(c.Step, w.Kernel.Tuning.Largest)
		}
	}
	w.choose(0)
}

// Adopt makes z the state, and evaluates it.
func (w *Walker) Adopt(z []float64) {
	copy(w.Z(&w.X), z)
	w.Refresh(&w.X, w.component.ref)
	w.Phi.Try(&w.X)
	w.enter(w.cell(z))
}

func (w *Walker) choose(i int) {
	w.At, w.component = i, &w.mixture.Components[i]
	w.Y.Data = w.Y.Data[:w.Width+w.component.ref.Fitted()]
}

// Cell returns the component that z belongs to. It depends neither on the radius
// nor on which mirror image z is. It overwrites folded, which is as long
// as z, and work, which is twice as long.
func (a *Mixture) Cell(z, folded, work []float64) (best int) {
	most := math.Inf(-1)
	if len(a.Components) == 1 {
		return 0
	}
	for i := range a.Components {
		c, sign := &a.Components[i], 1.0
		if a.Group.Whole && c.side(z, a.space.Lambda) < 0 {
			sign = -1
		}
		copy(folded, z)
		a.Group.turn(folded, sign)
		flipToPositive(folded, a.Group.Axes)
		a.Group.faceCones(folded, c.Anchor, a.space.Lambda)
		a.orders[i].impose(folded)
		if claim := c.LogMass - c.Fold.LogOrder() + a.space.Affinity(folded, c.ref, work); claim > most {
			best, most = i, claim
		}
	}
	return best
}

func (w *Walker) cell(z []float64) int { return w.mixture.Cell(z, w.folded, w.wide) }

// enter takes a state that has come from elsewhere into component i. A sign that
// was folded there and is free here must be drawn afresh.
func (w *Walker) enter(i int) {
	w.choose(i)
	if group := w.mixture.Group; group.LogOrder() > w.component.Fold.LogOrder() {
		group.Scramble(w.Z(&w.X), w.Rand)
		w.Refresh(&w.X, w.component.ref)
	} else {
		w.Refit(&w.X, w.component.ref)
	}
	w.fold()
}

// relocate finds the component and the mirror image for a state that a step has moved.
func (w *Walker) relocate() {
	if w.plain {
		if i := w.cell(w.Z(&w.X)); i != w.At {
			w.enter(i)
		}
	}
	w.fold()
}
