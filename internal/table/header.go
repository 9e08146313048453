package table

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// maxPreamble is the number of rows with values in which a header is looked
// for, and the number of rows of names that are kept.
const maxPreamble = 200

// findHeader sets the first line of the data, and the rows of names above it.
func (t *Table) findHeader() error {
	given, _ := t.opts.headerLine()
	comment, start := t.findStart(given)
	header := t.bestNames(given)
	if f := t.fit(comment); header.line == 0 && given == 0 && len(comment.cells) == t.width && f.values == 0 && t.canName(comment) &&
		(t.delimiter != wholeLine || !strings.Contains(comment.cell(0), " ")) {
		header = comment // as NumPy writes it
	}
	t.header, t.headerLine, t.first = header.cells, header.line, max(t.first, start.line)
	if err := t.alignHeader(); err != nil {
		return err
	}
	switch {
	case given > 0 && header.width() == 0:
		return fmt.Errorf("--header-row: %s holds no names", t.at(given))
	case given > 0 && (t.header == nil || t.delimiter == spaces && len(t.header) != t.width):
		return fmt.Errorf("--header-row: %s has %d names for %d columns; give --header-row none and --rows %d-, and the columns by number",
			t.at(given), len(header.cells), t.width, t.first)
	}
	t.noteAbove()
	if f := t.fit(start); given == 0 && t.header == nil && f.words > 0 {
		t.doubt = t.ask(start)
	} else if f.words > f.values && f.values > 0 && t.opts.Rows == "" {
		t.doubt = fmt.Errorf("%s has more words than values (%s); give --rows %d- to skip it, or --rows %d- if it holds data",
			t.at(start.line), quote(start.text()), start.line+1, start.line)
	} else if f.words == f.values && f.words > 0 && t.opts.Rows == "" {
		t.note("took %s for data, though it has words among its values; if it is not, give --rows %d-", t.at(start.line), start.line+1)
	}
	if t.header == nil && given == 0 {
		t.note("found no header, so the data start at %s; if that holds names, give --header-row %d", t.at(t.first), t.first)
	}
	return nil
}

// findStart returns the first row of data and the last comment above it, and
// sets t.names. Rows with values are passed over only if they do not parse as
// data and a row of names follows them.
func (t *Table) findStart(given int) (comment, start row) {
	previous, doubtful, broken := 0, 0, false // broken: values lie below t.names
	for s := t.scanner(); doubtful < maxPreamble && s.next() && s.row.line < t.end; {
		r := s.row
		r.cells = slices.Clone(r.cells)
		if r.comment {
			r = splitLine(r.cells[0], t.delimiter)
			if r.line = s.row.line; start.line == 0 {
				comment = r
			}
		}
		if r.line == given {
			t.names = []row{r}
		}
		if s.row.comment || r.line <= given || r.width() == 0 || isRule(r) {
			continue
		}
		f := t.fit(r)
		isLabel := f.values == 0 && f.words > 0 && !t.isSpoilt(r, f) || f.words > 0 && t.isShort(r) || isWidths(r)
		hasNames := isLabel && f.values == 0 && t.canName(r)
		if !isLabel && f.values+f.odd > 0 && given == 0 && !t.covered() && doubtful+len(t.names) < maxPreamble && (!broken || r.line >= t.first) {
			var unsure bool
			if hasNames, unsure = t.numberedNames(r); unsure && r.line >= t.first && start.line == 0 {
				t.doubt = t.ask(r)
			}
		}
		switch {
		case given == noHeader && r.line >= t.first, given > 0 && start.line > 0:
			return comment, firstOf(start, r)
		case hasNames && start.line > 0 && t.covered() && r.line == previous+1 && (r.filled() < 3 || r.distinct() < r.filled()) && len(t.names[0].cells) == t.width:
			return comment, start // bad cells, and not a second table
		case hasNames && given != noHeader:
			if broken && given == 0 || len(t.names) == maxPreamble {
				t.names = nil
			}
			t.names, start, broken, t.doubt = append(t.names, r), row{}, false, nil
		case isLabel:
		case f.values+f.odd > 0:
			if broken = true; r.line >= t.first {
				if start, doubtful = firstOf(start, r), doubtful+1; t.isData(r, f) {
					return comment, start
				}
			}
		case r.line >= t.first && (len(t.names) > 0 || isMissing(r.cell(t.leftmost()))):
			start = firstOf(start, r)
		}
		previous = r.line
	}
	return comment, start
}

func firstOf(a, b row) row {
	if a.line > 0 {
		return a
	}
	return b
}

func (t *Table) ask(r row) error {
	return fmt.Errorf("%s may hold names or data (%s); give --header-row %d if they are names, --header-row none and --rows %[3]d- if they are data, or --rows %d- to skip them",
		t.at(r.line), quote(r.text()), r.line, r.line+1)
}

// isData tells a row of data from metadata with a number in it, such as "Year,2024".
func (t *Table) isData(r row, f fit) bool {
	left := t.leftmost()
	if t.isShort(r) {
		return false
	}
	if c, cell := t.columns[left], r.cell(left); c.numeric() {
		return classify(cell) != words && (!isValue(cell) || c.suits(cell)) && (f.words == 0 || r.width() <= t.width)
	}
	return f.words == 0 && (t.delimiter != spaces || len(r.cells) == t.width) && (2*(f.values+f.odd) > f.columns || t.covered())
}

// isShort reports whether r has too few cells to start a table whose header is yet to be found.
func (t *Table) isShort(r row) bool { return 2*len(r.cells) <= t.width && !t.workbook && !t.covered() }

// distinct is the number of different cells, up to the last that is not empty.
func (r row) distinct() int {
	return len(slices.Compact(slices.Sorted(slices.Values(r.cells[:r.width()]))))
}

// covers reports whether r has a name of its own for every column but the row names.
func (t *Table) covers(r row) bool {
	want := t.width - t.leftmost()
	return r.distinct() >= want && (r.filled() >= want || r.cell(0) == "" && r.filled() == want-1)
}

func (t *Table) covered() bool { return slices.ContainsFunc(t.names, t.covers) }

// canName reports whether r has the shape of a header.
func (t *Table) canName(r row) bool {
	f := t.fit(r)
	switch {
	case !slices.ContainsFunc(r.cells, func(cell string) bool { return classify(cell) == words }):
		return false
	case len(r.cells) == t.width-1 && !t.workbook && r.filled() == t.width-1:
		return true // perhaps above row names
	case t.delimiter == spaces && len(r.cells) != t.width:
		return false
	}
	return f.words > 0 && (r.filled() > 1 || f.columns == 1 || f.columns == 2 && r.cell(t.leftmost()) == "")
}

// isSpoilt reports whether r is a first row of data whose only value is spoilt,
// as in "about 3.6" or "ND", and not the header below a title.
func (t *Table) isSpoilt(r row, f fit) bool {
	if f.columns != 1 || len(t.names) == 0 || !t.covered() {
		return false
	}
	header, cell := t.names[len(t.names)-1], r.cell(slices.IndexFunc(t.columns, column.numeric))
	prose := strings.Contains(header.cell(0), " ")
	return r.line == header.line+1 && (isCensored(cell) ||
		slices.ContainsFunc(strings.Fields(cell), func(word string) bool { return isValue(word) && (!allDigits(word) || !prose) }))
}

var widthCell = regexp.MustCompile(`^\d+[sdnSDN]$`)

// isWidths reports whether r is the second row of an RDB file, as in "5s 15s 10d".
func isWidths(r row) bool {
	return len(r.cells) > 1 && !slices.ContainsFunc(r.cells, func(cell string) bool { return !widthCell.MatchString(cell) })
}

var unitCell = regexp.MustCompile(`^(deg.*|[mkcµ]?(m|g|s|Pa|Hz|V|W|l|L)[23²³]?|bar|psi|ft|h|(min|sec|minute|second|hour|day|year|[uU]nit)s?|\S{1,4}/\S{1,4})$`)

// bestNames returns the last of the rows that look most like names, rather than
// units or questions. It only labels the columns: any of the rows can select one.
func (t *Table) bestNames(given int) (best row) {
	most := -1
	for _, r := range t.names {
		if r.line == given {
			return r
		}
		names := map[string]bool{}
		for _, cell := range r.cells {
			if first := []rune(cell + " ")[0]; (unicode.IsLetter(first) || leadingYear(cell) > 0) && !unitCell.MatchString(cell) &&
				(t.width == 1 || !strings.HasSuffix(cell, "?") && strings.Count(cell, " ") < 5) {
				names[cell] = true
			}
		}
		if len(names) >= most {
			best, most = r, len(names)
		}
	}
	return best
}

// noteAbove reports every row above the data but the header.
func (t *Table) noteAbove() {
	var titles, units, excluded tally
	from, _, _ := t.opts.window()
	for s := t.scanner(); s.next() && s.row.line < t.first; {
		switch r := s.row; {
		case r.comment || r.width() == 0 || isRule(r) || r.line == t.headerLine:
		case r.line < from && r.line > t.headerLine:
			excluded.add(r.line)
		case r.line < t.headerLine || t.header == nil:
			titles.addRow(r)
		default:
			units.addRow(r)
		}
	}
	t.noteTally(&titles, "skipped %d title row%s")
	t.noteTally(&units, "skipped %d row%s of units or further names")
	t.noteTally(&excluded, "left out %d row%s above --rows")
}
