package table

import (
	"slices"
	"strconv"
)

// numberedNames judges a first row whose cells could be names although they
// parse: years, periods, pandas' 0,1,2 or wavelengths. Such names rise or fall
// along the row, and are foreign to the values below them. If the file does not
// settle it, the user is asked.
func (t *Table) numberedNames(r row) (names, unsure bool) {
	var at []int
	var labels []float64
	years, numbers, whole := true, true, true
	for i, cell := range r.cells {
		if classify(cell) < malformed {
			continue
		}
		if n, ok := scanNumber(cell); ok {
			whole = whole && !n.marked
			years, labels = years && whole && leadingYear(cell) > 0, append(labels, n.roughly())
		} else if numbers = false; isNumber(withoutFlag(cell)) || leadingYear(cell) == 0 && !isDate(cell) {
			return false, false
		}
		at = append(at, i)
	}
	rising, falling, consecutive := true, true, whole
	for k := 1; k < len(labels); k++ {
		step := labels[k] - labels[k-1]
		rising, falling, consecutive = rising && step > 0, falling && step < 0, consecutive && step == 1
	}
	if len(at) == 0 || !rising && !falling || !years && !numbers {
		return false, false
	}

	below := *t
	below.first = max(t.first, r.line+1)
	if _, err := below.profile(false); err != nil {
		return false, false
	}
	every := func(test func(c column, cell string) bool) bool {
		return !slices.ContainsFunc(at, func(i int) bool {
			return i < len(below.columns) && below.columns[i].seen() > 0 && !test(below.columns[i], r.cells[i])
		})
	}
	// Metadata such as "Year,2024" fills few of the columns.
	if f := t.fit(r); 2*(f.values+f.odd+f.words) <= f.columns && r.cells[0] != "" {
		return false, false
	}
	foreign := every(func(c column, cell string) bool {
		return c.outside(cell) || whole && c.numbers >= 3 && 10*c.fractions >= 9*c.numbers
	})
	switch {
	case years && !every(func(c column, _ string) bool { return 2*(c.years+c.dates) < c.seen() }):
		return false, false
	case years && !numbers:
		return len(at) > 1 || r.filled() > 1 && !isDate(r.cells[at[0]]), false
	case years:
		return len(at) > 2 || len(at) == 2 && (consecutive || foreign), len(at) == 2 || foreign
	case consecutive && labels[0] == 0 && at[0] == 1 && r.cells[0] == "":
		index := t.columns[0] // pandas' counts the rows, or holds labels or dates
		names = index.seen() > 0 && (index.numbers == 0 || index.fractions == 0 && index.low == 0 && index.rises == index.numbers-1 || len(at) > 1 || foreign)
		return names, index.seen() > 0 && index.fractions == 0
	case len(at) > 2:
		return false, foreign && rising
	case len(at) == 2 && at[0] > 0:
		return false, rising && every(column.outside)
	}
	// A program that writes 68.0 would have written 0.0.
	return false, consecutive && labels[0] == 0 && at[0] == 0 &&
		every(func(c column, cell string) bool {
			return c.outside(cell) || c.padded > 0 && c.fractions == c.numbers && c.numbers >= 8
		})
}

// outside reports whether a number lies well beyond those of the column.
func (c column) outside(cell string) bool {
	n, _ := scanNumber(cell)
	x, margin := n.roughly(), (c.high-c.low)/2
	return c.numbers >= 8 && (x < c.low-margin || x > c.high+margin)
}

// leadingYear returns the year with which a cell starts, or 0.
func leadingYear(cell string) int {
	if leadingDigits(cell) != 4 || cell[:4] < "1800" || cell[:4] > "2200" {
		return 0
	}
	year, _ := strconv.Atoi(cell[:4])
	return year
}
