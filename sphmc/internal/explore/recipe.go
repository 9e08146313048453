package explore

import (
	"cmp"
	"slices"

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

// sliceSweeps is the number of sweeps in a step of a tempered slice sampler,
// whose single sweeps differ too little to be worth recording.
const sliceSweeps = 4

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
			if t := &e.survey.candidates[0]; e.useHMC && t.upper-t.lower < 4 { // a close fit seldom needs rescuing
				k.PlainEvery = 32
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

// Tempered reports whether the chains are.
func (e *Explorer) Tempered() bool { return len(e.recipe.betas) > 1 }

// Betas returns the inverse temperatures of their rungs.
func (e *Explorer) Betas() []float64 { return e.recipe.betas }

// ModeOf returns the mode of each component.
func (e *Explorer) ModeOf() []int { return e.recipe.modeOf }

// Folded reports whether the chains leave mirror images unvisited, and report them at random.
func (e *Explorer) Folded() bool { return !e.recipe.group.Trivial() }

// beginPilot makes the candidates' components a mixture. The chains start in different
// modes where there are several, so that a failure to mix shows.
func (e *Explorer) beginPilot() {
	candidates := e.survey.candidates
	slices.SortStableFunc(candidates, func(t, u candidate) int { return cmp.Compare(u.component.LogMass, t.component.LogMass) })
	r := recipe{betas: []float64{1}, group: walk.Symmetry{Whole: e.Symmetric && e.Symmetry.Whole, From: len(e.Scalars)}}
	for _, t := range candidates {
		r.components, r.group = append(r.components, t.component), r.group.Union(t.component.Fold)
	}
	// Candidates that shared ground have each counted it. The cells settle whose it is.
	w := walk.New(e.Target, e.Slice, e.scout.Phi, e.Seed, e.stream(1))
	w.Use(walk.NewMixture(e.Space, r.components, r.group))
	for j := 1; j < len(candidates); j++ {
		t := &candidates[j]
		t.lower = min(t.lower, w.Weigh(j, 100, e.scout.Rand))
		if slices.ContainsFunc(t.states, func(z []float64) bool { w.Adopt(z); return w.At != j }) {
			t.upper = t.lower
		}
	}
	const light = 4
	candidates = slices.DeleteFunc(slices.Clone(candidates), func(t candidate) bool {
		return t.upper < candidates[0].lower-light || t.id != candidates[0].id && !e.heavy(&t)
	})
	slices.SortStableFunc(candidates[1:], func(t, u candidate) int { return cmp.Compare(u.upper, t.upper) })
	for c := range e.Chains {
		t := candidates[c%len(candidates)]
		r.states = append(r.states, [][]float64{t.states[c/len(candidates)%len(t.states)]})
	}
	e.recipe, e.phase = r, piloting
}

// Draws returns the number that a chain should take before its first look. They
// cost half as much as the exploration did, so fewer would save little of the run.
func (e *Explorer) Draws() int {
	const fewest, unit = 1_000, 500
	if e.recipe.cost == 0 {
		return e.AmpleDraws()
	}
	return max(fewest, unit*int(float64(e.evaluations)/(2*e.recipe.cost*float64(e.Chains*unit))))
}

// AmpleDraws returns the number that is enough for most targets. They are fewer than
// a fixed kernel's where they are better.
func (e *Explorer) AmpleDraws() int {
	const large = 128 // coordinates, whose fit took so long that more draws cost little extra
	switch {
	case e.useHMC && e.HMC.Swift && len(e.recipe.components[0].Mean) <= large:
		return 2_500
	case e.LongSteps() || e.Tempered(): // whose steps are several sweeps
		return 5_000
	}
	return 40_000
}
