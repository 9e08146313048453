package explore

import (
	"math"
	"slices"
)

// A mode's mass is judged by its logarithm's distance below the heaviest one's.
const (
	rivalGap      = 3 // 5%: it gets full effort
	startGap      = 4 // 2%: a chain may start in it
	fruitfulGap   = 5 // 0.7%: finding it calls for another wave
	negligibleGap = 9 // one part in 10,000: it gets no component
)

// Shares of the descents.
const (
	promisedBasin = 0.01 // which the search is to find, so it gets full effort whatever it seems to weigh
	largeBasin    = 0.05 // which is not given up on the word of a young fit
)

func (s *survey) greatestLower() float64 {
	lower := math.Inf(-1)
	for _, t := range s.candidates {
		lower = max(lower, t.lower)
	}
	return lower
}

// dominant reports whether no other candidate has shown itself a rival of t.
func (e *Explorer) dominant(t *candidate) bool {
	return !slices.ContainsFunc(e.survey.candidates, func(u candidate) bool { return u.id != t.id && u.lower > t.lower-rivalGap })
}

// heavy reports whether the candidate gets full effort. Among many peaks, only those
// do that have shown a few per cent of the mass, or have a basin of 1%.
func (e *Explorer) heavy(t *candidate) bool {
	rival := t.age >= fitted && t.lower >= e.survey.greatestLower()-rivalGap
	return len(e.survey.peaks) <= waveSize || t.strays || rival || e.basinExceeds(t, promisedBasin)
}

func (e *Explorer) basinExceeds(t *candidate, share float64) bool {
	return float64(e.hits(t)) > share*float64(e.descents)
}

// hits returns the number of descents that ended at the candidate's peaks.
func (e *Explorer) hits(t *candidate) (n int) {
	for i, p := range e.survey.peaks {
		if e.survey.owners[i] == t.id {
			n += p.Hits
		}
	}
	return n
}

// estimate returns a generous one of the logarithm of the candidate's mass. A loose
// bound is doubly distrusted, as walkers too slow to leave a narrow component would
// understate it. A fit by scores is as good as Laplace's method, so its own
// states will do in place of held-out ones, with a nat to spare for each round until it is mature.
func (e *Explorer) estimate(t *candidate) float64 {
	if t.age == 0 {
		return math.Inf(1)
	}
	upper := min(-t.lowest, 2*t.upper-t.lower)
	if e.Smooth && (t.age >= mature || t.age >= youth && !e.basinExceeds(t, largeBasin)) {
		upper = min(upper, max(t.lower, 2*t.level-t.lower)+float64(max(0, mature-t.age)))
	}
	return upper
}

func (e *Explorer) dropNegligible() {
	lower := e.survey.greatestLower()
	e.survey.candidates = slices.DeleteFunc(slices.Clone(e.survey.candidates), func(t candidate) bool {
		return t.lower < lower && e.estimate(&t) < lower-negligibleGap
	})
}
