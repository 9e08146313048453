package explore

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/spheremc/spheremc/sphmc/internal/adapt"
	"github.com/spheremc/spheremc/sphmc/internal/verdict"
	"github.com/spheremc/spheremc/sphmc/internal/walk"
)

const (
	pilotParts = 5
	maxRungs   = 32

	// Beyond this sum of the probabilities of refusing a swap, too few states
	// would ever cross the ladder.
	maxBarrier = 16
)

// The rounds of tempering, in parts of the warm-up for each sweep of a step.
// The first few respace the ladder.
var temperingParts = []int{2, 2, 3, 6, 3}

const respacings = 3

// buildTrial runs the whole chains for a round: as a pilot, or to adapt their ladders.
func (e *Explorer) buildTrial() {
	length := e.steps(pilotParts)
	switch {
	case e.Warmup > 0:
	case e.age > 0:
		length *= 3
	case len(e.survey.candidates) == 1 && e.survey.candidates[0].settled: // which leaves only the step to tune
		length = e.surveySteps(1)
	}
	if e.phase == tempering {
		length = e.steps(temperingParts[e.age]) / e.sweeps()
	}
	for c, ladder := range e.Ladders() {
		s := e.newLeg(ladder, length)
		s.from = length / 8
		if e.phase == piloting || e.age == len(temperingParts)-1 {
			monitors := verdict.NewMonitors(e.Cov.Dim())
			cold, n := ladder.Rungs[0], len(e.recipe.components)
			s.monitors, s.origin, s.crossings = &monitors, cold.At, make([]int, n*n)
			adjoin := e.adjoining(cold.Phi)
			cold.Crossed = func(to int) {
				if adjoin(&cold.X, cold.At, &cold.Y, to) {
					s.crossings[cold.At*n+to]++
				}
			}
		}
		for i := range ladder.Rungs {
			if e.refits(i) != nil {
				size := e.survey.candidates[0].size
				if !e.useHMC {
					size = min(size, adapt.MaxMoments)
				}
				s.gather(i, size, e.useHMC)
			}
		}
		e.workers[c].tasks = []task{s}
	}
}

// refits returns the component that this round fits for a rung, if any. The last
// round only tunes the steps, and several components at β = 1 stay as they are.
func (e *Explorer) refits(rung int) *walk.Component {
	switch r := &e.recipe; {
	case e.phase != tempering || e.age == len(temperingParts)-1 || rung > len(r.hot) || rung == 0 && len(r.components) > 1:
		return nil
	case rung == 0:
		return &r.components[0]
	default:
		return &r.hot[rung-1]
	}
}

// endTrial takes the states, steps and fits of a round into the recipe.
func (e *Explorer) endTrial() []*leg {
	r, legs := &e.recipe, tasksOf[*leg](e)
	e.spent, r.cost = e.spent+legs[0].length, 0
	for _, s := range legs {
		r.cost += float64(s.evaluations) / float64(s.length*len(legs))
	}
	for i := range r.betas {
		for c, s := range legs {
			r.states[c][i] = s.state(i)
		}
		if component := e.refits(i); component != nil {
			if fit, ok := pooled(legs, i).Fit(component.Fit, e.Dim(), math.Inf(1)); ok {
				component.Refit(fit)
			}
		}
	}
	for j := range r.components {
		r.components[j].Step = tuned(legs, 0, j)
	}
	for i := range r.hot {
		r.hot[i].Step = cmp.Or(tuned(legs, i+1, 0), r.components[0].Step)
	}
	return legs
}

func (e *Explorer) endPilot() {
	var run verdict.Run
	divergences, draws := 0, 0
	pilot, heaviest := e.endTrial(), e.survey.candidates[0]
	e.recipe.modeOf = e.joinComponents(pilot)
	var ladders []*walk.Ladder
	for _, s := range pilot {
		ladders = append(ladders, s.ladder)
		// A chain cannot soon leave a cell that holds much more than its component proposes.
		if t := &e.survey.candidates[s.origin]; slices.ContainsFunc(s.labels, func(component byte) bool { return int(component) != s.origin }) {
			t.upper = min(t.upper, t.lower+3)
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
	// Bridge sampling needs a component that overlaps the posterior, or else
	// tempering, which does not soften walls.
	const maxDivergent, maxGap = 0.01, 12
	bridged := !e.Evidence || e.Walls != nil || heaviest.upper-heaviest.lower < maxGap
	// So brief a pilot often looks poor by chance, and leaves too little to tune a ladder.
	const brief = 200
	promising := run.Promising() || len(run.Modes) == 1 && draws < brief*len(pilot)
	switch {
	case float64(divergences) > maxDivergent*float64(draws) && e.affords(e.steps(pilotParts)):
		e.useHMC = false
	case promising && e.Exhausted() && bridged || !e.affords(e.steps(16)):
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
	const most, stranded = 2, 15
	hints := len(e.hints)
	for _, l := range ladders {
		w := l.Rungs[0]
		t := &e.survey.candidates[w.At]
		if e.Warmup == 0 && e.reopenings < most && e.Smooth && t.wellFitted() && w.RayWeight() > t.level+stranded {
			e.hints = append(e.hints, slices.Clone(w.Z(&w.X)))
		}
	}
	if len(e.hints) == hints {
		return false
	}
	e.phase, e.reopenings, e.survey, e.recipe = searching, e.reopenings+1, survey{}, recipe{}
	return true
}

// beginTempering spaces a first ladder geometrically, down to where the
// potential's range no longer matters.
func (e *Explorer) beginTempering() {
	r := &e.recipe
	var rise tally
	for range 16 {
		if p := e.scout.FromPrior(); p != nil {
			rise.add(math.Abs(p.Phi - e.survey.candidates[0].potential.mean))
		}
	}
	span := math.Log(max(2, rise.mean))
	n := min(maxRungs-1, 3+int(1.5*span))
	for i := 1; i < n; i++ {
		r.betas = append(r.betas, math.Exp(-span*float64(i)/float64(n-1)))
		r.hot = append(r.hot, walk.Component{Fit: adapt.Prior(e.Dim()), Fold: r.components[0].Fold, Anchor: r.components[0].Anchor})
	}
	r.betas = append(r.betas, 0)
	for c, states := range r.states {
		r.states[c] = slices.Repeat(states, len(r.betas))
	}
	e.phase = tempering
}

func (e *Explorer) endTempering() {
	r, legs := &e.recipe, e.endTrial()
	barrier, trips := make([]float64, len(r.betas)), 0 // from β = 1 down to each rung
	for _, s := range legs {
		trips += s.ladder.Trips
		for i, sum := range s.ladder.Rejections {
			barrier[i+1] += sum / s.ladder.Swaps() / float64(len(legs))
		}
	}
	floats.CumSum(barrier, barrier)
	last := e.age == len(temperingParts)-1
	switch {
	case e.age > 0 && barrier[len(barrier)-1] > maxBarrier || last && trips < len(legs):
		// Tempering would only slow the chains down.
		r.betas, r.hot, e.phase = r.betas[:1], nil, finished
	case last:
		r.modeOf, e.phase = e.joinComponents(legs), finished
	case e.age < respacings:
		r.respace(barrier)
	}
}

// respace places the rungs so that each pair refuses about half of its swaps,
// which brings the most states across for the work (Syed et al. 2022).
func (r *recipe) respace(barrier []float64) {
	last := len(barrier) - 1
	pairs := max(2, min(maxRungs-1, int(math.Ceil(2*barrier[last]))))
	betas, hot, sources := []float64{1}, []walk.Component(nil), []int{0}
	for i, above := 1, 0; i < pairs; i++ {
		goal := barrier[last] * float64(i) / float64(pairs)
		for above+1 < last && barrier[above+1] <= goal {
			above++
		}
		share := min(0.9, (goal-barrier[above])/(barrier[above+1]-barrier[above]+1e-12))
		beta := r.betas[above] * (1 - share)
		if r.betas[above+1] > 0 {
			beta = r.betas[above] * math.Pow(r.betas[above+1]/r.betas[above], share)
		}
		// The hotter neighbour's component is too wide, which is better than too narrow.
		source := max(1, min(last-1, above+int(share+0.75)))
		betas, hot, sources = append(betas, min(beta, 0.999*betas[i-1])), append(hot, r.hot[source-1]), append(sources, source)
	}
	r.betas, r.hot = append(betas, 0), hot
	for c, old := range r.states {
		r.states[c] = nil
		for _, source := range append(sources, last) {
			r.states[c] = append(r.states[c], old[source])
		}
	}
}
