package sphmc_test

import (
	"cmp"
	"context"
	"errors"
	"math"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/spheremc/spheremc/densityest"
	"github.com/spheremc/spheremc/internal/binfile"
	"github.com/spheremc/spheremc/internal/fitted"
	"github.com/spheremc/spheremc/internal/testing/targets"
	"github.com/spheremc/spheremc/sphmc"
)

func sampleCase(t *testing.T, name string, s sphmc.Settings) (targets.Case, *sphmc.Result) {
	t.Helper()
	c := targets.Get(name)
	s.Observe = c.Observe
	return c, sample(t, c.Target, sphmc.Auto{}, s)
}

func warns(res *sphmc.Result, phrase string) bool {
	return slices.ContainsFunc(res.Warnings, func(w string) bool { return strings.Contains(w, phrase) })
}

func sameOutcome(a, b *sphmc.Result) bool {
	return sameDraws(a, b) && a.Warmup == b.Warmup && a.Temperatures == b.Temperatures && a.MissedBasin == b.MissedBasin &&
		reflect.DeepEqual(a.Modes, b.Modes) && reflect.DeepEqual(a.Evidence, b.Evidence)
}

// The phases of an exploration, as a checkpoint numbers them.
var phaseNames = []string{"search", "survey", "pilot", "tempering", "sampling"}

func savedPhase(path string) string {
	var phase int
	_ = fitted.Checkpoint.ReadStart(path, func(c *binfile.Codec) {
		new(fitted.Header).Transfer(c)
		c.Int(new(int), new(int), &phase)
	})
	return phaseNames[phase]
}

// resumeOften breaks a run until it ends, and returns the phases in which it did.
// The stretches grow within a phase, so that a long one is not dear. One that
// leaves its phase is taken back and shortened, so that a short one is not missed.
func resumeOften(t *testing.T, target sphmc.Target, s sphmc.Settings) (res *sphmc.Result, phases []string) {
	const shortest = 151
	s = withCheckpoint(t, s)
	for stretch, before := shortest, []byte(nil); ; {
		res, err := interrupt(t, target, sphmc.Auto{}, s, stretch)
		if err != nil && !errors.Is(err, context.Canceled) {
			t.Fatalf("after breaks in %v: %v", phases, err)
		}
		switch phase := savedPhase(s.Checkpoint); {
		case !slices.Contains(phases, phase) && stretch > shortest:
			if err := os.WriteFile(s.Checkpoint, before, 0o600); err != nil {
				t.Fatal(err)
			}
			stretch = max(shortest, stretch/4)
			continue
		case err == nil:
			return res, phases
		case slices.Contains(phases, phase):
			stretch *= 2
		default:
			phases = append(phases, phase)
		}
		before = must(os.ReadFile(s.Checkpoint))
	}
}

// rugged has far more peaks than a search can list, so Auto tempers it.
func rugged() sphmc.Target {
	return sphmc.Target{Prior: must(sphmc.NewDiagonalACG(powerLaw(4, 0))), Potential: func(x []float64) (phi float64) {
		for i, v := range x {
			phi += 4 * math.Sin(25*v+float64(i+1))
		}
		return phi
	}}
}

func TestAutoResumesInEveryPhase(t *testing.T) {
	blind := targets.Get("two-peaks-10").Target
	blind.Gradient = nil
	for _, c := range []struct {
		name     string
		target   sphmc.Target
		settings sphmc.Settings
		tempers  bool
		grows    int // beyond this many draws
	}{
		{"modes", targets.Get("two-peaks-10").Target, sphmc.Settings{ESS: 4000, Evidence: true}, false, 1000},
		{"folded", targets.Get("dirichlet-10").Target, sphmc.Settings{Draws: 1000, Evidence: true}, false, 0},
		{"no gradient", blind, sphmc.Settings{Warmup: 4000, Draws: 2000}, false, 0},
		{"steps", targets.Get("staircase-20").Target, sphmc.Settings{Warmup: 4000, Draws: 2000, Evidence: true}, false, 0},
		{"rugged", rugged(), sphmc.Settings{Warmup: 6000, Search: 200, ESS: 100_000, MaxDraws: 1500, Evidence: true}, true, 1000},
	} {
		t.Run(c.name, func(t *testing.T) {
			s := c.settings
			s.Chains, s.Seed, s.KeepEvery, s.Workers = 3, 1, 7, 1
			want := sample(t, c.target, sphmc.Auto{}, s)
			if want.Draws <= c.grows {
				t.Errorf("the run stopped at its first look, after %d draws", want.Draws)
			}
			if s.Workers = 3; !sameOutcome(sample(t, c.target, sphmc.Auto{}, s), want) {
				t.Error("the outcome depends on the number of workers")
			}
			got, phases := resumeOften(t, c.target, s)
			if !sameOutcome(got, want) {
				t.Errorf("a broken run gave\n%v\nand an unbroken one\n%v", got, want)
			}
			for _, phase := range phaseNames {
				if !slices.Contains(phases, phase) && (c.tempers || phase != "tempering") {
					t.Errorf("no break fell in the %s, only in %v", phase, phases)
				}
			}
			if c.tempers && want.Temperatures < 2 {
				t.Error("the draws were not tempered")
			}
		})
	}
}

func TestAutoTakesExactlyTheDrawsGiven(t *testing.T) {
	for draws, reliable := range map[int]bool{37: false, 6001: true} {
		_, res := sampleCase(t, "two-peaks-10", sphmc.Settings{Draws: draws})
		if res.Draws != draws || len(res.Quantities[0].Draws[3]) != draws || res.Reliable != reliable {
			t.Errorf("%d draws gave\n%v", draws, res)
		}
	}
}

func TestRunsAimAtAnESS(t *testing.T) {
	c := targets.Get("flat-10")
	for _, k := range []sphmc.Kernel{sphmc.Auto{}, sphmc.Slice{}} {
		const ess = 60_000
		res := sample(t, c.Target, k, sphmc.Settings{ESS: ess, Observe: c.Observe})
		least := math.Inf(1)
		for _, q := range res.Quantities {
			least = min(least, q.ESS)
		}
		if !res.Reliable || !(least >= ess && least < 2*ess) {
			t.Errorf("%v: the least ESS is %.0f, want a little over %d:\n%v", k, least, ess, res)
		}
	}
}

func TestAutoEndsWithinTwiceItsGoal(t *testing.T) {
	for _, name := range []string{"ill-conditioned-40", "two-peaks-10", "lognormal-s1"} {
		for _, goal := range []int{1500, 4000} {
			_, res := sampleCase(t, name, sphmc.Settings{ESS: goal})
			least := slices.MinFunc(res.Quantities, func(p, q sphmc.Quantity) int { return cmp.Compare(p.ESS, q.ESS) }).ESS
			if !res.Reliable || !(least >= float64(goal) && least < float64(2*goal)) {
				t.Errorf("%s aimed at %d:\n%v", name, goal, res)
			}
		}
	}
}

// The constant rounds the potential to steps of 10⁻⁵, so the draws differ, but only as those of another seed.
func TestAConstantInThePotentialMakesNoSymmetry(t *testing.T) {
	for _, name := range []string{"large-count-1", "large-offset-1", "offset-tilt-20"} {
		for seed := range uint64(4) {
			c, res := sampleCase(t, name, sphmc.Settings{Seed: seed})
			if checkMean(t, res.Quantities[0], c.Truth[0]); len(res.Modes) != 2 || res.Modes[0].Copies != 1 {
				t.Errorf("%s:\n%v", name, res)
			}
		}
	}
}

func TestAutoStopsAtItsCap(t *testing.T) {
	_, res := sampleCase(t, "two-peaks-10", sphmc.Settings{ESS: 1_000_000, MaxDraws: 2345})
	if res.Draws != 2345 || !warns(res, "cap of 2345 draws") || !warns(res, "raise MaxDraws") {
		t.Error(res)
	}
}

func TestRunsGiveUpWhereDrawsCannotHelp(t *testing.T) {
	if _, res := sampleCase(t, "infinite-mean-3", sphmc.Settings{}); res.Reliable || res.Draws > 400_000 || !warns(res, "tail is too heavy") {
		t.Errorf("an infinite mean should stop well short of the cap:\n%v", res)
	}
	stuck := sphmc.Target{Prior: must(sphmc.NewDiagonalACG(powerLaw(30, 6))), Symmetric: true}
	if res := sample(t, stuck, sphmc.Geodesic{}, sphmc.Settings{Chains: 2, ESS: 400, Observe: x1Squared}); res.Reliable || res.Draws > 200_000 || !warns(res, "gave up") {
		t.Errorf("a stuck walk should stop well short of the cap:\n%v", res)
	}
}

// Version 1 holds a run of the kernel that Auto used to choose, which other kernels still write.
func TestAutoFinishesAVersion1CheckpointAsItBegan(t *testing.T) {
	for name, old := range map[string]struct {
		kernel sphmc.Kernel
		draws  int
	}{"two-peaks-10": {sphmc.HMC{Informed: true}, 5000}, "circle-peaks-2": {sphmc.Slice{Informed: true}, 50_000}} {
		c := targets.Get(name)
		s := sphmc.Settings{Chains: 2, Seed: 1, Observe: c.Observe}
		want := sample(t, c.Target, old.kernel, s)
		s = withCheckpoint(t, s)
		if _, err := interrupt(t, c.Target, old.kernel, s, 1000); !errors.Is(err, context.Canceled) {
			t.Fatal(err)
		}
		got := sample(t, c.Target, sphmc.Auto{}, s)
		if !sameOutcome(got, want) || got.Sampler != old.kernel.String() || got.Draws != old.draws {
			t.Errorf("%s: got\n%v\nwant\n%v", name, got, want)
		}
		if must(fitted.ReadHeader(s.Checkpoint)).Explores {
			t.Errorf("%s: the checkpoint has come to hold an exploration", name)
		}
	}
}

func TestAConstantSpoilsNothing(t *testing.T) {
	c, alone := sampleCase(t, "two-peaks-10", sphmc.Settings{})
	norm := sphmc.Observable{Name: "norm", Func: func(x []float64) (sum float64) { // 1, up to rounding
		for _, v := range x {
			sum += v * v
		}
		return sum
	}}
	res := sample(t, c.Target, sphmc.Auto{}, sphmc.Settings{Observe: append([]sphmc.Observable{norm}, c.Observe...)})
	if !res.Reliable || !res.Quantities[0].Constant || res.Draws != alone.Draws || res.Quantities[1].Mean != alone.Quantities[0].Mean ||
		!res.Quantities[1].Reliable || strings.Contains(res.String(), "UNRELIABLE") {
		t.Error(res)
	}
}

func TestPolesAreNotBlamedOnThePotential(t *testing.T) {
	c := targets.Get("dirichlet-poles-4")
	for _, k := range []sphmc.Kernel{sphmc.Auto{}, sphmc.Slice{}, sphmc.Slice{Informed: true}} {
		if _, err := sphmc.Sample(t.Context(), c.Target, k, sphmc.Settings{Draws: 10_000, Observe: c.Observe}); err != nil {
			t.Errorf("%v: %v", k, err)
		}
	}
}

// Coal has many minor modes, in which the root of the density changes sign
// between data. Together they hold about 1% of the mass.
func TestCoalRaisesNoAlarm(t *testing.T) {
	model, probability, err := densityest.Paper(30)
	if err != nil {
		t.Fatal(err)
	}
	for seed := range uint64(3) {
		res := sample(t, model.Target(), sphmc.Auto{}, sphmc.Settings{Seed: seed, Observe: []sphmc.Observable{probability}})
		if !res.Reliable || len(res.Warnings) > 0 || res.Draws > 5000 || res.Temperatures != 1 || res.Modes[0].Weight < 0.98 {
			t.Errorf("seed %d:\n%v", seed, res)
		}
	}
}

func TestAutoProgressNeverFalls(t *testing.T) {
	var done, total, calls int
	sampleCase(t, "five-peaks-k100", sphmc.Settings{ESS: 40_000, Search: 10_000, Progress: func(d, n int) {
		if d < done || d > n {
			t.Errorf("%d of %d follows %d of %d", d, n, done, total)
		}
		done, total, calls = d, n, calls+1
	}})
	if calls == 0 || done != total {
		t.Errorf("%d calls ended at %d of %d", calls, done, total)
	}
}

// The prior is exp(3·x₃) on S² up to a constant, which must not count, and the
// likelihood is exp(5·x₃). The mean of exp(κ·x₃) under the uniform law is sinh κ / κ.
func TestEvidenceUnderASurfaceDensity(t *testing.T) {
	prior := must(sphmc.NewSurfaceDensity(must(sphmc.NewACG(diagonalC)), func(x []float64) float64 { return 3*x[2] + 7 }, nil))
	target := sphmc.Target{Prior: prior, Potential: func(x []float64) float64 { return -5 * x[2] }}
	e := sample(t, target, sphmc.Auto{}, sphmc.Settings{Draws: 10_000, Evidence: true, Observe: x1Squared}).Evidence
	if want := math.Log(math.Sinh(8) / 8 / (math.Sinh(3) / 3)); !e.Reliable || e.SE > 0.05 || !(math.Abs(e.LogZ-want) <= tolerance*e.SE) {
		t.Errorf("got %+v, want %.4f", e, want)
	}
}

func TestBadSettingsForAuto(t *testing.T) {
	for _, c := range []struct {
		kernel   sphmc.Kernel
		settings sphmc.Settings
		phrase   string
	}{
		{nil, sphmc.Settings{ESS: -1}, "ESS is -1"},
		{nil, sphmc.Settings{MaxDraws: -1}, "MaxDraws is -1"},
		{nil, sphmc.Settings{Search: -1}, "Search is -1"},
		{nil, sphmc.Settings{Search: 1 << 30}, "over the limit"},
		{nil, sphmc.Settings{Draws: 10, ESS: 10}, "cannot go with"},
		{nil, sphmc.Settings{Draws: 10, MaxDraws: 10}, "cannot go with"},
		{nil, sphmc.Settings{Warmup: 199, Search: 10}, "at least 200"},
		{nil, sphmc.Settings{Warmup: sphmc.NoWarmup, Evidence: true}, "at least 200"},
		{sphmc.Slice{}, sphmc.Settings{Search: 10}, "needs the sampler auto"},
		{sphmc.PCN{}, sphmc.Settings{Evidence: true}, "needs the sampler auto"},
	} {
		wantError(t, sphmc.Check(sphmc.Target{Prior: circle}, c.kernel, c.settings), c.phrase)
	}
}

// Here x₁'s sign is folded, though trajectories often cross its mirror. They are
// to be refused at once, and the draws to agree with those of a kernel that folds nothing.
func TestCrossingAMirrorIsCheapAndExact(t *testing.T) {
	target := sphmc.Target{
		Prior:     must(sphmc.NewDiagonalACG(powerLaw(40, 2))),
		Potential: func(x []float64) float64 { return 50 * (x[1] - 0.5) * (x[1] - 0.5) },
		Gradient:  func(grad, x []float64) { grad[1] = 100 * (x[1] - 0.5) },
	}
	observe := []sphmc.Observable{moments[1], x1Squared[0]}
	res := sample(t, target, sphmc.Auto{}, sphmc.Settings{Draws: 30_000, Observe: observe})
	plain := sample(t, target, sphmc.Slice{}, sphmc.Settings{Draws: 100_000, Observe: observe})
	for i, q := range res.Quantities {
		if p := plain.Quantities[i]; !(math.Abs(q.Mean-p.Mean) <= tolerance*math.Hypot(q.MCSE, p.MCSE)) {
			t.Errorf("%s is %.5f ± %.5f, and without folding %.5f ± %.5f", q.Name, q.Mean, q.MCSE, p.Mean, p.MCSE)
		}
	}
	if res.Modes[0].Copies != 2 || res.EvalsPerStep > 40 {
		t.Errorf("want a folded mode and few evaluations:\n%v", res)
	}
}
