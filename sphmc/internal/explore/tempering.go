package explore

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/spheremc/spheremc/sphmc/internal/adapt"
	"github.com/spheremc/spheremc/sphmc/internal/numeric"
	"github.com/spheremc/spheremc/sphmc/internal/walk"
)

// The rounds of tempering, in parts of the warm-up for each sweep of a step. The
// first few respace the ladder, the next fits its rungs, and the last tunes their steps.
var temperingParts = []int{2, 2, 3, 6, 3}

const (
	allTemperingParts = 16
	respacings        = 3

	// The barrier is the sum of the probabilities of refusing a swap. A ladder does best
	// with two pairs of rungs for each unit of it (Syed et al. 2022). Beyond the
	// greatest, too few states would ever cross.
	pairsPerBarrier = 2
	maxBarrier      = 16
	maxRungs        = pairsPerBarrier * maxBarrier

	// A first ladder, which is soon respaced, about doubles the temperature at each rung.
	rangeDraws, fewestRungs, rungsPerNat = 16, 3, 1.5
)

// beginTempering spaces a first ladder geometrically, down to where the
// potential's range no longer matters.
func (e *Explorer) beginTempering() {
	r := &e.recipe
	var rise tally
	for range rangeDraws {
		if p := e.scout.FromPrior(); p != nil {
			rise.add(math.Abs(p.Phi - e.survey.candidates[0].potential.mean))
		}
	}
	span := math.Log(max(2, rise.mean))
	n := min(maxRungs-1, fewestRungs+int(rungsPerNat*span))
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

// respace places the rungs so that each pair refuses about half of its swaps. It
// takes the barrier from β = 1 down to each rung.
func (r *recipe) respace(barrier []float64) {
	const (
		farthest, distinct = 0.9, 0.999 // keep each β above 0, and below the one before
		hotterFrom         = 0.25       // of the way to the next rung
	)
	last := len(barrier) - 1
	pairs := max(2, min(maxRungs-1, int(math.Ceil(pairsPerBarrier*barrier[last]))))
	betas, hot, sources := []float64{1}, []walk.Component(nil), []int{0}
	for i, above := 1, 0; i < pairs; i++ {
		goal := barrier[last] * float64(i) / float64(pairs)
		for above+1 < last && barrier[above+1] <= goal {
			above++
		}
		share := min(farthest, (goal-barrier[above])/max(barrier[above+1]-barrier[above], numeric.Epsilon))
		beta := r.betas[above] * (1 - share)
		if r.betas[above+1] > 0 {
			beta = r.betas[above] * math.Pow(r.betas[above+1]/r.betas[above], share)
		}
		// The hotter neighbour's component is too wide, which is better than too narrow.
		source := max(1, min(last-1, above+int(share+1-hotterFrom)))
		betas, hot, sources = append(betas, min(beta, distinct*betas[i-1])), append(hot, r.hot[source-1]), append(sources, source)
	}
	r.betas, r.hot = append(betas, 0), hot
	for c, old := range r.states {
		r.states[c] = nil
		for _, source := range append(sources, last) {
			r.states[c] = append(r.states[c], old[source])
		}
	}
}
