package explore

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/spheremc/spheremc/internal/binfile"
	"github.com/spheremc/spheremc/sphmc/internal/verdict"
	"github.com/spheremc/spheremc/sphmc/internal/walk"
)

// A recipe is all that it takes to make the chains.
type recipe struct {
	charts []walk.Chart // at β = 1, the heaviest first
	modeOf []int        // by chart
	group  walk.Symmetry

	betas  []float64     // of the rungs, from 1 down
	hot    []walk.Chart  // of the rungs between 1 and 0
	states [][][]float64 // by chain and rung
}

func (r *recipe) transfer(f *binfile.Codec) {
	binfile.Each(f, &r.charts, (*walk.Chart).Transfer)
	f.Ints(&r.modeOf)
	r.group.Transfer(f)
	f.Floats(&r.betas)
	binfile.Each(f, &r.hot, (*walk.Chart).Transfer)
	binfile.Each(f, &r.states, func(states *[][]float64, f *binfile.Codec) { f.Vectors(states) })
}

// sliceSweeps is the number of sweeps in a step of a tempered slice sampler,
// whose single sweeps differ too little to be worth recording.
const sliceSweeps = 4

func (e *Explorer) sweeps() int {
	if e.Tempered() && !e.LongSteps() {
		return sliceSweeps
	}
	return 1
}

// Ladders returns the chains as the recipe stands.
func (e *Explorer) Ladders() []*walk.Ladder {
	r := &e.recipe
	atlases := []*walk.Atlas{walk.NewAtlas(e.Space, r.charts, r.group)}
	for i := range r.hot {
		atlases = append(atlases, walk.NewAtlas(e.Space, r.hot[i:i+1], r.group))
	}
	ladders := make([]*walk.Ladder, e.Chains)
	for c := range ladders {
		rungs := make([]*walk.Walker, len(r.betas))
		for i, beta := range r.betas {
			k := e.kernel()
			if e.phase == tempering && e.age == 0 && i > 0 { // which has no chart yet
				k = e.Slice
			}
			if t := &e.survey.teams[0]; e.useHMC && t.upper-t.lower < 4 { // a close fit seldom needs rescuing
				k.PlainEvery = 32
			}
			if beta == 0 {
				k = walk.Kernel{Step: walk.PriorStep, Room: k.Room}
			}
			w := walk.New(e.Target, k, e.lanes[c].phi, e.Seed, e.stream(2+c*maxRungs+i))
			if w.Beta = beta; beta > 0 {
				w.Use(atlases[i])
			}
			w.Adopt(r.states[c][i])
			rungs[i] = w
		}
		ladders[c] = walk.NewLadder(rungs, e.sweeps())
	}
	return ladders
}

// Tempered reports whether the chains are.
func (e *Explorer) Tempered() bool { return len(e.recipe.betas) > 1 }

// Betas returns the inverse temperatures of their rungs.
func (e *Explorer) Betas() []float64 { return e.recipe.betas }

// ModeOf returns the mode of each chart.
func (e *Explorer) ModeOf() []int { return e.recipe.modeOf }

// Folded reports whether the chains leave mirror images unvisited, and report them at random.
func (e *Explorer) Folded() bool { return !e.recipe.group.Trivial() }

// beginPilot makes the teams' charts an atlas. The chains start in different
// modes where there are several, so that a failure to mix shows.
func (e *Explorer) beginPilot() {
	teams := e.survey.teams
	slices.SortStableFunc(teams, func(t, u team) int { return cmp.Compare(u.chart.LogMass, t.chart.LogMass) })
	r := recipe{betas: []float64{1}, group: walk.Symmetry{Whole: e.Symmetric && e.symmetry.Whole, From: len(e.Scalars)}}
	for _, t := range teams {
		r.charts, r.group = append(r.charts, t.chart), r.group.Union(t.chart.Fold)
	}
	// Teams that shared ground have each counted it. The cells settle whose it is.
	w := walk.New(e.Target, e.Slice, e.desk.phi, e.Seed, e.stream(1))
	w.Use(walk.NewAtlas(e.Space, r.charts, r.group))
	for j := 1; j < len(teams); j++ {
		t := &teams[j]
		t.lower = min(t.lower, w.Weigh(j, 100, e.desk.rng))
		if slices.ContainsFunc(t.states, func(z []float64) bool { w.Adopt(z); return w.At != j }) {
			t.upper = t.lower
		}
	}
	const light = 4
	teams = slices.DeleteFunc(slices.Clone(teams), func(t team) bool { return t.upper < teams[0].lower-light || t.id != teams[0].id && !e.heavy(&t) })
	slices.SortStableFunc(teams[1:], func(t, u team) int { return cmp.Compare(u.upper, t.upper) })
	for c := range e.Chains {
		t := teams[c%len(teams)]
		r.states = append(r.states, [][]float64{t.states[c/len(teams)%len(t.states)]})
	}
	e.recipe, e.phase = r, piloting
}

// joinCharts numbers the modes. Two charts are of one mode if a trial's local
// moves often led from one to the other.
func (e *Explorer) joinCharts(trial []*stint) []int {
	const often, fewest = 0.004, 3
	n := len(e.recipe.charts)
	modeOf, steps, crossings := make([]int, n), make([]int, n), make([]int, n*n)
	for _, s := range trial {
		for _, chart := range s.labels {
			steps[chart]++
		}
		for pair, count := range s.crossings {
			crossings[pair] += count
		}
	}
	for i := range n {
		modeOf[i] = i
		for j := range i {
			if float64(crossings[i*n+j]+crossings[j*n+i]) < max(fewest, often*float64(min(steps[i], steps[j]))) {
				continue
			}
			from, to := max(modeOf[i], modeOf[j]), min(modeOf[i], modeOf[j])
			for k := range i + 1 {
				if modeOf[k] == from {
					modeOf[k] = to
				}
			}
		}
	}
	firsts := slices.Compact(slices.Sorted(slices.Values(modeOf)))
	for i, first := range modeOf {
		modeOf[i] = slices.Index(firsts, first)
	}
	return modeOf
}

// A Mode is a part of the posterior that no chart joins to another.
type Mode struct {
	verdict.Bounds
	Z      []float64 // its peak, or a point of it if it has none of its own
	Copies float64   // its mirror images, itself included
}

// Modes returns those that are not negligible.
func (e *Explorer) Modes() []Mode {
	modes, lowers, uppers := make([]Mode, slices.Max(e.recipe.modeOf)+1), []float64{}, []float64{}
	for _, t := range e.survey.teams {
		if e.heavy(&t) {
			lowers, uppers = append(lowers, t.lower), append(uppers, t.upper)
		}
	}
	for i, t := range e.survey.teams {
		m := &modes[e.recipe.modeOf[i]]
		if e.heavy(&t) { // the others had too little effort for sound bounds
			m.Lower += math.Exp(t.lower - floats.LogSumExp(uppers))
			m.Upper += math.Exp(t.upper - floats.LogSumExp(lowers))
		}
		if m.Z == nil {
			if m.Z, m.Copies = t.states[0], math.Round(math.Exp(t.chart.Fold.LogOrder())); !t.strays {
				m.Z = e.peaks[t.peak].z
			}
		}
	}
	return modes
}

// Exhausted reports whether the search seems to have found all that matters.
// It has not if the survey was cut short, or if much of the mass lies at peaks
// that were found by luck, among many others.
func (e *Explorer) Exhausted() bool {
	const many, much = 2 * waveSize, 0.1
	lone, examined := 0, 0
	for _, p := range e.peaks {
		if p.hits == 1 {
			lone++
		}
		if p.team != unexamined {
			examined += p.hits
		}
	}
	lucky, total := 0.0, 0.0
	for _, t := range e.survey.teams {
		mass := math.Exp(t.chart.LogMass - e.survey.teams[0].chart.LogMass)
		if total += mass; e.hits(&t) < min(firm, max(3, examined/2)) { // on a ridge, most of the examined peaks prove to be one mode
			lucky += mass
		}
	}
	return !e.survey.partial && (lone < min(many, e.descents/4) || lucky < much*total)
}
