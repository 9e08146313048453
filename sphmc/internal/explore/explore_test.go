package explore

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/spheremc/spheremc/sphmc/internal/search"
	"github.com/spheremc/spheremc/sphmc/internal/space"
	"github.com/spheremc/spheremc/sphmc/internal/toy"
	"github.com/spheremc/spheremc/sphmc/internal/walk"
)

// begun returns an explorer of f under N(0, I).
func begun(d int, f space.Function) *Explorer {
	target := toy.Target(d, 0)
	draw := func(rng *rand.Rand) (x []float64) {
		for range d {
			x = append(x, rng.NormFloat64())
		}
		return x
	}
	e := New(Config{
		Landscape:    search.Landscape{Target: target, Differentiable: f.Gradient != nil, Draw: draw, Seed: 1},
		NewPotential: func() *space.Potential { return target.NewPotential(f, space.Function{}) },
		Slice:        walk.Kernel{Step: toy.Slice, Plain: toy.Slice}, Chains: 2,
	})
	rng := rand.New(rand.NewPCG(1, 1))
	e.Begin([][]float64{draw(rng), draw(rng)}, nil)
	return e
}

// runUntil does rounds until a phase has begun.
func (e *Explorer) runUntil(phase int) {
	for e.phase < phase {
		for _, w := range e.workers {
			for more := true; more; {
				more = w.Step()
			}
		}
		e.Advance()
	}
}

// surveyed surveys the bumps' centres, without a search.
func surveyed(bumps ...toy.Bump) *Explorer { return surveyedOn(toy.Bumps(bumps...), bumps...) }

func surveyedOn(f space.Function, bumps ...toy.Bump) *Explorer {
	e := begun(len(bumps[0].Centre), f)
	var peaks []search.Peak
	for _, b := range bumps {
		p, _ := e.scout.DescendFrom(b.Centre)
		p.Hits, e.descents = search.Firm, e.descents+search.Firm
		peaks = append(peaks, p)
	}
	e.beginSurvey(peaks)
	e.build()
	e.runUntil(piloting)
	return e
}

func TestSurveyWeighsModesAndDropsTheNegligible(t *testing.T) {
	bumps := []toy.Bump{
		{Mass: 0.7, SD: 0.1, Centre: []float64{1, 0.2, -0.4}},
		{Mass: 0.3, SD: 0.03, Centre: []float64{-1, 0.5, 0.1}},
		{Mass: 1e-7, SD: 1e-4, Centre: []float64{0.1, -1, 0.9}}, // the highest peak of the three
	}
	e := surveyed(bumps...)
	if len(e.survey.candidates) != 2 {
		t.Fatalf("%d candidates are left", len(e.survey.candidates))
	}
	// Scores fit a Gaussian exactly, and moments a little wide, which costs a few tenths of a nat.
	for i, c := range e.survey.candidates {
		b := bumps[i]
		if want := math.Log(b.Mass); math.Abs(c.lower-want) > 0.3 || math.Abs(c.upper-want) > 0.3 || floats.Distance(c.component.Mean, b.Centre, 2) > b.SD/2 {
			t.Errorf("mode %d weighs %.2f to %.2f about %.2f, want %.2f", i+1, c.lower, c.upper, c.component.Mean, want)
		}
		if c.settled {
			t.Errorf("mode %d has settled beside a rival", i+1)
		}
	}
}

// Under slice steps it waits for its walkers to spread, unless its scores take differences.
func TestSurveyEndsWhenALoneFitHasSettled(t *testing.T) {
	bump := toy.Bump{Mass: 1, SD: 0.05, Centre: floats.Span(make([]float64, 30), -1, 2)}
	for age, f := range map[int]space.Function{mature + 1: toy.Bumps(bump), fitted: {Value: toy.Bumps(bump).Value}} {
		e, slack := surveyedOn(f, bump), 1e-6
		if f.Gradient == nil {
			slack = 1e-3 // differences give scores to a few digits only
		}
		if c := e.survey.candidates[0]; !e.settled() || c.age != age || math.Abs(c.lower) > slack || e.pilotLength() != tuningSteps {
			t.Errorf("at the age of %d, for %d, the bounds are %.3g and %.3g", c.age, age, c.lower, c.upper)
		}
	}
}

// The broad mode is the prior itself, and both descend to the same peak.
func TestSurveyFindsAModeThatHasNoPeak(t *testing.T) {
	centre := floats.Span(make([]float64, 12), 0.01, 0.02)
	e := begun(12, toy.Bumps(toy.Bump{Mass: 0.5, SD: 0.05, Centre: centre}, toy.Bump{Mass: 0.5, SD: 1, Centre: make([]float64, 12)}))
	e.runUntil(finished)
	modes := e.Modes()
	if len(modes) != 2 || slices.ContainsFunc(modes, func(m Mode) bool { return math.Abs(m.Lower-0.5) > 0.2 }) || !e.Exhausted() || e.Tempered() {
		t.Errorf("the modes are %.2f", modes)
	}
}

func TestCountlessModesAreTempered(t *testing.T) {
	e := begun(6, space.Function{Value: func(x []float64) (phi float64) {
		for i, v := range x {
			phi += 10 * math.Sin(6*v+float64(i+1))
		}
		return phi
	}})
	e.runUntil(finished)
	betas := e.Betas()
	if e.Exhausted() || !e.Tempered() || betas[len(betas)-1] != 0 || !slices.IsSortedFunc(betas, func(a, b float64) int { return int(math.Copysign(1, b-a)) }) {
		t.Errorf("the ladder is %.3f, and exhausted is %v", betas, e.Exhausted())
	}
}

// The barrier of a Gaussian posterior grows as −log β, so the best ladder is geometric.
func TestRespaceEvensOutTheBarrier(t *testing.T) {
	r := recipe{betas: []float64{1, 0.9, 0.5, 1e-3, 0}, hot: make([]walk.Component, 3), states: [][][]float64{{{0}, {1}, {2}, {3}, {4}}}}
	barrier := []float64{0, 0, 0, 0, 0}
	for i, beta := range r.betas {
		barrier[i] = -math.Log(max(beta, 0.999e-3))
	}
	r.respace(barrier)
	pairs := len(r.betas) - 1
	if pairs != int(math.Ceil(pairsPerBarrier*barrier[4])) || len(r.hot) != pairs-1 || len(r.states[0]) != pairs+1 || r.betas[pairs] != 0 {
		t.Fatalf("the ladder is %v", r.betas)
	}
	for i, beta := range r.betas[:pairs-1] { // the last is held back from the hottest rung
		if want := math.Exp(-barrier[4] * float64(i) / float64(pairs)); math.Abs(beta/want-1) > 1e-9 {
			t.Errorf("rung %d is at %v, want %v", i, beta, want)
		}
	}
}

func TestFirstLookFollowsFromCost(t *testing.T) {
	for _, c := range []struct{ d, explored, want int }{
		{10, 1000, usualDraws},
		{20_000, 1000, fewestDraws},
		{20_000, 80_000, 5000},
	} {
		e := &Explorer{Config: Config{Landscape: search.Landscape{Target: toy.Target(c.d, 0)}, Chains: 2}}
		if e.evaluations, e.recipe.cost = c.explored, 4; e.Draws() != c.want {
			t.Errorf("%+v: got %d", c, e.Draws())
		}
	}
}

func TestTallyKeepsASpreadBesideAConstant(t *testing.T) {
	var a, b tally
	for _, v := range []float64{1, 2, 3} {
		a.add(1e11 + v)
		b.add(1e11 + 3 + v)
	}
	if a.merge(b); a.mean != 1e11+3.5 || math.Abs(a.sd()-math.Sqrt(35.0/12)) > 1e-9 {
		t.Errorf("got %v ± %v", a.mean, a.sd())
	}
}
