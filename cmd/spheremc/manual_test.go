package main

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/spheremc/spheremc/sphmc"
	"github.com/spheremc/spheremc/sphmc/draws"
	"github.com/spheremc/spheremc/sphmc/likelihood"
)

// snippets joins a page's code in one language.
func snippets(page, language string) (code string) {
	for _, block := range regexp.MustCompile("(?ms)^```"+language+"\r?\n(.*?)^```").FindAllStringSubmatch(page, -1) {
		code += block[1]
	}
	return code
}

// exportConjugateFit writes fit.zarr and fit.csv, and returns their exact elpd_loo.
// Each datum measures x[1] + x[2] ~ N(0, 2) with unit noise.
func exportConjugateFit(t *testing.T) (elpd float64) {
	y := []float64{0.3, -0.4, 1.1, 0.8, 0.1, 1.3, -0.2, 0.6, 0.5, 0.9}
	prior, err := sphmc.NewDiagonalGaussian([]float64{1, 1})
	if err != nil {
		t.Fatal(err)
	}
	target, err := likelihood.Normal(prior, mat.NewDense(len(y), 2, slices.Repeat([]float64{1}, 2*len(y))), y, likelihood.Known(1), likelihood.Options{})
	if err != nil {
		t.Fatal(err)
	}
	res, err := sphmc.Sample(t.Context(), target, sphmc.Slice{}, sphmc.Settings{Seed: 1, Warmup: 500, Draws: 20_000, LogLikelihood: true})
	if err != nil {
		t.Fatal(err)
	}
	if err := errors.Join(draws.Save("fit.zarr", res), draws.Save("fit.csv", res)); err != nil {
		t.Fatal(err)
	}
	precision := 0.5 + float64(len(y)-1)
	for _, v := range y {
		elpd += distuv.Normal{Mu: (floats.Sum(y) - v) / precision, Sigma: math.Sqrt(1 + 1/precision)}.LogProb(v)
	}
	return elpd
}

func TestExportPage(t *testing.T) {
	page := textOf(t, "../../docs/export.md")
	for _, reader := range []struct {
		language, needs, program, flag string
		probe                          string
		report                         string // prints the first quantity's mean, and elpd_loo
	}{
		{
			"python", "ArviZ 1.0 or later with zarr, in python3 or in SPHEREMC_TEST_PYTHON", cmp.Or(os.Getenv("SPHEREMC_TEST_PYTHON"), "python3"), "-c",
			"import arviz, zarr; assert not arviz.__version__.startswith('0.')",
			`print(float(summary.loc["probability", "mean"]), float(fit.elpd))`,
		},
		{
			"r", "R with the posterior and loo packages", "Rscript", "-e",
			`find.package(c("loo", "posterior"))`,
			`cat(as.numeric(summary$mean[1]), fit$estimates["elpd_loo", "Estimate"])`,
		},
	} {
		t.Run(reader.language, func(t *testing.T) {
			if exec.Command(reader.program, reader.flag, reader.probe).Run() != nil {
				t.Skip("it needs " + reader.needs)
			}
			t.Chdir(t.TempDir())
			var own struct{ Mean, MCSE float64 }
			for line := range strings.Lines(snippets(page, "sh")) {
				line, _, _ = strings.Cut(line, "#")
				stdout, stderr, status := runCommand(t, "", append(strings.Fields(line)[1:], "--json")...)
				if err := json.Unmarshal([]byte(stdout), &own); status != 0 || err != nil {
					t.Fatalf("%s: status %d, %v\n%s", line, status, err, stderr)
				}
			}
			exact := exportConjugateFit(t)
			if err := os.WriteFile("script", []byte(snippets(page, reader.language)+reader.report+"\n"), 0o666); err != nil {
				t.Fatal(err)
			}
			var stderr strings.Builder
			cmd := exec.Command(reader.program, "script")
			cmd.Stderr = &stderr
			out, err := cmd.Output()
			var mean, elpd float64
			if _, scanErr := fmt.Sscan(string(out), &mean, &elpd); err != nil || scanErr != nil {
				t.Fatalf("%v\n%s%s", errors.Join(err, scanErr), out, &stderr)
			}
			if !(math.Abs(mean-own.Mean) <= own.MCSE) { // the draws are the same, but a summary may round
				t.Errorf("the mean is %v, and the command's is %v ± %v", mean, own.Mean, own.MCSE)
			}
			// Each of the 4000 draws' log-likelihoods has a standard deviation of about 0.7.
			if mcse := 0.7 / math.Sqrt(4000); !(math.Abs(elpd-exact) <= 4*mcse) {
				t.Errorf("elpd_loo is %v, want %v", elpd, exact)
			}
		})
	}
}
