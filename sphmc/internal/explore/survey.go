package explore

import (
	"cmp"
	"slices"

	"github.com/spheremc/spheremc/internal/binfile"
	"github.com/spheremc/spheremc/sphmc/internal/search"
	"github.com/spheremc/spheremc/sphmc/internal/space"
	"github.com/spheremc/spheremc/sphmc/internal/walk"
)

// A survey sends candidates to the peaks, in waves, and keeps those that describe
// something of their own and that is not negligible. The chains' starts roam
// meanwhile, as a broad mode need have no peak.
type survey struct {
	peaks      []search.Peak
	owners     []int // by peak, the candidate that has taken it on, or unexamined
	candidates []candidate
	roaming    [][]float64
	founded    int // candidates so far, which are numbered from 1
	waves      int
	newest     int  // the first candidate of the latest wave
	partial    bool // peaks that may matter were left unexamined
}

func (s *survey) transfer(f *binfile.Codec) {
	binfile.Each(f, &s.candidates, (*candidate).transfer)
	binfile.Each(f, &s.peaks, (*search.Peak).Transfer)
	f.Ints(&s.owners)
	f.Vectors(&s.roaming)
	f.Int(&s.founded, &s.waves, &s.newest)
	f.Bool(&s.partial)
}

const (
	unexamined = -1

	// A component covers a state whose log-weight is at most this much above that of its
	// own states, which is about how far those differ among themselves.
	coverMargin = 2
)

func (e *Explorer) beginSurvey(peaks []search.Peak) {
	e.phase, e.survey = surveying, survey{peaks: peaks, owners: slices.Repeat([]int{unexamined}, len(peaks)), roaming: e.starts[:min(len(e.starts), maxWalkers)]}
	if e.Convex && len(peaks) == 1 {
		e.survey.roaming = nil
	}
	pending := make([]int, len(e.survey.peaks))
	for i := range pending {
		pending[i] = i
	}
	e.sendWave(pending)
}

func (e *Explorer) buildSurvey() {
	n := 0
	deal := func(newLeg func(phi *space.Potential, stream int) *leg) {
		l := e.worker(n)
		l.tasks = append(l.tasks, newLeg(l.phi, e.stream(2+n)))
		n++
	}
	for i := range e.survey.candidates {
		if t := &e.survey.candidates[i]; !t.grown {
			for _, z := range t.states {
				deal(func(phi *space.Potential, stream int) *leg { return e.legFor(t, z, phi, stream) })
			}
		}
	}
	for _, z := range e.survey.roaming {
		deal(func(phi *space.Potential, stream int) *leg {
			w := walk.New(e.Target, e.Plain, phi, e.Seed, stream)
			w.Adopt(z)
			s := e.newLeg(walk.NewLadder([]*walk.Walker{w}, 1), e.surveySteps(roundParts[e.age]))
			s.gather(0, 0, false)
			s.from, s.outset = s.length/2, w.X.Phi
			return s
		})
	}
}

func (e *Explorer) endSurvey() {
	s, legs := &e.survey, tasksOf[*leg](e)
	rounds, longest := map[int][]*leg{}, 1
	for i := range s.candidates {
		if t := &s.candidates[i]; !t.grown {
			rounds[t.id], legs = legs[:len(t.states)], legs[len(t.states):]
			t.takeStock(rounds[t.id])
			longest = max(longest, roundParts[t.age])
		}
	}
	e.spent += e.surveySteps(longest)
	slices.SortStableFunc(s.candidates, func(t, u candidate) int { return cmp.Compare(u.lower, t.lower) })
	// Fitting is dear, so a candidate is fitted only if none before it takes it in.
	for i := 0; i < len(s.candidates); i++ {
		if t := &s.candidates[i]; e.takenIn(t, s.candidates[:i]) {
			s.candidates, i = slices.Delete(s.candidates, i, i+1), i-1
		} else if !t.grown {
			e.refit(t, rounds[t.id])
		}
	}
	e.endRoaming(legs)
	e.dropNegligible()
	e.nextWave()
	e.staff()
	if len(s.roaming) > 0 || slices.ContainsFunc(s.candidates, func(t candidate) bool { return !t.grown }) {
		return
	}
	if !e.recheck() {
		e.beginPilot()
	}
}

// endRoaming hands each roaming walker to a candidate, once the first are fitted.
func (e *Explorer) endRoaming(legs []*leg) {
	s := &e.survey
	s.roaming = nil
	for _, leg := range legs {
		z := leg.state(0)
		if e.age < youth-1 {
			s.roaming = append(s.roaming, z)
			continue
		}
		if leg.fell() && len(s.candidates) > 0 { // and so is in no mode yet
			continue
		}
		t := e.newCandidate(z, -1, 1)
		if p, ok := e.scout.DescendFrom(z); ok {
			if t.peak = e.scout.Find(s.peaks, p); t.peak < 0 {
				t.peak, s.peaks, s.owners = len(s.peaks), append(s.peaks, p), append(s.owners, unexamined)
			}
		}
		if t.strays, t.potential = true, leg.potential; !e.takenIn(&t, s.candidates) {
			s.candidates = append(s.candidates, t)
		}
	}
}

// takenIn reports whether one of the others makes t redundant, and if so gives
// it t's peaks and, if they are in its part of the posterior, t's walkers.
func (e *Explorer) takenIn(t *candidate, others []candidate) bool {
	for i := range others {
		u := &others[i]
		same := alike(t, u) && (e.kin(t, u) || e.mingled(t, u))
		if !same && !e.covers(u, t) {
			continue
		}
		admits := e.leash(u)
		for _, z := range t.states {
			if same && len(u.states) < maxWalkers && admits(e.scout.At(z)) {
				u.states = append(u.states, z)
			}
		}
		for j := range e.survey.peaks {
			if e.survey.owners[j] == t.id {
				e.survey.owners[j] = u.id
			}
		}
		return true
	}
	return false
}

// covers reports whether u's component proposes t's states about as often as they
// are due, or more. Those of a negligible mode may pass too.
func (e *Explorer) covers(u, t *candidate) bool {
	return u.wellFitted() && highestLogWeight(e.walker(u, e.Slice, e.scout.Phi, e.stream(1), t.states[0]), t.states) <= u.level+coverMargin
}

// staff brings the candidates that have outlived their youth up to strength.
func (e *Explorer) staff() {
	for i := range e.survey.candidates {
		if t := &e.survey.candidates[i]; t.age >= youth && e.heavy(t) {
			states := make([][]float64, min(e.Chains, maxWalkers))
			for j := range states {
				states[j] = t.states[(len(t.states)-1)-j%len(t.states)]
			}
			t.states = states
		}
	}
}
