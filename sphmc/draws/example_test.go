package draws_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"

	"github.com/spheremc/spheremc/sphmc"
	"github.com/spheremc/spheremc/sphmc/draws"
)

func ExampleSave() {
	prior, err := sphmc.NewDiagonalACG([]float64{4, 1, 1})
	if err != nil {
		log.Fatal(err)
	}
	res, err := sphmc.Sample(context.Background(), sphmc.Target{Prior: prior}, sphmc.Slice{},
		sphmc.Settings{Chains: 2, Warmup: 100, Draws: 1000, KeepEvery: 10})
	if err != nil {
		log.Fatal(err)
	}
	dir, err := os.MkdirTemp("", "draws")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)

	path := filepath.Join(dir, "run.csv") // or run.zarr
	if err := draws.Save(path, res); err != nil {
		log.Fatal(err)
	}

	text, _ := os.ReadFile(path)
	header, rows, _ := strings.Cut(string(text), "\n")
	fmt.Println(header)
	fmt.Println(strings.Count(rows, "\n"), "rows")
	// Output:
	// .chain,.iteration,.draw,x[1],x[2],x[3],potential__,accepted__,n_evals__
	// 200 rows
}

func ExampleCheck() {
	fmt.Println(draws.Check("run.nc"))
	// Output: draws: cannot export to run.nc: the name must end in .zarr or .csv
}
