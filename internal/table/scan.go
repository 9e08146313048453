package table

import (
	"fmt"
	"strings"
	"unicode"
)

// Besides the bytes that stand for themselves, a delimiter may be one of these.
const (
	wholeLine = '\n' // one cell a line
	spaces    = ' '  // any run of spaces and tabs
)

// A row is one record. Its cells are valid until the next is scanned.
type row struct {
	line    int
	cells   []string       // cleaned; a comment has its text as the only cell
	coded   map[int]string // the cells that --na turned into NA, as they were written
	comment bool
	wrapped bool // a quoted cell continues on later lines
}

// cell returns cell i, which is empty beyond the end of the row.
func (r row) cell(i int) string {
	if i < len(r.cells) {
		return r.cells[i]
	}
	return ""
}

// written returns cell i as a label, which no code of --na changes.
func (r row) written(i int) string {
	if cell, ok := r.coded[i]; ok {
		return cell
	}
	return r.cell(i)
}

// width is the number of cells up to the last that is not empty.
func (r row) width() int {
	n := len(r.cells)
	for n > 0 && r.cells[n-1] == "" {
		n--
	}
	return n
}

func (r row) text() string { return oneLine(strings.Join(r.cells, " ")) }

// filled is the number of cells that are not empty.
func (r row) filled() int {
	n := 0
	for _, cell := range r.cells {
		if cell != "" {
			n++
		}
	}
	return n
}

// A scanner splits text into rows. Unlike encoding/csv it reports blank lines
// and comments, splits at runs of spaces, and does not allocate for each row.
type scanner struct {
	rest      string
	delimiter byte
	line      int // lines consumed
	row       row
	err       error

	table  *Table // nil for a line by itself
	isCode func(cell string) bool
}

func (t *Table) scanner() *scanner {
	return &scanner{rest: t.text, delimiter: t.delimiter, table: t, isCode: t.opts.isCode()}
}

// splitLine returns the cells of a line taken by itself.
func splitLine(line string, delimiter byte) row {
	s := scanner{rest: line, delimiter: delimiter}
	s.next()
	return s.row
}

func (s *scanner) next() bool {
	if s.rest == "" || s.err != nil {
		return false
	}
	s.line++
	s.row = row{line: s.line, cells: s.row.cells[:0]}
	line, rest, _ := strings.Cut(s.rest, "\n")
	if text, ok := cutComment(line); ok && !s.isHashRow(line) {
		s.row.cells, s.row.comment, s.rest = append(s.row.cells, text), true, rest
		return true
	}
	for more := true; more; {
		if n := len(s.row.cells); n >= MaxColumns && (s.table == nil || !s.table.opts.List || n == MaxRows) {
			s.err = fmt.Errorf("line %d has more than the limit of %d columns; if it is a list of values, give --list", s.row.line, n)
			return false
		}
		var cell string
		cell, more = s.cell()
		if cell = cleanCell(cell); s.isCode != nil && s.isCode(cell) {
			if s.row.coded == nil {
				s.row.coded = map[int]string{}
			}
			s.row.coded[len(s.row.cells)], cell = cell, "NA"
		}
		if last := len(s.row.cells) - 1; s.table != nil && s.table.joinTimes && last >= 0 && isDate(s.row.cells[last]+" "+cell) {
			s.row.cells[last] += " " + cell
		} else {
			s.row.cells = append(s.row.cells, cell)
		}
	}
	return s.err == nil
}

func (s *scanner) isHashRow(line string) bool {
	t := s.table
	return t != nil && isTight(line) && (t.hashes || t.isHashRow != nil && t.isHashRow(s.line, "x"+line[1:]))
}

// isTight reports whether a line starts with a # that may be part of a label.
func isTight(line string) bool {
	return len(line) > 1 && line[0] == '#' && line[1] > ' ' && line[1] != '#'
}

// cell consumes one cell with its terminator, and reports whether the row goes on.
func (s *scanner) cell() (cell string, more bool) {
	s.skipPadding()
	quoted, start := "", s.line
	if strings.HasPrefix(s.rest, `"`) {
		quoted = s.quoted()
	}
	end := 0
	for end < len(s.rest) {
		if c := s.rest[end]; c == s.delimiter || c == '\n' || c == '\t' && s.delimiter == spaces {
			break
		}
		end++
	}
	cell, s.rest = s.rest[:end], s.rest[end:]
	if s.line > start && cleanCell(cell) != "" {
		s.unclosed(start)
	}
	if quoted != "" {
		cell = quoted + cell
	}
	if s.delimiter == spaces {
		if s.skipPadding(); s.rest != "" && s.rest[0] != '\n' {
			return cell, true
		}
	}
	if s.rest != "" {
		more, s.rest = s.rest[0] != '\n', s.rest[1:]
	}
	return cell, more
}

func (s *scanner) skipPadding() {
	for s.rest != "" && (s.rest[0] == ' ' || s.rest[0] == '\r' || s.rest[0] == '\t' && s.delimiter != '\t') {
		s.rest = s.rest[1:]
	}
}

// quoted consumes a quoted stretch, in which "" stands for a quotation mark.
func (s *scanner) quoted() string {
	for end := 1; ; end += 2 {
		i := strings.IndexByte(s.rest[end:], '"')
		if i < 0 {
			s.unclosed(s.line)
			return ""
		}
		if end += i; !strings.HasPrefix(s.rest[end+1:], `"`) {
			text := s.rest[1:end]
			s.rest = s.rest[end+1:]
			if n := strings.Count(text, "\n"); n > 0 {
				s.line, s.row.wrapped = s.line+n, true
			}
			return strings.ReplaceAll(text, `""`, `"`)
		}
	}
}

func (s *scanner) unclosed(line int) {
	s.err = fmt.Errorf("line %d opens a quotation mark that is not closed", line)
}

// cutComment returns the text of a comment. Spreadsheets' #N/A, #DIV/0! and
// ##### are cells.
func cutComment(line string) (text string, ok bool) {
	for line != "" && line[0] == ' ' {
		line = line[1:]
	}
	if text, ok = strings.CutPrefix(line, "//"); ok {
		return text, true
	}
	if text, ok = strings.CutPrefix(line, "#"); !ok {
		return "", false
	}
	for _, fault := range []string{"N/A", "DIV/0!", "VALUE!", "REF!", "NAME?", "NUM!", "NULL!", "SPILL!", "CALC!", uncalculated[1:]} {
		if strings.HasPrefix(text, fault) {
			return "", false
		}
	}
	if rest := strings.TrimLeft(text, "#"); len(text)-len(rest) >= 3 && rest != "" && strings.Contains(",;\t", rest[:1]) {
		return "", false
	}
	return text, true
}

// cleanCell removes padding, invisible marks and the wrappers ="…" and '…'.
func cleanCell(s string) string {
	if s == "" {
		return s
	}
	if first, last := s[0], s[len(s)-1]; first > '\'' && first != '=' && first < 0x80 && last > ' ' && last < 0x80 {
		return s
	}
	s = strings.TrimFunc(s, func(r rune) bool { return unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) })
	if len(s) >= 3 && strings.HasPrefix(s, `="`) && strings.HasSuffix(s, `"`) {
		return s[2 : len(s)-1]
	}
	if inner, ok := strings.CutPrefix(s, "'"); ok {
		return strings.TrimSuffix(inner, "'")
	}
	return s
}
