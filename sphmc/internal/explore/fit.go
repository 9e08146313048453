package explore

import (
	"math"

	"github.com/spheremc/spheremc/sphmc/internal/adapt"
	"github.com/spheremc/spheremc/sphmc/internal/numeric"
	"github.com/spheremc/spheremc/sphmc/internal/walk"
)

// A candidate's mass Z is bounded from both sides. For any density q, E log(π/q) is at
// least log Z under the candidate's part of the posterior π; q can be a component that
// was fitted without those states, or the prior. Draws from the component bound Z from
// below. The gap between the two tells how well the component fits.

// A gap is a number of nats that grows with the coordinates that a component fits.
type gap struct{ base, perCoordinate float64 }

func (g gap) of(t *candidate) float64 {
	const few = 10 // coordinates, in which a banana can hide within the whole of the base
	k := float64(len(t.component.Mean))
	return g.base*min(1, k/few) + g.perCoordinate*k
}

var (
	// A fit has settled within this gap. It lets regressions at d = 400 stop after two or three fits.
	settledGap = gap{1, 0.03}
	// A fit is worth more than the usual rounds only above this gap, where jumps to it are seldom accepted.
	poorGap = gap{3, 0.01}
)

const (
	improvement  = 0.8 // of the gap, which a round must come under for another to follow
	drawsPerAge  = 16  // from a component for its lower bound, which costs little beside a round
	fairWeight   = 5   // the log-weights of a well-fitted component's states and draws are so close
	momentsLead  = 1   // the margins by which moments must beat scores under HMC, which gains from scores even then
	sizeHeadroom = 4   // a round gathers one part in so many more coordinates than seemed informed
)

// refit ends the candidate's round: it fits the component, bounds its mass, and decides on a next round.
func (e *Explorer) refit(t *candidate, legs []*leg) {
	var heldOut tally
	for _, s := range legs {
		heldOut.merge(s.logWeight)
	}
	pool := pooled(legs, 0)
	if t.checking {
		e.check(t, pool, heldOut.mean)
		return
	}
	if informed := pool.Informed(e.Slice.Room); e.Smooth {
		if t.size = min(e.Slice.Room, informed+informed/sizeHeadroom); !e.heavy(t) {
			t.size = min(t.size, max(adapt.MaxMoments, e.survey.candidates[0].size))
		}
	}
	t.settled = t.age >= fitted && e.settles(t, heldOut.mean)
	if t.age++; t.age == sized {
		return
	}
	old := t.component
	if fit, ok := pool.Fit(t.component.Fit, e.Dim(), e.mostDense(), e.scoreLead(t.age)); ok {
		for _, cone := range e.Radial() {
			if e.Smooth && t.age <= youth && !t.strays {
				pool.RestoreRadius(&fit, cone)
			}
		}
		e.install(t, fit)
	}
	before, upper := t.upper-t.lower, -t.potential.mean
	if t.age > fitted {
		upper = min(upper, heldOut.mean)
	}
	// On a thin, curved ridge, scores can give a fit under which its own states are far less likely than before.
	if e.weigh(t); t.level > heldOut.mean+looseGap {
		t.component = old
		e.weigh(t)
	}
	t.bound(upper)
	improving := t.falling || t.upper-t.lower > poorGap.of(t) && t.upper-t.lower < improvement*before
	brief := !e.heavy(t) && (t.age >= mature || t.age > youth && t.wellFitted())
	t.grown = t.settled || brief || t.age == len(roundParts) || t.age >= usualAge && (e.Warmup > 0 || !improving)
	// A check pays after the first fit, and later where a refit takes more states than a round has steps.
	dear := t.age == fitted || e.wanted(t) > e.surveySteps(roundParts[min(t.age, len(roundParts)-1)])
	t.checking = !t.grown && dear && e.Smooth && e.Warmup == 0 && e.dominant(t) && len(t.component.Mean) > 0
}

// check ends a round that has tested the component. What is wrong with a fit to
// walkers near the peak is mostly its mean, so it mends that first.
func (e *Explorer) check(t *candidate, pool adapt.Pool, upper float64) {
	if fit, gain := pool.Recentre(t.component.Fit); gain > 0 {
		e.install(t, fit)
		upper -= gain
	}
	e.weigh(t)
	// No Gaussian fits a product of many skewed laws, and a refit of so many coordinates takes seconds.
	futile := len(t.component.Mean) > adapt.MostDense(0) && upper-t.lower > improvement*t.checked
	t.checking, t.checked, t.settled = false, upper-t.lower, futile || e.settles(t, upper)
	if t.grown = t.settled; t.grown {
		t.bound(upper)
	}
}

// settles reports whether an upper bound from new states shows the component to fit. Among
// rivals none settles, as each must also learn the far parts of its cell, which a short round misses.
// Slice steps stick in a tail that the component lacks, so they wait for spread walkers unless scores are dear.
func (e *Explorer) settles(t *candidate, upper float64) bool {
	ready := e.useHMC || !e.Differentiable || t.age >= mature
	return e.Smooth && e.dominant(t) && ready && !t.falling && math.Abs(upper-t.lower) < settledGap.of(t)
}

func (e *Explorer) install(t *candidate, fit adapt.Fit) {
	t.component.Refit(fit)
	t.component.Anchor = e.anchor(fit.Mean)
}

// weigh sets the candidate's lower bound and its level.
func (e *Explorer) weigh(t *candidate) {
	w := e.walker(t, e.Slice, e.scout.Phi, e.stream(1), t.states[0])
	t.lower = w.Weigh(0, drawsPerAge*t.age, e.scout.Rand)
	t.level = highestLogWeight(w, t.states)
}

// bound sets the upper bound, and from both the mass that guides the jumps.
func (t *candidate) bound(upper float64) {
	t.upper = max(upper, t.lower)
	if t.component.LogMass = t.upper; numeric.Finite(t.lower) {
		t.component.LogMass = (t.lower + min(t.upper, max(t.lower, t.level))) / 2
	}
}

// mostDense returns the most coordinates that a component fits with a dense factor.
func (e *Explorer) mostDense() int {
	if e.HasForce() {
		return adapt.MostDense(e.Mapped.Len)
	}
	return adapt.MostDense(0)
}

// scoreLead returns by how much a fit by moments must beat one by scores, for
// a candidate of some age. Until its walkers have spread out, moments are too narrow.
func (e *Explorer) scoreLead(age int) float64 {
	switch {
	case age < mature:
		return math.Inf(1)
	case e.useHMC:
		return momentsLead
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
func (t *candidate) wellFitted() bool {
	return t.age >= fitted && math.Abs(t.level-t.lower) < fairWeight
}
