package explore

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/spheremc/spheremc/internal/binfile"
	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/sphmc/internal/adapt"
	"github.com/spheremc/spheremc/sphmc/internal/numeric"
	"github.com/spheremc/spheremc/sphmc/internal/space"
	"github.com/spheremc/spheremc/sphmc/internal/walk"
)

// A team is a few walkers that fit a chart to one part of the posterior, over
// several rounds. Their moves are local, so that they stay in that part.
type team struct {
	id     int
	peak   int  // where a descent from here ends, or −1
	strays bool // its walkers came from the chains' starts, and not from that peak
	age    int
	grown  bool // its chart is final
	states [][]float64
	chart  walk.Chart
	size   int // the coordinates that the next round gathers

	potential    tally        // over the last round
	centres      [2][]float64 // the mean z in each half of it
	level        float64      // the highest log-weight of its states
	lower, upper float64      // bounds on the logarithm of its mass
}

func (t *team) transfer(f *binfile.Codec) {
	f.Int(&t.id, &t.peak, &t.age, &t.size)
	f.Bool(&t.strays, &t.grown)
	f.Vectors(&t.states)
	t.chart.Transfer(f)
	t.potential.transfer(f)
	f.Floats(&t.centres[0], &t.centres[1])
	f.Float(&t.level, &t.lower, &t.upper)
}

// A team spends its first rounds on pCN, whose steps are cheap and short, and
// the rest on the chains' kernel. These are the rounds' lengths, in parts of
// the warm-up. Those beyond usualAge are taken only while the fit improves.
var roundParts = []int{1, 1, 1, 2, 3, 6, 12, 24}

const (
	youth    = 2
	usualAge = 5
	teamSize = 4
)

func (e *Explorer) newTeam(z []float64, peak, walkers int) team {
	e.survey.founded++
	t := team{id: e.survey.founded, peak: peak, size: e.Slice.Room, upper: math.Inf(1), lower: math.Inf(-1)}
	if !e.smooth {
		t.size = min(t.size, maxFittedMoments)
	}
	t.states = slices.Repeat([][]float64{z}, walkers)
	t.chart = walk.Chart{Fit: adapt.Prior(e.Dim()), Fold: e.desk.foldAt(z), Anchor: e.anchor(z), Step: 0.05}
	return t
}

// walker returns one at z with the team's chart.
func (e *Explorer) walker(t *team, k walk.Kernel, phi *space.Potential, stream int, z []float64) *walk.Walker {
	w := walk.New(e.Target, k, phi, e.Seed, stream)
	t.chart.Reference(e.Space)
	w.Use(walk.NewAtlas(e.Space, []walk.Chart{t.chart}, t.chart.Fold))
	w.Adopt(z)
	w.Leash = e.leash(t)
	return w
}

// roundLength returns the steps of the team's next round.
func (e *Explorer) roundLength(t *team) int {
	n := e.steps(roundParts[t.age])
	if t.age < youth && e.useHMC {
		n *= 5 // as a trajectory costs several steps of pCN
	}
	return n
}

// stintFor returns the round of the team's walker at z.
func (e *Explorer) stintFor(t *team, z []float64, phi *space.Potential, stream int) *stint {
	k := e.kernel()
	if t.age < youth {
		k = e.PCN
	}
	k.Plain = nil
	n := e.roundLength(t)
	if t.age >= youth {
		n = n * teamSize / max(len(t.states), 2)
	}
	s := e.newStint(walk.NewLadder([]*walk.Walker{e.walker(t, k, phi, stream, z)}, 1), n)
	s.gather(0, t.size, e.smooth)
	s.from = n / 8
	// Scores pin a fit down with few states, and are dear; moments need them all.
	wanted := math.MaxInt
	if e.smooth && k.Duration == 0 {
		wanted = (t.size + 40) * (2 + t.age) / 2
		if e.Differentiable {
			wanted *= 2
		}
	}
	s.every = max(1, (n-s.from)*len(t.states)/wanted)
	if !e.smooth {
		s.every = 1 + t.size/16
	}
	return s
}

// takeStock ends the team's round, short of fitting its chart.
func (t *team) takeStock(stints []*stint) {
	t.potential = tally{}
	for half := range t.centres {
		t.centres[half] = make([]float64, len(t.states[0]))
		for _, s := range stints {
			simd.Combine(t.centres[half], 1, t.centres[half], 1/float64(len(stints)*s.pools[0].Count(half)), s.sums[half])
		}
	}
	for i, s := range stints {
		t.states[i] = s.state(0)
		t.potential.add(s.potential)
	}
	if t.chart.Step = tuned(stints, 0, 0); t.age == youth-1 {
		t.chart.Step = 0.5 // the chains' kernel takes over
	}
}

// refit fits the team's chart, and bounds its mass Z. For any density q,
// E log(π/q) is at least log Z under the team's part of the posterior π; q can
// be the last chart, or the prior. Draws from the new chart bound Z from below.
func (e *Explorer) refit(t *team, stints []*stint) {
	var heldOut tally
	for _, s := range stints {
		heldOut.add(s.logWeight)
	}
	pool := pooled(stints, 0)
	if fit, ok := pool.Fit(t.chart.Fit, e.Dim(), t.age >= usualAge-2); ok {
		t.chart.Refit(fit)
		t.chart.Anchor = e.anchor(fit.Mean)
		if informed := pool.Informed(e.Slice.Room); e.smooth {
			t.size = min(e.Slice.Room, informed+informed/4)
		}
	}
	gap := t.upper - t.lower
	w := e.walker(t, e.Slice, e.desk.phi, e.stream(1), t.states[0])
	logWeights := make([]float64, 32*min(t.age+1, 4))
	for i := range logWeights {
		logWeights[i] = w.Sound(e.desk.rng)
	}
	t.lower = floats.LogSumExp(logWeights) - math.Log(float64(len(logWeights)))
	t.level, t.upper = highestLogWeight(w, t.states), -t.potential.mean()
	if t.age > 0 {
		t.upper = min(t.upper, heldOut.mean())
	}
	t.upper = max(t.upper, t.lower)
	if t.chart.LogMass = t.upper; numeric.Finite(t.lower) {
		t.chart.LogMass = (t.lower + t.upper) / 2
	}
	t.age++
	improving := t.upper-t.lower > 3 && t.upper-t.lower < 0.8*gap
	t.grown = t.age == len(roundParts) || t.age >= usualAge && (e.Warmup > 0 || !improving)
}

// highestLogWeight returns that of some states under w's chart.
func highestLogWeight(w *walk.Walker, states [][]float64) float64 {
	highest := math.Inf(-1)
	for _, z := range states {
		w.Adopt(z)
		w.Lift()
		highest = max(highest, w.LogWeight())
	}
	return highest
}

// snug reports whether the chart is close to the team's part of the posterior,
// so that what it proposes is a fair sample of that.
func (t *team) snug() bool { return t.age > 0 && t.level-t.lower < 5 }

// negligible reports whether the team's mass is too small to matter beside one
// whose logarithm is at least lower. A loose upper bound is doubly distrusted:
// walkers too slow to leave a narrow chart would understate it.
func (t *team) negligible(lower float64) bool {
	margin := 16.0
	if t.age >= usualAge {
		margin = 9
	}
	return t.age > 0 && min(-t.potential.mean(), 2*t.upper-t.lower) < lower-margin
}
