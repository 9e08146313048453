package table

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// layOut finds the delimiter, the header and the lines of data in t.source.
func (t *Table) layOut() error {
	t.layout = layout{text: t.source, delimiter: '\t'}
	if !t.workbook {
		if err := t.findDelimiter(); err != nil {
			return err
		}
	}
	if t.opts.List {
		return t.findList()
	}
	err := t.findLayout()
	if (errors.Is(err, errNoValues) || errors.Is(err, errEmpty)) && !t.hashes && strings.Contains(t.source, "#") {
		hashed := *t
		if hashed.hashes = true; hashed.layOut() == nil {
			*t = hashed
			return nil
		}
	}
	if errors.Is(err, errNoValues) && t.opts.Words {
		return t.findWords()
	}
	if t.delimiter == spaces {
		if better := t.respace(err == nil); better != nil {
			*t = *better
			return nil
		}
	}
	return err
}

// bounds returns the lines that the options allow for data: first ≤ line < end.
func (t *Table) bounds() (first, end int) {
	header, _ := t.opts.headerLine()
	from, to, _ := t.opts.window()
	return max(from, header+1), to + 1
}

// findLayout finds the body, which is the run of rows that parse like most rows
// do, and takes the names from the rows above it.
func (t *Table) findLayout() (err error) {
	t.layout = layout{text: t.text, delimiter: t.delimiter, joinTimes: t.joinTimes}
	t.first, t.end = t.bounds()
	if t.width, err = t.profile(false); err != nil {
		return err
	}
	if !t.workbook { // cells beyond the usual width belong to something else
		t.columns = t.columns[:min(t.width, len(t.columns))]
	}
	if err := t.findHeader(); err != nil {
		return err
	}
	// Look again, now that titles cannot pass for data.
	if _, err := t.profile(true); err != nil {
		return err
	}
	t.nameColumns()
	t.findHashRows()
	t.findSummaries()
	return nil
}

// findList lays out a file whose cells are all values of one column.
func (t *Table) findList() error {
	t.first, t.end = t.bounds()
	t.width, t.columns = 1, []column{{counts: [value + 1]int{value: 1}}}
	var titles tally
	s := t.scanner()
	for s.next() {
		if r := s.row; r.line >= t.first && !r.comment && r.hasValue() {
			t.first = r.line
			t.noteTally(&titles, "skipped %d title row%s")
			return nil
		} else if !r.comment && r.width() > 0 {
			titles.addRow(r)
		}
	}
	if s.err != nil {
		return s.err
	}
	return errNoValues
}

// findWords lays out a table with no numbers. Nothing then tells names from
// data, so the header is the first row with a cell for every column.
func (t *Table) findWords() error {
	given, _ := t.opts.headerLine()
	t.first, t.end = t.bounds()
	delimiters := []byte{'\t', ';', '|', ',', wholeLine}
	if t.delimiter != wholeLine {
		delimiters = []byte{t.delimiter}
	}
	var rows []row
	for _, t.delimiter = range delimiters {
		rows, t.width = nil, 0
		widths := map[int]int{}
		for s := t.scanner(); len(rows) < sampleSize && s.next() && s.row.line < t.end; {
			if r := s.row; !r.comment && r.width() > 0 && !isRule(r) {
				r.cells = slices.Clone(r.cells)
				rows = append(rows, r)
				if widths[r.width()]++; widths[r.width()] >= widths[t.width] {
					t.width = r.width()
				}
			}
		}
		if t.width > 1 {
			break
		}
	}
	if at := slices.IndexFunc(rows, func(r row) bool { return r.line == given || given == 0 && r.width() >= t.width }); at >= 0 {
		header := rows[at]
		t.names, t.header, t.headerLine, t.first = rows[at:at+1], header.cells, header.line, max(t.first, header.line+1)
	}
	t.columns = make([]column, max(t.width, len(t.header)))
	for _, r := range rows {
		for i := range t.columns {
			if r.line >= t.first {
				t.columns[i].add(r.cell(i))
			}
		}
	}
	t.nameColumns()
	t.noteAbove()
	return nil
}

// alignHeader deals with a header that is one name short, as R's write.table
// leaves it above row names. Shifting the names on any weaker evidence would
// give each column its neighbour's name.
func (t *Table) alignHeader() error {
	width := t.width
	if t.header == nil || len(t.header) != width-1 || t.workbook ||
		len(t.columns) < width || t.columns[width-1].seen() == 0 {
		return nil
	}
	seen := map[string]bool{}
	for s := t.scanner(); len(seen) < sampleSize && s.next() && s.row.line < t.end; {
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
			return fmt.Errorf("line %d has %d names, but line %d has %d cells; give every column a name, or give --header-row none and --rows %d-",
				t.headerLine, width-1, r.line, width, t.first)
		}
		t.header, t.headerLine, t.names = nil, 0, nil // it was a title
		return nil
	}
	t.header, t.shifted = append([]string{""}, t.header...), true
	return nil
}

// nameColumns gives t.columns the names in the header and marks row names.
func (t *Table) nameColumns() {
	names, width := row{cells: t.header}, t.width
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
		t.columns[i].name = oneLine(names.cell(i))
	}
	if left := t.leftmost(); t.header != nil && names.width() > left+1 {
		c := &t.columns[left]
		c.rowNames = slices.Contains([]string{"", "unnamed: 0", "...1", "rownames", "row.names"}, strings.ToLower(c.name))
	}
}

func oneLine(s string) string { return strings.Join(strings.Fields(s), " ") }

// findHashRows lets the scanner take a line such as "#12a,3.5" for a row, where
// the first column holds labels and the rest of the line parses as data.
func (t *Table) findHashRows() {
	if t.hashes || t.columns[0].seen() == 0 || t.columns[0].numeric() || !strings.Contains(t.text, "#") {
		return
	}
	shape, top := *t, t.headerLine
	if len(t.names) > 0 {
		top = t.names[len(t.names)-1].line
	}
	t.isHashRow = func(line int, text string) bool {
		r := splitLine(text, shape.delimiter)
		f := shape.fit(r)
		return line > top && f.values > 0 && f.words == 0 && (len(r.cells) == shape.width || shape.workbook)
	}
	// With no header, such lines above the data are metadata unless more follow.
	start, follow := t.first, t.header != nil
	from, _ := t.bounds()
	for s := t.scanner(); s.next() && (s.row.line < t.first || !follow); {
		if r := s.row; !r.comment && r.line >= from && strings.HasPrefix(r.cell(0), "#") {
			start, follow = min(start, r.line), follow || r.line >= t.first
		}
	}
	if follow {
		t.first = start
	} else {
		t.isHashRow = nil
	}
}
