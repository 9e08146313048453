package sphmc

import (
	"math"

	"github.com/spheremc/spheremc/internal/simd"
)

// A record is what a chain has seen since warm-up. Its slices have room for
// the whole run, so that no step allocates.
type record struct {
	series    [][]float64 // by observable
	states    []float64   // the kept states, end to end
	potential []float64
	evals     []uint16
	accepted  []bool
	divergent []bool

	jumps, axialJumps float64 // sums of squared distances
	monitors          monitors
}

// An observer holds what a chain needs to fill its record.
type observer struct {
	observe   []Observable
	keepEvery int
	x, u      []float64
}

func (c *chain) prepareRecord(s Settings) {
	c.observer = observer{observe: s.Observe, keepEvery: s.KeepEvery, x: scratch(c.dim()), u: scratch(c.mapped.n)}
	c.record = record{
		series:    make([][]float64, len(s.Observe), wholeLines(len(s.Observe))),
		states:    make([]float64, 0, s.kept(s.Draws)*c.dim()),
		potential: make([]float64, 0, s.Draws),
		evals:     make([]uint16, 0, s.Draws),
		accepted:  make([]bool, 0, s.Draws),
		divergent: make([]bool, 0, s.Draws),
		monitors:  newMonitors(c.dim()),
	}
	for i := range c.record.series {
		c.record.series[i] = make([]float64, 0, s.Draws)
	}
}

// observe records the sampling step just taken.
func (c *chain) observe() {
	r, o, out := &c.record, &c.observer, &c.outcome
	n := len(r.potential)
	factor := c.sign * c.unit(&c.x)
	for i, obs := range o.observe {
		if n > 0 && !out.moved {
			r.series[i] = append(r.series[i], r.series[i][n-1])
		} else {
			r.series[i] = append(r.series[i], obs.Func(c.argument(obs, factor, &c.x)))
		}
	}
	if o.keepEvery > 0 && (n+1)%o.keepEvery == 0 {
		end := len(r.states)
		r.states = r.states[:end+c.dim()]
		c.store(r.states[end:], factor, &c.x)
	}
	r.potential = append(r.potential, c.x.phi)
	r.evals = append(r.evals, uint16(min(out.evals, math.MaxUint16)))
	r.accepted = append(r.accepted, out.moved)
	r.divergent = append(r.divergent, out.diverged)
	axial := min(out.jump, math.Pi-out.jump)
	r.jumps += out.jump * out.jump
	r.axialJumps += axial * axial
	if n&(r.monitors.stride-1) == 0 {
		c.monitor()
	}
}

// argument returns a fresh copy of what obs is a function of, at factor·p.
func (c *chain) argument(obs Observable, factor float64, p *point) []float64 {
	o := &c.observer
	if obs.Mapped {
		simd.Scale(o.u, factor, c.mapped.of(p.data))
		return o.u
	}
	c.store(o.x, factor, p)
	return o.x
}
