package table

import (
	"math"
	"slices"
	"strings"
)

// summarises reports whether some number in r is the sum, mean or median of its
// column, from where s stands down to r.
func (t *Table) summarises(r row, s scanner) bool {
	type ledger struct {
		index                         int
		x, unit, sum, largest         float64
		count, below, above, negative int
	}
	var ledgers []ledger
	for i, c := range t.columns {
		if isUncalculated(r.cell(i)) {
			return true // a formula, such as SUM
		}
		if n, _, ok := scanAmount(r.cell(i)); ok && c.numeric() {
			x, unit := c.approximate(n)
			ledgers = append(ledgers, ledger{index: i, x: x, unit: unit})
		}
	}
	for s.row.cells = nil; s.next() && s.row.line < r.line; {
		if s.row.line < t.first || s.row.comment || labelled(s.row, sureLabels) >= 0 {
			continue
		}
		for k := range ledgers {
			l := &ledgers[k]
			if n, _, ok := scanAmount(withoutFlag(s.row.cell(l.index))); ok {
				x, _ := t.columns[l.index].approximate(n)
				l.sum, l.largest, l.count = l.sum+x, max(l.largest, x), l.count+1
				if x < 0 {
					l.negative++
				}
				if x < l.x-l.unit/2 {
					l.below++
				} else if x > l.x+l.unit/2 {
					l.above++
				}
			}
		}
	}
	at := labelled(r, sumLabels)
	isSum := at >= 0
	qualified := isSum && strings.HasPrefix(strings.ToLower(r.cells[at]), "total ") // as "Total P" is
	return slices.ContainsFunc(ledgers, func(l ledger) bool {
		n := float64(l.count)
		switch {
		case l.count == 0 || isSum && l.sum == 0:
			return false
		case isSum: // a published total may include rows that are not shown
			return math.Abs(l.x-l.sum) <= l.unit*math.Sqrt(n)/2+1e-9*math.Abs(l.sum) ||
				!qualified && l.count >= 5 && l.negative == 0 && l.x > 1.5*l.largest && l.x > 0.45*l.sum && l.x < 2*l.sum
		case l.below+l.above == 0: // a constant column proves nothing
			return false
		case labelled(r, []string{"median"}) >= 0:
			return 2*max(l.below, l.above) <= l.count
		}
		return math.Abs(l.x-l.sum/n) <= l.unit+1e-9*math.Abs(l.x)
	})
}

// approximate returns a number's value before the column's decimal mark is
// settled, and the worth of its last digit.
func (c column) approximate(n number) (x, unit float64) {
	mark, sign := point, "."
	if n.marks == comma || n.marks == bothMarks && c.marks == comma {
		mark, sign = comma, ","
	}
	x, _ = n.value(mark)
	_, fraction, _ := strings.Cut(n.text, sign)
	if unit = math.Pow10(-leadingDigits(fraction)); strings.ContainsAny(n.text, "eE") {
		unit *= math.Abs(x)
	}
	return x, unit
}
