package stored

import (
	"slices"
	"sync"

	"github.com/spheremc/spheremc/sphmc"
)

// Loans mark the states of another holder's model. The caller of a resumed run
// still has the first holder, and asks it about them.
type loans[M Model] struct {
	mu   sync.RWMutex
	open map[mark]loan[M]
}

// A mark is two of a state's coordinates, so that a copy of it is known too.
type mark [2]float64

type loan[M Model] struct {
	from  *Holder[M]
	count int // chains may be at one state
}

func (l *loans[M]) change(x []float64, from *Holder[M], by int) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.open == nil {
		l.open = map[mark]loan[M]{}
	}
	key := mark{x[0], x[len(x)-1]}
	if l.open[key] = (loan[M]{from, l.open[key].count + by}); l.open[key].count == 0 {
		delete(l.open, key)
	}
}

// lender returns nil if x is not on loan.
func (l *loans[M]) lender(x []float64) *Holder[M] {
	if len(x) == 0 {
		return nil
	}
	l.mu.RLock()
	defer l.mu.RUnlock()
	return l.open[mark{x[0], x[len(x)-1]}].from
}

// during returns observables for a run of the lender's model. The caller may have
// put ours deep inside functions of their own, so while one runs its state is on loan.
func (l *loans[M]) during(observe []sphmc.Observable, from *Holder[M]) []sphmc.Observable {
	observe = slices.Clone(observe)
	for i, o := range observe {
		if o.Func == nil {
			continue
		}
		observe[i].Func = func(x []float64) float64 {
			l.change(x, from, 1)
			defer l.change(x, from, -1)
			return o.Func(x)
		}
	}
	return observe
}
