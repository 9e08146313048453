package likelihood_test

import (
	"bytes"
	"flag"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/sphmc"
	"github.com/spheremc/spheremc/sphmc/likelihood"
)

var update = flag.Bool("update", false, "store the means that Stan gives")

const (
	stanDim   = 8
	stanMeans = "testdata/logistic.txt"
)

func stanData() (*mat.Dense, []float64) {
	return logistic.simulate(200, []float64{3, -2, 1, 1, 0, 0, -1, 0}, 3, -0.7)
}

// checkAgainstStan takes the output of testdata/logistic.R.
func checkAgainstStan(t *testing.T, output []byte) {
	t.Helper()
	a, y := stanData()
	target := must(likelihood.Logistic(must(sphmc.NewDiagonalACG(powerLaw(stanDim, 1))), a, y, bothUnknown))
	res, lines := must(sphmc.Sample(t.Context(), target, nil, sphmc.Settings{Seed: 1})), bytes.NewReader(output)
	if !res.Reliable || len(res.Quantities) != stanDim+2 {
		t.Errorf("the run gave\n%v", res)
	}
	for _, q := range res.Quantities {
		var mean, mcse float64
		must(fmt.Fscan(lines, &mean, &mcse))
		t.Logf("%s: %.5f ± %.5f, and Stan's is %.5f ± %.5f", q.Name, q.Mean, q.MCSE, mean, mcse)
		q.MCSE = math.Hypot(q.MCSE, mcse)
		checkMean(t, q, mean)
	}
}

// Stan takes a minute to compile, so without SPHEREMC_BATTERY its stored means stand in.
func TestBatteryAgainstStan(t *testing.T) {
	if os.Getenv("SPHEREMC_BATTERY") == "" {
		checkAgainstStan(t, must(os.ReadFile(stanMeans)))
		return
	}
	if exec.Command("Rscript", "-e", `library(rstan); library(posterior)`).Run() != nil {
		t.Skip("R with the rstan and posterior packages is not installed")
	}
	a, y := stanData()
	var table []byte
	for i, label := range y {
		table = fmt.Append(table, label)
		for _, v := range a.RawRowView(i) {
			table = fmt.Appendf(table, ",%v", v)
		}
		table = append(table, '\n')
	}
	file := filepath.Join(t.TempDir(), "data.csv")
	if err := os.WriteFile(file, table, 0o666); err != nil {
		t.Fatal(err)
	}
	var stderr strings.Builder
	cmd := exec.CommandContext(t.Context(), "Rscript", "testdata/logistic.R", file)
	cmd.Stderr = &stderr
	output, err := cmd.Output()
	if err != nil {
		t.Fatalf("Rscript: %v\n%s", err, &stderr)
	}
	if *update {
		if err := os.WriteFile(stanMeans, output, 0o666); err != nil {
			t.Fatal(err)
		}
	}
	checkAgainstStan(t, output)
}
