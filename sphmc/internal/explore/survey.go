package explore

import (
	"cmp"
	"math"
	"slices"

	"github.com/spheremc/spheremc/internal/binfile"
	"github.com/spheremc/spheremc/sphmc/internal/space"
	"github.com/spheremc/spheremc/sphmc/internal/walk"
)

// A survey sends teams to the peaks, in waves, and keeps those that describe
// something of their own and that is not negligible. The chains' starts roam
// meanwhile, as a broad mode need have no peak.
type survey struct {
	teams   []team
	roaming [][]float64
	founded int // teams so far, which are numbered from 1
	waves   int
	newest  int  // the first team of the latest wave
	partial bool // peaks that may matter were left unexamined
}

func (s *survey) transfer(f *binfile.Codec) {
	binfile.Each(f, &s.teams, (*team).transfer)
	f.Vectors(&s.roaming)
	f.Int(&s.founded, &s.waves, &s.newest)
	f.Bool(&s.partial)
}

const (
	waveSize = 12
	maxWaves = 6
	maxTeams = 64

	// A mode is negligible if its mass is under about one part in 10,000.
	negligibleGap = 9
	lightGap      = 7

	// A chart covers a state whose log-weight is at most this much above that of its own states.
	coverMargin = 2
)

func (e *Explorer) beginSurvey() {
	e.survey = survey{roaming: e.starts[:min(len(e.starts), teamSize)]}
	candidates := make([]int, len(e.peaks))
	for i := range candidates {
		candidates[i] = i
	}
	e.sendWave(candidates, nil)
}

func (e *Explorer) buildSurvey() {
	e.prepareSlopes()
	n := 0
	deal := func(newStint func(phi *space.Potential, stream int) *stint) {
		l := e.lane(n)
		l.tasks = append(l.tasks, newStint(l.phi, e.stream(2+n)))
		n++
	}
	for i := range e.survey.teams {
		if t := &e.survey.teams[i]; !t.grown {
			for _, z := range t.states {
				deal(func(phi *space.Potential, stream int) *stint { return e.stintFor(t, z, phi, stream) })
			}
		}
	}
	for _, z := range e.survey.roaming {
		deal(func(phi *space.Potential, stream int) *stint {
			w := walk.New(e.Target, e.plain(), phi, e.Seed, stream)
			w.Adopt(z)
			s := e.newStint(walk.NewLadder([]*walk.Walker{w}, 1), e.steps(roundParts[e.age]))
			s.gather(0, 0, false)
			s.from, s.outset = s.length/2, w.X.Phi
			return s
		})
	}
}

func (e *Explorer) endSurvey() {
	s, stints := &e.survey, tasksOf[*stint](e)
	rounds, longest := map[int][]*stint{}, 1
	for i := range s.teams {
		if t := &s.teams[i]; !t.grown {
			rounds[t.id], stints = stints[:len(t.states)], stints[len(t.states):]
			t.takeStock(rounds[t.id])
			longest = max(longest, roundParts[t.age])
		}
	}
	e.spent += e.steps(longest)
	slices.SortStableFunc(s.teams, func(t, u team) int { return cmp.Compare(u.lower, t.lower) })
	// Fitting is dear, so a team is fitted only if none before it takes it in.
	for i := 0; i < len(s.teams); i++ {
		if t := &s.teams[i]; e.takenIn(t, s.teams[:i]) {
			s.teams, i = slices.Delete(s.teams, i, i+1), i-1
		} else if !t.grown {
			e.refit(t, rounds[t.id])
		}
	}
	e.endRoaming(stints)
	e.dropNegligible()
	e.nextWave()
	e.staff()
	if len(s.roaming) > 0 || slices.ContainsFunc(s.teams, func(t team) bool { return !t.grown }) {
		return
	}
	if s.waves < maxWaves && len(s.teams) < maxTeams && e.affords(e.steps(9+pilotParts)) {
		if orphans := e.orphans(); len(orphans) > 0 {
			e.sendWave(orphans, nil)
			return
		}
	}
	e.beginPilot()
}

// endRoaming hands each roaming walker to a team, once the first are fitted.
func (e *Explorer) endRoaming(stints []*stint) {
	s := &e.survey
	s.roaming = nil
	for _, stint := range stints {
		z := stint.state(0)
		// In high dimension it may be on its way down for longer than the survey lasts.
		falling := stint.outset-stint.potential.mean() > 3+2.5*stint.potential.sd()
		if e.age < youth-1 || falling && e.age < usualAge-1 {
			s.roaming = append(s.roaming, z)
			continue
		}
		if falling && len(s.teams) > 0 {
			continue
		}
		t := e.newTeam(z, -1, 1)
		if p, ok := e.desk.descendFrom(z); ok {
			t.peak = e.desk.file(&e.peaks, p)
		}
		if t.strays, t.potential = true, stint.potential; !e.takenIn(&t, s.teams) {
			s.teams = append(s.teams, t)
		}
	}
}

// takenIn reports whether one of the others makes t redundant, and if so gives
// it t's peaks and, if they are in its part of the posterior, t's walkers.
func (e *Explorer) takenIn(t *team, others []team) bool {
	for i := range others {
		u := &others[i]
		same := alike(t, u) && (e.kin(t, u) || e.mingled(t, u))
		if !same && !e.covers(u, t) {
			continue
		}
		admits := e.leash(u)
		for _, z := range t.states {
			if e.desk.place(&e.desk.a, z); same && len(u.states) < teamSize && admits(&e.desk.a) {
				u.states = append(u.states, z)
			}
		}
		for j := range e.peaks {
			if e.peaks[j].team == t.id {
				e.peaks[j].team = u.id
			}
		}
		return true
	}
	return false
}

// covers reports whether u's chart proposes t's states about as often as they
// are due, or more. Those of a negligible mode may pass too.
func (e *Explorer) covers(u, t *team) bool {
	return u.snug() && highestLogWeight(e.walker(u, e.Slice, e.desk.phi, e.stream(1), t.states[0]), t.states) <= u.level+coverMargin
}

func (s *survey) greatestLower() float64 {
	lower := math.Inf(-1)
	for _, t := range s.teams {
		lower = max(lower, t.lower)
	}
	return lower
}

func (e *Explorer) dropNegligible() {
	lower := e.survey.greatestLower()
	e.survey.teams = slices.DeleteFunc(slices.Clone(e.survey.teams), func(t team) bool {
		if e.heavy(&t) {
			return t.lower < lower && e.estimate(&t) < lower-negligibleGap
		}
		// One of many small basins must in the end prove its worth.
		return e.estimate(&t) < lower-lightGap || t.grown && t.lower < lower-lightGap
	})
}

// staff brings the teams that have outlived their youth up to strength.
func (e *Explorer) staff() {
	heavy := 0
	for i := range e.survey.teams {
		if e.heavy(&e.survey.teams[i]) {
			heavy++
		}
	}
	for i := range e.survey.teams {
		if t := &e.survey.teams[i]; t.age >= youth && e.heavy(t) {
			size := min(e.Chains, teamSize)
			if heavy > teamSize || i > 0 && t.age == youth { // which may yet prove to be the first over again
				size = min(size, 2)
			}
			states := make([][]float64, size)
			for j := range states {
				states[j] = t.states[(len(t.states)-1)-j%len(t.states)]
			}
			t.states = states
		}
	}
}
