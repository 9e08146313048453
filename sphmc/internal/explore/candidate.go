package explore

import (
	"math"
	"slices"

	"github.com/spheremc/spheremc/internal/binfile"
	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/sphmc/internal/adapt"
	"github.com/spheremc/spheremc/sphmc/internal/space"
	"github.com/spheremc/spheremc/sphmc/internal/walk"
)

// A candidate is a few walkers that fit a component to one part of the posterior, over
// several rounds. Their moves are local, so that they stay in that part.
type candidate struct {
	id        int
	peak      int  // where a descent from here ends, or −1
	strays    bool // its walkers came from the chains' starts, and not from that peak
	age       int  // its rounds so far, without the checks
	checking  bool // its next round is a check: a short one that tests the component, and moves only its mean
	settled   bool // new states have shown its component to fit, or to be as good as it will get
	falling   bool // Φ fell over the round that is now ending, as after a descent that stalled; not stored
	grown     bool // its component is final
	states    [][]float64
	component walk.Component
	size      int // the coordinates that the next round gathers

	potential    tally        // over the last round
	centres      [2][]float64 // the mean z in each half of it
	lowest       float64      // of its means over two rounds, as a poor component can drive Φ up for one
	level        float64      // the highest log-weight of its states
	checked      float64      // the gap between its bounds at its last check
	lower, upper float64      // bounds on the logarithm of its mass
}

func (t *candidate) transfer(f *binfile.Codec) {
	f.Int(&t.id, &t.peak, &t.age, &t.size)
	f.Bool(&t.strays, &t.checking, &t.settled, &t.grown)
	f.Vectors(&t.states)
	t.component.Transfer(f)
	t.potential.transfer(f)
	f.Floats(&t.centres[0], &t.centres[1])
	f.Float(&t.lowest, &t.level, &t.checked, &t.lower, &t.upper)
}

// The lengths of a candidate's rounds, in parts of the warm-up. They double once
// there is a fit, as Stan's windows do.
var roundParts = []int{1, 1, 1, 1, 2, 3, 6, 12, 24}

// The ages of a candidate.
const (
	sized    = 1 // its first round has left the peak, and found which coordinates to fit
	fitted   = 2 // it has a component
	youth    = 3 // its rounds were of slice steps, which are cheap and need no tuning; the rest are of the chains' kernel
	mature   = 5 // its walkers have spread out
	usualAge = 6 // it goes on only while its fit improves
)

const (
	maxWalkers = 4   // as many as the default chains, which take over their states
	firstStep  = 0.5 // of HMC, which suits a component that nearly fits
	burnIn     = 8   // a round gathers nothing in the first of so many parts
)

// The states with scores that a round gathers. Scores pin a fit down with few, and are dear.
const (
	sizingStates = 16  // a force's mean square is then good to a third
	checkStates  = 48  // which leave a mean with a seventh of the noise of one score
	statesPerAge = 32  // at the least, which averages out what is not Gaussian
	firstStates  = 256 // at the most for a first fit, which in high dimension sees only the peak
)

func (e *Explorer) newCandidate(z []float64, peak, walkers int) candidate {
	e.survey.founded++
	t := candidate{id: e.survey.founded, peak: peak, size: e.Slice.Room, checked: math.Inf(1), upper: math.Inf(1), lower: math.Inf(-1)}
	if !e.Smooth {
		t.size = min(t.size, adapt.MaxMoments)
	}
	t.states = slices.Repeat([][]float64{z}, walkers)
	t.component = walk.Component{Fit: adapt.Prior(e.Dim()), Fold: e.scout.FoldAt(z), Anchor: e.anchor(z), Step: firstStep}
	return t
}

// anchor returns z, without the axes of a symmetry that also changes the sign of x.
func (e *Explorer) anchor(z []float64) []float64 {
	z = slices.Clone(z)
	for _, i := range e.Symmetry.Axes {
		if i < len(z) && e.Symmetry.Whole {
			z[i] = 0
		}
	}
	return z
}

// walker returns one at z with the candidate's component.
func (e *Explorer) walker(t *candidate, k walk.Kernel, phi *space.Potential, stream int, z []float64) *walk.Walker {
	w := walk.New(e.Target, k, phi, e.Seed, stream)
	t.component.Reference(e.Space)
	w.Use(walk.NewMixture(e.Space, []walk.Component{t.component}, t.component.Fold))
	w.Adopt(z)
	w.Leash = e.leash(t)
	return w
}

// young reports whether the candidate's next round is of slice steps. HMC on a poor component
// is dear, so all but the heaviest candidate wait a little for a well-fitted one.
func (e *Explorer) young(t *candidate) bool {
	waits := t.age < mature && !t.wellFitted() && t.id != e.survey.candidates[0].id && e.useHMC
	return !t.checking && (t.age < youth || waits)
}

// roundLength returns the steps of each walker in the candidate's next round. Fewer walkers take more each.
func (e *Explorer) roundLength(t *candidate) int {
	n := e.surveySteps(roundParts[t.age])
	if !e.young(t) {
		n = n * maxWalkers / max(len(t.states), 2)
	}
	if t.checking {
		return n / maxWalkers
	}
	if e.Smooth && e.Warmup == 0 {
		n = max(n, (e.wanted(t)/len(t.states)+2)*burnIn/(burnIn-1))
	}
	return n
}

// wanted returns the states with scores that the candidate's next round gathers.
func (e *Explorer) wanted(t *candidate) int {
	enough := adapt.Wanted(t.size, e.mostDense())
	switch {
	case t.age < sized:
		return sizingStates
	case t.checking:
		return checkStates
	case t.age < fitted:
		enough = min(enough, firstStates)
	}
	return max(statesPerAge*(1+t.age), enough)
}

// legFor returns the round of the candidate's walker at z.
func (e *Explorer) legFor(t *candidate, z []float64, phi *space.Potential, stream int) *leg {
	const perStep = 16 // coordinates whose moments cost about as much to gather as a step does
	k := e.kernel()
	if e.young(t) {
		k = e.Slice
	}
	k.Plain = nil
	s := e.newLeg(walk.NewLadder([]*walk.Walker{e.walker(t, k, phi, stream, z)}, 1), e.roundLength(t))
	size := t.size
	switch {
	case t.age < sized:
		size, s.from = 0, s.length/2
	case t.checking:
		size, s.from = len(t.component.Mean), s.length/4
	}
	if s.every = max(1, (s.length-s.from)*len(t.states)/e.wanted(t)); !e.Smooth {
		s.every = 1 + t.size/perStep
	}
	if s.gather(0, size, e.Smooth); e.Smooth {
		s.scores = max(size, t.size)
	}
	return s
}

// takeStock ends the candidate's round, short of fitting its component.
func (t *candidate) takeStock(legs []*leg) {
	before, floor := math.Inf(1), t.lowest-t.potential.sway()
	if t.age > 0 {
		before = t.potential.mean
	}
	t.potential = tally{}
	for half := range t.centres {
		t.centres[half] = make([]float64, len(t.states[0]))
		for _, s := range legs {
			simd.Combine(t.centres[half], 1, t.centres[half], 1/float64(len(legs)*max(1, s.counts[half])), s.sums[half])
		}
	}
	for i, s := range legs {
		t.states[i] = s.state(0)
		t.potential.merge(s.potential)
	}
	t.lowest, t.falling = min(before, t.potential.mean), t.age >= fitted && t.potential.mean < floor
	if legs[0].ladder.Rungs[0].Kernel.Tuning.Largest > 0 {
		t.component.Step = tuned(legs, 0, 0)
	}
}
