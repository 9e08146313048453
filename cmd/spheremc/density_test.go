package main

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spheremc/spheremc/densityest"
	"github.com/spheremc/spheremc/internal/testing/browsertest"
	"github.com/spheremc/spheremc/sphmc/diag"
	"github.com/spheremc/spheremc/sphmc/draws"
)

// fitOutput holds the keys of both commands' JSON.
type fitOutput struct {
	N                                      int
	Domain                                 [2]float64
	Reliable                               bool
	Warnings                               []string
	Grid, Density, Lower, Upper, Material2 []float64
	Prob, Permeability                     struct{ Mean, MCSE float64 }
}

func fitAsJSON(t *testing.T, stdin, line string) (out fitOutput, stderr string) {
	t.Helper()
	stdout, stderr, status := runCommand(t, stdin, strings.Fields(line+" --json")...)
	if err := json.Unmarshal([]byte(stdout), &out); err != nil || status != 0 {
		t.Fatalf("%s: status %d, %v\n%s", line, status, err, stderr)
	}
	return out, stderr
}

type fitRefusal struct {
	stdin, line string
	status      int
	phrase      string
}

func checkFitRefusals(t *testing.T, refusals []fitRefusal) {
	t.Helper()
	t.Chdir(t.TempDir())
	for _, c := range refusals {
		stdout, stderr, status := runCommand(t, c.stdin, strings.Fields(c.line)...)
		if status != c.status || stdout != "" || !strings.Contains(stderr, c.phrase) {
			t.Errorf("%s: status %d, output %q, errors %q; want status %d and %q", c.line, status, stdout, stderr, c.status, c.phrase)
		}
	}
	if left, _ := os.ReadDir("."); len(left) > 0 {
		t.Errorf("refused runs left %v", left)
	}
}

func coalColumn(header string) string {
	text := header + "\n"
	for _, year := range densityest.Coal() {
		text += fmt.Sprintln(year)
	}
	return text
}

func TestDensityOfCoal(t *testing.T) {
	t.Chdir(t.TempDir())
	out, stderr := fitAsJSON(t, coalColumn("date")+"NA\n", "density - --domain 1850,1965 --dim 30 --prob 1900.025,1916.01 --warmup 1000 --draws 2000")
	// The paper's model gives 0.08769, and the data leave a standard deviation of 0.016.
	if !(math.Abs(out.Prob.Mean-0.08769) < 0.016) {
		t.Errorf("the probability is %+v, want about 0.08769", out.Prob)
	}
	if out.N != 191 || out.Domain != [2]float64{1850, 1965} || !out.Reliable || out.Warnings == nil || len(out.Grid) == 0 {
		t.Errorf("n %d, domain %v, reliable %v, warnings %q", out.N, out.Domain, out.Reliable, out.Warnings)
	}
	for i := range out.Grid {
		if !(out.Lower[i] < out.Density[i] && out.Density[i] < out.Upper[i]) {
			t.Fatalf("at %v the band does not hold the mean", out.Grid[i])
		}
	}
	if !strings.Contains(stderr, "skipped 1") {
		t.Errorf("the NA is not counted in %q", stderr)
	}
	if left, _ := os.ReadDir("."); len(left) > 0 {
		t.Errorf("--json without --out wrote %v", left)
	}
}

func TestDensityRefusals(t *testing.T) {
	const some = "x\n1\n\n2\n7\n"
	checkFitRefusals(t, []fitRefusal{
		{some, "density", 2, "accepts 1 arg"},
		{some, "density - --domain 3", 2, "two values"},
		{some, "density - --domain 0,0", 2, "not less than"},
		{some, "density - --prob 1,x", 2, "--prob"},
		{some, "density - --prob 100,200", 2, "outside the domain"},
		{some, "density - --prob 2,1", 2, "not less than"},
		{some, "density - --quantiles 95", 2, "between 0 and 1"},
		{some, "density - --periodic", 2, "needs a --domain"},
		{"x,k\n1,2\n2,0.5\n", "density - --counts k", 1, "line 3: the count 0.5"},
		{"x,k\n1,2\n2,-1\n", "density - --weights k", 1, "line 3"},
		{"x,k\n1,a\n2,a\n3,b\n", "density - --group k", 1, `--where "k!=b"`},
		{some, "density - --dim 0", 2, "--dim is 0"},
		{some, "density - --dim 99999", 2, "from 2 to 4096"},
		{some, "density - --sampler ess", 2, `"ess"`},
		{some, "density - --decimal dot", 2, "--decimal"},
		{some, "density - --domain 0,5", 1, "standard input: line 5: 7 is outside"},
		{"", "density absent.csv", 1, "absent.csv"},
		{"a,b\n1.5,2\n3,4\n", "density -", 1, "--column"},
		{"x\n1\n2\noops\n3\n", "density -", 1, "line 4"},
		{"x\n2\n2\n", "density -", 1, "all 2 values"},
	})
}

func TestDensityKeepsItsInput(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "density.csv")
	if err := os.WriteFile(path, []byte("1\n2\n4\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	if _, stderr, status := runCommand(t, "", "density", path, "--out", dir); status != 2 || !strings.Contains(stderr, "holds the data") {
		t.Errorf("status %d, errors %q", status, stderr)
	}
}

func TestDensityExtendsACheckpointAndExports(t *testing.T) {
	t.Chdir(t.TempDir())
	const line = "density - --chains 2 --warmup 300 --draws "
	data := coalColumn("date")
	want, _ := fitAsJSON(t, data, line+"200")
	fitAsJSON(t, data, line+"100 --checkpoint run.checkpoint")
	got, _ := fitAsJSON(t, data, line+"200 --checkpoint run.checkpoint --export draws.csv")
	if !slices.Equal(got.Density, want.Density) {
		t.Error("the extended run differs from an unbroken one")
	}
	if draws, err := os.ReadFile("draws.csv"); err != nil || !strings.Contains(string(draws), "x[1]") {
		t.Errorf("the export has no states: %v", err)
	}
}

const hostileHeader = `=1+1</script><img src=x onerror=alert(1)>__f__`

// writeHostileFits runs both commands in a new folder, too briefly to be reliable.
func writeHostileFits(t *testing.T) (names []string) {
	t.Helper()
	t.Chdir(t.TempDir())
	for line, stdin := range map[string]string{
		"density - --prob 1900,1916":           coalColumn(`"` + hostileHeader + `"`),
		"levelset - --columns 1,2 --noise 0.2": fmt.Sprintf("\"%s\",\"@%[1]s\"\n0.3,0.5\n0.6,1.5\n", hostileHeader),
	} {
		args := strings.Fields(line + " --warmup 50 --draws 50")
		if stdout, stderr, status := runCommand(t, stdin, args...); status != 0 || !strings.Contains(stdout, "UNRELIABLE") {
			t.Fatalf("%s: status %d\n%s%s", line, status, stdout, stderr)
		}
		names = append(names, filepath.Join("spheremc-"+args[0], args[0]))
	}
	return names
}

func TestFitFilesKeepHostileNamesAsText(t *testing.T) {
	for _, name := range writeHostileFits(t) {
		page, err := os.ReadFile(name + ".html")
		if text := string(page); err != nil || strings.Contains(text, "<img src=x") || !strings.Contains(text, "&lt;img src=x") || !strings.Contains(text, "UNRELIABLE") {
			t.Errorf("%s.html does not show the name as text, with the verdict: %v", name, err)
		}
		table, err := os.ReadFile(name + ".csv")
		if text := string(table); err != nil || strings.ContainsAny(text, "=@<") || !strings.HasPrefix(text, "grid,") || !strings.HasSuffix(text, ",false\n") {
			t.Errorf("%s.csv is %.80q…: %v", name, table, err)
		}
	}
}

func TestFitPagesInBrowser(t *testing.T) {
	b := browsertest.Start(t)
	for _, name := range writeHostileFits(t) {
		b.Open(name + ".html")
		b.CheckDrawn(2)
		b.CheckTooltip(0)
	}
}

// The doubts are of the data, of the model and of a question, and none is of the chains.
func TestDensityExportHasTheWholeVerdict(t *testing.T) {
	t.Chdir(t.TempDir())
	coal := coalColumn("year")
	for _, c := range []struct {
		stdin, flags, phrase string
		kind                 diag.Kind
	}{
		{coal + strings.Repeat("1900\n", 60), "--dim 4", "leave them out with --na", diag.BadData},
		{coal + strings.ReplaceAll(coal, "\n1", "\n9")[len("year\n"):], "--dim 2", "raise --dim to", diag.CoarseModel},
		{coal, "--dim 4 --quantiles 0.999", "beyond the data", diag.CoarseModel},
		{places("x,y") + strings.Repeat("\n20,50", 30), "--columns x,y", "point mass", diag.BadData},
	} {
		out, _ := fitPlane(t, c.stdin, "density - --sampler informed-hmc --chains 2 --warmup 300 --draws 1500 --export run.zarr "+c.flags)
		run, err := draws.Load("run.zarr")
		if err != nil {
			t.Fatal(err)
		}
		named := func(d diag.Doubt) bool { return d.Kind == c.kind && strings.Contains(d.String(), c.phrase) }
		if out.Reliable || run.Reliable || !slices.Equal(run.Warnings, out.Warnings) || !slices.ContainsFunc(run.Doubts, named) {
			t.Errorf("%s: the JSON warns %q, and the export %q; want %q", c.flags, out.Warnings, run.Warnings, c.phrase)
		}
	}
}
