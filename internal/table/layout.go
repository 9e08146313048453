package table

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// maxPreamble is the number of rows searched for a header, comments aside.
const maxPreamble = 200

// A column is what the first cells of one column of the file look like.
type column struct {
	name     string
	counts   [value + 1]int // by kind, in rows that hold a value
	clocks   int            // cells such as 10:30
	steps    int            // numbers that are one more than the last
	last     float64
	marks    decimalMark // those that some cell needs
	rowNames bool        // R's row names or pandas' index
}

func (c column) seen() int { return c.counts[words] + c.counts[malformed] + c.counts[value] }

// numeric reports whether the column is meant to hold numbers or dates.
func (c column) numeric() bool {
	n := c.counts[value] + c.counts[malformed]
	return n > 0 && 2*n >= c.seen()
}

// findLayout finds the columns, the header and the lines that hold the data.
func (t *Table) findLayout() error {
	t.first, t.end = 1, math.MaxInt
	width, err := t.profile(false)
	if err != nil {
		return err
	}
	if err := t.findHeader(width); err != nil {
		return err
	}
	// Look again, now that titles cannot pass for data.
	if _, err := t.profile(true); err != nil {
		return err
	}
	t.nameColumns(width)
	t.findFooter()
	return nil
}

// profile sets t.columns and returns the commonest number of cells in a row.
// Reading the whole file also finds the columns that start late.
func (t *Table) profile(whole bool) (width int, err error) {
	t.columns = nil
	widths := map[int]int{}
	sampled, rows := 0, 0
	s := t.scanner()
	for (whole || sampled < sampleSize) && s.next() {
		r := s.row
		if r.comment || r.line < t.first || r.width() == 0 {
			continue
		}
		if rows++; rows > MaxRows {
			return 0, fmt.Errorf("the file has more than the limit of %d rows; use a random sample of them", MaxRows)
		}
		if sampled < sampleSize {
			if !slices.ContainsFunc(r.cells, func(cell string) bool { return classify(cell) >= malformed }) {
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
	case rows == 0:
		return 0, errors.New("the file holds no data")
	case sampled == 0:
		return 0, errors.New("no cell holds a number or a date" + t.formulaHint())
	}
	return width, nil
}

func (c *column) add(cell string) {
	k := classify(cell)
	c.counts[k]++
	if n, ok := scanNumber(cell); ok && n.marks != bothMarks {
		c.marks |= n.marks
	}
	if x, err := strconv.ParseFloat(cell, 64); err == nil {
		if c.counts[value] > 1 && x == c.last+1 {
			c.steps++
		}
		c.last = x
	}
	if _, ok := scanTime(cell); ok {
		c.clocks++
	}
}

// census counts, by kind, the cells of r that lie in numeric columns.
func (t *Table) census(r row) (counts [value + 1]int, numeric int) {
	for i, c := range t.columns {
		if c.numeric() {
			counts[classify(r.cell(i))]++
			numeric++
		}
	}
	return counts, numeric
}

// leftmost returns the first column that is in use.
func (t *Table) leftmost() int {
	return max(0, slices.IndexFunc(t.columns, func(c column) bool { return c.seen() > 0 }))
}

// isData tells a row of data from a title with a number in it, such as "Year,2024".
func (t *Table) isData(r row, width int) bool {
	counts, numeric := t.census(r)
	values := counts[value] + counts[malformed]
	if left := t.leftmost(); t.columns[left].numeric() {
		return values > 0 && classify(r.cell(left)) != words
	}
	return values > 0 && values == numeric && (t.delimiter != spaces || len(r.cells) == width)
}

// canName reports whether r has the shape of a header for rows of the given width.
func (t *Table) canName(r row, width int) bool {
	counts, numeric := t.census(r)
	switch {
	case !slices.ContainsFunc(r.cells, func(cell string) bool { return classify(cell) == words }):
		return false
	case len(r.cells) == width-1 && !t.workbook && r.filled() == width-1:
		return true // perhaps above row names
	case t.delimiter == spaces && len(r.cells) != width:
		return false
	}
	return counts[words] > 0 && (r.filled() > 1 || numeric == 1 || numeric == 2 && r.cell(t.leftmost()) == "")
}

// unitCell matches the cells of a row of units.
var unitCell = regexp.MustCompile(`^(|[(\[].*[)\]]|-|%|°.|[mkcµ]?(m|g|s|Pa)|bar|h|(min|sec|minute|second|hour|day|year|unit)s?)$`)

// findHeader sets the header and the first line of the data. The header is the
// last row of names above the first row of data.
func (t *Table) findHeader(width int) error {
	var above []row
	var comment row
	header, start := -1, 0
	for s := t.scanner(); len(above) < maxPreamble && s.next(); {
		r := s.row
		r.cells = slices.Clone(r.cells)
		if r.comment {
			if start == 0 {
				comment = splitLine(r.cells[0], t.delimiter)
				comment.line = r.line
			}
			continue
		}
		if r.width() == 0 || isRule(r) {
			continue
		}
		counts, _ := t.census(r)
		hasValues := counts[value]+counts[malformed] > 0
		if header >= 0 && t.isSpoiltData(r, above[header], width) {
			break
		}
		if header < 0 && t.namesWithNumbers(r) || !hasValues && t.canName(r, width) {
			header, start = len(above), 0
		} else if start == 0 && (hasValues || counts[words] == 0 && classify(r.cell(t.leftmost())) == missing) {
			start = r.line
		}
		if header < len(above) && hasValues && (t.isData(r, width) || header >= 0 && t.delimiter != spaces && above[header].filled() >= width) {
			break
		}
		above = append(above, r)
	}

	var units tally
	if header > 0 && t.canName(above[header-1], width) && above[header-1].line == above[header].line-1 &&
		(width > 1 || strings.ContainsAny(above[header].cell(0), "([")) &&
		!slices.ContainsFunc(above[header].cells, func(cell string) bool { return !unitCell.MatchString(cell) }) {
		units.addRow(above[header])
		t.first = above[header].line + 1
		header--
	}
	names := comment // as NumPy writes its header
	if header >= 0 {
		names = above[header]
	} else if counts, _ := t.census(comment); len(comment.cells) != width || counts[value] > 0 || !t.canName(comment, width) ||
		t.delimiter == wholeLine && strings.Contains(comment.cell(0), " ") {
		names = row{}
	}
	if header < 0 {
		t.first = max(start, names.line+1)
	} else {
		t.first = max(t.first, names.line+1)
	}
	t.header, t.headerLine = names.cells, names.line
	if err := t.alignHeader(width); err != nil {
		return err
	}

	var titles tally
	for i, r := range above {
		if r.line < t.first && r.line != t.headerLine && (header < 0 || i <= header) {
			titles.addRow(r)
		}
	}
	t.noteTally(&titles, "skipped %d title row%s")
	t.noteTally(&units, "skipped %d row%s of units")
	if t.header == nil {
		t.note("found no header, so the data start at %s", t.at(t.first))
	}
	return nil
}

// isSpoiltData reports whether r is a first row of data whose only value is
// spoilt, as in "about 3.6", and not the header below a title.
func (t *Table) isSpoiltData(r, header row, width int) bool {
	if _, numeric := t.census(r); numeric != 1 || r.line != header.line+1 || header.filled() < width {
		return false
	}
	cell := r.cell(slices.IndexFunc(t.columns, column.numeric))
	prose := strings.Contains(header.cell(0), " ")
	return slices.ContainsFunc(strings.Fields(cell), func(word string) bool { return isValue(word) && (!allDigits(word) || !prose) })
}

// namesWithNumbers reports whether r is a header although some names are
// numbers: pandas' ",0,1", or consecutive years as in "country,2019,2020".
func (t *Table) namesWithNumbers(r row) bool {
	if r.width() < 2 || classify(r.cells[0]) > words {
		return false
	}
	from := slices.IndexFunc(r.cells, isValue)
	if from < 0 {
		return false
	}
	first, err := ParseValue(r.cells[from])
	for i, cell := range r.cells[from:r.width()] {
		if err != nil || cell != fmt.Sprint(int(first)+i) {
			return false
		}
	}
	if r.cells[0] == "" && from == 1 && first == 0 {
		return t.columns[0].seen() > 0
	}
	return first >= 1800 && first <= 2200 && r.width()-from > 1
}

// alignHeader deals with a header that is one name short, as R's write.table
// leaves it above row names. Shifting the names on any weaker evidence would
// give each column its neighbour's name.
func (t *Table) alignHeader(width int) error {
	if t.header == nil || len(t.header) != width-1 || t.workbook ||
		len(t.columns) < width || t.columns[width-1].seen() == 0 {
		return nil
	}
	seen := map[string]bool{}
	for s := t.scanner(); len(seen) < sampleSize && s.next(); {
		r := s.row
		if r.line < t.first || r.comment || len(r.cells) != width {
			continue
		}
		name := r.cells[0]
		if !seen[name] && (allDigits(name) || classify(name) == words) {
			seen[name] = true
			continue
		}
		if width > 2 && t.delimiter != spaces {
			return fmt.Errorf("line %d has %d names, but line %d has %d cells; give every column a name",
				t.headerLine, width-1, r.line, width)
		}
		t.header, t.headerLine = nil, 0 // it was a title
		return nil
	}
	t.header = append([]string{""}, t.header...)
	return nil
}

// nameColumns gives t.columns the names in the header and marks row names.
func (t *Table) nameColumns(width int) {
	names := row{cells: t.header}
	if t.header != nil {
		// In a sheet or a CSV file the edge of the table is plain to see, but
		// a stray comma in one row would shift its cells.
		width = max(len(t.header), min(width, len(t.columns)))
	}
	if t.workbook {
		width = max(width, len(t.columns))
	}
	for len(t.columns) < width {
		t.columns = append(t.columns, column{})
	}
	t.columns = t.columns[:width]
	for i := range t.columns {
		t.columns[i].name = strings.Join(strings.Fields(names.cell(i)), " ")
	}
	if left := t.leftmost(); t.header != nil && names.width() > left+1 {
		c := &t.columns[left]
		c.rowNames = slices.Contains([]string{"", "unnamed: 0", "...1", "rownames", "row.names"}, strings.ToLower(c.name))
	}
}
