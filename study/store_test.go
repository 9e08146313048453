package study

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/spheremc/spheremc/internal/advice"
	"github.com/spheremc/spheremc/sphmc"
)

var shortJob = Job{Problem: Coal, Dim: 10, Sampler: "pcn", Chains: 2, Warmup: 100, Draws: 200, Seed: 1}

func mustRun(t *testing.T, s Store, jobs ...Job) []Result {
	t.Helper()
	results, err := s.Run(t.Context(), jobs, nil)
	if err != nil {
		t.Fatal(err)
	}
	return results
}

// untimed prints all of the results that a job determines, NaNs included.
func untimed(results ...Result) string {
	results = slices.Clone(results)
	for i := range results {
		results[i].SamplingTime, results[i].Doubts = 0, slices.Clone(results[i].Doubts)
		for j, d := range results[i].Doubts { // of whose advice the store keeps the words
			results[i].Doubts[j].Advice = advice.To(advice.Remedy(d.Advice.String()))
		}
	}
	return fmt.Sprintf("%#v", results)
}

// direct runs a job without a store.
func direct(t *testing.T, j Job) Result {
	t.Helper()
	target, kernel, settings, err := j.Setup()
	if err != nil {
		t.Fatal(err)
	}
	res, err := sphmc.Sample(t.Context(), target, kernel, settings)
	if err != nil {
		t.Fatal(err)
	}
	return j.Summarize(res)
}

func files(s Store, pattern string) []string {
	paths, _ := filepath.Glob(filepath.Join(s.Dir, pattern))
	return paths
}

func TestSecondRunReusesTheFirst(t *testing.T) {
	s := Store{filepath.Join(t.TempDir(), "new", "store")}
	jobs := append(Grid(shortJob, []int{10, 20}, nil, []uint64{1, 2}), shortJob)
	var last, total int
	first, err := s.Run(t.Context(), jobs, func(done, of int) {
		if done < last {
			t.Errorf("progress fell from %d to %d", last, done)
		}
		last, total = done, of
	})
	if err != nil || last != total || total == 0 || len(files(s, "*")) != 4 {
		t.Fatalf("error %v, progress %d of %d, files %v", err, last, total, files(s, "*"))
	}
	second, err := s.Run(t.Context(), jobs, func(int, int) { t.Error("a stored job ran again") })
	if err != nil || !reflect.DeepEqual(first, second) {
		t.Errorf("error %v, or other results", err)
	}
	for i, r := range second {
		if r.Job != jobs[i] {
			t.Errorf("result %d is of %v, want %v", i, r.Job, jobs[i])
		}
	}
}

func TestNoChangedJobGetsAStaleResult(t *testing.T) {
	s := Store{t.TempDir()}
	mustRun(t, s, shortJob)
	changes := []func(*Job){
		func(j *Job) { j.Problem = LevelSet },
		func(j *Job) { j.Dim++ },
		func(j *Job) { j.Sampler = "slice" },
		func(j *Job) { j.Chains++ },
		func(j *Job) { j.Warmup = sphmc.NoWarmup },
		func(j *Job) { j.Draws++ },
		func(j *Job) { j.Seed = math.MaxUint64 },
		func(j *Job) { j.KeepEvery = 50 },
	}
	if len(changes) != reflect.TypeFor[Job]().NumField() {
		t.Fatal("a field of Job is not changed here")
	}
	for _, change := range changes {
		j := shortJob
		change(&j)
		if got, want := untimed(mustRun(t, s, j)...), untimed(direct(t, j)); got != want {
			t.Errorf("the store gave\n%s, want\n%s", got, want)
		}
	}
}

func TestUndefinedNumbersSurvive(t *testing.T) {
	j := shortJob
	j.Chains, j.Draws = 1, 1
	got := mustRun(t, Store{t.TempDir()}, j)[0]
	if !math.IsNaN(got.ESS) || !math.IsNaN(got.RHat) || got.Reliable || untimed(got) != untimed(direct(t, j)) {
		t.Errorf("got %+v", got)
	}
}

func TestCancellationKeepsFinishedJobs(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1)) // one job at a time
	s, jobs := Store{t.TempDir()}, Grid(shortJob, nil, nil, []uint64{1, 2, 3, 4, 5})
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err := s.Run(ctx, jobs, func(int, int) {
		if len(files(s, "*.json")) == 2 {
			cancel()
		}
	})
	kept, missing, loadErr := s.Load(jobs)
	if !errors.Is(err, context.Canceled) || loadErr != nil || len(kept) < 2 || len(missing) < 2 {
		t.Fatalf("errors %v and %v, %d kept, %d missing", err, loadErr, len(kept), len(missing))
	}
	if all := mustRun(t, s, jobs...); !reflect.DeepEqual(all[:len(kept)], kept) {
		t.Error("a finished job ran again")
	}
}

func checkpointAll(t *testing.T) {
	usual := checkpointCost
	checkpointCost = 0
	t.Cleanup(func() { checkpointCost = usual })
}

func TestLongJobResumes(t *testing.T) {
	checkpointAll(t)
	s, j := Store{t.TempDir()}, shortJob
	// A shorter run leaves what a cancelled one would, at a known step.
	j.Draws = 50
	target, kernel, settings, _ := j.Setup()
	settings.Checkpoint = s.path(shortJob, ".checkpoint")
	if _, err := sphmc.Sample(t.Context(), target, kernel, settings); err != nil {
		t.Fatal(err)
	}
	saved, _ := os.ReadFile(settings.Checkpoint)

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	err := s.runJob(ctx, shortJob, 1, nil)
	if after, _ := os.ReadFile(settings.Checkpoint); !errors.Is(err, context.Canceled) || string(after) != string(saved) {
		t.Fatalf("error %v, or the cancelled job lost its checkpoint", err)
	}
	if got, want := untimed(mustRun(t, s, shortJob)...), untimed(direct(t, shortJob)); got != want {
		t.Errorf("resumed to\n%s, want\n%s", got, want)
	}
	if left := files(s, "*.checkpoint"); left != nil {
		t.Errorf("%v is left", left)
	}

	// That the store reads the checkpoint shows when it is another job's.
	j = shortJob
	j.Seed++
	if err := os.WriteFile(s.path(j, ".checkpoint"), saved, 0o666); err != nil {
		t.Fatal(err)
	}
	if _, err := s.Run(t.Context(), []Job{j}, nil); err == nil || !strings.Contains(err.Error(), "its seed is 1, not 2") {
		t.Errorf("got %v", err)
	}
}

func TestLongHMCJobsKeepACheckpoint(t *testing.T) {
	if j := (Job{Problem: Coal, Dim: 800, Sampler: "hmc"}); j.cost() <= checkpointCost || shortJob.cost() > checkpointCost {
		t.Errorf("the costs are %g and %g", j.cost(), shortJob.cost())
	}
}

func TestStoresFillOneFolderAtOnce(t *testing.T) {
	checkpointAll(t)
	s, jobs := Store{t.TempDir()}, Grid(shortJob, nil, []string{"pcn", "slice"}, []uint64{1, 2, 3})
	want := untimed(mustRun(t, Store{t.TempDir()}, jobs...)...)
	var runs sync.WaitGroup
	for range 3 {
		runs.Go(func() {
			if got, err := s.Run(t.Context(), jobs, nil); err != nil || untimed(got...) != want {
				t.Errorf("error %v, or other results", err)
			}
		})
	}
	if runs.Wait(); len(files(s, "*")) != len(jobs) {
		t.Errorf("the store holds %v", files(s, "*"))
	}
}

func TestBadFilesAreNamedAndLeftAlone(t *testing.T) {
	s, other := Store{t.TempDir()}, shortJob
	other.Seed++
	mustRun(t, s, shortJob, other)
	path := s.path(shortJob, ".json")
	good, _ := os.ReadFile(path)
	misplaced, _ := os.ReadFile(s.path(other, ".json"))
	for content, phrase := range map[string]string{
		"":                         "truncated or damaged",
		string(good[:len(good)/2]): "truncated or damaged",
		`{"title": "my notes"}`:    "truncated or damaged",
		string(misplaced):          "another job",
		strings.Replace(string(good), `"mean":0.`, `"mean":1.`, 1):     "truncated or damaged",
		strings.Replace(string(good), `"version":1`, `"version":2`, 1): "version 2",
	} {
		if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
		_, err := s.Run(t.Context(), []Job{shortJob}, nil)
		if err == nil || !strings.Contains(err.Error(), phrase) || !strings.Contains(err.Error(), path) {
			t.Errorf("%.40q: got %v, want %q", content, err, phrase)
		}
		if after, _ := os.ReadFile(path); string(after) != content {
			t.Errorf("%.40q was overwritten", content)
		}
	}
}

func TestBadJobFailsBeforeAnyRuns(t *testing.T) {
	s := Store{t.TempDir()}
	_, err := s.Run(t.Context(), Grid(shortJob, []int{10, 1}, nil, nil), nil)
	if err == nil || !strings.Contains(err.Error(), "coal_d1_") || files(s, "*") != nil {
		t.Errorf("error %v, files %v", err, files(s, "*"))
	}
	if _, _, err := (Store{}).Load([]Job{shortJob}); err == nil {
		t.Error("a store without a folder read the working directory")
	}
}

func TestJobCannotLeaveTheStore(t *testing.T) {
	s := Store{t.TempDir()}
	for _, text := range []string{"../../x", "/../../x", `..\..\x`, "C:x", "a\x00b", ".."} {
		for _, j := range []Job{{Problem: Problem(text)}, {Problem: Coal, Dim: 10, Sampler: text}} {
			if path := s.path(j, ".json"); filepath.Dir(path) != s.Dir || strings.ContainsAny(filepath.Base(path), "\\:\x00") {
				t.Errorf("%q leads to %q", j, path)
			}
			if _, err := s.Run(t.Context(), []Job{j}, nil); err == nil || !strings.Contains(err.Error(), "is named") {
				t.Errorf("%q gave %v", j, err)
			}
		}
	}
}

func TestReadsAndWritesVersion1(t *testing.T) {
	j := Job{Problem: LevelSet, Dim: 3, Sampler: "pcn", Chains: 1, Warmup: 100, Draws: 2, Seed: 7, KeepEvery: 1}
	fixtures := Store{"testdata/v1"}
	results, _, err := fixtures.Load([]Job{j})
	if err != nil || len(results) != 1 {
		t.Fatalf("%d results, error %v", len(results), err)
	}
	stored, _ := os.ReadFile(fixtures.path(j, ".json"))
	var plain struct{ Result struct{ Mean float64 } }
	if r := results[0]; json.Unmarshal(stored, &plain) != nil || r.Mean != plain.Result.Mean || !math.IsNaN(r.ESS) || len(r.States) != 2 || len(r.Warnings) == 0 {
		t.Errorf("read %+v", r)
	}
	s := Store{t.TempDir()}
	if err := s.write(results[0]); err != nil {
		t.Fatal(err)
	}
	// Keys may be added, since a reader ignores those that it does not know.
	var before, after struct {
		Format  string
		Version int
		Result  map[string]json.RawMessage
	}
	written, _ := os.ReadFile(s.path(j, ".json"))
	if json.Unmarshal(stored, &before) != nil || json.Unmarshal(written, &after) != nil || after.Format != before.Format || after.Version != before.Version {
		t.Fatalf("wrote %s", written)
	}
	for key, value := range before.Result {
		if string(after.Result[key]) != string(value) {
			t.Errorf("%s has changed from %s to %s, which needs a new version", key, value, after.Result[key])
		}
	}
	for _, key := range []string{"pareto_k", "draws", "temperatures", "modes", "missed_basin", "evidence"} {
		if string(after.Result[key]) != "null" {
			t.Errorf("%s was never stored, but is written as %s", key, after.Result[key])
		}
	}
}
