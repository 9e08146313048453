// Command points scores densityest's densities of points against the rivals in
// the files that peers.R has written, and prints a table in Markdown.
//
//	Rscript bench/points/peers.R DIR && go run ./bench/points DIR/*.csv
package main

import (
	"context"
	"fmt"
	"log"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/spheremc/spheremc/densityest"
	"github.com/spheremc/spheremc/sphmc"
	"github.com/spheremc/spheremc/table"
)

func main() {
	fmt.Println("| data | space | functions | our score less the rival's | standard error | misfits |\n| --- | --- | --- | --- | --- | --- |")
	for _, path := range os.Args[1:] {
		if err := score(path); err != nil {
			log.Fatal(err)
		}
	}
}

func score(path string) error {
	t, err := table.Read(path, table.Options{Note: func(string) {}}, "x", "y", "atx", "aty", "fold", "area", "rival")
	if err != nil {
		return err
	}
	name, space, _ := strings.Cut(strings.TrimSuffix(filepath.Base(path), ".csv"), ".")
	folds, area, rival := t.Columns[4], t.Columns[5][0], t.Columns[6]
	var gains []float64
	var dim, misfits int
	for k := 1.0; k <= slices.Max(folds); k++ {
		var x, y []float64
		for i, fold := range folds {
			if fold != k {
				x, y = append(x, t.Columns[0][i]), append(y, t.Columns[1][i])
			}
		}
		m, err := densityest.New2D(x, y, densityest.Options2D{Sphere: space == "sphere"})
		if err != nil {
			return err
		}
		e, err := m.Estimate(context.Background(), nil, sphmc.Settings{Chains: 2, Warmup: 300, Draws: 300})
		if err != nil {
			return err
		}
		if dim = m.Dim(); strings.Contains(e.String(), "does not fit") {
			misfits++
		}
		for i, fold := range folds {
			if fold == k {
				density, _, _ := e.At(t.Columns[2][i], t.Columns[3][i])
				gains = append(gains, math.Log(0.999*density+0.001/area)-rival[i])
			}
		}
	}
	mean, sd := stat.MeanStdDev(gains, nil)
	fmt.Printf("| %s | %s | %d | %.3f | %.3f | %d |\n", name, space, dim, mean, sd/math.Sqrt(float64(len(gains))), misfits)
	return nil
}
