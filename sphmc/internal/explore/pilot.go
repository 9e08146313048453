package explore

import (
	"cmp"
	"slices"

	"github.com/spheremc/spheremc/sphmc/internal/verdict"
	"github.com/spheremc/spheremc/sphmc/internal/walk"
)

const (
	pilotParts  = 5   // of the warm-up, in which a chain enters a mode of 5% several times
	secondPilot = 3   // times as long as the first
	tuningSteps = 48  // of a pilot that has only the step to tune, as the check has begun to
	briefSteps  = 200 // a shorter pilot often looks poor by chance, and leaves too little to tune a ladder
	cellDraws   = 100 // that weigh a component's cell

	// HMC is given up if this share of a pilot's trajectories diverge, a fifth of what spoils a verdict.
	maxDivergent = 0.01

	// Bridge sampling needs a component that overlaps the posterior. Beyond this gap
	// between its bounds, hardly one of a run's draws would do so.
	maxBridgedGap = 12

	// A chain cannot soon leave a cell that holds much more than its component proposes,
	// so one that has left bounds the gap. That spares coal a hunt for its minor modes.
	leftGap = 3

	// A chain is stranded at a log-weight this far above its component's level,
	// where that proposes its state once in a thousand times that it should.
	stranded      = 7
	maxReopenings = 2
)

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
		t.lower = min(t.lower, w.Weigh(j, cellDraws, e.scout.Rand))
		if slices.ContainsFunc(t.states, func(z []float64) bool { w.Adopt(z); return w.At != j }) {
			t.upper = t.lower
		}
	}
	candidates = slices.DeleteFunc(slices.Clone(candidates), func(t candidate) bool {
		return t.upper < candidates[0].lower-startGap || t.id != candidates[0].id && !e.heavy(&t)
	})
	slices.SortStableFunc(candidates[1:], func(t, u candidate) int { return cmp.Compare(u.upper, t.upper) })
	for c := range e.Chains {
		t := candidates[c%len(candidates)]
		r.states = append(r.states, [][]float64{t.states[c/len(candidates)%len(t.states)]})
	}
	e.recipe, e.phase = r, piloting
	if len(e.uncovered()) == 0 {
		e.survey.partial = false
	}
}

func (e *Explorer) pilotLength() int {
	switch {
	case e.Warmup > 0:
	case e.age > 0:
		return secondPilot * e.steps(pilotParts)
	case e.settled() && len(e.survey.peaks) == 1:
		return tuningSteps
	}
	return e.steps(pilotParts)
}

func (e *Explorer) endPilot() {
	var run verdict.Run
	divergences, draws := 0, 0
	pilot, heaviest := e.endTrial(), e.survey.candidates[0]
	e.recipe.modeOf = e.joinComponents(pilot)
	var ladders []*walk.Ladder
	for _, s := range pilot {
		ladders = append(ladders, s.ladder)
		if t := &e.survey.candidates[s.origin]; slices.ContainsFunc(s.labels, func(component byte) bool { return int(component) != s.origin }) {
			t.upper = min(t.upper, t.lower+leftGap)
		}
		for i, component := range s.labels {
			s.labels[i] = byte(e.recipe.modeOf[component])
		}
		run.Monitors, run.Labels = append(run.Monitors, s.monitors), append(run.Labels, s.labels)
		divergences, draws = divergences+s.divergences, draws+len(s.labels)
	}
	for _, m := range e.Modes() {
		run.Modes = append(run.Modes, m.Bounds)
	}
	bridged := !e.Evidence || e.Walls != nil || heaviest.upper-heaviest.lower < maxBridgedGap // tempering would not soften walls
	promising := run.Promising() || len(run.Modes) == 1 && draws < briefSteps*len(pilot)
	switch {
	case float64(divergences) > maxDivergent*float64(draws) && e.affords(e.steps(pilotParts)):
		e.useHMC = false
	case promising && e.Exhausted() && bridged || !e.affords(e.steps(allTemperingParts)):
		e.phase = finished
	case e.reopen(ladders):
	case e.age == 0 && e.Exhausted() && bridged && e.Warmup == 0:
		// One long stay in a minor mode can spoil a short pilot, and tempering is dear.
	default:
		e.beginTempering()
	}
}

// Reopen takes up the exploration again if one of the finished chains, which
// have not mixed, is stranded. It reports whether it has.
func (e *Explorer) Reopen(ladders []*walk.Ladder) bool {
	if !e.reopen(ladders) {
		return false
	}
	e.round, e.age = e.round+1, 0
	e.build()
	return true
}

// reopen searches again, now also from where chains have come upon a mode that
// the search missed. The mixture has no component for that, and so no way out of it.
func (e *Explorer) reopen(ladders []*walk.Ladder) bool {
	hints := len(e.hints)
	for _, l := range ladders {
		w := l.Rungs[0]
		t := &e.survey.candidates[w.At]
		if e.Warmup == 0 && e.reopenings < maxReopenings && e.Smooth && t.wellFitted() && w.RayWeight() > t.level+stranded {
			e.hints = append(e.hints, slices.Clone(w.Z(&w.X)))
		}
	}
	if len(e.hints) == hints {
		return false
	}
	e.phase, e.reopenings, e.survey, e.recipe = searching, e.reopenings+1, survey{}, recipe{}
	return true
}
