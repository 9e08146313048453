package explore

import (
	"cmp"
	"math"

	"github.com/spheremc/spheremc/sphmc/internal/adapt"
	"github.com/spheremc/spheremc/sphmc/internal/verdict"
	"github.com/spheremc/spheremc/sphmc/internal/walk"
)

// buildTrial runs the whole chains for a round: as a pilot, or to adapt their ladders.
func (e *Explorer) buildTrial() {
	length := e.pilotLength()
	if e.phase == tempering {
		length = e.steps(temperingParts[e.age]) / e.sweeps()
	}
	for c, ladder := range e.Ladders() {
		s := e.newLeg(ladder, length)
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
			if fit, ok := pooled(legs, i).Fit(component.Fit, e.Dim(), e.mostDense(), math.Inf(1)); ok {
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
