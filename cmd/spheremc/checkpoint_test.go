//go:build unix

package main

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/spheremc/spheremc/internal/binfile"
	"github.com/spheremc/spheremc/internal/fitted"
)

// savedSteps returns how far the first chain of a checkpoint has come, or −1
// if there is no checkpoint.
func savedSteps(path string) int {
	steps := -1
	_ = fitted.Checkpoint.ReadStart(path, func(c *binfile.Codec) {
		new(fitted.Header).Transfer(c)
		c.Int(new(int))
		c.Int(&steps)
	})
	return steps
}

// A resumable is a run that a test breaks off and takes up again.
type resumable struct {
	program
	dir, sampler string
	warmup       int
}

// endless is more draws than any test waits for.
const endless = 2_000_000

func newResumable(t *testing.T, p program, sampler string, warmup int) resumable {
	p.env = []string{"GOMAXPROCS=1"} // no chain gets ahead of the first
	return resumable{p, t.TempDir(), sampler, warmup}
}

func (r resumable) checkpoint() string { return filepath.Join(r.dir, "run.checkpoint") }

func (r resumable) args(draws int, more ...string) []string {
	line := fmt.Sprintf("sample coal --dim 10 --chains 2 --keep-every 25 --json --sampler %s --warmup %d --draws %d", r.sampler, r.warmup, draws)
	return append(strings.Fields(line), more...)
}

// stopAfter signals the run at an arbitrary moment after it has saved more than so many steps.
func (r resumable) stopAfter(t *testing.T, steps int, signal os.Signal, every string) *process {
	t.Helper()
	proc := r.start(t, r.args(endless, "--checkpoint", r.checkpoint(), "--checkpoint-every", every)...)
	await(t, "a checkpoint", time.Millisecond, func() bool { return savedSteps(r.checkpoint()) > steps || proc.exited() })
	if time.Sleep(rand.N(8 * time.Millisecond)); proc.exited() {
		t.Fatalf("the run ended by itself: %s", &proc.stderr)
	}
	proc.stop(signal)
	return proc
}

var samplingSeconds = regexp.MustCompile(`"sampling_seconds":[^,]*`)

// outcome returns the summary and the exported draws of a whole run.
func (r resumable) outcome(t *testing.T, draws int, more ...string) string {
	export := filepath.Join(r.dir, "run.csv")
	summary := r.run(t, r.args(draws, append(more, "--export", export)...)...)
	return samplingSeconds.ReplaceAllString(summary, "") + textOf(t, export)
}

// finish resumes the run, to a little beyond where it is, and compares it with an unbroken one.
func (r resumable) finish(t *testing.T) {
	t.Helper()
	steps := savedSteps(r.checkpoint())
	draws := max(0, steps-r.warmup) + 200
	if r.outcome(t, draws, "--checkpoint", r.checkpoint()) != r.outcome(t, draws) {
		t.Errorf("%v, resumed from step %d, differs from an unbroken run", r.args(draws), steps)
	}
	if got := savedSteps(r.checkpoint()); got != r.warmup+draws {
		t.Errorf("the finished checkpoint holds %d steps, want %d", got, r.warmup+draws)
	}
}

func testKill(t *testing.T, p program) {
	for _, sampler := range regexp.MustCompile(`, | or `).Split(samplerHelp, -1) {
		t.Run(sampler, func(t *testing.T) {
			var r resumable
			// Warm-up grows until a kill lands inside it.
			for warmup := 1000; r.dir == "" || savedSteps(r.checkpoint()) >= r.warmup; warmup *= 4 {
				r = newResumable(t, p, sampler, warmup)
				r.stopAfter(t, 0, os.Kill, "1ms")
			}
			r.stopAfter(t, r.warmup, os.Kill, "1ms")
			r.stopAfter(t, 0, os.Kill, "1ms") // while it starts up
			r.finish(t)
		})
	}
}

func testSignals(t *testing.T, p program) {
	for _, signal := range []os.Signal{os.Interrupt, syscall.SIGTERM} {
		r := newResumable(t, p, "slice", 500)
		// No save falls due, so any step in the checkpoint was saved for the signal.
		for tries := 0; savedSteps(r.checkpoint()) < 1; tries++ {
			if tries == 50 {
				t.Fatalf("%v never saved a step", signal)
			}
			_ = os.Remove(r.checkpoint())
			proc := r.stopAfter(t, -1, signal, "1h")
			if proc.status() != 130 || proc.stdout.Len() > 0 || !strings.Contains(proc.stderr.String(), "saved in "+r.checkpoint()) {
				t.Fatalf("%v: status %d, output %q, errors %q", signal, proc.status(), &proc.stdout, &proc.stderr)
			}
		}
		r.finish(t)
		r.finish(t) // which extends the finished run
	}
}

// A limit on the size of files fails a write just as a full disk does.
func testFullDisk(t *testing.T, p program) {
	r := newResumable(t, p, "pcn", 500)
	zarr, csv := filepath.Join(r.dir, "run.zarr"), filepath.Join(r.dir, "run.csv")
	r.run(t, r.args(100, "--checkpoint", r.checkpoint(), "--export", zarr)...)
	r.run(t, r.args(100, "--export", csv)...)
	before := filesIn(t, r.dir)
	for path, flag := range map[string]string{r.checkpoint(): "--checkpoint", zarr: "--export", csv: "--export"} {
		args := r.args(20_000, flag, path)
		proc := program{path: "/bin/sh"}.start(t, append([]string{"-c", `ulimit -f 40 && exec "$@"`, "sh", p.path}, args...)...)
		if proc.status() != 1 || !strings.Contains(proc.stderr.String(), "file too large") || !strings.Contains(proc.stdout.String(), `"mean"`) {
			t.Errorf("%s: status %d, output %q, errors %q", path, proc.status(), &proc.stdout, &proc.stderr)
		}
		if !maps.Equal(filesIn(t, r.dir), before) {
			t.Fatalf("failing to write %s changed the folder", path)
		}
	}
	r.finish(t)
}
