package explore

import (
	"cmp"
	"math"
	"slices"
)

// sendWave founds candidates at the lowest of the candidate peaks, at those with the
// largest basins and, given their distances from the components, at the farthest.
func (e *Explorer) sendWave(pending []int, distances []float64) {
	s := &e.survey
	s.waves, s.newest = s.waves+1, s.founded+1
	merits := []func(i int) float64{
		func(i int) float64 { return -e.peaks[i].height },
		func(i int) float64 { return float64(e.peaks[i].hits) },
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
		if e.peaks[best].hits == 1 {
			lone--
		}
		pending = slices.DeleteFunc(pending, func(i int) bool { return i == best || lone <= 0 && e.peaks[i].hits == 1 })
		t := e.newCandidate(e.peaks[best].z, best, walkers)
		e.peaks[best].candidate, s.candidates = t.id, append(s.candidates, t)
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
	case more && e.smooth && s.waves < maxWaves && len(s.candidates) < maxCandidates && e.affords(e.steps(8+pilotParts)):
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
		e.symmetry.Align(folded, t.states[0], e.Lambda)
		return e.RayDistance(folded, ref)
	}
	own := float64(e.Dim())
	if !t.strays {
		own = min(own, distance(e.peaks[t.peak].z))
	}
	return func(z []float64) float64 { return distance(z) - own }
}

// uncovered returns the unexamined peaks that may matter and that no wellFitted component
// reaches, and by peak the distance from the nearest component.
func (e *Explorer) uncovered() (pending []int, distances []float64) {
	lower := e.survey.greatestLower()
	distances = slices.Repeat([]float64{math.Inf(1)}, len(e.peaks))
	for i, p := range e.peaks {
		if p.candidate == unexamined && -e.desk.potentialAt(p.z) > lower-2*negligibleGap { // exp(−Φ) at a peak about bounds its mass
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
			p := &e.peaks[j]
			distance := reach(p.z)
			// A much higher peak within reach is a spike that the component knows nothing of.
			if distances[j] = min(distances[j], distance); t.wellFitted() && !t.strays && distance <= outside && p.height > e.peaks[t.peak].height-ridge {
				p.candidate = t.id
			}
			return p.candidate != unexamined
		})
	}
	return pending, distances
}

// orphans looks for gaps in a chain of components along a ridge: ends of descents
// that belong to the candidates, and that no finished component reaches. It makes the
// farthest of each peak a peak of its own, and returns those.
func (e *Explorer) orphans() (orphans []int) {
	const chain = 3
	var reaches []reach
	for i := range e.survey.candidates {
		if t := &e.survey.candidates[i]; t.lower > e.survey.greatestLower()-3 {
			reaches = append(reaches, e.reachOf(t))
		}
	}
	for _, p := range e.peaks {
		owned := slices.ContainsFunc(e.survey.candidates, func(t candidate) bool { return t.id == p.candidate && t.lower > e.survey.greatestLower()-3 })
		if len(reaches) < chain || p.hits < firm || !e.smooth || !owned {
			continue
		}
		farthest, orphan := float64(outside), []float64(nil)
		for _, z := range append([][]float64{p.z}, p.others...) {
			distance := math.Inf(1)
			for i := 0; i < len(reaches) && distance > farthest; i++ {
				distance = min(distance, reaches[i](z))
			}
			if distance > farthest {
				farthest, orphan = distance, z
			}
		}
		if orphan != nil {
			orphans, e.peaks = append(orphans, len(e.peaks)), append(e.peaks, peak{z: orphan, height: p.height, hits: firm, candidate: unexamined})
		}
	}
	return orphans
}
