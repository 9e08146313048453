package sphmc

import (
	"math"

	"github.com/spheremc/spheremc/internal/binfile"
	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/sphmc/internal/numeric"
	"github.com/spheremc/spheremc/sphmc/internal/space"
	"github.com/spheremc/spheremc/sphmc/internal/verdict"
	"github.com/spheremc/spheremc/sphmc/internal/walk"
)

// A record is what a chain has seen since warm-up. Its slices have room for
// the whole run, so that no step allocates.
type record struct {
	observe   []Observable
	keepEvery int
	x, u      []float64 // the observables' arguments

	series    [][]float64 // by observable
	states    []float64   // the kept states, end to end
	potential []float64
	evals     []uint16
	accepted  []bool
	divergent []bool

	jumps, axialJumps float64 // sums of squared distances
	monitors          verdict.Monitors
}

func newRecord(m *model, s Settings) record {
	r := record{
		observe: s.Observe, keepEvery: s.KeepEvery, x: numeric.Scratch(m.Dim()), u: numeric.Scratch(m.Mapped.Len),
		series:    make([][]float64, len(s.Observe), numeric.WholeLines(len(s.Observe))),
		states:    make([]float64, 0, s.kept(s.Draws)*m.Dim()),
		potential: make([]float64, 0, s.Draws),
		evals:     make([]uint16, 0, s.Draws),
		accepted:  make([]bool, 0, s.Draws),
		divergent: make([]bool, 0, s.Draws),
		monitors:  verdict.NewMonitors(m.Dim()),
	}
	for i := range r.series {
		r.series[i] = make([]float64, 0, s.Draws)
	}
	return r
}

// add records the step that w has just taken.
func (r *record) add(w *walk.Walker) {
	n, out := len(r.potential), &w.Outcome
	factor := w.Sign * w.Unit(&w.X)
	for i, obs := range r.observe {
		if n > 0 && !out.Moved {
			r.series[i] = append(r.series[i], r.series[i][n-1])
		} else {
			r.series[i] = append(r.series[i], obs.Func(r.argument(obs, w.Space, factor, &w.X)))
		}
	}
	if r.keepEvery > 0 && (n+1)%r.keepEvery == 0 {
		end := len(r.states)
		r.states = r.states[:end+w.Dim()]
		w.Store(r.states[end:], factor, &w.X)
	}
	r.potential = append(r.potential, w.X.Phi)
	r.evals = append(r.evals, uint16(min(w.Phi.Evals, math.MaxUint16)))
	r.accepted = append(r.accepted, out.Moved)
	r.divergent = append(r.divergent, out.Diverged)
	axial := min(out.Jump, math.Pi-out.Jump)
	r.jumps += out.Jump * out.Jump
	r.axialJumps += axial * axial
	if r.monitors.Due(n) {
		w.Monitor(&r.monitors)
	}
}

// argument returns a fresh copy of what obs is a function of, at factor·p.
func (r *record) argument(obs Observable, s *space.Space, factor float64, p *space.Point) []float64 {
	if obs.Mapped {
		simd.Scale(r.u, factor, s.Mapped.Of(p))
		return r.u
	}
	s.Store(r.x, factor, p)
	return r.x
}

// transfer saves or loads a record of so many draws, and checks the sizes that
// are used outside the guard of a step.
func (r *record) transfer(f *binfile.Codec, draws int) {
	for i := range r.series {
		f.Floats(&r.series[i])
	}
	f.Floats(&r.states, &r.potential)
	f.Uint16s(&r.evals)
	f.Bools(&r.accepted, &r.divergent)
	f.Float(&r.jumps, &r.axialJumps)
	r.monitors.Transfer(f)
	kept := Settings{KeepEvery: r.keepEvery}.kept(draws)
	if len(r.potential) != draws || len(r.states) != kept*len(r.x) || !r.monitors.Consistent(draws) {
		f.Fail(walk.ErrInconsistent)
	}
}
