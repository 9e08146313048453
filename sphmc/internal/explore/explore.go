// Package explore is the warm-up of the sampler Auto. It searches for the
// posterior's peaks and symmetries, fits a component to each mode that matters,
// tries the chains that jump between them, and tempers those if it must.
//
// The work falls into rounds. Within one, workers run side by side and share
// nothing; between two, Advance pools what they found. So the outcome depends
// neither on the number of workers nor on where a run was interrupted.
package explore

import (
	"cmp"
	"math"

	"github.com/spheremc/spheremc/internal/binfile"
	"github.com/spheremc/spheremc/sphmc/internal/search"
	"github.com/spheremc/spheremc/sphmc/internal/space"
	"github.com/spheremc/spheremc/sphmc/internal/walk"
)

// A Config describes a posterior and the effort to spend on it.
type Config struct {
	search.Landscape
	NewPotential func() *space.Potential

	// The informed kernels. HMC has no Step if it is not to be used.
	Slice, HMC walk.Kernel
	Long       bool // a step of Slice is a trajectory too, and its only kernel

	Chains   int
	Warmup   int  // the steps of a chain, or zero for as many as the target needs
	Search   int  // descents from the prior, or zero for the default
	Evidence bool // the chains must be fit to estimate it
}

// The steps of a chain in a nominal warm-up, which are a fixed kernel's. Rounds take 32nds of it.
const (
	NominalHMC   = 3_000
	NominalSlice = 20_000
	parts        = 32
)

// The phases, in their order.
const (
	searching = iota
	surveying
	piloting
	tempering
	finished
)

// An Explorer is an exploration under way.
type Explorer struct {
	Config
	knowledge
	workers []*Worker
	scout   *search.Scout // for the work between rounds
	restart bool          // see [Explorer.Restart]
}

// knowledge is what the finished rounds have found. With the workers' progress in
// the current round, it is all that a checkpoint holds.
type knowledge struct {
	phase, round int
	age          int // the rounds of this phase so far
	spent        int // steps of a chain

	evaluations int // of the potential and its gradient, by all workers

	starts, hints [][]float64 // the chains' first states, and more of the user's
	witnesses     [][]float64 // points that have refuted a symmetry
	useHMC        bool

	reopenings int
	descents   int
	survey     survey
	recipe     recipe
}

// New returns an explorer that must Begin, or be loaded by Transfer.
func New(c Config) *Explorer {
	e := &Explorer{Config: c}
	e.Plain = walk.Kernel{Step: c.Slice.Step, Tuning: c.Slice.Tuning}
	room := c.Dim()
	if !c.Differentiable {
		room = min(room, search.MaxDifferences)
	}
	e.Slice.Room, e.HMC.Room = room, room
	for range c.Chains {
		e.workers = append(e.workers, &Worker{phi: c.NewPotential()})
	}
	e.scout = e.NewScout(e.workers[0].phi)
	return e
}

// Begin takes the z of each chain's start, and of further starts of the user's.
func (e *Explorer) Begin(starts, hints [][]float64) {
	e.starts, e.hints, e.useHMC = starts, hints, e.HMC.Step != nil
	e.probe()
	e.build()
}

func (e *Explorer) probe() {
	e.scout.Reseed(e.stream(1), 0)
	e.scout.Probe(e.witnesses, e.starts)
}

// refute starts afresh without a symmetry that has failed at z.
func (e *Explorer) refute(z []float64) {
	const maxRefutations = 3 // after which it trusts only what the user declared
	before := e.Symmetry.LogOrder()
	e.witnesses = append(e.witnesses, z)
	if e.probe(); e.Symmetry.LogOrder() >= before || len(e.witnesses) >= maxRefutations {
		e.Symmetry = walk.Symmetry{Whole: e.Symmetric, From: len(e.Scalars)}
	}
	e.phase, e.spent, e.survey, e.recipe = searching, 0, survey{}, recipe{}
}

func (e *Explorer) buildSearch() {
	var phis []*space.Potential
	for _, w := range e.workers {
		phis = append(phis, w.phi)
	}
	effort := search.Effort{Descents: e.Search, Share: float64(e.nominal()) / float64(e.usualWarmup())}
	for i, t := range e.NewTasks(phis, e.hints, effort, e.stream(2)) {
		e.workers[i].tasks = []task{t}
	}
}

func (e *Explorer) endSearch() {
	var peaks []search.Peak
	peaks, e.descents = e.scout.Pool(tasksOf[*search.Task](e))
	e.beginSurvey(peaks)
}

// Descents returns the number that began at draws from the prior.
func (e *Explorer) Descents() int { return e.descents }

// Done reports whether the chains are ready.
func (e *Explorer) Done() bool { return e.phase == finished }

// Round numbers the current round, or the end. It never falls.
func (e *Explorer) Round() int { return e.round }

// Workers returns one for each chain.
func (e *Explorer) Workers() []*Worker { return e.workers }

// Advance ends a round, once every worker is done, and begins the next.
func (e *Explorer) Advance() {
	e.scout.Reseed(e.stream(0), 0)
	for _, t := range tasksOf[task](e) {
		e.evaluations += t.Evaluations()
	}
	phase := e.phase
	if witness := e.witness(); witness != nil {
		e.refute(witness)
	} else {
		[]func(){e.endSearch, e.endSurvey, e.endPilot, e.endTempering}[phase]()
	}
	if e.round, e.age = e.round+1, e.age+1; e.phase != phase {
		e.age = 0
	}
	e.build()
}

// build gives the workers this round's tasks, which follow from the knowledge.
func (e *Explorer) build() {
	for _, l := range e.workers {
		l.tasks = nil
		l.percent.Store(0)
	}
	if !e.Done() {
		e.Prepare()
		[]func(){e.buildSearch, e.buildSurvey, e.buildTrial, e.buildTrial}[e.phase]()
	}
}

// stream numbers the i-th random stream of this round. The chains' starts have
// the numbers below the first.
func (e *Explorer) stream(i int) int {
	const perRound = 1 << 20
	return (e.round+1)*perRound + i
}

// kernel returns the one that the chains will use.
func (e *Explorer) kernel() walk.Kernel {
	if e.useHMC {
		return e.HMC
	}
	return e.Slice
}

// LongSteps reports whether its steps are trajectories.
func (e *Explorer) LongSteps() bool { return e.useHMC || e.Long }

// nominal returns the length of warm-up to which the rounds are scaled.
func (e *Explorer) nominal() int { return cmp.Or(e.Warmup, e.usualWarmup()) }

func (e *Explorer) usualWarmup() int {
	if e.LongSteps() {
		return NominalHMC
	}
	return NominalSlice
}

// steps returns so many parts of the nominal warm-up.
func (e *Explorer) steps(n int) int { return n * e.nominal() / parts }

// surveySteps is steps for a round that fits components. Scores fit a lone one with few
// states, however short the steps. Several must also roam their cells, as along a curve.
func (e *Explorer) surveySteps(n int) int {
	if e.Smooth && e.Warmup == 0 && len(e.survey.candidates) == 1 {
		return n * NominalHMC / parts
	}
	return e.steps(n)
}

// affords reports whether so many more steps fit into a warm-up that the user has set.
func (e *Explorer) affords(steps int) bool { return e.Warmup == 0 || e.spent+steps <= e.Warmup }

// Spent returns the steps that each chain has taken.
func (e *Explorer) Spent() int { return e.spent }

// Progress guesses the share of the work that is done. It never falls. The
// number of rounds is not known, so each counts for a share of what remains.
func (e *Explorer) Progress() float64 {
	const share = 0.25
	if e.Done() {
		return 1
	}
	var round float64
	for _, l := range e.workers {
		round += l.progress() / float64(len(e.workers))
	}
	return 1 - math.Pow(1-share, float64(e.round))*(1-share*round)
}

// Transfer saves or loads the exploration.
func (e *Explorer) Transfer(f *binfile.Codec) {
	if f.Version < 3 {
		e.readVersion2(f)
		return
	}
	f.Int(&e.phase, &e.round, &e.age, &e.spent, &e.evaluations, &e.reopenings, &e.descents)
	f.Vectors(&e.starts)
	f.Vectors(&e.hints)
	f.Vectors(&e.witnesses)
	e.Landscape.Transfer(f)
	f.Bool(&e.useHMC)
	e.survey.transfer(f)
	e.recipe.transfer(f)
	if f.Reading() {
		f.Fail(space.Guard(e.build))
	}
	for _, w := range e.workers {
		w.Transfer(f)
	}
}
