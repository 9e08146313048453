// Models times a model of package model on files, as a user would write it.
//
//	go run ./bench/models robust FILE...
//
// A file has no header, and each row holds y and then a. The model is
// y ~ Student(4, 3·tanh(aᵀx) + b, s), with x ~ ACG(diag(1/i)), b ~ N(0, 1) and s ~ LogNormal(0, 1).
package main

import (
	"context"
	"encoding/csv"
	"fmt"
	"log"
	"math"
	"os"
	"runtime"
	"strconv"
	"strings"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/model"
	"github.com/spheremc/spheremc/sphmc"
)

func main() {
	log.SetFlags(0)
	if len(os.Args) < 3 || os.Args[1] != "robust" {
		fmt.Fprintln(os.Stderr, "usage: models robust FILE...")
		os.Exit(2)
	}
	runtime.GOMAXPROCS(1) // the collector too
	for _, path := range os.Args[2:] {
		if err := timeRobust(path); err != nil {
			log.Fatalf("%s: %v", path, err)
		}
	}
}

func robust(a mat.Matrix, y []float64) *model.Model {
	_, d := a.Dims()
	variances := make([]float64, d)
	for i := range variances {
		variances[i] = 1 / float64(i+1)
	}
	m := model.New()
	x := m.Sphere("x", model.ACG(variances))
	b := m.Scalar("b", model.Normal(0, 1))
	s := m.Scalar("s", model.LogNormal(0, 1))
	m.Observe("y", model.StudentT(4, m.Data("a", a).Times(x).Tanh().Scale(3).Add(b), s), y)
	return m
}

func timeRobust(path string) error {
	y, a, err := read(path)
	if err != nil {
		return err
	}
	start := time.Now()
	fit, err := robust(a, y).Fit(context.Background(), sphmc.Settings{ESS: 4000, Workers: 1})
	if err != nil {
		return err
	}
	_, d := a.Dims()
	seconds, x, least := time.Since(start).Seconds(), fit.Run.Quantities[:d], math.Inf(1)
	for _, q := range x {
		least = min(least, q.BulkESS)
	}
	fmt.Printf("d=%d x1=%.4f seconds=%.3f least_ess=%.0f per_second=%.1f reliable=%t\n", d, x[0].Mean, seconds, least, least/seconds, fit.Run.Reliable)
	return nil
}

// read returns a file's first column, and the rest.
func read(path string) (y []float64, a mat.Matrix, err error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, nil, err
	}
	defer f.Close()
	lines, err := csv.NewReader(f).ReadAll()
	if err != nil {
		return nil, nil, err
	}
	if len(lines) == 0 || len(lines[0]) < 2 {
		return nil, nil, fmt.Errorf("it needs rows of a response and its predictors")
	}
	all := mat.NewDense(len(lines), len(lines[0]), nil)
	for i, cells := range lines {
		for j, cell := range cells {
			if all.RawRowView(i)[j], err = strconv.ParseFloat(strings.TrimSpace(cell), 64); err != nil {
				return nil, nil, fmt.Errorf("row %d, column %d is %q, which is no number", i+1, j+1, cell)
			}
		}
	}
	return mat.Col(nil, 0, all), all.Slice(0, len(lines), 1, len(lines[0])), nil
}
