package explore

import (
	"math"
	"slices"

	"github.com/spheremc/spheremc/internal/binfile"
	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/sphmc/internal/adapt"
	"github.com/spheremc/spheremc/sphmc/internal/numeric"
	"github.com/spheremc/spheremc/sphmc/internal/verdict"
	"github.com/spheremc/spheremc/sphmc/internal/walk"
)

// A leg runs a ladder for a round, and gathers what the round's end needs.
type leg struct {
	e           *Explorer
	ladder      *walk.Ladder
	length      int
	evaluations int

	// From step from on, the state of each rung that has a pool goes into it, at every so many steps.
	from, every int
	pools       []*adapt.Sample
	scores      int // the coordinates whose score is needed, or 0
	g           []float64
	sums        [2][]float64 // of the first rung's z, in each half
	counts      [2]int
	outset      float64 // Φ before the first step, if the walker roams
	potential   tally
	logWeight   tally // against a component that was fitted without these states

	// Only a trial of the whole chain has these.
	monitors    *verdict.Monitors
	origin      int    // the component that it began in
	labels      []byte // the component of each step
	crossings   []int  // by pair of components, the moves from one that ended in the other
	divergences int
}

func (e *Explorer) newLeg(ladder *walk.Ladder, length int) *leg {
	ladder.Tuning = true
	return &leg{
		e: e, ladder: ladder, length: max(1, length), from: length / burnIn, every: 1, pools: make([]*adapt.Sample, len(ladder.Rungs)),
		sums: [2][]float64{numeric.Scratch(e.Dim()), numeric.Scratch(e.Dim())},
	}
}

// gather makes a rung pool its leading k coordinates, with their scores or without.
func (s *leg) gather(rung, k int, scores bool) {
	if s.pools[rung] = adapt.NewSample(k); scores {
		s.scores, s.g = max(s.scores, k), numeric.Scratch(s.e.Dim())
	}
}

func (s *leg) Evaluations() int { return s.evaluations }

func (s *leg) Steps() int { return s.ladder.Steps }

func (s *leg) Progress() float64 {
	if len(s.ladder.Witness) > 0 {
		return 1
	}
	return float64(s.ladder.Steps) / float64(s.length)
}

func (s *leg) Step() {
	l, cold := s.ladder, s.ladder.Rungs[0]
	n := l.Steps - s.from
	if l.Step(); n >= 0 && n%s.every == 0 {
		s.collect(2 * n / (s.length - s.from))
	}
	if n >= 0 && s.monitors != nil {
		if s.monitors.Due(n) {
			cold.Monitor(s.monitors)
		}
		if s.labels = append(s.labels, byte(cold.At)); cold.Outcome.Diverged {
			s.divergences++
		}
	}
	if s.evaluations += cold.Phi.Evals; l.Steps == s.length {
		l.Release()
	}
}

func (s *leg) collect(half int) {
	for i, w := range s.ladder.Rungs {
		if s.pools[i] == nil {
			continue
		}
		if w.Lift(); i == 0 {
			simd.Combine(s.sums[half], 1, s.sums[half], 1, w.Z(&w.X))
			s.counts[half]++
			s.potential.add(w.X.Phi)
			s.logWeight.add(w.LogWeight())
		}
		if s.scores > 0 {
			s.e.Gradient(s.g, s.scores, w.Phi, &w.X, &w.Y)
			simd.Scale(s.g, w.Beta, s.g)
		}
		s.pools[i].Add(w.Z(&w.X), s.g)
	}
}

// fell reports whether a roaming walker's potential has fallen over the round.
func (s *leg) fell() bool { return s.outset-s.potential.mean > s.potential.sway() }

// state returns a copy of a rung's z.
func (s *leg) state(rung int) []float64 {
	w := s.ladder.Rungs[rung]
	return slices.Clone(w.Z(&w.X))
}

// tuned returns the geometric mean of the steps that the legs found for a
// component of a rung, or zero if the kernel has none.
func tuned(legs []*leg, rung, component int) float64 {
	var logs tally
	for _, s := range legs {
		tuner := s.ladder.Rungs[rung].Tuners[component]
		tuner.Freeze()
		logs.add(math.Log(tuner.Step))
	}
	return math.Exp(logs.mean)
}

// pooled returns all that the legs gathered for a rung.
func pooled(legs []*leg, rung int) (pool adapt.Pool) {
	for _, s := range legs {
		pool = append(pool, s.pools[rung])
	}
	return pool
}

func (s *leg) Witness() []float64 { return s.ladder.Witness }

func (s *leg) Transfer(f *binfile.Codec) {
	s.ladder.Transfer(f)
	for _, pool := range s.pools {
		if pool != nil {
			pool.Transfer(f)
		}
	}
	f.Floats(&s.sums[0], &s.sums[1])
	s.potential.transfer(f)
	s.logWeight.transfer(f)
	if s.monitors != nil {
		s.monitors.Transfer(f)
	}
	f.Bytes(&s.labels)
	f.Ints(&s.crossings)
	f.Int(&s.divergences, &s.evaluations, &s.counts[0], &s.counts[1])
}
