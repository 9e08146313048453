package draws

import (
	"encoding/json"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/spheremc/spheremc/sphmc"
	"github.com/spheremc/spheremc/sphmc/likelihood"
)

var measurements = []float64{0.3, -0.4, 1.1, 0.8, 0.1, 1.3, -0.2, 0.6, 0.5, 0.9}

// repeated measures x[1] + x[2] ~ N(0, 2) with a noise that is all but known to be 1.
func repeated(t *testing.T) *sphmc.Result {
	prior, err := sphmc.NewDiagonalGaussian([]float64{1, 1})
	must(t, err)
	a := mat.NewDense(len(measurements), 2, slices.Repeat([]float64{1}, 2*len(measurements)))
	target, err := likelihood.Normal(prior, a, measurements, likelihood.Unknown("sigma", sphmc.LogNormal(0, 1e-3)), likelihood.Options{})
	must(t, err)
	res, err := sphmc.Sample(t.Context(), target, sphmc.Slice{}, sphmc.Settings{Seed: 1, Chains: 2, Warmup: 500, Draws: 20_000, KeepEvery: 10, LogLikelihood: true})
	must(t, err)
	return res
}

func keptSigma(res *sphmc.Result) []float64 {
	return everyNth(res, res.KeepEvery, func(_ sphmc.Chain, chain, draw int) float64 { return res.Quantities[2].Draws[chain][draw] })
}

func TestLooReadsCSV(t *testing.T) {
	t.Parallel()
	r := find(t, "R with the loo and posterior packages", []string{"Rscript"}, "-e", `find.package(c("loo", "posterior"))`)
	res := repeated(t)
	sigma, elpd, _ := strings.Cut(string(output(t, r, "testdata/loo.R", saved(t, "run.csv", res))), " ")
	sum := func(values []float64) float64 { return mat.Sum(mat.NewVecDense(len(values), values)) }
	compare(t, "the mean of sigma", sigma, []float64{sum(keptSigma(res)) / 4000}, 1e-12)

	var exact []float64
	for _, y := range measurements {
		precision := 0.5 + float64(len(measurements)-1)
		exact = append(exact, distuv.Normal{Mu: (sum(measurements) - y) / precision, Sigma: math.Sqrt(1 + 1/precision)}.LogProb(y))
	}
	compare(t, "elpd_loo", elpd, exact, 0.02) // over 4 Monte Carlo errors
}

func TestXarrayReadsLogLikelihood(t *testing.T) {
	t.Parallel()
	python := find(t, "Python with xarray and zarr", []string{"python3", "/usr/bin/python3"}, "-c", "import xarray, zarr")
	res := repeated(t)
	path := saved(t, "run.zarr", res)
	must(t, Save(path, res)) // the new group is no foreign addition
	var stores []map[string]struct{ Layout, Values string }
	must(t, json.Unmarshal(output(t, python, "testdata/read.py", path), &stores))
	arrays := stores[0]
	if got := arrays["log_likelihood/y"].Layout; got != "float64 chain draw y_dim_0" || arrays["log_likelihood/draw"] != arrays["posterior/draw"] {
		t.Errorf("the layout is %q, or the groups' draws differ", got)
	}
	compare(t, "log_likelihood/y", arrays["log_likelihood/y"].Values, slices.Concat(slices.Concat(res.Chains[0].LogLikelihood, res.Chains[1].LogLikelihood)...), 0)
	compare(t, "posterior/sigma", arrays["posterior/sigma"].Values, keptSigma(res), 0)
}

func TestNoQuantityPassesForADatum(t *testing.T) {
	res := named("log_lik", "log_lik[2]")
	header := func() string {
		table, err := newTable(res)
		must(t, err)
		return strings.Join(table.header(), ",")
	}
	if got := header(); !strings.Contains(got, ",log_lik,log_lik[2],") {
		t.Errorf("without a log-likelihood the header is %s", got)
	}
	res.Chains[0].LogLikelihood = [][]float64{{-1}, {-2}}
	if _, err := newTable(res); err == nil {
		t.Error("a log-likelihood of one chain in two was taken")
	}
	res.Chains[1].LogLikelihood = [][]float64{{-3}, {-4}}
	if got := header(); !strings.Contains(got, ",log_lik_2,log_lik_2_2,x[1],x[2],log_lik[1],potential__") {
		t.Errorf("the header is %s", got)
	}
}
