package table

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// lookUp finds a column by its exact name, then by ever looser forms of it, then by number.
func (t *Table) lookUp(name, flag string) (int, error) {
	for _, form := range []func(string) string{strings.TrimSpace, foldName, stem} {
		var found []int
		for i, c := range t.columns {
			if key := form(c.name); key != "" && key == form(name) {
				found = append(found, i)
			}
		}
		if len(found) == 1 {
			return found[0], nil
		}
		if len(found) > 1 {
			return 0, fmt.Errorf("several columns are named %s: %s; give %s the number of one", quote(name), t.describe(found), flag)
		}
	}
	if n, err := strconv.Atoi(strings.TrimSpace(name)); err == nil && n >= 1 && n <= len(t.columns) {
		return n - 1, nil
	}
	return 0, fmt.Errorf("%s: there is no column %s; %s", flag, quote(name), t.headerHint())
}

// foldName removes differences of letter case, Unicode form and word separator.
func foldName(name string) string {
	return strings.Join(strings.FieldsFunc(strings.ToLower(strings.ToUpper(norm.NFKC.String(name))), func(r rune) bool {
		return unicode.IsSpace(r) || r == '_' || r == '.'
	}), " ")
}

// stem also removes a unit in brackets, as in "Pressure (kPa)", and all punctuation.
func stem(name string) string {
	if i := strings.IndexAny(name, "(["); i > 0 {
		name = name[:i]
	}
	if _, ok := scanNumber(name); ok {
		return name
	}
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return r
		}
		return -1
	}, foldName(name))
}

// naming returns the table in which the names are found, if there is one. A name
// may be in any row of the header, or in the header of another table in the file.
// The first must then be that of a numeric column.
func (t *Table) naming(names []string) *Table {
	names = slices.DeleteFunc(slices.Clone(names), func(name string) bool { return name == "" })
	for _, c := range t.conditions() {
		names = append(names, c.name)
	}
	for k, name := range names {
		if _, err := t.lookUp(name, ""); err == nil {
			continue
		}
		if u := t.renamed(name); u != nil {
			t = u
		} else if u := t.headedBy(name); u != nil && k == 0 {
			t = u
		}
	}
	return t
}

// under returns the table with the names in r, if they line up with its columns.
func (t *Table) under(r row) *Table {
	if t.shifted || len(r.cells) == t.width-1 && !t.workbook || t.delimiter == spaces && len(r.cells) != t.width {
		return t
	}
	u := *t
	u.columns = slices.Clone(t.columns)
	for i := range u.columns {
		u.columns[i].name = oneLine(r.cell(i))
	}
	return &u
}

// renamed returns the table in which a column has the name from another row of the header, or nil.
func (t *Table) renamed(name string) *Table {
	for _, r := range slices.Backward(t.names) {
		other := t.under(r)
		if i, err := other.lookUp(name, ""); err == nil {
			u := *t
			u.columns = slices.Clone(t.columns)
			u.columns[i].name = other.columns[i].name
			return &u
		}
	}
	return nil
}

// headedBy returns the table under the first row that has the name, or nil.
func (t *Table) headedBy(name string) *Table {
	key := stem(name)
	// A short number is a mistyped column number, unless it is pandas' 0.
	if t.opts.HeaderRow != "" || t.opts.List || key == "" || allDigits(name) && len(name) < 3 && name != "0" {
		return nil
	}
	for s, tries := t.scanner(), 0; tries < 3 && s.next(); {
		r := s.row
		if r.comment {
			r = splitLine(r.cells[0], t.delimiter)
			r.line = s.row.line
		}
		// Only the first row of a table with no header may name columns by numbers.
		isFirst := r.line == t.first && t.header == nil
		if !isFirst && slices.ContainsFunc(r.cells, isNumber) || !slices.ContainsFunc(r.cells, func(cell string) bool { return stem(cell) == key }) {
			continue
		}
		tries++
		u := *t
		if u.opts.HeaderRow = strconv.Itoa(r.line); len(t.names) > 0 && r.line < t.names[0].line {
			if t.opts.Rows != "" {
				continue
			}
			u.opts.Rows = "-" + strconv.Itoa(t.names[0].line-1) // it ends where the main table starts
		}
		if u.opts.Validate() != nil || u.layOut() != nil || !isFirst && !u.canName(r) {
			continue
		}
		if i, err := u.lookUp(name, ""); err == nil && u.columns[i].numeric() {
			u.note("took %s for the header, since it has the name %s", t.at(r.line), quote(name))
			return &u
		}
	}
	return nil
}
