package sphmc_test

import (
	"bytes"
	"context"
	"errors"
	"flag"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/spheremc/spheremc/sphmc"
)

var newFixture = flag.Bool("new-fixture", false, "write the current checkpoint format's fixture, if there is none")

func withCheckpoint(t *testing.T, s sphmc.Settings) sphmc.Settings {
	s.Checkpoint = filepath.Join(t.TempDir(), "run.checkpoint")
	return s
}

// interrupt runs the target until it has been evaluated so many times.
func interrupt(t *testing.T, target sphmc.Target, k sphmc.Kernel, s sphmc.Settings, evaluations int) (*sphmc.Result, error) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	potential := target.Potential
	target.Potential = func(u []float64) float64 {
		if evaluations--; evaluations == 0 {
			cancel()
		}
		return potential(u)
	}
	s.Workers = 1
	return sphmc.Sample(ctx, target, k, s)
}

func TestResumeGivesTheDrawsOfAnUnbrokenRun(t *testing.T) {
	for _, tr := range []trial{trials()[5], trials()[6]} {
		for _, k := range tr.kernels {
			s := sphmc.Settings{Chains: 2, Warmup: 400, Draws: 300, Seed: 14, KeepEvery: 7}
			want := sample(t, tr.target, k, s)
			s = withCheckpoint(t, s)
			got, err := interrupt(t, tr.target, k, s, 150)
			breaks := 0
			for ; errors.Is(err, context.Canceled); breaks++ {
				got, err = interrupt(t, tr.target, k, s, 150)
			}
			switch {
			case err != nil:
				t.Errorf("%s, %v: %v", tr.name, k, err)
			case breaks < 3:
				t.Errorf("%s, %v: the run was broken only %d times", tr.name, k, breaks)
			case !sameDraws(got, want):
				t.Errorf("%s, %v: the draws differ after %d breaks", tr.name, k, breaks)
			}
		}
	}
}

func TestExtendingAFinishedRun(t *testing.T) {
	tr := trials()[1]
	for _, k := range tr.kernels {
		for _, draws := range []int{50, 4500} { // the longer run also thins its monitors
			s := sphmc.Settings{Chains: 1, Warmup: 250, Draws: 2 * draws, KeepEvery: 3}
			want := sample(t, tr.target, k, s)
			s = withCheckpoint(t, s)
			s.Draws = draws
			sample(t, tr.target, k, s)
			s.Draws = 2 * draws
			if !sameDraws(sample(t, tr.target, k, s), want) {
				t.Errorf("%v: %d + %[2]d draws differ from %d", k, draws, 2*draws)
			}
		}
	}
}

// What a periodic save holds is what a kill would leave behind.
func TestResumeFromAPeriodicSave(t *testing.T) {
	tr := trials()[0]
	s := withCheckpoint(t, sphmc.Settings{Chains: 3, Warmup: 300, Draws: 300, Workers: 1, CheckpointEvery: time.Nanosecond})
	var first, saved []byte
	var pause time.Duration
	watching := tr.target
	watching.Potential = func(u []float64) float64 {
		if saved == nil {
			pause += 100 * time.Microsecond // a slow disk puts the next save off
			time.Sleep(pause)
			if now, err := os.ReadFile(s.Checkpoint); err == nil && first == nil {
				first = now
			} else if err == nil && !bytes.Equal(now, first) {
				saved = now
			}
		}
		return tr.target.Potential(u)
	}
	want := sample(t, watching, nil, s)
	if err := os.WriteFile(s.Checkpoint, saved, 0o600); err != nil || saved == nil {
		t.Fatal("no save was seen during the run", err)
	}
	if !sameDraws(sample(t, tr.target, nil, s), want) {
		t.Error("the draws differ")
	}
}

func TestForeignAndDamagedCheckpoints(t *testing.T) {
	base, kernel := trials()[0].target, sphmc.Kernel(sphmc.PCN{})
	settings := withCheckpoint(t, sphmc.Settings{Warmup: 10, Draws: 100, Observe: x1Squared})
	sample(t, base, kernel, settings)
	good := must(os.ReadFile(settings.Checkpoint))
	flipped := slices.Clone(good)
	flipped[len(good)/2] ^= 1

	type attempt struct {
		target   sphmc.Target
		kernel   sphmc.Kernel
		settings sphmc.Settings
		file     []byte
	}
	for _, c := range []struct {
		phrase string
		change func(*attempt)
	}{
		{"truncated or damaged", func(a *attempt) { a.file = good[:len(good)-9] }},
		{"truncated or damaged", func(a *attempt) { a.file = flipped }},
		{"truncated or damaged", func(a *attempt) { a.file = nil }},
		{"not a spheremc checkpoint", func(a *attempt) { a.file = []byte("my,own,data\n") }},
		{"its sampler is pcn, not slice", func(a *attempt) { a.kernel = sphmc.Slice{} }},
		{"its step is tuned, not 0.2", func(a *attempt) { a.kernel = sphmc.PCN{Step: 0.2} }},
		{"its seed is 0, not 1", func(a *attempt) { a.settings.Seed = 1 }},
		{"its number of chains is 4", func(a *attempt) { a.settings.Chains = 2 }},
		{"holds 100 draws", func(a *attempt) { a.settings.Draws = 99 }},
		{"another model", func(a *attempt) { a.target.Prior = must(sphmc.NewDiagonalACG([]float64{0.1, 3, 1.001})) }},
		{"another model", func(a *attempt) {
			a.target.Potential = func(u []float64) float64 { return base.Potential(u) + 1e-4*u[0] }
		}},
		{"another model", func(a *attempt) {
			a.settings.Observe = []sphmc.Observable{{Name: x1Squared[0].Name, Func: floats.Max}}
		}},
	} {
		a := attempt{base, kernel, settings, good}
		c.change(&a)
		if err := os.WriteFile(settings.Checkpoint, a.file, 0o600); err != nil {
			t.Fatal(err)
		}
		_, err := sphmc.Sample(t.Context(), a.target, a.kernel, a.settings)
		wantError(t, err, c.phrase, settings.Checkpoint)
		if !bytes.Equal(must(os.ReadFile(settings.Checkpoint)), a.file) {
			t.Errorf("%s: the refused file was changed", c.phrase)
		}
	}

	settings.Checkpoint = filepath.Join(t.TempDir(), "missing", "run.checkpoint")
	_, err := sphmc.Sample(t.Context(), base, kernel, settings)
	wantError(t, err, "was not saved", settings.Checkpoint)
}

// The fixture is a short run of informed HMC. It must open, and extend, in
// every later release.
func TestCheckpointFormat1(t *testing.T) {
	const fixture = "testdata/v1.checkpoint"
	tr := trials()[5]
	s := sphmc.Settings{Chains: 2, Warmup: 200, Draws: 40, Seed: 15, KeepEvery: 10, Observe: moments[2:3]}
	if _, err := os.Stat(fixture); err != nil && *newFixture {
		s.Checkpoint = fixture
		sample(t, tr.target, sphmc.HMC{Informed: true}, s)
	}
	s = withCheckpoint(t, s)
	if err := os.WriteFile(s.Checkpoint, must(os.ReadFile(fixture)), 0o600); err != nil {
		t.Fatal(err)
	}
	stored := sample(t, tr.target, sphmc.HMC{Informed: true}, s)
	for c, chain := range stored.Chains {
		for i, x := range chain.States {
			if math.Abs(x[1]*x[1]-stored.Quantities[0].Draws[c][10*i+9]) > 1e-12 {
				t.Errorf("chain %d: state %d does not match its draw", c, i)
			}
		}
	}
	s.Draws = 5000
	extended := sample(t, tr.target, sphmc.HMC{Informed: true}, s)
	if len(stored.States()) != 8 || !slices.Equal(extended.Quantities[0].Draws[1][:40], stored.Quantities[0].Draws[1]) {
		t.Error("the stored draws were not kept")
	}
	checkMean(t, extended.Quantities[0], tr.exactMoments()[2])
}

// The fixtures are short runs of Auto, on two modes with a parameter: one cut off
// while it explored, and one finished. They must open, and extend, in every later release.
func TestCheckpointFormat2(t *testing.T) {
	target := sphmc.Target{
		Prior: must(sphmc.NewDiagonalACG([]float64{1, 1, 1})), Parameters: []sphmc.Parameter{{Name: "b", Prior: sphmc.Normal(0, 1)}},
		Potential: func(u []float64) float64 { return -floats.LogSumExp([]float64{200 * u[0], 200 * u[1]}) - u[3] },
	}
	for fixture, evaluations := range map[string]int{"testdata/v2-exploring.checkpoint": 5000, "testdata/v2.checkpoint": -1} {
		s := sphmc.Settings{Chains: 2, Warmup: 2000, Draws: 40, Seed: 16, Observe: moments[:1], Evidence: true}
		if _, err := os.Stat(fixture); err != nil && *newFixture {
			s.Checkpoint = fixture
			_, _ = interrupt(t, target, nil, s, evaluations)
		}
		s = withCheckpoint(t, s)
		if err := os.WriteFile(s.Checkpoint, must(os.ReadFile(fixture)), 0o600); err != nil {
			t.Fatal(err)
		}
		s.Draws = 5000
		res := sample(t, target, nil, s)
		checkMean(t, res.Quantities[0], 0.995/2)
		checkMean(t, res.Quantities[1], 1)
		peaks := 0.0 // which are mirror images, if the run has explored under today's code
		for _, m := range res.Modes {
			peaks += m.Copies
		}
		if peaks != 2 || !res.Evidence.Reliable {
			t.Errorf("%s: %v", fixture, res)
		}
	}
}
