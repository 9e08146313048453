package model

import (
	"errors"
	"fmt"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/spheremc/spheremc/internal/graph"
)

// An Expr is a scalar, a vector or a matrix that is computed from data and unknowns.
// A vector is one column. Its methods return a new Expr, and change none.
type Expr struct{ e *expr }

// An expr is a step of the model as the user wrote it. It can be built again on other
// nodes: on the sampler's coordinates, on draws of the unknowns, or on new data.
type expr struct {
	op     string
	params []float64
	opaque any // a function or a prior of package sphmc, which no digest can read
	args   []*expr
	build  func(args []*graph.Node) *graph.Node // nil for a leaf

	// perRow marks the arguments whose row i gives row i of the result. Any others
	// count whole for every row. It is nil if rows are mixed.
	perRow []bool

	node *graph.Node // as first built
	site string
	err  error

	name                 string // of data, or of an unknown
	unknown              *unknown
	rowLabels, colLabels []string
	period               float64
	direction            bool // its columns are unit vectors
}

// A failure is an error on its way out of the builders.
type failure struct{ error }

// catch turns a failure, or a misuse of the graph, into an error. It must be deferred.
func catch(err *error) {
	switch r := recover().(type) {
	case nil:
	case failure:
		*err = r.error
	case graph.Error:
		*err = r
	default:
		panic(r)
	}
}

func try(f func()) (err error) {
	defer catch(&err)
	f()
	return nil
}

// site names the user's line that is being run. It is not file:line, which crashes GoNB.
func site() string {
	var callers [16]uintptr
	frames := runtime.CallersFrames(callers[:runtime.Callers(2, callers[:])])
	for {
		frame, more := frames.Next()
		if !more || !strings.HasPrefix(frame.Function, "github.com/spheremc/spheremc/model.") {
			return fmt.Sprintf("%s, line %d", filepath.Base(frame.File), frame.Line)
		}
	}
}

func (x Expr) get() *expr {
	if x.e == nil {
		return &expr{err: fmt.Errorf("%s: an Expr is used that has not been given a value", site())}
	}
	return x.e
}

func exprs(list []Expr) (args []*expr) {
	for _, x := range list {
		args = append(args, x.get())
	}
	return args
}

// apply builds the step on these nodes.
func (e *expr) apply(args []*graph.Node) (n *graph.Node) {
	if err := try(func() { n = e.build(args).Stamp(e.site) }); err != nil {
		panic(failure{e.blame(err)})
	}
	return n
}

// blame adds the line to an error, and the names of the operands.
func (e *expr) blame(err error) error {
	var names []string
	for _, a := range e.args {
		if a.name != "" {
			names = append(names, fmt.Sprintf("%q", a.name))
		}
	}
	if len(names) > 0 {
		return fmt.Errorf("%s, in %s with %s: %w", e.site, e.op, strings.Join(names, " and "), err)
	}
	return fmt.Errorf("%s: %w", e.site, err)
}

// made builds a step for the first time, unless an argument has failed.
func (e *expr) made() *expr {
	var nodes []*graph.Node
	for _, a := range e.args {
		if nodes = append(nodes, a.node); a.err != nil {
			e.err = a.err
			return e
		}
	}
	e.site = site()
	e.err = try(func() { e.node = e.apply(nodes) })
	return e
}

// leaf returns a step without arguments.
func leaf(op string, build func() *graph.Node) *expr {
	e := (&expr{op: op, build: func([]*graph.Node) *graph.Node { return build() }}).made()
	e.build = nil
	return e
}

// step returns one that mixes rows.
func step(op string, build func(args []*graph.Node) *graph.Node, args ...*expr) *expr {
	return (&expr{op: op, build: build, args: args}).made()
}

// entrywise returns one that keeps them apart.
func entrywise(op string, build func(args []*graph.Node) *graph.Node, args ...*expr) *expr {
	return step(op, build, args...).byRow(slices.Repeat([]bool{true}, len(args))...)
}

func (e *expr) byRow(perRow ...bool) *expr {
	e.perRow = perRow
	return e
}

func (e *expr) with(params ...float64) Expr {
	e.params = params
	return Expr{e}
}

// isVector reports whether it has one column, and has not failed.
func (e *expr) isVector() bool { return e.err == nil && e.node.Cols == 1 }

// visit calls f once for each step beneath the roots, after its arguments.
func visit(seen map[*expr]bool, f func(*expr), roots ...*expr) {
	for _, e := range roots {
		if !seen[e] {
			seen[e] = true
			visit(seen, f, e.args...)
			f(e)
		}
	}
}

// An Operand is an argument of a distribution: a number, a vector of them, or an [Expr].
type Operand interface {
	int | float64 | []int | []float64 | Expr
}

func operand[T Operand](v T) *expr {
	switch v := any(v).(type) {
	case int:
		return Const(float64(v)).e
	case float64:
		return Const(v).e
	case []int:
		return Const(Codes(v).floats()...).e
	case []float64:
		return Const(v...).e
	}
	return any(v).(Expr).get()
}

// Const returns a known scalar or vector, which may hold infinities. Unlike
// [Model.Data], it cannot be replaced in a prediction.
func Const(values ...float64) Expr {
	return Expr{leaf("Const", func() *graph.Node { return known(Column(values), false) })}
}

var errEmpty = errors.New("there are no values")
