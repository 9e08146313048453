package report

import (
	"encoding/csv"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spheremc/spheremc/internal/testing/browsertest"
	"github.com/spheremc/spheremc/study"
)

func TestAppendixD(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for i, want := range [][2]float64{{0.804087, 0.833333}, {0.833333, 0.861968}} {
		exact, ours := projectedChains[i].exact(), projectedChains[i].simulate(1_000_000, rng)
		for j := range want {
			if math.Abs(exact[j]-want[j]) > 5e-7 || !ours[j].agrees(want[j]) || ours[j].agrees(want[1-j]) {
				t.Errorf("%s: exact %v and simulated %v, want %v and not %v", projectedChains[i].name, exact[j], ours[j], want[j], want[1-j])
			}
		}
	}
}

func TestFigure32(t *testing.T) {
	e, err := runOneStep(200_000)
	if err != nil {
		t.Fatal(err)
	}
	const rounding = 5e-4
	for i, want := range [][2]float64{{0.278, 0.280}, {0.189, 0.204}, {0.532, 0.515}} {
		exact, naive := e.exactMeanSquare(i), e.naive.meanSquare(i)
		if math.Abs(exact-want[0]) > rounding || !e.reprojected.meanSquare(i).agrees(exact) || math.Abs(naive.mean-want[1]) > rounding+agreement*naive.se {
			t.Errorf("E[x%d²] is %v, %v after a reprojected step and %v after a naive one; want %v", i+1, exact, e.reprojected.meanSquare(i), naive, want)
		}
	}
	if e.naive.meanSquare(1).agrees(e.exactMeanSquare(1)) {
		t.Error("the naive step shows no bias")
	}
}

func read(t *testing.T, dir, name string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(dir, name))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// The report is written from a part of the paper's jobs, as while a cluster is at work.
func TestPaperReport(t *testing.T) {
	dir := t.TempDir()
	store := study.Store{Dir: filepath.Join(dir, "store")}
	jobs := slices.Concat(study.Paper(study.LevelSet, true), study.Paper(study.Coal, true))
	some := slices.DeleteFunc(slices.Clone(jobs), func(j study.Job) bool { return !slices.Contains([]int{3, 10, 30, 80, 100}, j.Dim) })
	if _, err := store.Run(t.Context(), some, nil); err != nil {
		t.Fatal(err)
	}
	results, missing, err := store.Load(jobs)
	if err == nil {
		err = Report{Paper: true, Quick: true, Results: results, Missing: missing}.Write(dir)
	}
	if err != nil {
		t.Fatal(err)
	}

	page := read(t, dir, "report.html")
	for _, phrase := range []string{"QUICK RUN", "INCOMPLETE: 44 of 68", missing[0].String(), "cannot be recovered", "0.2681", "UNRELIABLE", "Appendix D", "Not decided", "falls in 1900–1916 has the posterior mean 0.08", "<details"} {
		if !strings.Contains(page, phrase) {
			t.Errorf("the report does not say %q", phrase)
		}
	}
	rows, err := csv.NewReader(strings.NewReader(read(t, dir, "results.csv"))).ReadAll()
	if err != nil || len(rows) != 1+len(some) {
		t.Fatalf("results.csv has %d rows (%v)", len(rows), err)
	}
	reliable := slices.Index(rows[0], "reliable")
	for i, r := range results {
		stuck := r.Job.Dim >= 80 && (r.Job.Sampler == "geodesic" || r.Job.Sampler == "tangent")
		if stuck && rows[i+1][reliable] != "false" {
			t.Errorf("%v is not marked unreliable", r.Job)
		}
	}
	const figures = 20
	for extension, start := range map[string]string{"*.svg": "<", "*.pdf": "%PDF"} {
		files, _ := filepath.Glob(filepath.Join(dir, "figures", extension))
		if len(files) != figures || !strings.HasPrefix(read(t, "", files[0]), start) {
			t.Errorf("there are %d files %s, want %d", len(files), extension, figures)
		}
	}

	t.Run("in a browser", func(t *testing.T) {
		b := browsertest.Start(t)
		b.Open(filepath.Join(dir, "report.html"))
		b.CheckAll(figures)
		b.CheckFallback(figures)
	})
}

func TestVerdictFollowsTheResults(t *testing.T) {
	for want, lastIACT := range map[string]float64{"Reproduced": 60, "Not reproduced": 150} {
		var results []study.Result
		for sampler, jump := range map[string]float64{"pcn": 1, "slice": 1, "geodesic": 0.01, "tangent": 0.01} {
			first, last := study.Result{Job: study.Job{Sampler: sampler, Dim: 10}, RMSJD: 1}, study.Result{Job: study.Job{Sampler: sampler, Dim: 800}, RMSJD: jump}
			first.IACT, last.IACT = 50, lastIACT
			results = append(results, first, last)
		}
		var b builder
		b.dimensionClaims("level set", results)
		b.dimensionClaims("coal", results)
		if v := b.verdict(); v.Title != want || v.OK != (want == "Reproduced") || len(v.Reasons) != 2 {
			t.Errorf("got %+v, want %s", v, want)
		}
	}
}
