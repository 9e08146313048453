package main

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"github.com/spheremc/spheremc/sphmc"
	"github.com/spheremc/spheremc/sphmc/draws"
)

func textOf(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// filesIn returns the text of every file under dir.
func filesIn(t *testing.T, dir string) map[string]string {
	t.Helper()
	files := map[string]string{}
	_ = filepath.WalkDir(dir, func(path string, e fs.DirEntry, err error) error {
		if err == nil && e.Type().IsRegular() {
			files[path] = textOf(t, path)
		}
		return nil
	})
	return files
}

// expect runs a command line, and checks its status and a phrase of what it prints.
func expect(t *testing.T, line string, status int, phrase string) {
	t.Helper()
	stdout, stderr, got := runCommand(t, "", strings.Fields(line)...)
	if got != status || !strings.Contains(stdout+stderr, phrase) {
		t.Errorf("%s: status %d, output %q, errors %q; want status %d and %q", line, got, stdout, stderr, status, phrase)
	}
}

const shortSample = "sample coal --dim 3 --sampler slice --chains 2 --warmup 50 --draws 100 "

func TestExportHoldsTheStates(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, c := range []struct {
		flags, said string
		rows        int
		states      bool
	}{
		{"", "exported every draw to", 200, true},
		{"--keep-every 10", "one draw in 10", 20, true},
		{"--keep-every 0", "without states", 200, false},
	} {
		expect(t, shortSample+"--export run.csv "+c.flags, 0, c.said)
		header, rows, _ := strings.Cut(textOf(t, "run.csv"), "\n")
		if n := strings.Count(rows, "\n"); n != c.rows || strings.Contains(header, "x[3]") != c.states {
			t.Errorf("%q: %d rows of %s", c.flags, n, header)
		}
	}
}

func TestOnlyAHugeExportIsThinned(t *testing.T) {
	for _, c := range []struct{ chains, draws, dim, needed, want int }{
		{0, 0, 30, 0, 1}, {4, 1_000_000, 800, 0, 320}, {1000, 2, 100_000, 0, 2}, {4, 1000, 30, 5, 5},
	} {
		var flags runFlags
		cmd := new(cobra.Command)
		flags.register(cmd)
		settings := sphmc.Settings{Chains: c.chains, Draws: c.draws, KeepEvery: c.needed}
		err := errors.Join(cmd.Flags().Set("export", filepath.Join(t.TempDir(), "run.zarr")), flags.apply(cmd, &settings, c.dim))
		if err != nil || settings.KeepEvery != c.want {
			t.Errorf("%+v: KeepEvery is %d, error %v", c, settings.KeepEvery, err)
		}
	}
}

func TestBadRunFlagsFailBeforeSampling(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.WriteFile("data.csv", []byte("year\n1851\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	for flags, phrase := range map[string]string{
		"--export run.nc":         ".zarr or .csv",
		"--export=":               ".zarr or .csv",
		"--export absent/run.csv": "cannot write in the folder absent",
		"--export data.csv":       "not an export",
		"--export ./saved.csv":    "the same file",
		"--keep-every -1":         "at least 0",
		"--keep-every 101":        "none of the 100 draws",
		"--checkpoint-every 0s":   "must be positive",
	} {
		expect(t, shortSample+"--checkpoint saved.csv "+flags, 2, phrase)
	}
	expect(t, shortSample+"--checkpoint-every 1s", 2, "needs --checkpoint")
	if files := filesIn(t, "."); len(files) != 1 || files["data.csv"] != "year\n1851\n" {
		t.Errorf("the folder holds %q", files)
	}
}

func TestExportGoesInTheFolderThatOutWillMake(t *testing.T) {
	here := t.TempDir()
	t.Chdir(here)
	if err := os.WriteFile("data.csv", []byte(coalColumn("year")), 0o666); err != nil {
		t.Fatal(err)
	}
	const line = "density data.csv --dim 10 --sampler slice --chains 1 --warmup 20 --draws 20 "
	for flags, phrase := range map[string]string{
		"--out d --export d/deeper/draws.csv": "cannot write in the folder",
		"--out d --export dd/draws.csv":       "cannot write in the folder",
		"--out d --export d/draws.nc":         ".zarr or .csv",
		"--out d --export ./d/density.csv":    "own results",
		"--out d --checkpoint d/density.html": "own results",
		"--out d.zarr/e --export d.zarr":      "own results",
	} {
		expect(t, line+flags, 2, phrase)
	}
	if entries, _ := os.ReadDir("."); len(entries) != 1 {
		t.Errorf("the refusals left %v", entries)
	}
	for export, flags := range map[string][]string{
		"d/draws.csv":                      {"--out=d", "--checkpoint=d/saved"},
		"e/draws.zarr/":                    {"--out=e/f/"},
		filepath.Join(here, "g/draws.csv"): {"--out=g"},
		"spheremc-density/draws.csv":       nil,
	} {
		_, stderr, status := runCommand(t, "", slices.Concat(strings.Fields(line), flags, []string{"--export", export})...)
		if _, err := draws.Load(export); status != 0 || err != nil {
			t.Errorf("%v: status %d, %v\n%s", flags, status, err, stderr)
		}
	}
}

func TestUnusableCheckpointIsLeftAlone(t *testing.T) {
	t.Chdir(t.TempDir())
	const line = shortSample + "--checkpoint saved "
	expect(t, line, 0, "mean")
	saved := textOf(t, "saved")
	for _, c := range [][3]string{
		{saved, "--seed 2", "its seed is 1, not 2"},
		{saved, "--dim 4", "its dimension is 3, not 4"},
		{saved, "--draws 50", "more than the 50 asked for"},
		{saved, "--export run.csv", "is 0, not 1; --keep-every must be the checkpoint's"},
		{saved[:len(saved)/2], "", "truncated or damaged"},
		{"my notes", "", "not a spheremc checkpoint"},
	} {
		if err := os.WriteFile("saved", []byte(c[0]), 0o666); err != nil {
			t.Fatal(err)
		}
		if expect(t, line+c[1], 1, c[2]); textOf(t, "saved") != c[0] {
			t.Errorf("%q: the file changed", c[2])
		}
	}
}

func TestSlurmSaysWhoseCheckpointIsInTheWay(t *testing.T) {
	t.Chdir(t.TempDir())
	t.Setenv("PATH", "") // out of reach of a real cluster
	const own, advice = "spheremc-sample/sample.checkpoint", "--slurm keeps its run there"
	if err := os.Mkdir(filepath.Dir(own), 0o777); err != nil {
		t.Fatal(err)
	}
	expect(t, shortSample+"--checkpoint "+own, 0, "mean")
	expect(t, shortSample+"--slurm --dry-run --seed 2", 1, advice)
	if _, stderr, status := runCommand(t, "", strings.Fields(shortSample+"--slurm --dry-run --seed 2 --checkpoint "+own)...); status != 1 || strings.Contains(stderr, advice) {
		t.Errorf("with its own --checkpoint: status %d, errors %q", status, stderr)
	}
	if err := os.Truncate(own, 100); err != nil {
		t.Fatal(err)
	}
	expect(t, shortSample+"--slurm --dry-run", 1, advice)
}

func TestNoClaimOfASaveThatFailed(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "gone")
	if err := os.Mkdir(dir, 0o777); err != nil {
		t.Fatal(err)
	}
	prior, _ := sphmc.NewDiagonalACG([]float64{1, 1})
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	flags := runFlags{checkpoint: filepath.Join(dir, "saved")}
	_, err := sphmc.Sample(ctx, sphmc.Target{Prior: prior}, nil, sphmc.Settings{
		Warmup: 1 << 30, Workers: 1, Checkpoint: flags.checkpoint,
		Progress: func(int, int) { _ = os.RemoveAll(dir); cancel() },
	})
	if err = flags.advise(err); err == nil || !strings.Contains(err.Error(), "not saved") {
		t.Errorf("got %v", err)
	}
}
