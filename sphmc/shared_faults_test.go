package sphmc_test

import (
	"bytes"
	"context"
	"errors"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/spheremc/spheremc/internal/atomicfile"
	"github.com/spheremc/spheremc/sphmc"
	"github.com/spheremc/spheremc/sphmc/internal/share"
)

func withTiming(t *testing.T, beat, silence, patience time.Duration) {
	old := share.Timing
	t.Cleanup(func() { share.Timing = old })
	share.Timing.Beat, share.Timing.Silence, share.Timing.Patience = beat, silence, patience
}

func count(s sphmc.Settings, pattern string) int {
	mismatch := func(name string) bool { return !regexp.MustCompile(pattern).MatchString(name) }
	return len(slices.DeleteFunc(namesIn(s.Checkpoint+".shared"), mismatch))
}

func awaitFiles(t *testing.T, s sphmc.Settings, pattern string, n int) {
	t.Helper()
	for start := time.Now(); count(s, pattern) < n; time.Sleep(time.Millisecond) {
		if time.Since(start) > time.Minute {
			t.Fatalf("no %d files are like %s: %v", n, pattern, namesIn(s.Checkpoint+".shared"))
		}
	}
}

type ending struct {
	res *sphmc.Result
	err error
}

func launch(ctx context.Context, target sphmc.Target, k sphmc.Kernel, s sphmc.Settings) <-chan ending {
	end := make(chan ending, 1)
	go func() {
		res, err := sphmc.Sample(ctx, target, k, s)
		end <- ending{res, err}
	}()
	return end
}

// stall starts a process whose workers stop in mid-step after so many evaluations,
// while its heart beats on. They go on once resume is called.
func stall(t *testing.T, target sphmc.Target, k sphmc.Kernel, s sphmc.Settings, evaluations int64) (resume func() ending) {
	stalled, gate := make(chan struct{}), make(chan struct{})
	end := launch(context.WithoutCancel(t.Context()), watched(target, func(n int64) {
		if n == evaluations {
			close(stalled)
		}
		if n >= evaluations {
			<-gate
		}
	}), k, s)
	resume = sync.OnceValue(func() ending { close(gate); return <-end })
	t.Cleanup(func() { resume() })
	select {
	case <-stalled:
	case e := <-end:
		t.Fatalf("the run ended too soon, with %v", e.err)
	}
	return resume
}

func TestSharedExplorationIsDivided(t *testing.T) {
	target, s := trials()[0].target, sphmc.Settings{Chains: 4, Warmup: 2000, Search: 400, Draws: 5000}
	var alone, together atomic.Int64
	want := sample(t, watched(target, func(int64) { alone.Add(1) }), nil, s)
	s, target = shared(t, s), watched(target, func(int64) { together.Add(1) })
	resume := stall(t, target, nil, s, 500)
	other := launch(t.Context(), target, nil, s)
	awaitFiles(t, s, `^0-0-\d\.done`, 3) // the search's other workers
	for _, e := range []ending{resume(), <-other} {
		checkWhole(t, e.res, e.err, want)
		if e.err == nil && e.res.SamplingTime <= 0 {
			t.Errorf("the sampling took %v", e.res.SamplingTime)
		}
	}
	if float64(together.Load()) > 1.05*float64(alone.Load()) {
		t.Errorf("two processes took %d evaluations, and one takes %d", together.Load(), alone.Load())
	}
}

func TestSharedPointwiseIsDivided(t *testing.T) {
	withTiming(t, 20*time.Millisecond, time.Hour, time.Hour)
	target, s := trials()[0].target, sphmc.Settings{Chains: 2, Warmup: 100, Draws: 400, LogLikelihood: true}
	target.Pointwise = slices.Clone[[]float64]
	want := sample(t, target, sphmc.PCN{}, s)
	s = shared(t, s)
	var calls atomic.Int64
	gate := make(chan struct{})
	target.Pointwise = func(u []float64) []float64 {
		if calls.Add(1) == 1 {
			<-gate
		}
		return u
	}
	ends := []<-chan ending{launch(t.Context(), target, sphmc.PCN{}, s), launch(t.Context(), target, sphmc.PCN{}, s)}
	awaitFiles(t, s, `e-\d\.done`, 1)
	if calls.Load() != 1+20 {
		t.Errorf("for one chain and one state, Pointwise was called %d times", calls.Load())
	}
	close(gate)
	for _, end := range ends {
		e := <-end
		checkWhole(t, e.res, e.err, want)
	}

	// Its failure costs no draws.
	s, target.Pointwise = shared(t, s), func([]float64) []float64 { panic("no data") }
	_, err := sphmc.Sample(t.Context(), target, sphmc.PCN{}, s)
	if wantError(t, err, "no data"); !slices.Equal(namesIn(filepath.Dir(s.Checkpoint)), []string{"run.checkpoint"}) {
		t.Errorf("the run left %v", namesIn(filepath.Dir(s.Checkpoint)))
	}
}

// A copy of the folder is what a kill would leave behind.
func TestSharedRunOutlivesAKill(t *testing.T) {
	withTiming(t, 10*time.Millisecond, 100*time.Millisecond, time.Hour)
	target, s := trials()[0].target, sphmc.Settings{Chains: 1, Warmup: sphmc.NoWarmup, Draws: 3000, Observe: x1Squared}
	want := sample(t, target, sphmc.PCN{}, s)
	killed, heir := shared(t, s), shared(t, s)
	killed.CheckpointEvery = time.Nanosecond
	stall(t, watched(target, func(n int64) {
		if n > 2050 && n < 2500 && count(killed, `^0-3000-0.saved-2\d\d\d`) == 0 {
			time.Sleep(10 * time.Millisecond)
		}
	}), sphmc.PCN{}, killed, 2500)
	if err := os.Mkdir(heir.Checkpoint+".shared", 0o777); err != nil {
		t.Fatal(err)
	}
	for _, name := range namesIn(killed.Checkpoint + ".shared") {
		data, _ := os.ReadFile(filepath.Join(killed.Checkpoint+".shared", name))
		if err := os.WriteFile(filepath.Join(heir.Checkpoint+".shared", name), data, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	if n := count(heir, `\.saved`); n != 1 {
		t.Errorf("the chain has %d saves", n)
	}
	var evaluations int64
	got, err := sphmc.Sample(t.Context(), watched(target, func(n int64) { evaluations = n }), sphmc.PCN{}, heir)
	if checkWhole(t, got, err, want); evaluations > 1100 {
		t.Errorf("the heir took %d evaluations, though 2000 of 3000 steps were saved", evaluations)
	}
}

// A process that was suspended wakes to find its chain taken over, and the run finished.
func TestSharedRunSurvivesAFalseDeath(t *testing.T) {
	withTiming(t, time.Second, 0, time.Hour)
	target, s := trials()[0].target, sphmc.Settings{Chains: 2, Warmup: 400, Draws: 500}
	want := sample(t, target, nil, s)
	s = shared(t, s)
	resume := stall(t, target, nil, s, 500)
	got, err := sphmc.Sample(t.Context(), target, nil, s)
	checkWhole(t, got, err, want)
	woken := resume()
	if checkWhole(t, woken.res, woken.err, want); len(namesIn(filepath.Dir(s.Checkpoint))) != 1 {
		t.Errorf("it left %v", namesIn(s.Checkpoint+".shared"))
	}
}

func TestSpareProcessesLeave(t *testing.T) {
	withTiming(t, 10*time.Millisecond, time.Hour, 30*time.Millisecond)
	target := trials()[0].target
	for _, c := range []struct {
		name     string
		settings sphmc.Settings
		leaves   bool
	}{
		{"every chain has a process", sphmc.Settings{Chains: 1, Warmup: 1000, Draws: 100}, true},
		{"no stage follows", sphmc.Settings{Chains: 2, Warmup: sphmc.NoWarmup, Draws: 1000}, true},
		{"the next stage needs it", sphmc.Settings{Chains: 2, Warmup: 1000, Draws: 100}, false},
	} {
		t.Run(c.name, func(t *testing.T) {
			want, s := sample(t, target, sphmc.PCN{}, c.settings), shared(t, c.settings)
			resume := stall(t, target, sphmc.PCN{}, s, 500)
			second := launch(t.Context(), target, sphmc.PCN{}, s)
			if c.leaves {
				if e := <-second; !errors.Is(e.err, sphmc.ErrSpare) {
					t.Errorf("the second process ended with %v", e.err)
				}
				s.Shared = false // and so it wants the result
				second = launch(t.Context(), target, sphmc.PCN{}, s)
			}
			select {
			case e := <-second:
				t.Fatalf("a process did not wait, but ended with %v", e.err)
			case <-time.After(5 * share.Timing.Patience):
			}
			if e := resume(); !errors.Is(e.err, sphmc.ErrSpare) {
				checkWhole(t, e.res, e.err, want)
			}
			if e := <-second; c.leaves || !errors.Is(e.err, sphmc.ErrSpare) {
				checkWhole(t, e.res, e.err, want)
			}
		})
	}
}

func TestSharedFolderRefusesAnotherRun(t *testing.T) {
	base, local := trials()[0].target, sphmc.Settings{Chains: 2, Warmup: 100, Draws: 1000, Observe: x1Squared}
	want, begun := sample(t, base, sphmc.PCN{}, local), shared(t, local)
	if _, err := interrupt(t, base, sphmc.PCN{}, begun, 600); !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
	dir := begun.Checkpoint + ".shared"
	refused := func(target sphmc.Target, s sphmc.Settings, phrases ...string) {
		t.Helper()
		_, err := sphmc.Sample(t.Context(), target, sphmc.PCN{}, s)
		wantError(t, err, append(phrases, dir)...)
	}
	other := begun
	other.Seed = 1
	refused(base, other, "its seed is 0, not 1")
	other = begun
	other.Draws, other.Shared = 2000, false
	refused(base, other, "begun with Draws 1000")
	for shift, phrase := range map[float64]string{1e-3: "another model", 1e-14: "only by rounding"} {
		target := base
		target.Potential = func(u []float64) float64 { return base.Potential(u) + shift }
		refused(target, begun, phrase)
	}
	save := must(filepath.Glob(filepath.Join(dir, "*.saved-*")))[0]
	for _, c := range []struct{ path, old, changed, phrase string }{
		{"terms.json", `"program": "`, `"program": "x`, "another build"},
		{"terms.json", `"processor": "`, `"processor": "x`, "another kind of processor"},
		{"terms.json", `"version": 1`, `"version": 2`, "upgrade spheremc"},
		{"terms.json", `{`, ``, "damaged"},
		{filepath.Base(save), "pcn", "pcm", "damaged"},
	} {
		path := filepath.Join(dir, c.path)
		good := must(os.ReadFile(path))
		bad := bytes.Replace(good, []byte(c.old), []byte(c.changed), 1)
		_ = os.WriteFile(path, bad, 0o600)
		if refused(base, begun, c.phrase); !bytes.Equal(must(os.ReadFile(path)), bad) {
			t.Errorf("%s: the refused file was changed", c.phrase)
		}
		_ = os.WriteFile(path, good, 0o600)
	}

	// Without its terms the folder takes anyone, and it keeps what is not its own.
	if err := os.Rename(filepath.Join(dir, "terms.json"), filepath.Join(dir, "notes.txt")); err != nil {
		t.Fatal(err)
	}
	got, err := sphmc.Sample(t.Context(), base, sphmc.PCN{}, begun)
	if checkWhole(t, got, err, want); !slices.Equal(namesIn(dir), []string{"notes.txt"}) {
		t.Errorf("the folder holds %v", namesIn(dir))
	}

	_, err = sphmc.Sample(t.Context(), base, nil, sphmc.Settings{Shared: true})
	wantError(t, err, "Shared needs a Checkpoint")
	begun.Checkpoint = filepath.Join(t.TempDir(), "missing", "run")
	_, err = sphmc.Sample(t.Context(), base, nil, begun)
	wantError(t, err, "cannot be made", begun.Checkpoint)
}

func TestSharingResumesAndExtendsALocalRun(t *testing.T) {
	target, s := trials()[0].target, sphmc.Settings{Chains: 2, Warmup: 600, Draws: 400}
	want := sample(t, target, nil, s)
	s = withCheckpoint(t, s)
	s.Draws = 100
	if _, err := interrupt(t, target, nil, s, 900); !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
	s.Shared = true
	sample(t, target, nil, s)
	s.Draws = 400
	last := 0
	s.Progress = func(done, total int) { last = done - total }
	got, err := sphmc.Sample(t.Context(), target, nil, s)
	if checkWhole(t, got, err, want); last != 0 {
		t.Errorf("the progress ended %d from its goal", last)
	}
}

func TestEveryProcessLearnsOfAFailure(t *testing.T) {
	target, s := trials()[0].target, sphmc.Settings{Chains: 1, Warmup: 100, Draws: 1000}
	fatal, potential := sample(t, target, sphmc.PCN{}, s).Chains[0].Potential[500], target.Potential
	target.Potential = func(u []float64) float64 {
		if phi := potential(u); phi != fatal {
			return phi
		}
		return math.NaN()
	}
	_, want := sphmc.Sample(t.Context(), target, sphmc.PCN{}, s)
	s = shared(t, s)
	for _, end := range []<-chan ending{launch(t.Context(), target, sphmc.PCN{}, s), launch(t.Context(), target, sphmc.PCN{}, s)} {
		if e := <-end; want == nil || e.err == nil || e.err.Error() != want.Error() {
			t.Errorf("got %v, want %v", e.err, want)
		}
	}
}

func TestBusyFilesDoNotEndARun(t *testing.T) {
	target, s := trials()[0].target, sphmc.Settings{Chains: 2, Warmup: 100, Draws: 300, Workers: 1}
	want := sample(t, target, sphmc.PCN{}, s)

	t.Run("briefly", func(t *testing.T) {
		var tries atomic.Int64
		defer atomicfile.Obstruct(time.Minute, func(string) bool { return tries.Add(1)%3 != 0 })()
		for _, s := range []sphmc.Settings{withCheckpoint(t, s), shared(t, s)} {
			got, err := sphmc.Sample(t.Context(), target, sphmc.PCN{}, s)
			if checkWhole(t, got, err, want); len(namesIn(filepath.Dir(s.Checkpoint))) != 1 {
				t.Errorf("the run left %v", namesIn(filepath.Dir(s.Checkpoint)))
			}
		}
	})
	t.Run("for a whole save", func(t *testing.T) {
		s := withCheckpoint(t, s)
		s.CheckpointEvery = time.Nanosecond
		var saves atomic.Int64
		defer atomicfile.Obstruct(0, func(path string) bool { return !strings.Contains(path, "partial") && saves.Add(1) == 2 })()
		got, err := sphmc.Sample(t.Context(), watched(target, func(n int64) {
			if n > 100 && saves.Load() < 2 {
				time.Sleep(20 * time.Millisecond)
			}
		}), sphmc.PCN{}, s)
		if checkWhole(t, got, err, want); saves.Load() < 3 {
			t.Error("no periodic save was refused")
		}
	})
}
