package table_test

import (
	"fmt"
	"log"

	"github.com/spheremc/spheremc/table"
)

func ExampleDesign() {
	opts := table.Options{NA: []string{"-999"}, Note: func(note string) { fmt.Println(note) }}
	a, y, err := table.Design("testdata/trial.csv", opts, "cured", "dose", "age")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(a.RawRowView(0), a.RawRowView(1), y)
	// Output:
	// testdata/trial.csv: skipped 1 row with an empty or NA cell (line 3)
	// [0.5 31] [1.5 52] [1 0]
}
