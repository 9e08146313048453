package model_test

import (
	"context"
	"errors"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/model"
	"github.com/spheremc/spheremc/sphmc"
	"github.com/spheremc/spheremc/sphmc/draws"
)

// assorted has most kinds of unknown. It calls tick at each evaluation, and last is its last datum.
func assorted(last float64, tick func()) *model.Model {
	m := model.New()
	a := m.Data("a", named{mat.NewDense(4, 3, []float64{1, 0, 2, 0, 1, -1, 2, 1, 0, -1, 1, 1}), []string{"age", "dose, mg", "</b>é"}})
	u, frame := m.Sphere("x", model.Isotropic(3)), m.Frame("U", 2, model.Isotropic(3))
	effects := m.Vector("effect", 2, model.Normal(0, m.Scalar("tau", model.HalfNormal(1))))
	turn := m.Scalar("turn", model.VonMises(3, 4)).Cos().Apply(func(v float64) (_, _ float64) { tick(); return v, 1 })
	mean := a.Times(u).Add(a.Times(frame).Times(m.Simplex("p", 2, model.Const(3)))).Add(effects.At(m.Groups("site", []int{0, 1, 1, 0}, "Ely", "Rye")))
	m.Observe("y", model.Normal(mean.Add(turn), 2), []float64{3, -1, 2, last})
	return m
}

func drawsOf(res *sphmc.Result) (all [][][]float64) {
	for _, q := range res.Quantities {
		all = append(all, q.Draws)
	}
	return all
}

var short = sphmc.Settings{Seed: 3, Warmup: 400, Draws: 200}

func TestResumesExactly(t *testing.T) {
	t.Parallel()
	var calls atomic.Int64
	s := short
	s.Workers = 1
	whole := must(assorted(0.5, func() { calls.Add(1) }).Fit(t.Context(), s))
	s.Workers, s.Checkpoint = 3, filepath.Join(t.TempDir(), "run")
	for breaks, stint := 0, calls.Load()/6; ; breaks++ {
		ctx, cancel := context.WithCancel(t.Context())
		calls.Store(0)
		f, err := assorted(0.5, func() {
			if calls.Add(1) == stint {
				cancel()
			}
		}).Fit(ctx, s)
		if cancel(); errors.Is(err, context.Canceled) {
			continue
		}
		if err != nil || breaks < 4 || !reflect.DeepEqual(drawsOf(f.Run), drawsOf(whole.Run)) {
			t.Fatalf("after %d breaks the draws differ, or there is an error: %v", breaks, err)
		}
		break
	}
	if _, err := assorted(math.Nextafter(0.5, 1), func() {}).Fit(t.Context(), s); !errors.Is(err, sphmc.ErrOtherRun) || !strings.Contains(err.Error(), "another model") {
		t.Errorf("a datum's last digit gives %v", err)
	}

	s.Checkpoint, s.Shared, s.Workers = filepath.Join(t.TempDir(), "shared"), true, 1
	var group sync.WaitGroup
	for range 2 {
		group.Go(func() {
			f, err := assorted(0.5, func() {}).Fit(t.Context(), s)
			if !errors.Is(err, sphmc.ErrSpare) && (err != nil || !reflect.DeepEqual(drawsOf(f.Run), drawsOf(whole.Run))) {
				t.Errorf("a shared run differs, or fails: %v", err)
			}
		})
	}
	group.Wait()
}

func TestExports(t *testing.T) {
	t.Parallel()
	s := short
	s.LogLikelihood, s.KeepEvery = true, 1
	res, dir := must(assorted(0.5, func() {}).Fit(t.Context(), s)).Run, t.TempDir()
	for _, name := range []string{"run.zarr", "run.csv"} {
		if err := draws.Save(filepath.Join(dir, name), res); err != nil {
			t.Fatal(err)
		}
	}
	loaded := must(draws.Load(filepath.Join(dir, "run.zarr")))
	tableOf := func(r *sphmc.Result) string {
		return strings.SplitN(strings.Split(r.String(), "\nmodes:")[0], "\n", 2)[1]
	}
	if !reflect.DeepEqual(drawsOf(loaded), drawsOf(res)) || !reflect.DeepEqual(loaded.Chains[2].LogLikelihood, res.Chains[2].LogLikelihood) || tableOf(loaded) != tableOf(res) {
		t.Errorf("the run is\n%v\nand its export\n%v", res, loaded)
	}
	header, _, _ := strings.Cut(string(must(os.ReadFile(filepath.Join(dir, "run.csv")))), "\n")
	if !strings.Contains(header, `,x[age],"x[dose, mg]",x[</b>é],"U[age,1]",`) || !strings.Contains(header, ",effect[Rye],") || !strings.Contains(header, ",log_lik[4],") {
		t.Error(header)
	}
	if strings.Contains(res.HTML(), "</b>") {
		t.Error("a label became markup")
	}

	t.Run("xarray", func(t *testing.T) {
		const python = "/usr/bin/python3"
		if exec.Command(python, "-c", "import xarray, zarr").Run() != nil {
			t.Skip("Python with xarray and zarr is not installed")
		}
		out, err := exec.Command(python, "-c", `import sys, xarray
p = xarray.open_zarr(sys.argv[1], group="posterior")
print(p.U.dims, p.U.sel(U_dim_0="</b>\u00e9", U_dim_1=0, chain=1, draw=5).item() == float(sys.argv[2]), p.effect_dim_0.values.tolist(), p.tau.shape)`,
			filepath.Join(dir, "run.zarr"), strconv.FormatFloat(res.Quantities[5].Draws[1][5], 'g', -1, 64)).CombinedOutput()
		if want := "('chain', 'draw', 'U_dim_0', 'U_dim_1') True ['Ely', 'Rye'] (4, 200)"; err != nil || !strings.Contains(string(out), want) {
			t.Errorf("%v: %s", err, out)
		}
	})
}
