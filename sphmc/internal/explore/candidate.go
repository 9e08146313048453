package explore

import (
	"math"
	"slices"

	"github.com/spheremc/spheremc/internal/binfile"
	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/sphmc/internal/adapt"
	"github.com/spheremc/spheremc/sphmc/internal/numeric"
	"github.com/spheremc/spheremc/sphmc/internal/space"
	"github.com/spheremc/spheremc/sphmc/internal/walk"
)

// A candidate is a few walkers that fit a component to one part of the posterior, over
// several rounds. Their moves are local, so that they stay in that part.
type candidate struct {
	id        int
	peak      int  // where a descent from here ends, or −1
	strays    bool // its walkers came from the chains' starts, and not from that peak
	age       int
	creeping  bool // slice steps are too slow for it
	settled   bool // new states have shown its component to fit
	checking  bool // its next round only tests the component, as one that refits it is dear
	grown     bool // its component is final
	states    [][]float64
	component walk.Component
	size      int // the coordinates that the next round gathers

	potential    tally        // over the last round
	centres      [2][]float64 // the mean z in each half of it
	drift        float64      // of its mean from the round before
	lowest       float64      // of its means over two rounds, as a poor component can drive Φ up for one
	level        float64      // the highest log-weight of its states
	lower, upper float64      // bounds on the logarithm of its mass
}

func (t *candidate) transfer(f *binfile.Codec) {
	f.Int(&t.id, &t.peak, &t.age, &t.size)
	f.Bool(&t.strays, &t.creeping, &t.settled, &t.checking, &t.grown)
	f.Vectors(&t.states)
	t.component.Transfer(f)
	t.potential.transfer(f)
	f.Floats(&t.centres[0], &t.centres[1])
	f.Float(&t.lowest, &t.drift, &t.level, &t.lower, &t.upper)
}

// A candidate spends its first rounds on pCN, whose steps are cheap and short, and
// the rest on the chains' kernel. The very first is of slice steps, which leave
// the peak, and only finds which coordinates to fit. These are the rounds' lengths, in parts of the warm-up. Those beyond
// usualAge are taken only while the fit improves.
var roundParts = []int{1, 1, 1, 1, 2, 3, 6, 12, 24}

const (
	youth      = 3
	usualAge   = 6
	maxWalkers = 4
)

func (e *Explorer) newCandidate(z []float64, peak, walkers int) candidate {
	e.survey.founded++
	t := candidate{id: e.survey.founded, peak: peak, size: e.Slice.Room, upper: math.Inf(1), lower: math.Inf(-1)}
	if !e.Smooth {
		t.size = min(t.size, adapt.MaxMoments)
	}
	t.states = slices.Repeat([][]float64{z}, walkers)
	t.component = walk.Component{Fit: adapt.Prior(e.Dim()), Fold: e.scout.FoldAt(z), Anchor: e.anchor(z), Step: 0.5}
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

// young reports whether the candidate's next round is one of pCN. HMC on a poor component
// is dear, so all but the heaviest candidate wait a little for a well-fitted one.
func (e *Explorer) young(t *candidate) bool {
	return !t.creeping && (t.age < youth || t.age < usualAge-1 && !t.wellFitted() && t.id != e.survey.candidates[0].id && e.useHMC)
}

// roundLength returns the steps of each walker in the candidate's next round, and
// whether the states that its fit needs make that longer than usual.
func (e *Explorer) roundLength(t *candidate) (n int, prolonged bool) {
	if n = e.surveySteps(roundParts[t.age]); !e.young(t) {
		n = n * maxWalkers / max(len(t.states), 2)
	}
	if needed := (e.wanted(t)/len(t.states) + 2) * 8 / 7; e.Smooth && e.Warmup == 0 && needed > n {
		return needed, true
	}
	return n, false
}

// wanted returns the states with scores that the candidate's next round gathers.
// Scores pin a fit down with few states, and are dear.
func (e *Explorer) wanted(t *candidate) int {
	few, most := 32*(1+t.age), 64<<(2*t.age)
	if t.age == 0 || t.checking {
		return 16
	}
	if e.Differentiable && e.heavy(t) {
		few, most = 2*few, 4*most
	}
	return max(few, min(adapt.Wanted(t.size), most))
}

// legFor returns the round of the candidate's walker at z.
func (e *Explorer) legFor(t *candidate, z []float64, phi *space.Potential, stream int) *leg {
	k := e.kernel()
	if e.young(t) {
		k = e.Slice
	}
	k.Plain = nil
	n, _ := e.roundLength(t)
	s := e.newLeg(walk.NewLadder([]*walk.Walker{e.walker(t, k, phi, stream, z)}, 1), n)
	s.ladder.Rungs[0].Unlifted = e.Smooth && e.young(t) && t.age > 0 && !e.Long
	size, wanted := t.size, e.wanted(t)
	s.from = s.length / 8
	if t.age == 0 || t.checking {
		size, s.from = 0, s.length/2
	}
	if s.every = max(1, (s.length-s.from)*len(t.states)/wanted); !e.Smooth {
		s.every = 1 + t.size/16
	}
	s.gather(0, size, e.Smooth)
	if e.Smooth {
		s.scores = t.size
	}
	return s
}

// takeStock ends the candidate's round, short of fitting its component.
func (t *candidate) takeStock(legs []*leg) {
	before := math.Inf(1)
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
	t.lowest, t.drift = min(before, t.potential.mean), math.Abs(before-t.potential.mean)
	if legs[0].ladder.Rungs[0].Kernel.Tuning.Largest > 0 {
		t.component.Step = tuned(legs, 0, 0)
	}
}

// refit fits the candidate's component, and bounds its mass Z. For any density q,
// E log(π/q) is at least log Z under the candidate's part of the posterior π; q can
// be the last component, or the prior. Draws from the new component bound Z from below.
func (e *Explorer) refit(t *candidate, legs []*leg) {
	var heldOut tally
	for _, s := range legs {
		heldOut.merge(s.logWeight)
	}
	pool := pooled(legs, 0)
	if informed := pool.Informed(e.Slice.Room); e.Smooth {
		t.size = min(e.Slice.Room, informed+informed/4)
		if !e.heavy(t) {
			t.size = min(t.size, max(adapt.MaxMoments, e.survey.candidates[0].size))
		}
	}
	t.settled = e.Smooth && t.age >= youth-1 && math.Abs(heldOut.mean-t.lower) < 1+float64(len(t.component.Mean))/25
	if t.checking {
		if t.checking, t.grown = false, t.settled; t.grown {
			t.upper = max(t.lower, heldOut.mean)
		}
		return
	}
	if t.age++; t.age == 1 {
		return
	}
	old := t.component
	if fit, ok := pool.Fit(t.component.Fit, e.Dim(), e.scoreLead(t.age)); ok {
		if e.Smooth && !e.Ambient && t.age <= youth && !t.strays {
			pool.RestoreRadius(&fit, len(e.Scalars))
		}
		t.component.Refit(fit)
		t.component.Anchor = e.anchor(fit.Mean)
	}
	gap := t.upper - t.lower
	w := e.walker(t, e.Slice, e.scout.Phi, e.stream(1), t.states[0])
	t.lower = w.Weigh(0, 16*t.age, e.scout.Rand)
	t.level, t.upper = highestLogWeight(w, t.states), -t.potential.mean
	if t.age > 2 {
		t.upper = min(t.upper, heldOut.mean)
	}
	if t.age == 2 && numeric.Finite(t.lower) && t.level-t.lower > max(1500, 10*float64(len(t.component.Mean))) {
		// The walkers have crept too little for a fit, as on a thin, curved ridge.
		t.component, t.creeping, t.lower = old, true, math.Inf(-1)
		t.component.Step = 0.05
	}
	t.upper = max(t.upper, t.lower)
	if t.component.LogMass = t.upper; numeric.Finite(t.lower) {
		t.component.LogMass = (t.lower + min(t.upper, max(t.lower, t.level))) / 2
	}
	improving := t.upper-t.lower > 3+float64(len(t.component.Mean))/100 && t.upper-t.lower < 0.8*gap
	improving = improving || t.drift > 1+t.potential.sd()
	t.grown = t.settled || t.age == len(roundParts) || t.age >= usualAge && (e.Warmup > 0 || !improving) || !e.heavy(t) && (t.age > youth+1 || t.age > youth && t.wellFitted())
	if !t.grown {
		_, t.checking = e.roundLength(t)
	}
}

// scoreLead returns by how much a fit by moments must beat one by scores, for
// a candidate of some age. Young walkers have not spread out, and HMC does best with
// the scores' fit even where that has less density.
func (e *Explorer) scoreLead(age int) float64 {
	switch {
	case age < usualAge-1:
		return math.Inf(1)
	case e.useHMC:
		return 1
	}
	return 0
}

// highestLogWeight returns that of some states under w's component.
func highestLogWeight(w *walk.Walker, states [][]float64) float64 {
	highest := math.Inf(-1)
	for _, z := range states {
		w.Adopt(z)
		highest = max(highest, w.RayWeight())
	}
	return highest
}

// wellFitted reports whether the component is close to the candidate's part of the posterior,
// so that what it proposes is a fair sample of that.
func (t *candidate) wellFitted() bool { return t.age > 1 && math.Abs(t.level-t.lower) < 5 }

// heavy reports whether the candidate's mode has shown that it holds a few per cent
// of the mass, or has a basin of 1%. Among many peaks the others get less
// effort, unless even the heaviest is hard to fit.
func (e *Explorer) heavy(t *candidate) bool {
	first := &e.survey.candidates[0]
	hard := first.age > youth && !first.wellFitted() && first.upper-first.lower > 6
	return len(e.survey.peaks) <= waveSize || hard || t.creeping || t.strays || t.age > 1 && t.lower >= e.survey.greatestLower()-3 || 100*e.hits(t) > e.descents
}

// hits returns the number of descents that ended at the candidate's peaks.
func (e *Explorer) hits(t *candidate) (n int) {
	for i, p := range e.survey.peaks {
		if e.survey.owners[i] == t.id {
			n += p.Hits
		}
	}
	return n
}

// estimate returns a generous one of the logarithm of the candidate's mass. A loose
// bound is doubly distrusted, as walkers too slow to leave a narrow component would
// understate it. A fit by scores is as good as Laplace's method, so its own
// states will do in place of held-out ones.
func (e *Explorer) estimate(t *candidate) float64 {
	if t.age == 0 {
		return math.Inf(1)
	}
	upper := min(-t.lowest, 2*t.upper-t.lower)
	// A young fit can fit well about a few slow states, which must not cost a large basin its component.
	if large := 20*e.hits(t) > e.descents; e.Smooth && (t.age >= usualAge-1 || t.age >= youth && !large) {
		upper = min(upper, max(t.lower, 2*t.level-t.lower)+float64(max(0, usualAge-1-t.age)))
	}
	return upper
}
