package pareto

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os/exec"
	"strings"
	"testing"
)

// logLikelihoods has data that pull ever harder on a normal posterior, with k̂ from under 0 to over 1.
func logLikelihoods(draws int) (data [][]float64) {
	rng := rand.New(rand.NewPCG(uint64(draws), 1))
	for _, c := range [][2]float64{{0.1, 0}, {0.3, 2}, {0.6, 0}, {0.7, 3}, {1, 1}, {1.5, 4}} {
		terms := make([]float64, draws)
		for s := range terms {
			terms[s] = -1000 - math.Pow(c[0]*rng.NormFloat64()-c[1], 2)/2
		}
		data = append(data, terms)
	}
	return data
}

func TestAgreesWithLoo(t *testing.T) {
	if exec.Command("Rscript", "-e", "library(loo)").Run() != nil {
		t.Skip("R with the package loo is not installed")
	}
	for _, draws := range []int{100, 4000} {
		data := logLikelihoods(draws)
		cmd := exec.Command("Rscript", "-e", fmt.Sprintf(`l <- suppressWarnings(loo::loo(matrix(scan("stdin", quiet = TRUE), %d), r_eff = rep(1, %d)));`+
			`cat(sprintf("%%.17g", t(cbind(l$pointwise[, c("elpd_loo", "p_loo")], loo::pareto_k_values(l)))))`, draws, len(data)))
		cmd.Stdin = strings.NewReader(strings.NewReplacer("[", " ", "]", " ").Replace(fmt.Sprint(data)))
		out, err := cmd.Output()
		if err != nil {
			t.Fatal(err)
		}
		theirs := strings.NewReader(string(out))
		for i, terms := range data {
			var elpd, p, k float64
			if _, err := fmt.Fscan(theirs, &elpd, &p, &k); err != nil {
				t.Fatal(err)
			}
			within, without, shape := LeaveOut(terms, make([]float64, draws))
			if !(max(math.Abs(without-elpd), math.Abs(within-without-p), math.Abs(shape-k)) < 1e-8) {
				t.Errorf("datum %d of %d draws: got %v, %v and %v, and loo has %v, %v and %v", i, draws, without, within-without, shape, elpd, p, k)
			}
		}
	}
}

func TestDegenerateData(t *testing.T) {
	work := make([]float64, 100)
	if within, without, k := LeaveOut(make([]float64, 100), work); within != 0 || without != 0 || k != 0 {
		t.Errorf("a datum that no draw affects gives %v, %v and %v", within, without, k)
	}
	impossible := logLikelihoods(100)[0]
	impossible[7] = math.Inf(-1)
	for name, terms := range map[string][]float64{"an impossible draw": impossible, "too few draws": logLikelihoods(12)[0], "a tied tail": append(make([]float64, 99), -1)} {
		if _, _, k := LeaveOut(terms, work); k <= 1 {
			t.Errorf("%s gives k̂ = %v", name, k)
		}
	}
}
