package sphmc

import "github.com/spheremc/spheremc/sphmc/internal/walk"

// excursions is Auto's kernel for a Rugged target with a gradient. It runs [HMC]
// on a potential U ≤ Φ whose heights are worn down, so that the chain crosses
// the ridges between modes, and it ends a step at x with probability
// exp(U(x) − Φ(x)). The chain seen at those ends has the target's law.
type excursions struct{}

// maxLegs bounds the trajectories of a step. An excursion is as long as its
// reverse, so refusing the long ones keeps the balance.
const maxLegs = 64

func (excursions) String() string { return "excursion-hmc" }

func (k excursions) plan(m *model) (plan, error) {
	p, err := HMC{}.plan(m)
	p.name, p.Step, p.Softens = k.String(), excursionStep, true
	return p, err
}

func excursionStep(c *walk.Walker) {
	if !c.Softening.Settled() { // warm-up learns from every trajectory
		hmcStep(c)
		return
	}
	c.Depart()
	for range maxLegs {
		if hmcStep(c); c.Rand.Float64() < c.Softening.Keep(c.X.Phi) {
			c.Arrive()
			return
		}
	}
	c.Return()
}
