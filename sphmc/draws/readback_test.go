package draws

import (
	"encoding/json"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/spheremc/spheremc/sphmc"
)

var quantityQ = []sphmc.Observable{{Name: "q", Func: func(x []float64) float64 { return max(0, x[1]) + x[0]*x[0] }}}

// find returns the first of the programs that succeeds with the arguments.
func find(t *testing.T, what string, programs []string, args ...string) string {
	for _, program := range programs {
		if exec.Command(program, args...).Run() == nil {
			return program
		}
	}
	t.Skip(what + " is not installed")
	return ""
}

func output(t *testing.T, program string, args ...string) []byte {
	var stderr strings.Builder
	cmd := exec.Command(program, args...)
	cmd.Stderr, cmd.Env = &stderr, append(os.Environ(), "LC_ALL=C.UTF-8")
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s", program, err, &stderr)
	}
	return out
}

func saved(t *testing.T, name string, res *sphmc.Result) string {
	path := filepath.Join(t.TempDir(), name)
	must(t, Save(path, res))
	return path
}

// compare checks printed numbers against want, to within a relative tolerance.
func compare(t *testing.T, what, printed string, want []float64, tolerance float64) {
	t.Helper()
	fields := strings.Fields(printed)
	if len(fields) != len(want) {
		t.Errorf("%s has %d values, want %d", what, len(fields), len(want))
		return
	}
	for i, w := range want {
		got, err := strconv.ParseFloat(fields[i], 64)
		if same := got == w || math.IsNaN(got) && math.IsNaN(w) || math.Abs(got/w-1) <= tolerance; err != nil || !same {
			t.Errorf("value %d of %s is %s, want %v", i, what, fields[i], w)
			return
		}
	}
}

// everyNth lists, chain after chain, what belongs to the draws n, 2n and so on.
func everyNth(res *sphmc.Result, n int, at func(c sphmc.Chain, chain, draw int) float64) (values []float64) {
	for chain, c := range res.Chains {
		for draw := n; draw <= res.Draws; draw += n {
			values = append(values, at(c, chain, draw-1))
		}
	}
	return values
}

func TestXarrayReadsZarr(t *testing.T) {
	t.Parallel()
	python := find(t, "Python with xarray and zarr", []string{"python3", "/usr/bin/python3"}, "-c", "import xarray, zarr")
	// The states of a chain fill two chunks, and the second is padded.
	const dim, keepEvery, rows = 201, 3, 2609
	thinned := sample(t, sphmc.PCN{}, dim, sphmc.Settings{Draws: keepEvery*rows + 2, KeepEvery: keepEvery, Observe: quantityQ})
	if evenChunk(rows, dim)*2 != rows+1 {
		t.Fatal("the test no longer covers a padded chunk")
	}
	stateless := sample(t, sphmc.Slice{}, 2, sphmc.Settings{Draws: 3})
	var stores []map[string]struct{ Layout, LongName, Values string }
	must(t, json.Unmarshal(output(t, python, "testdata/read.py", saved(t, "a.zarr", thinned), saved(t, "b.zarr", stateless),
		"testdata/v1/run.zarr", saved(t, "d.zarr", awkwardlyNamed())), &stores))
	check := func(store int, key, layout string, want ...float64) {
		t.Helper()
		if got := stores[store][key].Layout; got != layout {
			t.Errorf("%s is %q, want %q", key, got, layout)
		}
		compare(t, key, stores[store][key].Values, want, 0)
	}

	check(0, "posterior/x", "float64 chain draw x_dim_0", slices.Concat(thinned.States()...)...)
	check(0, "posterior/chain", "int64 chain", 0, 1)
	check(0, "sample_stats/draw", "int64 draw", everyNth(thinned, keepEvery, func(_ sphmc.Chain, _, i int) float64 { return float64(i) })[:rows]...)
	for key, at := range map[string]func(c sphmc.Chain, chain, draw int) float64{
		"posterior/q float64":                 func(_ sphmc.Chain, c, i int) float64 { return thinned.Quantities[0].Draws[c][i] },
		"sample_stats/potential float64":      func(c sphmc.Chain, _, i int) float64 { return c.Potential[i] },
		"sample_stats/accepted bool":          func(c sphmc.Chain, _, i int) float64 { return indicator(c.Accepted[i]) },
		"sample_stats/n_evals int64":          func(c sphmc.Chain, _, i int) float64 { return float64(c.Evals[i]) },
		"sample_stats/proposal_scale float64": func(c sphmc.Chain, _, _ int) float64 { return c.Step },
	} {
		key, dtype, _ := strings.Cut(key, " ")
		check(0, key, dtype+" chain draw", everyNth(thinned, keepEvery, at)...)
	}

	var x []float64
	for chain := range 2 {
		for draw := range 3 {
			x = append(x, stateless.Quantities[0].Draws[chain][draw], stateless.Quantities[1].Draws[chain][draw])
		}
	}
	check(1, "posterior/x", "float64 chain draw x_dim_0", x...)

	check(2, "posterior/u03b8_mean", "float64 chain draw", 0, math.NaN(), math.Inf(1), math.Inf(-1)) // 0 is not missing
	check(2, "sample_stats/diverging", "bool chain draw", 0, 1, 0, 1)

	for i, s := range spellings {
		check(3, "posterior/"+s[1], "float64 chain draw", slices.Repeat([]float64{float64(i)}, 4)...)
		if got := stores[3]["posterior/"+s[1]].LongName; got != s[0] {
			t.Errorf("the long name is %q, want %q", got, s[0])
		}
	}
}

func TestPosteriorReadsCSV(t *testing.T) {
	t.Parallel()
	r := find(t, "R with the posterior package", []string{"Rscript"}, "-e", `quit(status = !nzchar(system.file(package = "posterior")))`)
	const dim = 11
	res := sample(t, sphmc.PCN{}, dim, sphmc.Settings{Draws: 2000, KeepEvery: 1, Observe: quantityQ})
	items := map[string]string{}
	for line := range strings.Lines(string(output(t, r, "testdata/read.R", saved(t, "a.csv", res), "testdata/v1/run.csv", saved(t, "c.csv", awkwardlyNamed())))) {
		key, values, _ := strings.Cut(line, "\t")
		items[key] = values
	}
	check := func(key string, want ...float64) {
		t.Helper()
		compare(t, key, items[key], want, 3e-16) // R's parser can be out in the last bit
	}

	q := res.Quantities[0]
	check("a.csv shape", 2, 2000, dim)
	check("a.csv q", slices.Concat(q.Draws...)...)
	check("a.csv potential__", slices.Concat(res.Chains[0].Potential, res.Chains[1].Potential)...)
	check("a.csv accepted__", everyNth(res, 1, func(c sphmc.Chain, _, i int) float64 { return indicator(c.Accepted[i]) })...)
	for k := range dim {
		check("a.csv "+coordinate(k), everyNth(res, 1, func(c sphmc.Chain, _, i int) float64 { return c.States[i][k] })...)
	}
	compare(t, "R's diagnostics", items["a.csv diagnostics"], []float64{q.Mean, q.MCSE, q.ESS, q.BulkESS, q.TailESS, q.RHat}, 1e-6)

	check(`run.csv θ, "mean"`, 0, math.NaN(), math.Inf(1), math.Inf(-1))

	check("c.csv shape", 2, 2, 2)
	for i, s := range spellings {
		check("c.csv "+s[2], slices.Repeat([]float64{float64(i)}, 4)...)
	}
}
