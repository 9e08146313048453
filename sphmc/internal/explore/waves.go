package explore

import (
	"cmp"
	"math"
	"slices"

	"github.com/spheremc/spheremc/sphmc/internal/search"
)

// sendWave founds candidates at the lowest of the candidate peaks, at those with the
// largest basins and, given their distances from the components, at the farthest.
func (e *Explorer) sendWave(pending []int, distances []float64) {
	s := &e.survey
	s.waves, s.newest = s.waves+1, s.founded+1
	merits := []func(i int) float64{
		func(i int) float64 { return -e.survey.peaks[i].Height },
		func(i int) float64 { return float64(e.survey.peaks[i].Hits) },
	}
	if distances != nil {
		merits = slices.Insert(merits, 0, func(i int) float64 { return distances[i] })
	}
	walkers := 1
	if len(pending) <= maxWalkers {
		walkers = 2
	}
	// Lone peaks come in droves on a ridge, and a few of them tell as much as many.
	lone := 2 * s.waves
	if len(pending) <= waveSize {
		lone = waveSize
	}
	for n := 0; n < waveSize && len(pending) > 0 && len(s.candidates) < maxCandidates; n++ {
		merit := merits[n%len(merits)]
		best := slices.MaxFunc(pending, func(i, j int) int { return cmp.Compare(merit(i), merit(j)) })
		if e.survey.peaks[best].Hits == 1 {
			lone--
		}
		pending = slices.DeleteFunc(pending, func(i int) bool { return i == best || lone <= 0 && e.survey.peaks[i].Hits == 1 })
		t := e.newCandidate(e.survey.peaks[best].Z, best, walkers)
		e.survey.owners[best], s.candidates = t.id, append(s.candidates, t)
	}
}

// nextWave examines more peaks once the latest wave has had time to prove
// itself. After the second, it goes on only while waves find modes that matter.
func (e *Explorer) nextWave() {
	s, fruitful := &e.survey, false
	lower := s.greatestLower()
	for _, t := range s.candidates {
		if t.id >= s.newest && !t.strays {
			if t.age < youth {
				return
			}
			fruitful = fruitful || t.component.LogMass > lower-5
		}
	}
	if s.newest == math.MaxInt {
		return
	}
	pending, distances := e.uncovered()
	switch more := len(pending) > 0 && (fruitful || s.waves == 1); {
	case more && e.Smooth && s.waves < maxWaves && len(s.candidates) < maxCandidates && e.affords(e.steps(8+pilotParts)):
		e.sendWave(pending, distances)
	default:
		s.newest, s.partial = math.MaxInt, more && (s.waves > 1 || len(s.candidates) > waveSize/2)
	}
}

// A reach tells how far a peak lies outside a candidate's component, as a squared number
// of standard deviations beyond that of the candidate's own peak.
type reach func(z []float64) float64

// outside is the reach beyond which a component would hardly ever propose a point.
const outside = 10

func (e *Explorer) reachOf(t *candidate) reach {
	ref, folded := t.component.Reference(e.Space), make([]float64, e.Dim())
	distance := func(z []float64) float64 {
		copy(folded, z)
		e.Symmetry.Align(folded, t.states[0], e.Lambda)
		return e.RayDistance(folded, ref)
	}
	own := float64(e.Dim())
	if !t.strays {
		own = min(own, distance(e.survey.peaks[t.peak].Z))
	}
	return func(z []float64) float64 { return distance(z) - own }
}

// uncovered returns the unexamined peaks that may matter and that no well-fitted component
// reaches, and by peak the distance from the nearest component.
func (e *Explorer) uncovered() (pending []int, distances []float64) {
	lower := e.survey.greatestLower()
	distances = slices.Repeat([]float64{math.Inf(1)}, len(e.survey.peaks))
	for i, p := range e.survey.peaks {
		if e.survey.owners[i] == unexamined && -e.scout.At(p.Z).Phi > lower-2*negligibleGap { // exp(−Φ) at a peak about bounds its mass
			pending = append(pending, i)
		}
	}
	for i := range e.survey.candidates {
		t := &e.survey.candidates[i]
		if t.age < 2 || len(pending) == 0 {
			continue
		}
		reach := e.reachOf(t)
		pending = slices.DeleteFunc(pending, func(j int) bool {
			p := &e.survey.peaks[j]
			distance := reach(p.Z)
			// A much higher peak within reach is a spike that the component knows nothing of.
			if distances[j] = min(distances[j], distance); t.wellFitted() && !t.strays && distance <= outside && p.Height > e.survey.peaks[t.peak].Height-search.Ridge {
				e.survey.owners[j] = t.id
			}
			return e.survey.owners[j] != unexamined
		})
	}
	return pending, distances
}
