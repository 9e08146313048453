package model

import (
	"math"
	"reflect"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/internal/graph"
)

// A Column is a slice as a matrix of one column, for [Model.Data] and [Rows].
type Column []float64

// Dims returns its length, and 1.
func (c Column) Dims() (rows, cols int) { return len(c), 1 }

// At returns entry i.
func (c Column) At(i, _ int) float64 { return c[i] }

// T returns it as a row.
func (c Column) T() mat.Matrix { return mat.Transpose{Matrix: c} }

// Codes are the numbers of groups, from 0, as a matrix of one column.
type Codes []int

// Dims returns their number, and 1.
func (c Codes) Dims() (rows, cols int) { return len(c), 1 }

// At returns code i.
func (c Codes) At(i, _ int) float64 { return float64(c[i]) }

// T returns them as a row.
func (c Codes) T() mat.Matrix { return mat.Transpose{Matrix: c} }

func (c Codes) floats() []float64 {
	values := make([]float64, len(c))
	for i, code := range c {
		values[i] = float64(code)
	}
	return values
}

// known copies a matrix, in which nothing may be missing.
func known(a mat.Matrix, finite bool) *graph.Node {
	var rows, cols int
	if v := reflect.ValueOf(a); v.IsValid() && (v.Kind() != reflect.Pointer || !v.IsNil()) {
		rows, cols = a.Dims()
	}
	if rows == 0 || cols == 0 {
		panic(failure{errEmpty})
	}
	shape := graph.Input(rows, cols)
	values := make([]float64, shape.Len())
	for i := range rows {
		for j := range cols {
			v := a.At(i, j)
			if values[j*rows+i] = v; math.IsNaN(v) || finite && math.IsInf(v, 0) {
				graph.Fail("a value is %v%s; leave out the rows that have gaps", v, shape.Place(j*rows+i))
			}
		}
	}
	return graph.Known(rows, cols, values)
}

func columnNames(a mat.Matrix) []string {
	if named, ok := a.(interface{ ColumnNames() []string }); ok {
		return slices.Clone(named.ColumnNames())
	}
	return nil
}

// Data returns known values that a prediction may replace, by their name. Give a
// slice as a [Column]. If the matrix has a method ColumnNames() []string, as those of
// package table do, the coefficients that multiply its columns bear those names.
func (m *Model) Data(name string, values mat.Matrix) Expr {
	e := leaf("Data", func() *graph.Node { return known(values, true) })
	if e.name = name; e.err == nil {
		e.colLabels = columnNames(values)
	}
	m.declare(&variable{name: name, role: data, value: e})
	return Expr{e}
}

// Groups is [Model.Data] for the group of each row, counted from 0, as [Expr.At]
// takes it. The groups' effects bear the levels as their labels, if any are given.
func (m *Model) Groups(name string, codes []int, levels ...string) Expr {
	x := m.Data(name, Codes(codes))
	x.e.op, x.e.colLabels = "Groups", slices.Clone(levels)
	return x
}
