package sphmc

import (
	"math"

	"github.com/spheremc/spheremc/internal/binfile"
	"github.com/spheremc/spheremc/internal/fitted"
	"github.com/spheremc/spheremc/sphmc/internal/numeric"
	"github.com/spheremc/spheremc/sphmc/internal/space"
	"github.com/spheremc/spheremc/sphmc/internal/verdict"
	"github.com/spheremc/spheremc/sphmc/internal/walk"
)

// A record is what a chain has seen since warm-up. Room is reserved
// ahead, so that no step allocates.
type record struct {
	observe        []Observable
	keepEvery      int
	dim            int           // of x
	x, u, pristine []float64     // the observables' arguments
	graph          *fitted.Graph // which gives all their values at once, if there is one
	entries        []float64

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
	return record{
		observe: s.Observe, keepEvery: s.KeepEvery, dim: m.Cov.Dim(), graph: m.graph, entries: numeric.Scratch(len(s.Observe)),
		x: numeric.Scratch(m.Dim()), pristine: numeric.Scratch(m.Dim()), u: numeric.Scratch(m.Mapped.Len + len(m.Scalars)),
		series:   make([][]float64, len(s.Observe), numeric.WholeLines(len(s.Observe))),
		monitors: verdict.NewMonitors(m.Cov.Dim()),
	}
}

func (r *record) draws() int { return len(r.potential) }

func (r *record) kept(draws int) int { return Settings{KeepEvery: r.keepEvery}.kept(draws) }

// reserve makes room for so many draws.
func (r *record) reserve(draws int) {
	for i := range r.series {
		reserve(&r.series[i], draws)
	}
	reserve(&r.states, r.kept(draws)*r.dim)
	reserve(&r.potential, draws)
	reserve(&r.evals, draws)
	reserve(&r.accepted, draws)
	reserve(&r.divergent, draws)
}

func reserve[T float64 | uint16 | bool | byte](list *[]T, n int) {
	if cap(*list) < n {
		*list = append(make([]T, 0, n), *list...)
	}
}

// add records the step that w has just taken, whose state is shown as sign·p.
func (r *record) add(w *walk.Walker, p *space.Point, sign float64, changed bool) {
	n, out := r.draws(), &w.Outcome
	factor := sign * w.Unit(p)
	if n == 0 || changed {
		r.evaluate(w.Space, factor, p, func(i int, v float64) { r.series[i] = append(r.series[i], v) })
	} else {
		for i, series := range r.series {
			r.series[i] = append(series, series[n-1])
		}
	}
	if r.keepEvery > 0 && (n+1)%r.keepEvery == 0 {
		end := len(r.states)
		r.states = r.states[:end+r.dim]
		w.Store(r.states[end:], factor, p)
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

// evaluate passes on each observable's value at factor·p. Each gets a fresh copy
// of its argument.
func (r *record) evaluate(s *space.Space, factor float64, p *space.Point, take func(i int, value float64)) {
	if r.graph != nil {
		s.Store(r.x, factor, p)
		r.graph.Values(r.entries, r.x)
		for i, v := range r.entries {
			take(i, v)
		}
		return
	}
	stored := false
	for i, obs := range r.observe {
		if obs.Mapped {
			s.StoreMapped(r.u, factor, p)
			take(i, obs.Func(r.u))
			continue
		}
		if !stored {
			s.Store(r.pristine, factor, p)
			stored = true
		}
		copy(r.x, r.pristine)
		take(i, obs.Func(r.x))
	}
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
	if len(r.potential) != draws || len(r.states) != r.kept(draws)*r.dim || !r.monitors.Consistent(draws) {
		f.Fail(walk.ErrInconsistent)
	}
}
