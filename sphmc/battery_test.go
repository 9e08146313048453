package sphmc_test

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/spheremc/spheremc/internal/testing/targets"
	"github.com/spheremc/spheremc/pde"
	"github.com/spheremc/spheremc/sphmc"
)

// The battery holds Auto to the catalogue's answers. It runs in full with
//
//	SPHEREMC_BATTERY=1 go test ./sphmc -run Battery -v -timeout 0
//
// and the value scales the number of seeds, which always count from 1. Unset, a
// few cheap cases run.

// An effort is the value of SPHEREMC_BATTERY, or 0.
type effort float64

func batteryEffort(t *testing.T) effort {
	value := os.Getenv("SPHEREMC_BATTERY")
	if value == "" {
		return 0
	}
	scale, err := strconv.ParseFloat(value, 64)
	if err != nil || !(scale > 0 && scale <= 1000) {
		t.Fatalf("SPHEREMC_BATTERY is %q, and must be a number above 0 and up to 1000", value)
	}
	return effort(scale)
}

func (e effort) seeds(usual int) int { return max(1, int(math.Round(float64(e)*float64(usual)))) }

// cases returns those named, or without a battery only the cheap ones.
func (e effort) cases(names []string, cheap ...string) (cases []targets.Case) {
	if e > 0 {
		cheap = names
	}
	for _, name := range cheap {
		cases = append(cases, targets.Get(name))
	}
	return cases
}

type seedCounts struct{ given, blind, evidence int }

// seedsFor gives more seeds to a case of the catalogue whose run takes less time.
func seedsFor(name string) seedCounts {
	switch family, _, _ := strings.Cut(name, "-"); {
	case name == "full-mixture-15" || name == "double-wells-30":
		return seedCounts{2, 0, 1}
	case name == "spike-on-plain-30": // whose slope differences cannot see, which makes it a needle
		return seedCounts{16, 0, 3}
	case slices.Contains([]string{"levelset", "ridge", "sine", "double", "huge"}, family):
		return seedCounts{3, 1, 1}
	case slices.Contains([]string{"quartic", "curve", "infinite", "heavy", "mixture", "weak"}, family),
		slices.Contains([]string{"dirichlet-poles-4", "lognormal-s3", "two-changes-3", "hierarchy-202"}, name):
		return seedCounts{6, 1, 1}
	}
	return seedCounts{16, 3, 3}
}

// A series is the runs of one case in one way.
type series struct {
	targets.Case
	way      string
	settings sphmc.Settings
	seeds    int
	score    func(*series, *sphmc.Result) (tally, string) // the text is a fault

	tally
}

func (s *series) String() string { return s.Name + ", " + s.way }

// runAll fills the tallies. Each run has one core, so that its time is CPU time on an idle machine.
func runAll(t *testing.T, all ...*series) {
	var group sync.WaitGroup
	var mu sync.Mutex
	cores := make(chan struct{}, runtime.GOMAXPROCS(0))
	for _, s := range all {
		for seed := 1; seed <= s.seeds; seed++ {
			cores <- struct{}{}
			group.Go(func() {
				defer func() { <-cores }()
				settings, start := s.settings, time.Now()
				settings.Seed, settings.Workers, settings.Observe = uint64(seed), 1, s.Observe
				res, err := sphmc.Sample(t.Context(), s.Target, sphmc.Auto{}, settings)
				if err != nil {
					t.Errorf("%v, seed %d: %v", s, seed, err)
					return
				}
				elapsed := time.Since(start)
				mu.Lock()
				defer mu.Unlock()
				one, fault := s.score(s, res)
				if one.time = elapsed; elapsed > 10*time.Second {
					t.Logf("%v, seed %d: it took %.0f s", s, seed, elapsed.Seconds())
				}
				switch s.add(one); {
				case fault != "":
					t.Errorf("%v, seed %d: %s", s, seed, fault)
				case one.wrong > 0:
					t.Logf("%v, seed %d: wrong by %.1f standard errors", s, seed, one.worst)
				case one.flagged > 0 && s.Kind != targets.Flaggable:
					t.Logf("%v, seed %d: flagged after %d draws: %s", s, seed, res.Draws, firstWarning(res))
				}
			})
		}
	}
	group.Wait()
}

func firstWarning(res *sphmc.Result) string {
	warnings := res.Warnings
	if res.Evidence != nil {
		warnings = slices.Concat(res.Evidence.Warnings, warnings)
	}
	return cmp.Or(warnings...)
}

func byMeans(s *series, res *sphmc.Result) (tally, string) { return scoreMeans(s.Case, res), "" }

func byMeansAndWeights(s *series, res *sphmc.Result) (tally, string) {
	if res.Reliable && s.Weights != nil {
		return scoreMeans(s.Case, res), weightsFault(s.Case, res.Modes)
	}
	return byMeans(s, res)
}

func byEvidence(s *series, res *sphmc.Result) (tally, string) { return scoreEvidence(s.Case, res), "" }

func pooled(all []*series) (sum tally) {
	for _, s := range all {
		sum.add(s.tally)
	}
	return sum
}

// requireRight asks for 95% over all the series. One alone has too few seeds to
// show its rate, and fails if it is unlikely at 95%.
func requireRight(t *testing.T, all []*series) {
	t.Helper()
	for _, s := range all {
		if unlikely(s.right, s.runs(), 0.95, 0.01) {
			t.Errorf("%v: only %d of %d runs are right and reliable", s, s.right, s.runs())
		}
	}
	if sum := pooled(all); 100*sum.right < 95*sum.runs() {
		t.Errorf("only %d of %d runs are right and reliable, want 95%%", sum.right, sum.runs())
	}
}

func requireNotWrong(t *testing.T, all []*series) {
	t.Helper()
	if fault := pooled(all).wrongBeyondChance(); fault != "" {
		t.Error(fault)
	}
}

// The sampler's constants were tuned on these cases.
func TestBatteryCatalogue(t *testing.T) {
	e := batteryEffort(t)
	e.judge(t, e.cases(slices.Concat(targets.Names(), targets.Hard()), "two-peaks-10", "quartic-200", "dirichlet-10", "infinite-mean-3", "large-offset-1", "far-scalar-3", "mixture-parameters-1", "two-changes-5"), seedsFor)
}

// Nothing was tuned on these.
func TestBatteryHeldOut(t *testing.T) {
	e := batteryEffort(t)
	if e == 0 {
		t.Skip("it needs SPHEREMC_BATTERY")
	}
	e.judge(t, e.cases(targets.HeldOut()), func(name string) seedCounts {
		switch d := targets.Get(name).Target.Prior.Dim(); {
		case d > 500: // where a run can take a minute
			return seedCounts{1, 0, 0}
		case d > 50: // and so can one without a gradient
			return seedCounts{4, 0, 1}
		}
		return seedCounts{4, 1, 1}
	})
}

func TestBatteryLarge(t *testing.T) {
	e := batteryEffort(t)
	if e == 0 {
		t.Skip("it needs SPHEREMC_BATTERY")
	}
	var all []*series
	for _, c := range e.cases(targets.Large()) {
		if !math.IsNaN(c.Truth[0]) {
			all = append(all, &series{Case: c, way: "as given", seeds: e.seeds(1), score: byMeans})
		}
	}
	runAll(t, all...)
	logTable(t, all)
	requireRight(t, all)
	requireNotWrong(t, all)
}

func logTable(t *testing.T, all []*series) {
	table := "\n| case | right / wrong / flagged | s |\n| --- | --- | --- |\n"
	for _, s := range all {
		table += fmt.Sprintf("| %v | %s |\n", s, s.cells())
	}
	t.Log(table)
}

// judge runs each case as given, without its gradient and for its evidence.
func (e effort) judge(t *testing.T, cases []targets.Case, seedsFor func(name string) seedCounts) {
	var rows [][3]*series
	var all, owed, judged, weighed []*series
	for _, c := range cases {
		seeds, score := seedsFor(c.Name), byMeans
		if c.Kind == targets.Solvable && c.Name != "acg-bearing-30" { // whose modes meet where Map·x = 0
			score = byMeansAndWeights
		}
		given := &series{Case: c, way: "as given", seeds: e.seeds(seeds.given), score: score}
		blind := &series{Case: c, way: "without its gradient", score: byMeans}
		if c.Target.Gradient != nil && seeds.blind > 0 && (e > 0 || c.Name == "two-peaks-10") {
			blind.Target.Gradient, blind.seeds = nil, e.seeds(seeds.blind)
		}
		evidence := &series{Case: c, way: "log Z", settings: sphmc.Settings{Evidence: true}, score: byEvidence}
		if c.Kind == targets.Solvable && seeds.evidence > 0 && !math.IsNaN(c.LogZ) {
			evidence.seeds, weighed = e.seeds(seeds.evidence), append(weighed, evidence)
		}
		rows, all = append(rows, [3]*series{given, blind, evidence}), append(all, given, blind, evidence)
		if c.Kind != targets.Needle { // which no default can promise to find
			judged = append(judged, given, blind)
		}
		if c.Kind == targets.Solvable {
			owed = append(owed, given)
		}
	}
	runAll(t, all...)

	table := "Runs that were right / wrong / flagged, and the seconds of one.\n\n" +
		"| case | as given | s | without its gradient | s | log Z | s |\n| --- | --- | --- | --- | --- | --- | --- |\n"
	for _, r := range rows {
		table += fmt.Sprintf("| %s | %s | %s | %s |\n", r[0].Name, r[0].cells(), r[1].cells(), r[2].cells())
	}
	means, logZ := pooled(judged), pooled(weighed)
	t.Logf("%s\nNeedles apart, %d / %d / %d in all; %.1f%% of %d reliable 95%% intervals of means cover the truth, and %.1f%% of %d of log Z.",
		table, means.right, means.wrong, means.flagged, 100*means.coverage(), means.intervals, 100*logZ.coverage(), logZ.intervals)

	t.Run("right", func(t *testing.T) { requireRight(t, owed) })
	t.Run("not wrong", func(t *testing.T) { requireNotWrong(t, judged) })
	t.Run("evidence", func(t *testing.T) {
		if requireNotWrong(t, weighed); 2*logZ.right < logZ.runs() { // or flagging them all would pass
			t.Errorf("only %d of %d estimates of log Z are reliable", logZ.right, logZ.runs())
		}
	})
	t.Run("coverage", func(t *testing.T) {
		margin := max(0.02, wrongAt*math.Sqrt(0.95*0.05/float64(means.intervals))) // too few intervals cannot tell 93% from 95%
		if !(math.Abs(means.coverage()-0.95) <= margin) {
			t.Errorf("the coverage is %.1f%%, want 95 ± %.1f%%", 100*means.coverage(), 100*margin)
		}
	})
}

func TestBatteryNeedles(t *testing.T) {
	e := batteryEffort(t)
	var all []*series
	for _, c := range e.cases(targets.Names(), "needle-10") {
		if c.Kind != targets.Needle {
			continue
		}
		started := &series{Case: c, way: "a Start in each mode", seeds: e.seeds(10), score: byMeansAndWeights}
		started.Target.Start = func(rng *rand.Rand) []float64 { return c.Peaks[rng.IntN(len(c.Peaks))] }
		all = append(all, started, &series{Case: c, way: "Search 10000", settings: sphmc.Settings{Search: 10_000}, seeds: e.seeds(10), score: byMeansAndWeights})
	}
	runAll(t, all...)
	logTable(t, all)
	requireRight(t, all)
	requireNotWrong(t, all)
}

// smallBasin has modes of similar mass at ±e₁, and its ridge on the parallel
// x₁ = edge, which cuts off so much of the uniform prior.
func smallBasin(share float64) (target sphmc.Target, edge float64) {
	const d, steep, gentle = 10, 140.0, 20.0
	edge = 2*distuv.Beta{Alpha: (d - 1) / 2.0, Beta: (d - 1) / 2.0}.Quantile(1-share) - 1
	terms := func(x []float64) (up, down float64) {
		return math.Exp(steep*(x[0]-edge)) / steep, math.Exp(gentle*(edge-x[0])) / gentle
	}
	return sphmc.Target{
		Prior: must(sphmc.NewDiagonalACG(powerLaw(d, 0))),
		Potential: func(x []float64) float64 {
			up, down := terms(x)
			return -math.Log(up + down)
		},
		Gradient: func(grad, x []float64) {
			up, down := terms(x)
			clear(grad)
			grad[0] = (gentle*down - steep*up) / (up + down)
		},
	}, edge
}

func TestBatteryFindsABasinOfOnePercent(t *testing.T) {
	target, edge := smallBasin(0.01)
	s := &series{
		Case: targets.Case{Name: "small basin", Target: target, Observe: x1Squared}, way: "as given", seeds: batteryEffort(t).seeds(500),
		settings: sphmc.Settings{Draws: 200}, // the search does not depend on them
		score: func(_ *series, res *sphmc.Result) (tally, string) {
			return tallyOf(slices.ContainsFunc(res.Modes, func(m sphmc.Mode) bool { return m.Peak[0] > edge })), ""
		},
	}
	runAll(t, s)
	if t.Logf("the mode was found in %d of %d runs", s.right, s.runs()); 100*s.right < 99*s.runs() {
		t.Error("want 99%")
	}
}

// Each medium is drawn from the prior, so a 95% credible interval holds its
// permeability with probability 0.95.
func TestBatteryPreciseLevelSets(t *testing.T) {
	e, gauges, noise := batteryEffort(t), 19, 0.01
	var settings sphmc.Settings
	if e == 0 {
		gauges, noise, settings = 4, 0.3, sphmc.Settings{Chains: 2, Warmup: 4000, ESS: 400}
	}
	var all []*series
	covered, table := 0, "\n| data set | verdict | s | draws | 95% credible interval | truth |\n| --- | --- | --- | --- | --- | --- |\n"
	rows := make([]string, e.seeds(10))
	for i := range rows {
		problem, truth := targets.LevelSet(uint64(i+1), gauges, noise)
		model := must(pde.New(problem))
		c := targets.Case{Name: fmt.Sprint("data set ", i+1), Target: model.Target(), Observe: levelSetQuantities(problem, model)}
		all = append(all, &series{Case: c, way: "as given", settings: settings, seeds: 1, score: func(_ *series, res *sphmc.Result) (tally, string) {
			draws := slices.Sorted(slices.Values(slices.Concat(res.Quantities[0].Draws...)))
			lower, upper := stat.Quantile(0.025, stat.Empirical, draws, nil), stat.Quantile(0.975, stat.Empirical, draws, nil)
			if res.Reliable && lower <= truth && truth <= upper {
				covered++
			}
			rows[i] = fmt.Sprintf("%d | %.4g to %.4g | %.4g", res.Draws, lower, upper, truth)
			return tallyOf(res.Reliable), ""
		}})
	}
	runAll(t, all...)
	for i, s := range all {
		table += fmt.Sprintf("| %d | %s | %.0f | %s |\n", i+1, []string{"flagged", "reliable"}[s.right], s.time.Seconds(), rows[i])
	}
	reliable := pooled(all).right
	t.Logf("%s\n%d of %d are reliable, and %d of their intervals hold the truth.", table, reliable, len(all), covered)
	if 10*reliable < 9*len(all) || unlikely(covered, reliable, 0.95, 0.005) {
		t.Error("want 9 in 10 reliable, and 95% of those to cover")
	}
}

// levelSetQuantities are those on which "spheremc levelset" gives its verdict.
func levelSetQuantities(p pde.Problem, m *pde.Model) []sphmc.Observable {
	observe := []sphmc.Observable{m.Permeability()}
	for tenth := 1; tenth < 10; tenth += 2 {
		node := tenth * (p.Basis.Grid().Points - 1) / 10
		observe = append(observe, sphmc.Observable{Name: fmt.Sprint("g at node ", node), Mapped: true, Func: func(g []float64) float64 { return g[node] }})
	}
	return observe
}

// Without a search, chains never leave the broad phase, and agree on a wrong answer.
func TestBatteryCatchesAWrongSampler(t *testing.T) {
	c := targets.Get("quartic-200")
	res := sample(t, c.Target, sphmc.Slice{Informed: true}, sphmc.Settings{Warmup: 2000, Draws: 5000, Seed: 1, Observe: c.Observe})
	if a := scoreMeans(c, res); a.wrong != 1 || a.wrongBeyondChance() == "" {
		t.Errorf("the battery passes %+v:\n%v", a, res)
	}
}
