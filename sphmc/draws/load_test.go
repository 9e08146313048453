package draws

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spheremc/spheremc/sphmc"
	"github.com/spheremc/spheremc/sphmc/diag"
)

func loaded(t *testing.T, path string) *sphmc.Result {
	t.Helper()
	res, err := Load(path)
	must(t, err)
	return res
}

// spelt writes a whole result, NaNs included.
func spelt(res *sphmc.Result) string {
	bare := *res
	bare.Evidence = nil
	return fmt.Sprintf("%+v %+v %q", bare, res.Evidence, res.String())
}

func TestZarrLoadsWhole(t *testing.T) {
	for name, res := range map[string]*sphmc.Result{
		"auto":      sample(t, sphmc.Auto{}, 10, sphmc.Settings{Draws: 1500, KeepEvery: 1, Evidence: true, Observe: quantityQ}),
		"stateless": sample(t, sphmc.PCN{}, 10, sphmc.Settings{Draws: 60}),
		"observed":  sample(t, sphmc.HMC{}, 3, sphmc.Settings{Draws: 2000, KeepEvery: 1, Observe: quantityQ}),
	} {
		if got := loaded(t, saved(t, "a.zarr", res)); spelt(got) != spelt(res) {
			t.Errorf("%s: loaded\n%v\nand saved\n%v", name, got, res)
		}
	}
}

func TestLoadingNeverImprovesAVerdict(t *testing.T) {
	res := sample(t, sphmc.HMC{}, 3, sphmc.Settings{Draws: 3000, KeepEvery: 1, Observe: quantityQ})
	if !res.Reliable {
		t.Fatal(res)
	}
	fromCSV := loaded(t, saved(t, "a.csv", res))
	if q := fromCSV.Quantities[0]; fromCSV.Reliable || q.Reliable || q.ESS != res.Quantities[0].ESS || !fromCSV.Sphere ||
		fmt.Sprint(fromCSV.Chains) != fmt.Sprint(res.Chains) || !strings.Contains(fromCSV.Warnings[0], "does not hold the run's verdict") {
		t.Errorf("from CSV: %v", fromCSV)
	}
	res.Reliable, res.Quantities[0].Reliable, res.Warnings = false, false, []string{"a mode may be missing"}
	if got := loaded(t, saved(t, "b.zarr", loaded(t, saved(t, "a.zarr", res)))); got.Reliable || got.Quantities[0].Reliable || !slices.Equal(got.Warnings, res.Warnings) {
		t.Errorf("from Zarr, twice: %v", got)
	}
	thin := sample(t, sphmc.HMC{}, 3, sphmc.Settings{Draws: 3000, KeepEvery: 150, Observe: quantityQ})
	if got := loaded(t, saved(t, "a.zarr", thin)); got.Reliable || got.Draws != 20 || !strings.Contains(got.Warnings[0], "one draw in 150") {
		t.Errorf("thinned: %v", got)
	}
}

// Of few draws, R-hat and the tails' shape cross their limits by chance.
func TestThinnedExportKeepsTheRunsVerdict(t *testing.T) {
	s := sphmc.Settings{Draws: 4000, KeepEvery: 20}
	for k := range 100 {
		wave := func(x []float64) float64 { return math.Cos(float64(20+k) * x[k%3]) }
		s.Observe = append(s.Observe, sphmc.Observable{Name: fmt.Sprint("wave", k), Func: wave})
	}
	res := sample(t, sphmc.HMC{}, 3, s)
	got := loaded(t, saved(t, "b.zarr", loaded(t, saved(t, "a.zarr", res))))
	if !slices.ContainsFunc(got.Quantities, func(q sphmc.Quantity) bool { return q.RHat > 1.01 }) {
		t.Error("no R-hat crosses its limit")
	}
	if !got.Reliable || !slices.Equal(got.Warnings, res.Warnings) {
		t.Errorf("the run says %q, and its export %q", res.Warnings, got.Warnings)
	}
}

func TestLoadsTheFirstRelease(t *testing.T) {
	for name, reason := range map[string]string{"run.zarr": "xᵀC⁻¹x is stuck", "run.csv": "does not hold"} {
		res := loaded(t, "testdata/v1/"+name)
		got := fmt.Sprint(res.Quantities[0].Name, res.Quantities[0].Draws, res.Chains[1], res.Reliable, res.Sphere)
		const want = `θ, "mean"[[0 NaN] [+Inf -Inf]] {0.25 [[-0.6 0.8] [0 -1]] [] [2 0] [2 65535] [true false] [false true]} false true`
		if got != want || !strings.Contains(res.Warnings[0], reason) || !strings.Contains(res.Warnings[1], "does not record the modes") {
			t.Errorf("%s gives %s\n%q", name, got, res.Warnings)
		}
	}
}

func TestLoadKeepsNames(t *testing.T) {
	for i, q := range loaded(t, saved(t, "a.zarr", awkwardlyNamed())).Quantities {
		if q.Name != spellings[i][0] || q.Draws[1][1] != float64(i) {
			t.Errorf("quantity %d is %q, with %v", i, q.Name, q.Draws)
		}
	}
	if q := loaded(t, saved(t, "a.csv", named("=A1", "divergent", "log_lik[1]"))).Quantities; len(q) != 3 || q[0].Name != "=A1" {
		t.Errorf("from CSV: %v", q)
	}
}

func TestLoadNamesTheDamage(t *testing.T) {
	for _, c := range []struct{ export, file, old, new, phrase string }{
		{"a.zarr", "/posterior/x/1.0.0", "\x00", "", "has 31 bytes, not 32"},
		{"a.zarr", "/posterior/x/.zarray", `"shape": [`, `"shape": [9000,`, "not laid out"},
		{"a.zarr", "/.zattrs", `"format_version": 1`, `"format_version": 3`, "update spheremc"},
		{"a.zarr", "/.zattrs", `"posterior/u03b8_mean",`, ``, "lacks the quantity"},
		{"a.zarr", "/.zattrs", `"sample_stats/accepted",`, ``, "lacks the sampler's accepted"},
		{"a.zarr", "/.zattrs", `spheremc`, `other`, "not an export"},
		{"a.csv", "", ".chain", "year", "not an export"},
		{"a.csv", "", "0.6", "six", `line 2, x[1] is "six"`},
		{"a.csv", "", "2,2,4,-Inf,0,-1,0,0,65535,1,0.25\n", "", "chain 2 has 1 draws"},
		{"a.csv", "", "1,2,2,", "1,7,2,", "out of order"},
	} {
		path := saved(t, c.export, tiny())
		data, err := os.ReadFile(path + c.file)
		must(t, err)
		must(t, os.WriteFile(path+c.file, []byte(strings.Replace(string(data), c.old, c.new, 1)), 0o666))
		if _, err := Load(path); err == nil || !strings.Contains(err.Error(), c.phrase) {
			t.Errorf("got %v, want %q", err, c.phrase)
		}
	}
	if _, err := Load(filepath.Join(t.TempDir(), "absent.zarr")); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("a missing export gives %v", err)
	}
}

func TestSymmetricRunsExportAlignedStates(t *testing.T) {
	prior, err := sphmc.NewDiagonalACG([]float64{1, 1, 1})
	must(t, err)
	target := sphmc.Target{Prior: prior, Symmetric: true, Potential: func(x []float64) float64 { return -40 * x[0] * x[0] }}
	for _, keepEvery := range []int{0, 1} {
		res, err := sphmc.Sample(t.Context(), target, sphmc.PCN{}, sphmc.Settings{Chains: 2, Draws: 1000, KeepEvery: keepEvery, Seed: 1})
		must(t, err)
		store := os.DirFS(saved(t, "a.zarr", res))
		first := func(key string) diag.Summary {
			meta, err := decode[arrayMetadata](store, key+"/.zarray")
			must(t, err)
			values, err := meta.read(store, key, 3)
			must(t, err)
			return diag.Summarize(component(inRows(values, 3), 0))
		}
		// Each other coordinate has variance 1/80, so x₁ is 1 − 1/80 to first order.
		if raw, aligned := first("posterior/x"), first("posterior/x_aligned"); math.Abs(raw.Mean) > 4*raw.MCSE || math.Abs(aligned.Mean-0.9875) > 4*aligned.MCSE+1e-3 {
			t.Errorf("the means are %v and, aligned, %v", raw.Mean, aligned.Mean)
		}
		for _, name := range []string{"a.zarr", "a.csv"} {
			if got := loaded(t, saved(t, name, res)); !got.Symmetric || fmt.Sprint(got.Quantities[2].Draws) != fmt.Sprint(res.Quantities[2].Draws) && keepEvery == 0 || len(got.Quantities) != 3 {
				t.Errorf("%s gives %v", name, got)
			}
		}
	}
}
