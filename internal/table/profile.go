package table

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// A column is what the first cells of one column of the file look like.
type column struct {
	name     string
	rowNames bool // R's row names or pandas' index

	counts          [value + 1]int // by kind, in rows that hold a value
	dates, clocks   int
	marks           decimalMark // those that some cell needs
	numbers         int
	fractions       int // numbers with a mark
	padded          int // fractions such as 68.0
	years           int // cells that could name a period, such as 1999 and 2024 Q1
	rises           int // numbers that are more than the last, and times that are no less
	low, high, last float64
}

func (c column) seen() int { return c.counts[words] + c.counts[malformed] + c.counts[value] }

// numeric reports whether the column is meant to hold values.
func (c column) numeric() bool {
	n := c.counts[value] + c.counts[malformed]
	return n > 0 && 2*n >= c.seen()
}

func (c *column) add(cell string) {
	k := classify(cell)
	if c.counts[k]++; k < malformed {
		return
	}
	if leadingYear(cell) > 0 {
		c.years++
	}
	n, _, ok := scanAmount(cell)
	if !ok {
		if isDate(cell) {
			c.dates++
		} else if time, ok := scanTime(cell); ok {
			if c.clocks++; c.clocks > 1 && time.value >= c.last {
				c.rises++
			}
			c.last = time.value
		}
		return
	}
	if n.marks != bothMarks {
		c.marks |= n.marks
	}
	if n.marked {
		c.fractions++
		if strings.HasSuffix(cell, "0") {
			c.padded++
		}
	}
	x := n.roughly()
	if c.numbers++; c.numbers == 1 {
		c.low, c.high = x, x
	} else if x > c.last {
		c.rises++
	}
	c.low, c.high, c.last = min(c.low, x), max(c.high, x), x
}

var (
	errEmpty       = errors.New("the file holds no data")
	errNoValues    = errors.New("no cell holds a number or a date")
	errTooManyRows = fmt.Errorf("the file has more than the limit of %d rows; use a random sample of them", MaxRows)
)

// profile sets t.columns from the lines that may hold data, and returns the
// commonest number of cells in a row. Reading them all also finds the columns
// that start late.
func (t *Table) profile(whole bool) (width int, err error) {
	t.columns = nil
	widths := map[int]int{}
	sampled, rows := 0, 0
	s := t.scanner()
	for (whole || sampled < sampleSize) && s.next() && s.row.line < t.end {
		r := s.row
		if r.comment || r.line < t.first || r.width() == 0 {
			continue
		}
		if rows++; rows > MaxRows {
			return 0, errTooManyRows
		}
		if sampled < sampleSize {
			if !r.hasValue() {
				continue
			}
			sampled++
			if widths[len(r.cells)]++; widths[len(r.cells)] >= widths[width] {
				width = len(r.cells)
			}
		}
		for i, cell := range r.cells[:r.width()] {
			if i == len(t.columns) {
				t.columns = append(t.columns, column{})
			}
			if c := &t.columns[i]; c.seen() < sampleSize {
				c.add(cell)
			}
		}
	}
	switch {
	case s.err != nil:
		return 0, s.err
	case sampled == 0 && (t.opts.Rows != "" || t.opts.HeaderRow != ""):
		return 0, fmt.Errorf("%w in the lines that --header-row and --rows leave", errNoValues)
	case rows == 0:
		return 0, errEmpty
	case sampled == 0:
		return 0, errNoValues
	}
	return width, nil
}

// hasValue reports whether any cell is meant as a value.
func (r row) hasValue() bool {
	return slices.ContainsFunc(r.cells, func(cell string) bool { return classify(cell) >= malformed })
}

// A fit counts the cells that a row has in numeric columns, by how they parse there.
type fit struct {
	values  int // of the column's sort
	odd     int // malformed, or a date among numbers and the reverse
	words   int
	columns int
}

func (t *Table) fit(r row) (f fit) {
	for i, c := range t.columns {
		if !c.numeric() {
			continue
		}
		f.columns++
		switch k := classify(r.cell(i)); {
		case k == value && c.suits(r.cell(i)):
			f.values++
		case k >= malformed:
			f.odd++
		case k == words:
			f.words++
		}
	}
	return f
}

func (c column) suits(cell string) bool { return isDate(cell) == (2*c.dates > c.counts[value]) }

// leftmost returns the first column that is in use.
func (t *Table) leftmost() int {
	return max(0, slices.IndexFunc(t.columns, func(c column) bool { return c.seen() > 0 }))
}
