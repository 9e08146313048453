package table

import (
	"errors"
	"slices"

	"gonum.org/v1/gonum/mat"

	reader "github.com/spheremc/spheremc/internal/table"
)

// A Regression holds the rows of a file as a model takes them. Entry i of each
// list, and row i of X, is from one row.
type Regression struct {
	// X holds the predictors, with no intercept. A column of K labels becomes
	// K − 1 columns of 0 and 1, with names such as "ward=north", which contrast
	// each level with the first. X is nil if there are only groups.
	X NamedMatrix

	// Y is the response. Labels become their places in Levels, which is nil for
	// numbers. So no, false and −1 are 0, and yes, true and 1 are 1.
	Y      []float64
	Levels []string

	Groups map[string]Group     // by their names in Options.Groups
	Aside  map[string][]float64 // by their names in Options.Aside, with labels coded as in Y
	Lines  []int                // the line of the file, or the row of the sheet

	coding *reader.Coding
	opts   Options
}

// A NamedMatrix is a matrix whose columns have names.
type NamedMatrix interface {
	mat.Matrix
	ColumnNames() []string
}

type namedDense struct {
	*mat.Dense
	names []string
}

func (m namedDense) ColumnNames() []string { return slices.Clone(m.names) }

// A Group says to which level of a hierarchy each row belongs.
type Group struct {
	Codes  []int // places in Levels
	Levels []string
}

// ReadRegression reads the response and the predictors or, given none, every
// other column that holds measurements or categories. Identifiers and free text
// are then left out, and a note says so. It skips and reports a row in which
// any of its columns is missing.
func ReadRegression(path string, opts Options, response string, predictors ...string) (*Regression, error) {
	return regression(path, opts, func(t *reader.Table) (*reader.Regression, error) {
		return t.Regression(reader.Formula{Response: response, Predictors: predictors, Groups: opts.Groups, Aside: opts.Aside, Labels: opts.Labels})
	})
}

// NewRows reads further rows, to predict or to test on, and codes them as r's
// were. Columns are found by name, in any order. A group that r lacks gets a
// code after r's own; any other new label is an error.
//
// The response and the columns set aside are NaN where they are missing, and
// nil if they are missing throughout or the file lacks them.
//
// The options say how this file is laid out. NA and Note carry over from r,
// unless they are given, and Labels, Groups and Aside always do.
func (r *Regression) NewRows(path string, opts Options) (*Regression, error) {
	if r == nil || r.coding == nil {
		return nil, errors.New("table: NewRows needs a Regression that ReadRegression returned")
	}
	if opts.NA == nil {
		opts.NA = r.opts.NA
	}
	if opts.Note == nil {
		opts.Note = r.opts.Note
	}
	return regression(path, opts, func(t *reader.Table) (*reader.Regression, error) { return t.NewRows(r.coding) })
}

// Design reads a regression: the response y, and a matrix of the predictors or,
// given none, of every other numeric column. It adds no intercept. It skips and
// reports a row in which any is missing.
//
// If the response or a named predictor is text, it returns the X and Y of
// [ReadRegression], which also gives the columns' names and codes new rows.
func Design(path string, opts Options, response string, predictors ...string) (a *mat.Dense, y []float64, err error) {
	t, err := open(path, opts)
	if err != nil {
		return nil, nil, err
	}
	if numbers, _, err := read(t, path, opts, append([]string{response}, predictors...), len(predictors) == 0); err == nil {
		return dense(numbers.Columns[1:]), numbers.Columns[0], nil
	}
	data, err := t.Regression(reader.Formula{Response: response, Predictors: predictors, Labels: opts.Labels})
	if err != nil {
		return nil, nil, inFile(path, err)
	}
	opts.report(path, data.Notes)
	return dense(data.Predictors), data.Response, nil
}

func regression(path string, opts Options, read func(*reader.Table) (*reader.Regression, error)) (*Regression, error) {
	t, err := open(path, opts)
	if err != nil {
		return nil, err
	}
	data, err := read(t)
	if err != nil {
		return nil, inFile(path, err)
	}
	opts.report(path, data.Notes)
	r := &Regression{Y: data.Response, Levels: data.Levels, Groups: map[string]Group{}, Aside: data.Aside, Lines: data.Lines, coding: data.Coding, opts: opts}
	if len(data.Names) > 0 {
		r.X = namedDense{dense(data.Predictors), data.Names}
	}
	for name, g := range data.Groups {
		r.Groups[name] = Group(g)
	}
	return r, nil
}
