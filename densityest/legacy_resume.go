package densityest

import (
	"context"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/spheremc/spheremc/internal/fitted"
	"github.com/spheremc/spheremc/sphmc"
)

// begunByLegacy reports whether the checkpoint is of a legacy model. Those were
// declared Symmetric and today's are not, which shows in the third line of a
// checkpoint's identity. The sampler checks all the rest.
func begunByLegacy(checkpoint string) bool {
	h, err := fitted.ReadHeader(checkpoint)
	return err == nil && strings.Contains(h.Settings[2], "symmetric=true")
}

// asLegacy returns the model that the first release made of m's data.
func (m *Model) asLegacy() (*Model, error) {
	old, err := newLegacy(m.plain, m.opts)
	if err != nil {
		return nil, err
	}
	const note = "the checkpoint was begun by an earlier release, so the run has that release's model; begin a new one for a better fit"
	return &Model{
		opts: m.opts, domain: old.axis.domain, axis: old.axis, basis: basis{dim: old.dim}, target: old.target,
		sample: m.sample, probed: probesAmong(old.points), tooSmall: old.tooSmall, legacy: old,
		notes: append(old.notes, note), warnings: old.warnings,
	}, nil
}

// sampleLegacy is [sphmc.Sample] on m's target, if the checkpoint is of a legacy
// model. The caller still holds m, so the states are left on loan to it.
func (m *Model) sampleLegacy(ctx context.Context, kernel sphmc.Kernel, settings sphmc.Settings) (*sphmc.Result, error) {
	if !begunByLegacy(settings.Checkpoint) {
		return nil, nil
	}
	old, err := m.asLegacy()
	if err != nil {
		return nil, err
	}
	settings.Observe = m.lend(settings.Observe, old)
	run, err := sphmc.Sample(ctx, old.target, kernel, settings)
	if run != nil {
		m.keepOnLoan(run, old)
	}
	return run, err
}

// A loan marks a state as one of the legacy model's. It is known by two of its
// coordinates, so that a copy of it is known too.
type loan [2]float64

func loanOf(x []float64) loan { return loan{x[0], x[len(x)-1]} }

func (m *Model) keepOnLoan(run *sphmc.Result, old *Model) {
	for _, x := range run.States() {
		m.lent.Store(loanOf(x), old)
	}
}

// ownerOf returns the model whose state x is.
func (m *Model) ownerOf(x []float64) *Model {
	if m.plain == nil || len(x) == 0 {
		return m
	}
	if old, lent := m.lent.Load(loanOf(x)); lent {
		return old.(*Model)
	}
	return m
}

// lend returns observables for a run of the old model. The caller has made them of
// m's, perhaps deep inside functions of their own, so while one runs its state is on loan.
func (m *Model) lend(observe []sphmc.Observable, old *Model) []sphmc.Observable {
	var turn sync.Mutex // chains may be at one state, as when they probe the model
	observe = slices.Clone(observe)
	for i, o := range observe {
		if o.Func == nil || o.Mapped {
			continue
		}
		observe[i].Func = func(x []float64) float64 {
			turn.Lock()
			defer turn.Unlock()
			if _, kept := m.lent.LoadOrStore(loanOf(x), old); !kept {
				defer m.lent.Delete(loanOf(x))
			}
			return o.Func(x)
		}
	}
	return observe
}

// followLoans makes f, the probability of [a, b], that under the old model at a state of its.
func (m *Model) followLoans(a, b float64, f func([]float64) float64) func([]float64) float64 {
	var earlier atomic.Pointer[sphmc.Observable] // there is only one old model, however often it is made
	return func(x []float64) float64 {
		old := m.ownerOf(x)
		if old == m {
			return f(x)
		}
		if earlier.Load() == nil {
			o, err := old.Probability(a, b)
			if err != nil { // outside its domain
				return 0
			}
			earlier.Store(&o)
		}
		return earlier.Load().Func(x)
	}
}
