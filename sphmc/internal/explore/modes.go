package explore

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/spheremc/spheremc/sphmc/internal/search"
	"github.com/spheremc/spheremc/sphmc/internal/space"
	"github.com/spheremc/spheremc/sphmc/internal/verdict"
)

// adjoining returns a test of whether a move from x in one component's cell to y in
// another's shows that their parts of the posterior adjoin. It does not if it
// leaps a valley, or if either point lies beyond one from the rest of its cell.
func (e *Explorer) adjoining(phi *space.Potential) func(x *space.Point, from int, y *space.Point, to int) bool {
	scout := e.NewScout(phi)
	atHome := func(p *space.Point, component int) bool {
		home := slices.Clone(e.survey.candidates[component].states[0])
		e.Symmetry.Align(home, e.Z(p), e.Lambda)
		return scout.Level(p, scout.At(home))
	}
	return func(x *space.Point, from int, y *space.Point, to int) bool {
		return scout.Level(x, y) && atHome(x, from) && atHome(y, to)
	}
}

// joinComponents numbers the modes. Two components are of one mode if a trial's local
// moves often led from each to the other.
func (e *Explorer) joinComponents(trial []*leg) []int {
	const often, fewest = 0.002, 2 // of the steps, which is once in a chain's pilot; and crossings, as one may be luck
	n := len(e.recipe.components)
	modeOf, steps, crossings := make([]int, n), make([]int, n), make([]int, n*n)
	for _, s := range trial {
		for _, component := range s.labels {
			steps[component]++
		}
		for pair, count := range s.crossings {
			crossings[pair] += count
		}
	}
	for i := range n {
		modeOf[i] = i
		for j := range i {
			if float64(min(crossings[i*n+j], crossings[j*n+i])) < max(fewest, often*float64(min(steps[i], steps[j]))) {
				continue
			}
			from, to := max(modeOf[i], modeOf[j]), min(modeOf[i], modeOf[j])
			for k := range i + 1 {
				if modeOf[k] == from {
					modeOf[k] = to
				}
			}
		}
	}
	firsts := slices.Compact(slices.Sorted(slices.Values(modeOf)))
	for i, first := range modeOf {
		modeOf[i] = slices.Index(firsts, first)
	}
	return modeOf
}

// A Mode is a part of the posterior that no component joins to another.
type Mode struct {
	verdict.Bounds
	Z      []float64 // its peak, or a point of it if it has none of its own
	Copies float64   // its mirror images, itself included
}

// Modes returns those that are not negligible.
func (e *Explorer) Modes() []Mode {
	modes, lowers, uppers := make([]Mode, slices.Max(e.recipe.modeOf)+1), []float64{}, []float64{}
	for _, t := range e.survey.candidates {
		if e.heavy(&t) {
			lowers, uppers = append(lowers, t.lower), append(uppers, t.upper)
		}
	}
	for i, t := range e.survey.candidates {
		m := &modes[e.recipe.modeOf[i]]
		if e.heavy(&t) { // the others had too little effort for sound bounds
			m.Lower += math.Exp(t.lower - floats.LogSumExp(uppers))
			m.Upper += math.Exp(t.upper - floats.LogSumExp(lowers))
		}
		if m.Z == nil {
			if m.Z, m.Copies = t.states[0], math.Round(math.Exp(t.component.Fold.LogOrder())); !t.strays {
				m.Z = e.survey.peaks[t.peak].Z
			}
		}
	}
	return modes
}

// Exhausted reports whether the search seems to have found all that matters.
// It has not if the survey was cut short, or if much of the mass lies at peaks
// that were found by luck, among many others.
func (e *Explorer) Exhausted() bool {
	const (
		manyLone, loneShare = 2 * waveSize, 4 // more lone peaks than two waves examine, or than one descent in so many
		much                = 0.1             // of the mass
		fewestHits          = 3
	)
	lone, examined := 0, 0
	for i, p := range e.survey.peaks {
		if p.Hits == 1 {
			lone++
		}
		if e.survey.owners[i] != unexamined {
			examined += p.Hits
		}
	}
	lucky, total := 0.0, 0.0
	for _, t := range e.survey.candidates {
		mass := math.Exp(t.component.LogMass - e.survey.candidates[0].component.LogMass)
		if total += mass; e.hits(&t) < min(search.Firm, max(fewestHits, examined/2)) { // on a ridge, most of the examined peaks prove to be one mode
			lucky += mass
		}
	}
	return !e.survey.partial && (lone < min(manyLone, e.descents/loneShare) || lucky < much*total)
}
