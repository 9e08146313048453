package walk

import (
	"math"

	"github.com/spheremc/spheremc/internal/binfile"
	"github.com/spheremc/spheremc/sphmc/internal/numeric"
	"github.com/spheremc/spheremc/sphmc/internal/space"
)

// A Ladder is a chain that jumps between the components of its mixture and, if it has
// more than one rung, is tempered: neighbours swap states, the even and the odd
// pairs in turn (Syed, Bouchard-Côté, Deligiannidis and Doucet 2022).
type Ladder struct {
	Rungs  []*Walker // from β = 1 down to β = 0; they share one Potential
	Tuning bool      // steps adapt their size

	Steps      int
	Rejections []float64 // by pair, the sum of the probabilities of a refused swap
	Trips      int       // states that have come all the way from the prior
	Witness    []float64 // a z whose mirror image had another potential, if there was one
	fresh      []bool    // by rung: the state has met the prior since it was last at β = 1

	sweeps        int // a step
	before, shown space.Point
}

// NewLadder takes walkers that have their states.
func NewLadder(rungs []*Walker, sweeps int) *Ladder {
	w := rungs[0]
	return &Ladder{
		Rungs: rungs, Rejections: make([]float64, len(rungs)-1), fresh: make([]bool, len(rungs)),
		sweeps: sweeps, before: w.newPoint(), shown: w.newPoint(),
	}
}

// PriorStep is the step of a walker at β = 0: an independent draw.
func PriorStep(w *Walker) {
	w.Propose(0, 1, w.Noise())
	w.X, w.Y = w.Y, w.X
}

// Step takes a step, whose outcome is then that of the first rung.
func (l *Ladder) Step() {
	cold, evals := l.Rungs[0], 0
	composite := len(l.Rungs) > 1 || len(cold.mixture.Components) > 1
	if composite {
		l.before.Set(&cold.X)
	}
	var moved, diverged bool
	for range l.sweeps {
		for _, w := range l.Rungs {
			l.advance(w)
			evals += w.Phi.Evals
		}
		if len(l.Rungs) > 1 {
			l.swap()
		}
		moved, diverged = moved || cold.Outcome.Moved, diverged || cold.Outcome.Diverged
	}
	if cold.Outcome.Moved, cold.Outcome.Diverged = moved, diverged; composite && moved {
		cold.Outcome.Jump = cold.Distance(&l.before, &cold.X, cold.work)
	}
	if l.Steps++; l.Steps%auditEvery == 0 {
		l.audit()
	}
	cold.Phi.Evals = evals
}

func (l *Ladder) advance(w *Walker) {
	if w.Step(); l.Tuning {
		w.Tune()
	}
	if w.Outcome.Moved {
		w.relocate()
	}
	if len(w.mixture.Components) > 1 {
		w.jump()
	}
	w.Steps++
}

func (l *Ladder) swap() {
	cold := l.Rungs[0]
	l.fresh[len(l.fresh)-1] = true
	for i := cold.Steps % 2; i+1 < len(l.Rungs); i += 2 {
		a, b := l.Rungs[i], l.Rungs[i+1]
		acceptance := math.Exp(min(0, (a.Beta-b.Beta)*(a.X.Phi-b.X.Phi)))
		if l.Rejections[i] += 1 - acceptance; cold.Rand.Float64() < acceptance {
			a.X, b.X, l.fresh[i], l.fresh[i+1] = b.X, a.X, l.fresh[i+1], l.fresh[i]
			a.enter(a.cell(a.Z(&a.X)))
			b.enter(b.cell(b.Z(&b.X)))
			a.Outcome.Moved = true
		}
	}
	if l.fresh[0] {
		l.Trips, l.fresh[0] = l.Trips+1, false
	}
}

// Freeze ends the tuning, and the count of trips begins anew.
func (l *Ladder) Freeze() {
	l.Trips = 0
	for _, w := range l.Rungs {
		for i := range w.Tuners {
			w.Tuners[i].Freeze()
		}
	}
}

// Swaps returns the number of swaps that each pair has tried.
func (l *Ladder) Swaps() float64 { return float64(l.Steps*l.sweeps) / 2 }

// audit tests a symmetry that the user has not declared, where the chain is.
func (l *Ladder) audit() {
	w := l.Rungs[0]
	if group := w.mixture.Group; group.Rearranges() || group.Whole && !w.Symmetric {
		l.scramble()
		if !SameUnderSymmetry(w.Phi.Try(&l.shown), w.X.Phi) {
			l.Witness = append(l.Witness[:0], w.Z(&w.X)...)
		}
	}
}

// SameUnderSymmetry reports whether two potentials are so close that taking one
// for the other would bias no estimate visibly.
func SameUnderSymmetry(a, b float64) bool { return numeric.NearlyEqual(a, b) || math.Abs(a-b) < 1e-6 }

func (l *Ladder) scramble() {
	w := l.Rungs[0]
	copy(l.shown.Data, w.Z(&w.X))
	w.mixture.Group.Scramble(w.Z(&l.shown), w.Rand)
	w.Refresh(&l.shown, w.component.ref)
}

// Show returns the state to report, which is sign·p: a random one of the
// mirror images of the first rung's. If changed is false, it is the last one.
func (l *Ladder) Show() (p *space.Point, sign float64, changed bool) {
	w := l.Rungs[0]
	switch group := w.mixture.Group; {
	case group.Rearranges():
		l.scramble()
		return &l.shown, 1, true
	case group.Whole && w.Outcome.Moved:
		w.Sign = float64(2*w.Rand.IntN(2) - 1)
	}
	return &w.X, w.Sign, w.Outcome.Moved
}

// Release frees what a ladder needs only while it steps.
func (l *Ladder) Release() {
	for _, w := range l.Rungs {
		w.Release()
	}
}

// Release does so for one walker.
func (w *Walker) Release() {
	w.noise.Release()
	w.hmc = nil
}

// Transfer saves or loads the ladder, which must have been made alike.
func (l *Ladder) Transfer(f *binfile.Codec) {
	f.Int(&l.Steps, &l.Trips)
	f.Floats(&l.Witness, &l.Rejections)
	f.Bools(&l.fresh)
	for _, w := range l.Rungs {
		w.Transfer(f)
	}
	if len(l.fresh) != len(l.Rungs) || len(l.Rejections) != len(l.Rungs)-1 {
		f.Fail(ErrInconsistent)
	}
}

// Transfer saves or loads a walker that has its mixture.
func (w *Walker) Transfer(f *binfile.Codec) {
	f.Int(&w.Steps, &w.At)
	if w.transfer(f); w.At < 0 || w.At >= len(w.mixture.Components) {
		f.Fail(ErrInconsistent)
	} else if w.choose(w.At); len(w.X.Data) != len(w.Y.Data) {
		f.Fail(ErrInconsistent)
	}
}
