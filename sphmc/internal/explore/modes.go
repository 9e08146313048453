package explore

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/sphmc/internal/space"
	"github.com/spheremc/spheremc/sphmc/internal/verdict"
)

// adjoining returns a test of whether a move from x in one component's cell to y in
// another's shows that their parts of the posterior adjoin. It does not if it
// leaps a valley, or if either point lies beyond one from the rest of its cell.
func (e *Explorer) adjoining(phi *space.Potential) func(x *space.Point, from int, y *space.Point, to int) bool {
	d := e.newDesk(phi)
	level := func(x, y *space.Point) bool {
		copy(d.b.Data, y.Data)
		e.Rescale(&d.b, e.Unit(y)/e.Unit(x), &d.prior, nil)
		return !slices.ContainsFunc([]float64{0.5, 0.25, 0.75, 0.125, 0.375, 0.625, 0.875}, func(t float64) bool {
			simd.Combine(d.y.Data, 1-t, x.Data[:e.Width], t, d.b.Data)
			e.Measure(&d.y, 0)
			return phi.Try(&d.y) > max(x.Phi, y.Phi)+2*ridge
		})
	}
	atHome := func(p *space.Point, component int) bool {
		home := slices.Clone(e.survey.candidates[component].states[0])
		e.symmetry.Align(home, e.Z(p), e.Lambda)
		d.place(&d.a, home)
		return level(p, &d.a)
	}
	return func(x *space.Point, from int, y *space.Point, to int) bool {
		return level(x, y) && atHome(x, from) && atHome(y, to)
	}
}

// joinComponents numbers the modes. Two components are of one mode if a trial's local
// moves often led from each to the other.
func (e *Explorer) joinComponents(trial []*leg) []int {
	const often, fewest = 0.002, 2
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
				m.Z = e.peaks[t.peak].z
			}
		}
	}
	return modes
}

// Exhausted reports whether the search seems to have found all that matters.
// It has not if the survey was cut short, or if much of the mass lies at peaks
// that were found by luck, among many others.
func (e *Explorer) Exhausted() bool {
	const many, much = 2 * waveSize, 0.1
	lone, examined := 0, 0
	for _, p := range e.peaks {
		if p.hits == 1 {
			lone++
		}
		if p.candidate != unexamined {
			examined += p.hits
		}
	}
	lucky, total := 0.0, 0.0
	for _, t := range e.survey.candidates {
		mass := math.Exp(t.component.LogMass - e.survey.candidates[0].component.LogMass)
		if total += mass; e.hits(&t) < min(firm, max(3, examined/2)) { // on a ridge, most of the examined peaks prove to be one mode
			lucky += mass
		}
	}
	return !e.survey.partial && (lone < min(many, e.descents/4) || lucky < much*total)
}
