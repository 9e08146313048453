package main

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spheremc/spheremc/study"
)

const shortSweep = "sweep coal --dims 10,20 --samplers pcn --seeds 1-2 --chains 2 --warmup 200 --draws 500 "

func shortSweepJobs() []study.Job {
	return study.Grid(study.Job{Problem: study.Coal, Sampler: "pcn", Chains: 2, Warmup: 200, Draws: 500}, []int{10, 20}, nil, []uint64{1, 2})
}

func TestSweepThenReport(t *testing.T) {
	fixture := textOf(t, "testdata/study-v1/study.json")
	t.Chdir(t.TempDir())
	expect(t, shortSweep+"--out out --dims 10 --seeds 2", 0, "report: "+filepath.Join("out", "report.html")) // repeats count once
	if got := textOf(t, "out/study.json"); got != fixture {
		t.Errorf("the manifest has changed, and needs a new version:\n%s", got)
	}
	lost := shortSweepJobs()[2].String()
	if err := os.Remove("out/store/" + lost + ".json"); err != nil {
		t.Fatal(err)
	}
	stdout, stderr, status := runCommand(t, "", "report", "--out", "out")
	if status != 0 || !strings.Contains(stdout, "1 of 4 jobs missing") || !strings.Contains(stderr, "missing: "+lost) ||
		!strings.Contains(textOf(t, "out/report.html"), lost) || strings.Count(textOf(t, "out/results.csv"), "\ncoal,") != 3 {
		t.Errorf("status %d, output %q, errors %q", status, stdout, stderr)
	}
}

func TestReadsManifestVersion1(t *testing.T) {
	if m, err := readManifest("testdata/study-v1"); err != nil || m.Paper || !slices.Equal(m.Jobs, shortSweepJobs()) {
		t.Errorf("read %+v, error %v", m, err)
	}
}

func TestUnusableManifestIsLeftAlone(t *testing.T) {
	good := textOf(t, "testdata/study-v1/study.json")
	t.Chdir(t.TempDir())
	expect(t, "report --out .", 1, "holds no study")
	for content, phrase := range map[string]string{
		good[:len(good)/2]:      "damaged",
		`{"title": "my study"}`: "not a study of spheremc",
		strings.Replace(good, `"version": 1`, `"version": 2`, 1): "version 2",
	} {
		if err := os.WriteFile("study.json", []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
		expect(t, "report --out .", 1, phrase)
		if expect(t, shortSweep+"--out .", 1, phrase); textOf(t, "study.json") != content {
			t.Errorf("%q: the file changed", phrase)
		}
	}
}

func TestBadStudyWritesNothing(t *testing.T) {
	t.Chdir(t.TempDir())
	t.Setenv("PATH", "") // out of reach of a real cluster
	for line, phrase := range map[string]string{
		"sweep":                             "accepts 1 arg",
		"sweep ../gold":                     `"../gold"`,
		"sweep coal --dims 10,1":            "at dimension 1",
		"sweep coal --samplers pcn,ess":     `"ess"`,
		"sweep coal --samplers=":            "make 0 jobs",
		"sweep coal --seeds 5-1":            `"5-1"`,
		"sweep coal --seeds -1":             `"-1"`,
		"sweep coal --seeds 0-999999999999": "limit of 100000",
		"sweep coal --draws 0":              "--draws is 0",
		"sweep coal --out=":                 "--out is empty",
		"reproduce --dry-run":               "needs --slurm",
		"reproduce -- --time=5":             "need --slurm",
		"reproduce --slurm extra":           "unknown command",
		"reproduce --slurm -- --array=1-3":  "cannot be passed",
		"reproduce --tasks 2":               "needs --slurm",
		"reproduce --slurm --tasks 0":       "--tasks is 0",
		"task store jobs 2 2":               "no task 2 of 2",
		"sample coal --shared":              "needs --checkpoint",
		"sample coal --tasks 2":             "needs --slurm",
		"sample coal -- --time=5":           "need --slurm",
		"sample coal --slurm -- -a1":        "cannot be passed",
		"sample coal --slurm --dim 1":       "dimension is 1",
		"density - --slurm":                 "not standard input",
		"array":                             "name the program",
		"array ./absent":                    `"./absent"`,

		"sweep coal --seeds 1-60000 --dims 10,20": "make 120000 jobs",
	} {
		expect(t, line, 2, phrase)
	}
	if entries, _ := os.ReadDir("."); len(entries) > 0 {
		t.Errorf("%v was written", entries)
	}
}
