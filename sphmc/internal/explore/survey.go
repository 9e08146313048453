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

	// A chart covers a point whose log-weight is at most this much above that of its own states.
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

// sendWave founds teams at the lowest of the candidate peaks, at those with the
// largest basins and, given their log-weights, at those that are worst covered.
func (e *Explorer) sendWave(candidates []int, logWeights []float64) {
	s := &e.survey
	s.waves, s.newest = s.waves+1, s.founded+1
	merits := []func(i int) float64{
		func(i int) float64 { return -e.peaks[i].height },
		func(i int) float64 { return float64(e.peaks[i].hits) },
	}
	if logWeights != nil {
		merits = slices.Insert(merits, 0, func(i int) float64 { return logWeights[i] })
	}
	walkers := 1
	if len(candidates) <= teamSize {
		walkers = 2
	}
	// Lone peaks come in droves on a ridge, and a few of them tell as much as many.
	lone := 2 * s.waves
	if len(candidates) <= waveSize {
		lone = waveSize
	}
	for n := 0; n < waveSize && len(candidates) > 0 && len(s.teams) < maxTeams; n++ {
		merit := merits[n%len(merits)]
		best := slices.MaxFunc(candidates, func(i, j int) int { return cmp.Compare(merit(i), merit(j)) })
		if e.peaks[best].hits == 1 {
			lone--
		}
		candidates = slices.DeleteFunc(candidates, func(i int) bool { return i == best || lone <= 0 && e.peaks[i].hits == 1 })
		t := e.newTeam(e.peaks[best].z, best, walkers)
		e.peaks[best].team, s.teams = t.id, append(s.teams, t)
	}
}

func (e *Explorer) buildSurvey() {
	e.prepareAxes()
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
			w := walk.New(e.Target, walk.Kernel{Step: e.Slice.Step}, phi, e.Seed, stream)
			w.Adopt(z)
			s := e.newStint(walk.NewLadder([]*walk.Walker{w}, 1), e.steps(1))
			s.gather(0, 0, false)
			s.from = s.length / 2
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
	if len(s.roaming) == 0 && !slices.ContainsFunc(s.teams, func(t team) bool { return !t.grown }) {
		e.beginPilot()
	}
}

// endRoaming hands each roaming walker to a team, once the first are fitted.
func (e *Explorer) endRoaming(stints []*stint) {
	s := &e.survey
	s.roaming = nil
	for _, stint := range stints {
		z := stint.state(0)
		if e.age < youth-1 {
			s.roaming = append(s.roaming, z)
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

// nextWave examines more peaks once the latest wave has had time to prove
// itself. After the second, it goes on only while waves find modes that matter.
func (e *Explorer) nextWave() {
	s, fruitful := &e.survey, false
	lower := s.greatestLower()
	for _, t := range s.teams {
		if t.id >= s.newest && !t.strays {
			if t.age < youth {
				return
			}
			fruitful = fruitful || t.chart.LogMass > lower-5
		}
	}
	if s.newest == math.MaxInt {
		return
	}
	candidates, logWeights := e.uncovered()
	switch more := len(candidates) > 0 && (fruitful || s.waves == 1); {
	case more && e.smooth && s.waves < maxWaves && len(s.teams) < maxTeams && e.affords(e.steps(8+pilotParts)):
		e.sendWave(candidates, logWeights)
	default:
		s.newest, s.partial = math.MaxInt, more && (s.waves > 1 || len(s.teams) > waveSize/2)
	}
}

// uncovered returns the unexamined peaks that no chart covers, and by peak the
// least log-weight. A peak is no typical point, so it is judged beside the
// chart's own peak.
func (e *Explorer) uncovered() (candidates []int, logWeights []float64) {
	lower := e.survey.greatestLower()
	logWeights = slices.Repeat([]float64{math.Inf(1)}, len(e.peaks))
	for i, p := range e.peaks {
		if p.team == unexamined && -e.desk.potentialAt(p.z) > lower-2*negligibleGap { // exp(−Φ) at a peak about bounds its mass
			candidates = append(candidates, i)
		}
	}
	for i := range e.survey.teams {
		t := &e.survey.teams[i]
		if t.age < 2 || len(candidates) == 0 {
			continue
		}
		w, level := e.walker(t, e.Slice, e.desk.phi, e.stream(1), t.states[0]), t.level
		if !t.strays {
			level = max(level, highestLogWeight(w, [][]float64{e.peaks[t.peak].z}))
		}
		candidates = slices.DeleteFunc(candidates, func(j int) bool {
			p := &e.peaks[j]
			logWeight := highestLogWeight(w, [][]float64{p.z})
			if logWeights[j] = min(logWeights[j], logWeight); t.snug() && logWeight <= level+coverMargin {
				p.team = t.id
			}
			return p.team != unexamined
		})
	}
	return candidates, logWeights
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
			if heavy > teamSize {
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
