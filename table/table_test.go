package table_test

import (
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/table"
)

func file(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "data.csv")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

const trial = "site,dose,age,cured\nBern,0.5,31,1\nOslo,NA,45,0\nRome,1.5,52,1\nNone,2.5,28,0\n"

var quiet = table.Options{Note: func(string) {}}

func TestRowsStayAligned(t *testing.T) {
	var notes string
	got, err := table.Read(file(t, trial), table.Options{Labels: []string{"site"}, Note: func(s string) { notes += s }}, "AGE", "2")
	want := &table.Table{
		Names: []string{"age", "dose"}, Columns: [][]float64{{31, 52, 28}, {0.5, 1.5, 2.5}},
		Labels: [][]string{{"Bern", "Rome", "None"}}, Lines: []int{2, 4, 5},
	}
	if err != nil || !reflect.DeepEqual(got, want) || !strings.Contains(notes, "skipped 1 row with an empty or NA cell (line 3)") {
		t.Errorf("got %+v, %v, with notes %q", got, err, notes)
	}
}

func TestNotesGoToStandardError(t *testing.T) {
	log, err := os.Create(filepath.Join(t.TempDir(), "stderr"))
	if err != nil {
		t.Fatal(err)
	}
	defer func(stderr *os.File) { os.Stderr = stderr; log.Close() }(os.Stderr)
	os.Stderr = log
	_, err = table.Read(file(t, trial), table.Options{}, "dose")
	if printed, _ := os.ReadFile(log.Name()); err != nil || !strings.Contains(string(printed), "skipped 1") {
		t.Errorf("printed %q, with error %v", printed, err)
	}
}

func TestDesign(t *testing.T) {
	for _, predictors := range [][]string{nil, {"dose", "age"}} {
		a, y, err := table.Design(file(t, trial), quiet, "cured", predictors...)
		if err != nil || !slices.Equal(y, []float64{1, 1, 0}) || !mat.Equal(a, mat.NewDense(3, 2, []float64{0.5, 31, 1.5, 52, 2.5, 28})) {
			t.Errorf("predictors %v: got %v, %v, %v", predictors, a, y, err)
		}
	}
}

func TestMatrix(t *testing.T) {
	want := mat.NewDense(2, 3, []float64{1, 0.5, -2, 3, 4, 5e-3})
	for _, text := range []string{"1 0.5 -2\n3 4 5e-3\n", "1,0.5,-2\n3,4,5e-3\n", ",0,1,2\n0,1,0.5,-2\n1,3,4,0.005\n"} {
		if a, err := table.Matrix(file(t, text), quiet); err != nil || !mat.Equal(a, want) {
			t.Errorf("%q: got %v, %v", text, a, err)
		}
	}
	if a, err := table.Matrix(file(t, trial), quiet); err == nil || !strings.Contains(err.Error(), "missing") {
		t.Errorf("a matrix with a gap gave %v, %v", a, err)
	}
}

func TestErrorsNameFields(t *testing.T) {
	for text, want := range map[string]string{
		"x\n1,234\n850\n":    `Options{Decimal: "comma"}`,
		"x\n01/02/2024\n":    `Options{DateOrder: "dmy"}`,
		"x\n1\n--sheet\n2\n": `"--sheet" is not a number`,
		"x\n1\nM\n2\n":       `Options{NA: []string{"M"}}`,
		"x\n1\n2\nz\n":       `Options{Rows: "2-3"}`,
		"y\n1\n":             `no column "x"`,
	} {
		_, err := table.Read(file(t, text), quiet, "x")
		if err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), " --") {
			t.Errorf("%q: got %v, want %q and no flag", text, err, want)
		}
	}
	if _, err := table.Read(filepath.Join(t.TempDir(), "absent"), quiet); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("an absent file gave %v", err)
	}
}

func TestOptionsReachTheReader(t *testing.T) {
	opts := quiet
	opts.HeaderRow, opts.Rows, opts.Delimiter = "2", "-6", ":"
	opts.NA, opts.Where = []string{"-9"}, []string{"1=a"}
	got, err := table.Read(file(t, "title\ns:7\na:1\nb:2\na:-9\na:4\na:5\n"), opts, "7")
	if err != nil || !slices.Equal(got.Columns[0], []float64{1, 4}) {
		t.Errorf("got %+v, %v", got, err)
	}
}
