package main

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spheremc/spheremc/sphmc"
)

type autoOutput struct {
	Draws, Temperatures int
	ESS                 float64
	Modes               []struct{ Weight float64 }
	MissedBasin         float64 `json:"missed_basin"`
	Evidence            *struct {
		LogZ     float64 `json:"log_z"`
		SE       float64
		Reliable bool
	}
	Warnings []string
}

func autoAsJSON(t *testing.T, stdin, line string) (out autoOutput, stderr string) {
	t.Helper()
	stdout, stderr, status := runCommand(t, stdin, strings.Fields(line+" --json")...)
	if err := json.Unmarshal([]byte(stdout), &out); err != nil || status != 0 {
		t.Fatalf("%s: status %d, %v\n%s", line, status, err, stderr)
	}
	return out, stderr
}

func TestGoalFlagsMisused(t *testing.T) {
	var refusals []fitRefusal
	for flags, phrase := range map[string]string{
		"--ess 0":                         "--ess is 0",
		"--max-draws -1":                  "--max-draws is -1",
		"--search 0":                      "--search is 0",
		"--search 99999999":               "--search is 99999999, over the limit",
		"--ess 100 --draws 100":           "cannot go with --ess",
		"--max-draws 100 --draws 100":     "cannot go with --max-draws",
		"--search 10 --sampler pcn":       "--search needs --sampler auto",
		"--evidence --sampler slice":      "--evidence needs --sampler auto",
		"--evidence --warmup 0":           "--warmup of at least 200",
		"--search 10 --warmup 199":        "--warmup of at least 200",
		"--max-draws 10 --keep-every 100": "would keep none",
	} {
		for _, command := range []string{"sample coal ", "density - --column 1 ", "levelset - --noise 0.1 "} {
			refusals = append(refusals, fitRefusal{"0.2 0.5\n0.4 0.7\n0.5 1\n0.8 1.5\n", command + flags, 2, phrase})
		}
	}
	checkFitRefusals(t, refusals)
}

func TestOldCheckpointCannotSearch(t *testing.T) {
	path := filepath.Join(t.TempDir(), "run.checkpoint")
	if err := os.WriteFile(path, []byte(textOf(t, "testdata/checkpoint-v1/sample-coal.checkpoint")), 0o666); err != nil {
		t.Fatal(err)
	}
	_, stderr, status := runCommand(t, "", append(strings.Fields(shortRuns(t)["sample-coal"][0]), "--evidence", "--checkpoint", path)...)
	if status != 2 || !strings.Contains(stderr, "need a new checkpoint") {
		t.Errorf("status %d: %s", status, stderr)
	}
}

func TestGoalFlagsReachTheSampler(t *testing.T) {
	out, _ := autoAsJSON(t, "", "sample coal --dim 10 --ess 6000 --search 100 --evidence")
	if out.ESS < 6000 || out.Temperatures != 1 || len(out.Modes) == 0 || math.Abs(out.MissedBasin-0.045) > 0.001 || out.Evidence == nil || !out.Evidence.Reliable {
		t.Errorf("got %+v", out)
	}
	// Above 128 dimensions a density has a length of its own, which must give way.
	for _, line := range []string{"sample coal --dim 10", "density - --dim 130 --warmup 200 --chains 1"} {
		out, _ = autoAsJSON(t, coalColumn("year"), line+" --ess 100000 --max-draws 300")
		warnings := strings.Join(out.Warnings, "\n")
		if out.Draws != 300 || out.Evidence != nil || !strings.Contains(warnings, "cap") || strings.Contains(warnings, "MaxDraws") {
			t.Errorf("%s: got %+v", line, out)
		}
	}
}

// The pressure lies in [0, 2], so under this much noise the likelihood is all but its constant.
func TestLevelSetEvidenceIsNormalised(t *testing.T) {
	const line, data = "levelset - --noise 1000 --dim 3 --warmup 500 --draws 1000 --evidence", "0.3 1\n0.7 1\n"
	out, stderr := autoAsJSON(t, data, line)
	if e, want := out.Evidence, -math.Log(2*math.Pi*1e6); !(math.Abs(e.LogZ-want) < 4*e.SE+1e-6) || !strings.Contains(stderr, "normalising constant") {
		t.Errorf("the evidence is %+v, want %v; notes %q", e, want, stderr)
	}
	dir := t.TempDir()
	stdout, _, _ := runCommand(t, data, append(strings.Fields(line), "--out", dir)...)
	for _, phrase := range []string{"modes: ", "could have missed", "evidence: log Z = -15.6"} {
		if !strings.Contains(stdout, phrase) || !strings.Contains(textOf(t, filepath.Join(dir, "levelset.html")), phrase) {
			t.Errorf("the page or the text lacks %q:\n%s", phrase, stdout)
		}
	}
}

func TestConstantProbabilitySpoilsNothing(t *testing.T) {
	stdout, stderr, _ := runCommand(t, coalColumn("year"), "density", "-", "--dim=30", "--domain=1850,1965", "--prob=1850,1965", "--draws=2000", "--out", t.TempDir())
	if !strings.Contains(stdout, "1 (constant)") || !strings.Contains(stdout, "verdict: reliable") {
		t.Error(stdout, stderr)
	}
}

func TestGrownRunIsThinnedForExport(t *testing.T) {
	res := &sphmc.Result{KeepEvery: 2, Chains: make([]sphmc.Chain, 2)}
	for draw := 2.0; draw <= 20; draw += 2 {
		for c := range res.Chains {
			res.Chains[c].States = append(res.Chains[c].States, []float64{draw})
		}
	}
	for numbers, want := range map[int][]float64{8: {6, 12, 18}, 1: {20}, 20: slices.Concat(res.Chains[0].States...)} {
		out := thinned(res, numbers)
		if got := slices.Concat(out.Chains[1].States...); !slices.Equal(got, want) || out.KeepEvery != int(want[0]) {
			t.Errorf("room for %d: kept the draws %v at an interval of %d, want %v", numbers, got, out.KeepEvery, want)
		}
	}
}
