// Package table reads columns and matrices from CSV files, text files and xlsx
// workbooks as people save them. A choice that the file does not settle is an
// error that names the option which does. Whatever is skipped, assumed or
// converted is printed on standard error, unless [Options.Note] takes it.
//
// A column is given by its name, in any letter case, or by its number from 1.
// Dates become decimal years, times become hours, and 12% becomes 12.
// docs/input-files.md has the rules.
package table

import (
	"errors"
	"fmt"
	"os"
	"slices"

	"gonum.org/v1/gonum/mat"

	reader "github.com/spheremc/spheremc/internal/table"
)

// A Table holds the rows of a file in which every chosen column has a value.
// Entry i of each column, of each list of labels and of Lines is from one row.
type Table struct {
	Names   []string    // of the columns, as the file spells them
	Columns [][]float64 // in the order asked for; every value is finite
	Labels  [][]string  // the columns of text in Options.Labels
	Lines   []int       // the line of the file, or the row of the sheet
}

// Read reads the named columns or, given no names, every numeric one. It skips
// and reports a row in which any is missing, so read in one call whatever must
// stay aligned.
func Read(path string, opts Options, names ...string) (*Table, error) {
	file, err := open(path, opts)
	if err != nil {
		return nil, err
	}
	t, _, err := read(file, path, opts, names, len(names) == 0)
	return t, err
}

// Matrix reads the named columns or, given no names, every numeric one, with a
// row for each row of the file. A missing cell is an error, since the rows of a
// matrix usually match those of something else.
func Matrix(path string, opts Options, names ...string) (*mat.Dense, error) {
	file, err := open(path, opts)
	if err != nil {
		return nil, err
	}
	t, missing, err := read(file, path, opts, names, len(names) == 0)
	if err != nil {
		return nil, err
	}
	if missing > 0 {
		return nil, fmt.Errorf("%s: a cell is missing in %d of the rows, and a matrix must be whole; Read and Design skip such rows", path, missing)
	}
	return dense(t.Columns), nil
}

func dense(columns [][]float64) *mat.Dense {
	a := mat.NewDense(len(columns[0]), len(columns), nil)
	for j, column := range columns {
		a.SetCol(j, column)
	}
	return a
}

func open(path string, opts Options) (*reader.Table, error) {
	file, err := reader.Open(path, os.Stdin, opts.internal())
	if err != nil {
		return nil, inFile(path, err)
	}
	return file, nil
}

// read returns the named columns, then the rest if asked, and the number of rows with a missing cell.
func read(file *reader.Table, path string, opts Options, names []string, rest bool) (*Table, int, error) {
	data, err := load(file, opts, names, rest)
	if err != nil {
		return nil, 0, inFile(path, err)
	}
	opts.report(path, slices.DeleteFunc(data.Notes, func(note string) bool {
		return note == data.Choice && !rest // the caller chose them
	}))
	t := &Table{Lines: data.Lines}
	for _, c := range data.Columns {
		if c.Kind == reader.Text {
			t.Labels = append(t.Labels, c.Labels)
		} else {
			t.Names, t.Columns = append(t.Names, c.Name), append(t.Columns, c.Values)
		}
	}
	return t, data.Missing, nil
}

func load(t *reader.Table, opts Options, names []string, rest bool) (*reader.Data, error) {
	var picks []reader.Pick
	for _, name := range names {
		if name == "" {
			return nil, errors.New("the name of a column is empty")
		}
		picks = append(picks, reader.Pick{Name: name, Flag: "the columns to read"})
	}
	for _, name := range opts.Labels {
		picks = append(picks, reader.Pick{Name: name, Flag: "Options.Labels", Text: true})
	}
	if rest {
		return t.All(picks...)
	}
	return t.Select(picks...)
}

// inFile names the file in an error of the reader.
func inFile(path string, err error) error {
	if _, named := errors.AsType[*os.PathError](err); named {
		return err
	}
	return fmt.Errorf("%s: %s", path, inOptions(err.Error()))
}

func (o Options) report(path string, notes []string) {
	for _, note := range notes {
		if note = path + ": " + inOptions(note); o.Note != nil {
			o.Note(note)
		} else {
			fmt.Fprintln(os.Stderr, "note:", note)
		}
	}
}
