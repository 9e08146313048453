package model

import (
	"fmt"
	"slices"

	"github.com/spheremc/spheremc/internal/graph"
)

// A scope builds the model's steps again, with some of them bound to other nodes.
// Its methods panic with a [failure].
type scope struct {
	bound map[*expr]*graph.Node

	// Groups that the data did not have get their effects from fresh standard normals.
	newGroups int // the most that a prediction may ask for
	fresh     map[*unknown]*graph.Node
	normals   nodes
}

func newScope() *scope {
	return &scope{bound: map[*expr]*graph.Node{}, fresh: map[*unknown]*graph.Node{}}
}

// input binds a step to a new input, of which as much is known.
func (s *scope) input(e *expr) *graph.Node {
	n := graph.Input(e.node.Rows, e.node.Cols).Within(e.node.Lo, e.node.Hi)
	n.Normalised, s.bound[e] = e.node.Normalised, n
	return n
}

func (s *scope) node(e *expr) *graph.Node {
	if n := s.bound[e]; n != nil {
		return n
	}
	n, same := e.node, true
	args := make(nodes, len(e.args))
	for i, a := range e.args {
		args[i] = s.argument(e, i)
		same = same && args[i] == a.node
	}
	if !same {
		n = e.apply(args)
	}
	s.bound[e] = n
	return n
}

// argument returns the whole of e's i-th.
func (s *scope) argument(e *expr, i int) *graph.Node {
	if e.op == "At" && i == 0 && s.newGroups > 0 {
		if groups := s.node(e.args[1]).Hi + 1; groups > float64(e.args[0].node.Rows) && groups <= float64(s.newGroups) {
			return s.extended(e.args[0], int(groups), e)
		}
	}
	return s.node(e.args[i])
}

// mapRows builds e from what f makes of the arguments that go row by row.
func (s *scope) mapRows(e *expr, f func(*expr) *graph.Node) *graph.Node {
	args := make(nodes, len(e.args))
	for i, a := range e.args {
		if e.perRow[i] {
			args[i] = f(a)
		} else {
			args[i] = s.argument(e, i)
		}
	}
	return e.apply(args)
}

// rows returns the rows from ≤ i < to of e, at about their share of its cost. A single row stands for all.
func (s *scope) rows(e *expr, from, to int, done map[*expr]*graph.Node) *graph.Node {
	if done[e] == nil {
		switch whole := s.node(e); {
		case whole.Rows == 1 || whole.Rows == to-from:
			done[e] = whole
		case e.perRow == nil || e.unknown != nil || whole.Value != nil:
			done[e] = graph.Slice(whole, from, to)
		default:
			done[e] = s.mapRows(e, func(a *expr) *graph.Node { return s.rows(a, from, to, done) })
		}
	}
	return done[e]
}

// extended returns e with so many rows, of which those beyond its own are of new groups.
func (s *scope) extended(e *expr, rows int, at *expr) *graph.Node {
	more := func(a *expr) *graph.Node {
		if a.node.Rows == 1 {
			return s.node(a)
		}
		return s.extended(a, rows, at)
	}
	switch u, have := e.unknown, e.node.Rows; {
	case u != nil && u.prior.family != nil:
		if s.fresh[u] == nil {
			s.fresh[u] = graph.Input(s.newGroups, e.node.Cols)
			s.normals = append(s.normals, s.fresh[u])
		}
		effects := s.mapRows(quantile(u.prior, u.z), func(a *expr) *graph.Node {
			if a == u.z {
				return graph.Slice(s.fresh[u], 0, rows)
			}
			return more(a)
		})
		both := graph.Concat(s.node(e), effects)
		return graph.Gather(both, rows, effects.Cols, func(i, j int) int {
			if i < have {
				return j*have + i
			}
			return e.node.Len() + j*rows + i
		})
	case e.node.Value != nil && s.node(e).Rows >= rows:
		return graph.Slice(s.node(e), 0, rows)
	case u == nil && slices.Contains(e.perRow, true):
		return s.mapRows(e, more)
	}
	what := "the " + e.op + " of " + e.site
	if e.name != "" {
		what = fmt.Sprintf("%q", e.name)
	}
	panic(failure{at.blame(fmt.Errorf("the group %d is new, but %s has no row for it, nor a prior that could draw one", rows-1, what))})
}
