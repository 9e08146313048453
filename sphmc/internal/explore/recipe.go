package explore

import (
	"github.com/spheremc/spheremc/internal/binfile"
	"github.com/spheremc/spheremc/sphmc/internal/walk"
)

// A recipe is all that it takes to make the chains.
type recipe struct {
	components []walk.Component // at β = 1, the heaviest first
	modeOf     []int            // by component
	group      walk.Symmetry

	betas  []float64        // of the rungs, from 1 down
	hot    []walk.Component // of the rungs between 1 and 0
	states [][][]float64    // by chain and rung

	cost float64 // the evaluations of a step
}

func (r *recipe) transfer(f *binfile.Codec) {
	binfile.Each(f, &r.components, (*walk.Component).Transfer)
	f.Ints(&r.modeOf)
	r.group.Transfer(f)
	f.Floats(&r.betas)
	binfile.Each(f, &r.hot, (*walk.Component).Transfer)
	binfile.Each(f, &r.states, func(states *[][]float64, f *binfile.Codec) { f.Vectors(states) })
	if f.Version >= 3 {
		f.Float(&r.cost)
	}
}

const (
	// The sweeps in a step of a tempered slice sampler, whose single sweeps differ too little to be worth recording.
	sliceSweeps = 4

	// A component whose bounds are this close seldom needs a plain step to rescue a chain, and gets one in so many.
	closeGap, rarely = 4, 32

	// Under a settled fit a trajectory ends beyond the quarter turn, opposite its start. At this
	// duration a draw is worth about 2 for a mean and 0.7 for a tail, as one of NUTS is.
	settledDuration = 2.25
)

func (e *Explorer) sweeps() int {
	if e.Tempered() && !e.LongSteps() {
		return sliceSweeps
	}
	return 1
}

// Ladders returns the chains as the recipe stands.
func (e *Explorer) Ladders() []*walk.Ladder {
	r := &e.recipe
	mixtures := []*walk.Mixture{walk.NewMixture(e.Space, r.components, r.group)}
	for i := range r.hot {
		mixtures = append(mixtures, walk.NewMixture(e.Space, r.hot[i:i+1], r.group))
	}
	ladders := make([]*walk.Ladder, e.Chains)
	for c := range ladders {
		rungs := make([]*walk.Walker, len(r.betas))
		for i, beta := range r.betas {
			k := e.kernel()
			if e.phase == tempering && e.age == 0 && i > 0 { // which has no component yet
				k = e.Slice
			}
			if t := &e.survey.candidates[0]; e.useHMC && (e.settled() || t.upper-t.lower < closeGap) {
				k.PlainEvery = rarely
			}
			if e.useHMC && e.settled() {
				k.Duration = settledDuration
			}
			if beta == 0 {
				k = walk.Kernel{Step: walk.PriorStep, Room: k.Room}
			}
			w := walk.New(e.Target, k, e.workers[c].phi, e.Seed, e.stream(2+c*maxRungs+i))
			if w.Beta = beta; beta > 0 {
				w.Use(mixtures[i])
			}
			w.Adopt(r.states[c][i])
			rungs[i] = w
		}
		ladders[c] = walk.NewLadder(rungs, e.sweeps())
	}
	return ladders
}

// settled reports whether one component has been shown to fit the whole posterior.
func (e *Explorer) settled() bool {
	return len(e.survey.candidates) == 1 && e.survey.candidates[0].settled
}

// Tempered reports whether the chains are.
func (e *Explorer) Tempered() bool { return len(e.recipe.betas) > 1 }

// Betas returns the inverse temperatures of their rungs.
func (e *Explorer) Betas() []float64 { return e.recipe.betas }

// ModeOf returns the mode of each component.
func (e *Explorer) ModeOf() []int { return e.recipe.modeOf }

// Folded reports whether the chains leave mirror images unvisited, and report them at random.
func (e *Explorer) Folded() bool { return !e.recipe.group.Trivial() }
