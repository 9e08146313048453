package explore

import (
	"cmp"
	"math"
	"slices"

	"github.com/spheremc/spheremc/sphmc/internal/search"
)

const (
	// The candidates of a wave. The paper's density problem has twenty or thirty peaks, of which this many matter at all.
	waveSize = 12
	// A survey that would need more is cut short, and the chains are tempered.
	maxWaves, maxCandidates = 6, 64
	// The parts of the warm-up that a wave takes until its usual age.
	waveParts = 8
	// The lone peaks that a wave takes on, for each wave so far.
	lonePerWave = 2
	// The squared deviations beyond which a component would hardly ever propose a point.
	outside = 10
	// A component whose bounds are further apart says nothing of what it reaches. On the battery's thinnest ridge they are 10 apart.
	looseGap = 20
)

// sendWave founds candidates at some of the pending peaks: in turn the lowest, and that of the largest basin.
func (e *Explorer) sendWave(pending []int) {
	s := &e.survey
	s.waves, s.newest = s.waves+1, s.founded+1
	merits := []func(i int) float64{
		func(i int) float64 { return -s.peaks[i].Height },
		func(i int) float64 { return float64(s.peaks[i].Hits) },
	}
	walkers := 1
	if len(pending) <= maxWalkers {
		walkers = 2
	}
	// Lone peaks come in droves on a ridge, and a few of them tell as much as many.
	lone := lonePerWave * s.waves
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
			fruitful = fruitful || t.component.LogMass > lower-fruitfulGap
		}
	}
	if s.newest == math.MaxInt {
		return
	}
	pending := e.uncovered()
	switch more := len(pending) > 0 && (fruitful || s.waves == 1); {
	case more && e.Smooth && s.waves < maxWaves && len(s.candidates) < maxCandidates && e.affords(e.steps(waveParts+pilotParts)):
		e.sendWave(pending)
	default:
		s.newest, s.partial = math.MaxInt, more && (s.waves > 1 || len(s.candidates) > waveSize/2)
	}
}

// recheck sends a last wave to the firm peaks that no final component reaches, and reports
// whether there are any. A candidate may have taken one in while its fit was wider, or have left its own.
func (e *Explorer) recheck() bool {
	s := &e.survey
	if !e.Smooth || len(s.peaks) == 1 || s.waves > maxWaves || !e.affords(e.steps(waveParts+pilotParts)) {
		return false
	}
	var lost []int
	for i, p := range s.peaks {
		weighed := s.owners[i] != unexamined && !slices.ContainsFunc(s.candidates, func(t candidate) bool { return t.id == s.owners[i] })
		if !weighed && p.Hits >= search.Firm && e.mayMatter(p) && !slices.ContainsFunc(s.candidates, func(t candidate) bool { return e.reachOf(&t)(p.Z) <= outside }) {
			lost = append(lost, i)
		}
	}
	if len(lost) == 0 {
		return false
	}
	for _, i := range lost {
		s.owners[i] = unexamined
	}
	s.waves = maxWaves
	e.sendWave(lost)
	return true
}

// A reach tells how far a peak lies outside a candidate's component, as a squared number
// of standard deviations beyond that of the candidate's own peak.
type reach func(z []float64) float64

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

// mayMatter goes by exp(−Φ) at a peak, which about bounds its mass.
func (e *Explorer) mayMatter(p search.Peak) bool {
	return -e.scout.At(p.Z).Phi > e.survey.greatestLower()-2*negligibleGap
}

// uncovered returns the unexamined peaks that may matter, and gives away those that a
// component reaches: a well-fitted one, or after the survey a loose one, as on a curved ridge.
func (e *Explorer) uncovered() (pending []int) {
	s := &e.survey
	for i, p := range s.peaks {
		if s.owners[i] == unexamined && e.mayMatter(p) {
			pending = append(pending, i)
		}
	}
	for i := range s.candidates {
		t := &s.candidates[i]
		if len(pending) == 0 || t.strays || !t.wellFitted() && (e.phase == surveying || t.upper-t.lower > looseGap) {
			continue
		}
		reach := e.reachOf(t)
		pending = slices.DeleteFunc(pending, func(j int) bool {
			// A much higher peak within reach is a spike that the component knows nothing of.
			if p := s.peaks[j]; p.Height > s.peaks[t.peak].Height-search.Ridge && reach(p.Z) <= outside {
				s.owners[j] = t.id
			}
			return s.owners[j] != unexamined
		})
	}
	return pending
}
