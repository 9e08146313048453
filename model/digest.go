package model

import (
	"crypto/sha256"
	"fmt"
	"slices"

	"github.com/spheremc/spheremc/internal/fitted"
	"github.com/spheremc/spheremc/internal/graph"
)

func init() {
	fitted.Identify = func(m any) (digest string, opaque []any, err error) {
		if err = m.(*Model).check(); err == nil {
			digest, opaque = m.(*Model).digest()
		}
		return digest, opaque, err
	}
}

// digest identifies the model as it was written, whatever it compiles to and on whichever
// line. It also returns the functions and priors in it, which it cannot read.
func (m *Model) digest() (digest string, opaque []any) {
	sum, numbers, seen := sha256.New(), map[*expr]int{}, map[*expr]bool{}
	of := func(list []*expr) (places []int) {
		for _, e := range list {
			places = append(places, numbers[e])
		}
		return places
	}
	for _, v := range m.variables {
		visit(seen, func(e *expr) {
			numbers[e] = len(numbers)
			fmt.Fprintf(sum, "%q %x %v %d %d %q %q\n", e.op, e.params, of(e.args), e.node.Rows, e.node.Cols, e.rowLabels, e.colLabels)
			if e.build == nil {
				fmt.Fprintln(sum, fitted.Digest(e.node.Value))
			}
			if e.opaque != nil {
				opaque = append(opaque, e.opaque)
			}
		}, v.roots()...)
		fmt.Fprintf(sum, "%q %q %v\n", v.role, v.name, of(v.roots()))
	}
	return fmt.Sprintf("%.16x", sum.Sum(nil)), opaque
}

// dataDigest identifies the observations as package likelihood would, unless some are hidden in a Likelihood.
func (m *Model) dataDigest() string {
	var columns [][]float64
	for _, v := range m.with(observed) {
		y := graph.Transpose(v.value.node)
		if !slices.ContainsFunc(y.Value, func(v float64) bool { return v != 0 && v != 1 }) && y.Rows == 1 {
			y = graph.Affine(y, 2, -1)
		}
		columns = append(columns, y.Value)
	}
	if len(columns) == 0 || len(m.with(likelihood)) > 0 {
		return ""
	}
	return fitted.Digest(columns...)
}
