package draws

import (
	"encoding/json"
	"io/fs"
	"maps"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/spheremc/spheremc/sphmc"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// tiny is made by hand, so that it is the same on every processor.
func tiny() *sphmc.Result {
	chain := func(sign float64) sphmc.Chain {
		return sphmc.Chain{
			Step: 0.25, States: [][]float64{{0.6 * sign, 0.8}, {0, sign}},
			Potential: []float64{1, 2, 3, 0, 5}, Evals: []uint16{1, 2, 3, 65535, 5},
			Accepted: []bool{true, true, true, false, true}, Divergent: []bool{false, false, false, true, false},
		}
	}
	return &sphmc.Result{
		Sampler: "hmc", Warmup: 10, Draws: 5, KeepEvery: 2, Chains: []sphmc.Chain{chain(1), chain(-1)},
		Quantities:  []sphmc.Quantity{{Name: "θ, \"mean\"", Draws: [][]float64{{9, 0, 9, math.NaN(), 9}, {9, math.Inf(1), 9, math.Inf(-1), 9}}}},
		Divergences: 2, SamplingTime: time.Second, Warnings: []string{"xᵀC⁻¹x is stuck"},
	}
}

// contents returns every file under dir.
func contents(t *testing.T, dir string) map[string]string {
	t.Helper()
	files := map[string]string{}
	must(t, fs.WalkDir(os.DirFS(dir), ".", func(key string, e fs.DirEntry, err error) error {
		if err != nil || e.IsDir() {
			return err
		}
		data, err := os.ReadFile(filepath.Join(dir, key))
		files[key] = string(data)
		return err
	}))
	return files
}

func TestFixturesOfVersion1(t *testing.T) {
	dir := t.TempDir()
	added := regexp.MustCompile(`,\n *"run": ".*"`) // the one attribute that the first release lacked
	must(t, Save(filepath.Join(dir, "run.zarr"), tiny()))
	must(t, Save(filepath.Join(dir, "run.csv"), tiny()))
	got, want := contents(t, dir), contents(t, "testdata/v1")
	for key := range want {
		if added.ReplaceAllString(got[key], "") != want[key] {
			t.Errorf("%s is\n%q, want\n%q", key, got[key], want[key])
		}
	}
	if len(got) != len(want) {
		t.Errorf("wrote %d files, want %d", len(got), len(want))
	}
}

func TestThinnedRowsAreOfOneDraw(t *testing.T) {
	path := filepath.Join(t.TempDir(), "run.csv")
	must(t, Save(path, tiny()))
	const want = `.chain,.iteration,.draw,"θ, ""mean""",x[1],x[2],potential__,accepted__,n_evals__,divergent__,max_step_size__
1,1,1,0,0.6,0.8,2,1,2,0,0.25
1,2,2,NaN,0,1,0,0,65535,1,0.25
2,1,3,Inf,-0.6,0.8,2,1,2,0,0.25
2,2,4,-Inf,0,-1,0,0,65535,1,0.25
`
	if got, _ := os.ReadFile(path); string(got) != want {
		t.Errorf("got\n%s", got)
	}
}

func named(names ...string) *sphmc.Result {
	res := tiny()
	res.Quantities = nil
	for i, name := range names {
		series := slices.Repeat([]float64{float64(i)}, res.Draws)
		res.Quantities = append(res.Quantities, sphmc.Quantity{Name: name, Draws: [][]float64{series, series}})
	}
	return res
}

// Each name, as a folder and as a column.
var spellings = [][3]string{
	{"a/b", "a_b_2", "a/b"},
	{"a_b", "a_b", "a_b"},
	{"A_B", "A_B_3", "A_B"},
	{"..", "quantity", "'.."},
	{"../../out", "out", "'../../out"},
	{`C:\out`, "C_out_2", `C:\out`},
	{"c_out", "c_out", "c_out"},
	{".zattrs", "zattrs", "'.zattrs"},
	{".chain", "chain_2", "'.chain"},
	{"Draw", "Draw_2", "Draw"},
	{"x", "x_2", "x_2"},
	{"x[1]", "x_1", "x_1"},
	{"x_dim_0", "x_dim_0_2", "x_dim_0"},
	{"potential__", "potential", "potential___2"},
	{"=SUM(A1)", "SUM_A1", "'=SUM(A1)"},
	{"\t@cmd", "cmd", "'@cmd"},
	{"two\nlines, \"quoted\"", "two_lines_quoted", `two lines, "quoted"`},
	{"nul", "nul_", "nul"},
	{"σ² 😀", "u03c3u00b2", "σ² 😀"},
	{strings.Repeat("q", 300), strings.Repeat("q", 100), strings.Repeat("q", 300)},
}

func awkwardlyNamed() *sphmc.Result {
	var names []string
	for _, s := range spellings {
		names = append(names, s[0])
	}
	return named(names...)
}

func TestNamesStayText(t *testing.T) {
	dir := t.TempDir()
	must(t, os.MkdirAll(filepath.Join(dir, "a", "b"), 0o777))
	must(t, Save(filepath.Join(dir, "a", "b", "run.zarr"), awkwardlyNamed()))
	files := contents(t, dir)
	for key := range files {
		if !strings.HasPrefix(key, "a/b/run.zarr/") {
			t.Errorf("%s is outside the export", key)
		}
	}
	table, err := newTable(awkwardlyNamed())
	must(t, err)
	for i, s := range spellings {
		var attributes arrayAttributes
		if json.Unmarshal([]byte(files["a/b/run.zarr/posterior/"+s[1]+"/.zattrs"]), &attributes) != nil || attributes.LongName != s[0] {
			t.Errorf("the folder %s holds %q, want %q", s[1], attributes.LongName, s[0])
		}
		if got := table.header()[3+i]; got != s[2] {
			t.Errorf("the column of %q is %q, want %q", s[0], got, s[2])
		}
	}
}

func TestColumnsOfEachKindOfRun(t *testing.T) {
	for _, c := range []struct {
		kernel    sphmc.Kernel
		keepEvery int
		rows      int
		want      string
	}{
		{sphmc.PCN{}, 1, 200, "x[1] x[2] x[3] x[4] x[5] x[6] x[7] x[8] x[9] potential__ accepted__ n_evals__ proposal_scale__"},
		{sphmc.Geodesic{}, 7, 28, "x[1] x[2] x[3] x[4] x[5] x[6] x[7] x[8] x[9] potential__ accepted__ n_evals__ proposal_scale__"},
		{sphmc.Slice{}, 0, 200, "x[1] x[2] x[3] x[4] x[5] x[6] x[7] x[8] potential__ accepted__ n_evals__"},
		{sphmc.HMC{Informed: true}, 999, 200, "x[1] x[2] x[3] x[4] x[5] x[6] x[7] x[8] potential__ accepted__ n_evals__ divergent__ max_step_size__"},
	} {
		table, err := newTable(sample(t, c.kernel, 9, sphmc.Settings{Draws: 200, KeepEvery: c.keepEvery}))
		must(t, err)
		if got := strings.Join(table.header()[3:], " "); got != c.want || table.rows != c.rows {
			t.Errorf("%v: %d rows of %s", c.kernel, table.rows, got)
		}
	}
}

func sample(t *testing.T, kernel sphmc.Kernel, dim int, settings sphmc.Settings) *sphmc.Result {
	t.Helper()
	prior, err := sphmc.NewDiagonalACG(slices.Repeat([]float64{1}, dim))
	must(t, err)
	target := sphmc.Target{
		Prior:     prior,
		Potential: func(x []float64) float64 { return -9 * x[0] },
		Gradient:  func(grad, _ []float64) { clear(grad); grad[0] = -9 },
	}
	settings.Chains, settings.Warmup, settings.Seed = 2, 500, 1
	res, err := sphmc.Sample(t.Context(), target, kernel, settings)
	must(t, err)
	return res
}

func TestReplacesItsOwnExport(t *testing.T) {
	for _, name := range []string{"run.zarr", "run.ZARR/", "run.csv"} {
		dir, fresh := t.TempDir(), t.TempDir()
		must(t, Save(dir+"/"+name, named("old", "older")))
		must(t, Save(dir+"/"+name, tiny()))
		must(t, Save(fresh+"/"+name, tiny()))
		if entries, _ := os.ReadDir(dir); len(entries) != 1 || !maps.Equal(contents(t, dir), contents(t, fresh)) {
			t.Errorf("%s: something of the earlier export is left in %v", name, entries)
		}
	}
}

func TestDestroysNothingElse(t *testing.T) {
	for _, c := range []struct {
		export, file, content, phrase string
		exportFirst                   bool
	}{
		{"data.csv", "data.csv", "year,count\n1851,4\n", "not an export", false},
		{"stan.csv", "stan.csv", ".chain,.iteration,.draw,lp__\n", "not an export", false},
		{"folder.csv", "folder.csv/notes", "text", "not an export", false},
		{"file.zarr", "file.zarr", "text", "not an export", false},
		{"thesis.zarr", "thesis.zarr/chapter1.tex", "text", "not an export", false},
		{"pymc.zarr", "pymc.zarr/.zattrs", "{}", "not an export", false},
		{"run.zarr", "run.zarr/notes.txt", "text", "notes.txt has been added", true},
		{"run.zarr", "run.zarr/posterior/mine/0.0", "text", "posterior/mine has been added", true},
		{"run.zarr", "run.zarr/.zattrs", `{"format":"spheremc draws","format_version":2}`, "version 2", true},
		{"absent/run.zarr", "other", "text", "cannot write in the folder", false},
		{"absent/run.csv", "other", "text", "cannot write in the folder", false},
	} {
		dir := t.TempDir()
		path, file := filepath.Join(dir, c.export), filepath.Join(dir, c.file)
		if c.exportFirst {
			must(t, Save(path, tiny()))
		}
		must(t, os.MkdirAll(filepath.Dir(file), 0o777))
		must(t, os.WriteFile(file, []byte(c.content), 0o666))
		before := contents(t, dir)
		for _, err := range []error{Check(path), Save(path, named("new"))} {
			if err == nil || !strings.Contains(err.Error(), c.phrase) {
				t.Errorf("%s: got %v, want %q", c.file, err, c.phrase)
			}
		}
		if !maps.Equal(before, contents(t, dir)) {
			t.Errorf("%s: the folder changed", c.file)
		}
	}
}

func TestFailedWriteKeepsTheEarlierFolder(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "run.zarr")
	must(t, Save(path, tiny()))
	before := contents(t, dir)
	err := replaceFolder(path, func(fresh string) error {
		must(t, createFile(fresh, "posterior/x/0.0.0", []byte("half")))
		return fs.ErrPermission
	})
	if err == nil || !maps.Equal(before, contents(t, dir)) {
		t.Errorf("got %v, and the files %v", err, slices.Sorted(maps.Keys(contents(t, dir))))
	}
}

func TestRemovesOnlyWhatAKilledWriterLeft(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "run.zarr")
	live, err := workspace(path)
	must(t, err)
	killed, recent := filepath.Join(dir, ".run.zarr.partial-1"), filepath.Join(dir, ".run.zarr.partial-2") // of other hosts
	for _, work := range []string{live, killed, recent} {
		must(t, createFile(work, ".zgroup", nil))
	}
	for _, silent := range []string{live, killed} {
		must(t, os.Chtimes(filepath.Join(silent, ".zgroup"), time.Time{}, time.Now().Add(-2*time.Hour)))
		must(t, os.Chtimes(silent, time.Time{}, time.Now().Add(-2*time.Hour)))
	}
	must(t, Save(path, tiny()))
	for work, stays := range map[string]bool{live: true, killed: false, recent: true} {
		if _, err := os.Stat(work); (err == nil) != stays {
			t.Errorf("%s should stay: %t; got %v", work, stays, err)
		}
	}
}

func TestRefusesAResultThatDoesNotFit(t *testing.T) {
	path := filepath.Join(t.TempDir(), "run.csv")
	for i, spoil := range []func(*sphmc.Result){
		func(r *sphmc.Result) { *r = sphmc.Result{} },
		func(r *sphmc.Result) { r.Chains = r.Chains[:1] },
		func(r *sphmc.Result) { r.KeepEvery = 0 },
		func(r *sphmc.Result) { r.Chains[1].States[1] = nil },
		func(r *sphmc.Result) { r.Chains[1].Evals = nil },
	} {
		res := tiny()
		if spoil(res); Save(path, res) == nil {
			t.Errorf("case %d was saved", i)
		}
	}
	if Save(path, nil) == nil {
		t.Error("nil was saved")
	}
}
