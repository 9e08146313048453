package model

import (
	"slices"
	"strconv"
)

// An axis is the rows or the columns of a step.
type axis struct {
	*expr
	columns bool
}

func (a axis) len() int {
	if a.columns {
		return a.node.Cols
	}
	return a.node.Rows
}

// A labelling carries labels along the axes that must be as long as each other:
// from the columns of data to their coefficients, and from groups to their effects.
type labelling struct {
	parent map[axis]axis
	labels map[axis][]string // by the root of each set
}

func (l labelling) root(a axis) axis {
	for {
		up, ok := l.parent[a]
		if !ok {
			return a
		}
		a = up
	}
}

// join makes two axes one, unless each has labels of its own.
func (l labelling) join(a, b axis) {
	if a, b = l.root(a), l.root(b); a != b && a.len() == b.len() && a.len() > 1 {
		if l.labels[a] == nil {
			l.parent[a] = b
		} else if l.labels[b] == nil {
			l.parent[b] = a
		}
	}
}

func (l labelling) name(a axis, labels []string) {
	if a = l.root(a); len(labels) == a.len() && l.labels[a] == nil {
		l.labels[a] = labels
	}
}

func (m *Model) labelling() labelling {
	l, seen := labelling{map[axis]axis{}, map[axis][]string{}}, map[*expr]bool{}
	for _, v := range m.variables {
		visit(seen, func(e *expr) {
			l.name(axis{e, false}, e.rowLabels)
			l.name(axis{e, true}, e.colLabels)
			switch e.op {
			case "Times":
				l.join(axis{e.args[0], true}, axis{e.args[1], false})
				l.join(axis{e, false}, axis{e.args[0], false})
				l.join(axis{e, true}, axis{e.args[1], true})
			case "T":
				l.join(axis{e, false}, axis{e.args[0], true})
				l.join(axis{e, true}, axis{e.args[0], false})
			case "At":
				l.name(axis{e.args[0], false}, e.args[1].colLabels)
				l.join(axis{e, true}, axis{e.args[0], true})
			case "Unit", "Softmax", "CumSum":
				l.join(axis{e, false}, axis{e.args[0], false})
				l.join(axis{e, true}, axis{e.args[0], true})
			default:
				for i, perRow := range e.perRow {
					if perRow {
						l.join(axis{e, false}, axis{e.args[i], false})
						l.join(axis{e, true}, axis{e.args[i], true})
					}
				}
			}
		}, v.roots()...)
	}
	return l
}

// of returns the labels of a step's axes, as a [sphmc.Variable] has them. They count
// from 1 unless others are known that all differ.
func (l labelling) of(e *expr) (labels [][]string) {
	for _, a := range []axis{{e, false}, {e, true}} {
		list := l.labels[l.root(a)]
		if a.len() == 1 && (a.columns || e.node.Cols == 1) {
			break
		}
		if len(slices.Compact(slices.Sorted(slices.Values(list)))) != a.len() {
			list = make([]string, a.len())
			for i := range list {
				list[i] = strconv.Itoa(i + 1)
			}
		}
		labels = append(labels, list)
	}
	return labels
}
