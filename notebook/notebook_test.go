package notebook

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/figure"
	"github.com/spheremc/spheremc/sphmc"
	"github.com/spheremc/spheremc/sphmc/likelihood"
	"github.com/spheremc/spheremc/study"
)

// whole prints all of a result but its time.
func whole(res *sphmc.Result) string {
	r := *res
	evidence := r.Evidence
	r.SamplingTime, r.Evidence = 0, nil
	return fmt.Sprintf("%v %v", r, evidence)
}

func (r run) direct(t *testing.T) *sphmc.Result {
	t.Helper()
	res, err := sphmc.Sample(t.Context(), r.target, r.kernel, r.settings)
	if err != nil {
		t.Fatal(err)
	}
	return res
}

func TestStoredResultIsThatOfSample(t *testing.T) {
	var r run
	a := mat.NewDense(3, 3, []float64{1, 0, 0, 0, 1, 0, 1, 1, 1})
	r.target = Must(likelihood.Normal(acg(1, 1, 1), a, []float64{0.1, 0.2, 1}, likelihood.Known(1), likelihood.Options{}))
	r.kernel, r.settings = sphmc.Auto{}, sphmc.Settings{Draws: 1000, Evidence: true, LogLikelihood: true}
	dir, want := t.TempDir(), whole(r.direct(t))
	for _, fresh := range []bool{true, false} {
		if res, sampled := r.sample(t, dir); sampled != fresh || whole(res) != want {
			t.Errorf("sampled is %t, want %t; or the result differs", sampled, fresh)
		}
	}
}

func pressStop(t *testing.T) {
	self, err := os.FindProcess(os.Getpid())
	if err == nil {
		err = self.Signal(os.Interrupt)
	}
	if err != nil {
		t.Error(err)
	}
	time.Sleep(200 * time.Millisecond) // for the signal to arrive
}

func needSignals(t *testing.T) {
	t.Helper()
	if runtime.GOOS == "windows" {
		t.Skip("a process cannot interrupt itself on Windows")
	}
}

func TestStopAndResume(t *testing.T) {
	needSignals(t)
	var calls, stopAt atomic.Int64
	threshold := func(at float64) run {
		r := observing(func(x []float64) float64 {
			if calls.Add(1) == stopAt.Load() {
				pressStop(t)
			}
			return indicator(x[1] > at)
		})
		r.settings.Observe[0].Name = fmt.Sprint("above ", at)
		r.settings = sphmc.Settings{Chains: 2, Workers: 1, Warmup: 200, Draws: 100_000, KeepEvery: 100, Observe: r.settings.Observe}
		return r
	}
	r, dir := threshold(0.1), t.TempDir()
	stopAt.Store(120_000)
	s := cell(t, dir, func(nb *Notebook) { nb.SampleWith(r.kernel, r.target, r.settings) })
	if text := s.text(); s.status != interrupted || s.errors.Len() > 0 || !strings.HasPrefix(text, "Stopped at") || !strings.Contains(text, "are saved") {
		t.Fatalf("status %d; showed %q and %q", s.status, text, s.errors.String())
	}

	stopAt.Store(0)
	for _, c := range []struct {
		at      float64
		resumes bool
	}{{0.1 + 1e-9, false}, {0.1, true}} {
		calls.Store(0)
		res, _ := threshold(c.at).sample(t, dir)
		if resumed := calls.Load() < 180_000; resumed != c.resumes {
			t.Errorf("the threshold %v took %d calls", c.at, calls.Load())
		}
		if whole(res) != whole(threshold(c.at).direct(t)) {
			t.Errorf("the threshold %v differs from an unbroken run", c.at)
		}
	}
}

func TestStopASweep(t *testing.T) {
	needSignals(t)
	jobs := study.Grid(study.Job{Problem: study.Coal, Dim: 10, Sampler: "pcn", Chains: 1, Draws: 100}, nil, nil, []uint64{1, 2})
	dir := t.TempDir()
	quietly(t, dir, func(nb *Notebook) { nb.Study(jobs[:1]) })
	jobs[1].Warmup = 1e9
	s := cell(t, dir, func(nb *Notebook) {
		var once sync.Once
		show := nb.update
		nb.update = func(id, html string) { show(id, html); once.Do(func() { pressStop(t) }) } // at the first bar
		nb.Study(jobs)
	})
	if want := "Stopped. 1 of the 2 jobs are saved"; s.status != interrupted || !strings.HasPrefix(s.text(), want) {
		t.Errorf("status %d; showed %q and %q", s.status, s.text(), s.errors.String())
	}
}

func files(t *testing.T, dir string) (paths []string, bytes int64) {
	t.Helper()
	err := filepath.WalkDir(dir, func(path string, d fs.DirEntry, err error) error {
		if err != nil || d.IsDir() {
			return err
		}
		info, err := d.Info()
		if err == nil {
			paths, bytes = append(paths, path), bytes+info.Size()
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return paths, bytes
}

func TestDamagedFitSamplesAfresh(t *testing.T) {
	dir := t.TempDir()
	want, _ := plain().sample(t, dir)
	paths, _ := files(t, dir)
	for _, path := range []string{paths[0], filepath.Join(filepath.Dir(paths[0]), "checkpoint")} {
		if err := errors.Join(os.Remove(paths[0]), os.WriteFile(path, []byte("spheremc"), 0o666)); err != nil {
			t.Fatal(err)
		}
		if res, sampled := plain().sample(t, dir); !sampled || whole(res) != whole(want) {
			t.Errorf("with a damaged %s, sampled is %t or the result differs", filepath.Base(path), sampled)
		}
	}
}

func TestUnreadableCheckpointIsKept(t *testing.T) {
	dir, r := t.TempDir(), plain()
	r.sample(t, dir)
	paths, _ := files(t, dir)
	checkpoint := filepath.Join(filepath.Dir(paths[0]), "checkpoint") // as a folder, it can be opened but not read
	if err := errors.Join(os.Remove(paths[0]), os.Mkdir(checkpoint, 0o777), os.WriteFile(checkpoint+".other", []byte("x"), 0o666)); err != nil {
		t.Fatal(err)
	}
	s := cell(t, dir, func(nb *Notebook) { nb.SampleWith(r.kernel, r.target, r.settings) })
	if _, err := os.Stat(checkpoint); s.status != 1 || err != nil {
		t.Errorf("status %d after %q; the checkpoint: %v", s.status, s.errors.String(), err)
	}
}

func TestStoreIsBoundedAndClears(t *testing.T) {
	dir := t.TempDir()
	plain().sample(t, dir)
	_, one := files(t, dir)
	foreign := filepath.Join(dir, "fits", "notes.txt")
	if err := os.WriteFile(foreign, nil, 0o666); err != nil {
		t.Fatal(err)
	}
	fit := func(seed uint64, limit int64) (shown string) {
		r := plain()
		r.settings.Seed = seed
		time.Sleep(20 * time.Millisecond) // more than the grain of a file's time
		return cell(t, dir, func(nb *Notebook) {
			nb.MaxBytes = limit
			nb.SampleWith(r.kernel, r.target, r.settings)
		}).text()
	}
	// Seed 0 is used all along, so it outlives those that came after it.
	for seed := range uint64(6) {
		fit(seed+1, 7*one/2)
		r := plain()
		if _, sampled := r.sample(t, dir); sampled {
			t.Fatal("the fit that was used last was removed")
		}
		if _, bytes := files(t, dir); bytes > 7*one/2 {
			t.Fatalf("the store holds %d bytes, over its limit of %d", bytes, 7*one/2)
		}
	}
	if shown := fit(9, 100); !strings.Contains(shown, "was not stored") {
		t.Errorf("a fit over the limit showed %q", shown)
	}
	plain().sample(t, dir)
	s := cell(t, dir, (*Notebook).Clear)
	if paths, _ := files(t, dir); len(paths) != 1 || paths[0] != foreign || !strings.Contains(s.text(), "1 removed") {
		t.Errorf("Clear left %v, and showed %q", paths, s.text())
	}
}

func TestAnErrorIsOneMessage(t *testing.T) {
	blocked := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(blocked, nil, 0o666); err != nil {
		t.Fatal(err)
	}
	sample := func(r run) func(*Notebook) {
		return func(nb *Notebook) { nb.SampleWith(r.kernel, r.target, r.settings) }
	}
	checkpointed := plain()
	checkpointed.settings.Checkpoint = "mine"
	for want, body := range map[string]func(*Notebook){
		"Error: the target has no prior": sample(run{}),
		"NaN":                            sample(withPotential(func([]float64) float64 { return math.NaN() })),
		"index out of range":             sample(withPotential(func(x []float64) float64 { return x[3] })),
		"keeps its own checkpoint":       sample(checkpointed),
		"has no model":                   func(nb *Notebook) { nb.Density(nil, sphmc.Settings{}) },
		"store cannot be written":        func(nb *Notebook) { nb.Dir = blocked; sample(plain())(nb) },
		"nothing to show":                func(nb *Notebook) { nb.Show(nil) },
		"Error: one; two":                func(*Notebook) { Must(0, errors.Join(errors.New("one"), errors.New("two"))) },
	} {
		dir := t.TempDir()
		s := cell(t, dir, body)
		if message := s.errors.String(); s.status != 1 || !strings.Contains(message, want) || strings.Count(message, "\n") != 1 || s.text() != "" {
			t.Errorf("want %q; got status %d, %q and %q", want, s.status, message, s.text())
		}
		if left, _ := files(t, dir); len(left) > 0 {
			t.Errorf("%q left %v", want, left)
		}
	}
}

func TestSlide(t *testing.T) {
	draw := func(position int) figure.Block { return figure.Paragraph(fmt.Sprint("at ", position)) }
	s := cell(t, t.TempDir(), func(nb *Notebook) {
		nb.Slide(1, draw, func() <-chan int {
			positions := make(chan int, 2)
			positions <- 2
			positions <- 3
			close(positions)
			return positions
		})
	})
	if want := "at 3 Run this cell to use the slider."; s.text() != want {
		t.Errorf("showed %q, want %q", s.text(), want)
	}

	defer func(wait time.Duration) { browserWait = wait }(browserWait)
	browserWait = time.Millisecond
	s = cell(t, t.TempDir(), func(nb *Notebook) {
		nb.Slide(1, draw, func() <-chan int { <-t.Context().Done(); return nil })
	})
	if want := "at 1 Run this cell to use the slider."; s.text() != want {
		t.Errorf("without a browser it showed %q, want %q", s.text(), want)
	}
}

func TestAPanicQuotesItsLine(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("GONB_TMP_DIR", dir)
	if err := os.WriteFile(filepath.Join(dir, "main.go"), []byte("package main\n\treturn x[2]\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	if got, want := withCode("panic at main.go, line 2: out of range"), "panic in `return x[2]`: out of range"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
