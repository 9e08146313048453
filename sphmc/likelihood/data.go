package likelihood

import (
	"errors"
	"fmt"
	"reflect"

	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/sphmc"
)

// isNil also sees the nil pointer that a failed constructor returns.
func isNil(v any) bool {
	r := reflect.ValueOf(v)
	return !r.IsValid() || r.Kind() == reflect.Pointer && r.IsNil()
}

// copyRows returns a checked copy of a matrix with one datum in each row.
func copyRows(prior sphmc.Prior, what string, a mat.Matrix) (*mat.Dense, error) {
	if isNil(prior) {
		return nil, errors.New("likelihood: there is no prior")
	}
	var n, d int
	if !isNil(a) {
		n, d = a.Dims()
	}
	switch {
	case n == 0:
		return nil, fmt.Errorf("likelihood: there are no %s", what)
	case d != prior.Dim():
		return nil, fmt.Errorf("likelihood: the %s have %d columns, but the prior has dimension %d", what, d, prior.Dim())
	}
	rows := mat.DenseCopyOf(a)
	for i := range n {
		for j, v := range rows.RawRowView(i) {
			if !finite(v) {
				return nil, fmt.Errorf("likelihood: the %s have %v in row %d, column %d", what, v, i+1, j+1)
			}
		}
	}
	return rows, nil
}

// copyFeatures also checks that each row has a finite response.
func copyFeatures(prior sphmc.Prior, a mat.Matrix, y []float64) (*mat.Dense, error) {
	rows, err := copyRows(prior, "features", a)
	if err != nil {
		return nil, err
	}
	if n, _ := rows.Dims(); n != len(y) {
		return nil, fmt.Errorf("likelihood: the features have %d rows, but y has length %d", n, len(y))
	}
	for i, v := range y {
		if !finite(v) {
			return nil, fmt.Errorf("likelihood: y is %v in row %d", v, i+1)
		}
	}
	return rows, nil
}

// signsOf turns labels into ±1. A 0 beside a −1 is a third class, or a tie.
func signsOf(y []float64) ([]float64, error) {
	signs, first := make([]float64, len(y)), -1
	for i, v := range y {
		switch {
		case v == 1:
			signs[i] = 1
		case v != 0 && v != -1:
			return nil, fmt.Errorf("likelihood: y is %v in row %d; labels must be 0 and 1, or -1 and 1", v, i+1)
		case first >= 0 && v != y[first]:
			return nil, fmt.Errorf("likelihood: y is %v in row %d but %v in row %d; labels must be 0 and 1, or -1 and 1", y[first], first+1, v, i+1)
		default:
			if signs[i] = -1; first < 0 {
				first = i
			}
		}
	}
	return signs, nil
}
