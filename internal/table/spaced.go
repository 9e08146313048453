package table

import (
	"slices"
	"strings"
	"unicode"
)

// respace returns a better reading of a table whose cells do not end at every
// space, or nil.
func (t *Table) respace(laidOut bool) *Table {
	if laidOut && t.header != nil && !t.shifted && !t.ragged() {
		return nil
	}
	named := func(u *Table) bool { return u.header != nil && !u.shifted }
	for i := 1; i < len(t.columns); i++ {
		if t.columns[i-1].dates > 0 && t.columns[i].clocks > 0 {
			joined := *t
			if joined.joinTimes = true; joined.findLayout() == nil && named(&joined) && !joined.ragged() {
				return &joined
			}
			break
		}
	}
	ragged := t.ragged()
	if !ragged && (t.first == 1 || laidOut && t.header != nil) {
		return nil
	}
	fixed, ok := *t, false
	if fixed.text, ok = t.cutAtGutters(); !ok {
		return nil
	}
	if fixed.delimiter = '\t'; fixed.findLayout() != nil || !ragged && (!named(&fixed) ||
		slices.ContainsFunc(fixed.columns, func(c column) bool { return c.numeric() && c.name == "" })) {
		return nil
	}
	fixed.note("read the columns by their fixed positions")
	return &fixed
}

// ragged reports whether the rows of data differ in their number of cells.
func (t *Table) ragged() bool {
	for s := t.scanner(); s.next() && s.row.line < t.end; {
		if r := s.row; r.line >= t.first && !r.comment && len(r.cells) != t.width && r.hasValue() {
			return true
		}
	}
	return false
}

// A word is a run of characters, with its place on the line.
type word struct {
	text       string
	start, end int
}

func wordsOf(line string) (found []word) {
	position, offset := 0, -1
	for i, r := range line + " " {
		if space := unicode.IsSpace(r); !space && offset < 0 {
			found, offset = append(found, word{start: position}), i
		} else if space && offset >= 0 {
			last := &found[len(found)-1]
			last.text, last.end, offset = line[offset:i], position, -1
		}
		position++
	}
	return found
}

// cutAtGutters returns the text with tabs at the positions that are blank in
// every row of data, if the rows are padded so as to line up.
func (t *Table) cutAtGutters() (string, bool) {
	isBody := func(number int, line string, words []word) bool {
		_, isComment := cutComment(line)
		return number >= t.first && number < t.end && !isComment && slices.ContainsFunc(words, func(w word) bool { return isValue(w.text) })
	}
	var used []bool
	number, most, padded := 0, 0, false
	for line := range strings.Lines(t.text) {
		number++
		words := wordsOf(line)
		if !isBody(number, line, words) {
			continue
		}
		if strings.ContainsAny(line, "\t\"") {
			return "", false
		}
		most, padded = max(most, len(words)), padded || strings.Contains(strings.TrimSpace(line), "  ")
		used = append(used, make([]bool, max(0, words[len(words)-1].end-len(used)))...)
		for _, w := range words {
			for i := w.start; i < w.end; i++ {
				used[i] = true
			}
		}
	}
	var fields []word
	for i, filled := range used {
		if filled && (i == 0 || !used[i-1]) {
			fields = append(fields, word{start: i})
		}
		if filled {
			fields[len(fields)-1].end = i + 1
		}
	}
	if !padded || len(fields) < 2 || len(fields) > min(most, 1000) {
		return "", false
	}

	prose := 0 // the last line above the data that does not line up; the header is below it
	number = 0
	for line := range strings.Lines(t.text) {
		if number++; number >= t.first {
			break
		}
		words := wordsOf(line)
		_, isComment := cutComment(line)
		if _, ok := place(words, fields); !isComment && !isRule(splitLine(line, spaces)) && (!ok || len(words) > 2*len(fields)) {
			prose = number
		}
	}

	var text strings.Builder
	number = 0
	for line := range strings.Lines(t.text) {
		number++
		words := wordsOf(line)
		cells, ok := place(words, fields)
		_, isComment := cutComment(line)
		switch body := isBody(number, line, words); {
		case body && !ok || text.Len() > 2*MaxBytes:
			return "", false
		case ok && !isComment && number > prose && len(words) > 0 && (body || len(words) <= 2*len(fields)):
			text.WriteString(strings.Join(cells, "\t"))
		default:
			text.WriteString(strings.ReplaceAll(oneLine(line), `"`, "'"))
		}
		text.WriteByte('\n')
	}
	return text.String(), true
}

// place puts each word in the field that it overlaps or is nearest to. It fails
// if a word spans two fields, as in prose, or if two numbers share one.
func place(words, fields []word) (cells []string, ok bool) {
	cells = make([]string, len(fields))
	k, afterNumber := 0, false
	for _, w := range words {
		gap := func(k int) int { return max(fields[k].start-w.end, w.start-fields[k].end) }
		for k+1 < len(fields) && gap(k+1) < gap(k) {
			k, afterNumber = k+1, false
		}
		isNumber := isNumber(withoutFlag(w.text))
		if gap(k) < 0 && (k+1 < len(fields) && gap(k+1) < 0 || k > 0 && gap(k-1) < 0) || isNumber && afterNumber || strings.Contains(w.text, `"`) {
			return nil, false
		}
		cells[k], afterNumber = strings.TrimSpace(cells[k]+" "+w.text), isNumber
	}
	return cells, true
}
