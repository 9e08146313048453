package table

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// sampleSize is the number of lines, or of cells in a column, from which the
// layout is inferred. Every row is then checked against it.
const sampleSize = 1000

// findDelimiter sets t.delimiter from a sep= line or from the lines that hold values.
func (t *Table) findDelimiter() error {
	first, _, _ := strings.Cut(t.text, "\n")
	if hint := strings.Trim(first, "\r\" "); len(hint) >= 5 && strings.EqualFold(hint[:4], "sep=") &&
		strings.Trim(hint[5:], ",;") == "" && hint[4] < 0x80 {
		t.delimiter, t.text = hint[4], t.text[len(first):]
	}
	if d := t.opts.delimiter(); d != 0 || len(t.text) < len(t.source) {
		t.delimiter = cmp.Or(d, t.delimiter)
		return nil
	}

	header, lines := t.sample()
	// A delimiter must split most of the lines. Commas and spaces come last,
	// since they also occur inside numbers.
	t.delimiter = wholeLine
	for _, d := range []byte{'\t', ';', '|', ',', spaces} {
		split := 0
		for _, l := range lines {
			if r := splitLine(l.text, d); len(r.cells) > 1 && slices.ContainsFunc(r.cells, isValue) {
				split++
			}
		}
		if split == 0 || 2*split <= len(lines) && !t.opts.List {
			continue
		}
		if d == ',' {
			delimits, err := t.commasDelimit(header, lines)
			if err != nil {
				return err
			}
			if !delimits {
				continue
			}
		}
		if d != spaces || t.opts.List && !isDate(strings.TrimSpace(lines[0].text)) || spacesDelimit(header, lines) {
			t.delimiter = d
		}
		break
	}
	return nil
}

type sampleLine struct {
	number int
	text   string
}

// sample returns the first lines that hold a value when split in some way, and
// the line above them. Titles such as "Survey of 2024" are left out, unless all
// the lines are like them.
func (t *Table) sample() (header string, lines []sampleLine) {
	header, lines = t.sampleWith("\n\t;|,")
	if len(lines) <= 5 { // perhaps just prose with commas, above a spaced table
		if h, spaced := t.sampleWith(" "); len(lines) == 0 ||
			len(spaced) > 2*len(lines)+3 && !strings.ContainsAny(spaced[len(spaced)-1].text, "\t;|,") {
			return h, spaced
		}
	}
	return header, lines
}

func (t *Table) sampleWith(delimiters string) (header string, lines []sampleLine) {
	first, end := t.bounds()
	given, _ := t.opts.headerLine()
	for rest, number := t.text, 1; rest != "" && len(lines) < sampleSize && number < end; {
		record := firstRecord(rest)
		text := record
		if t.hashes && isTight(text) {
			text = "x" + text[1:]
		}
		_, isComment := cutComment(text)
		switch {
		case number == given:
			header = text
		case isComment:
		case holdsValue(text, delimiters):
			if number >= first {
				lines = append(lines, sampleLine{number, text})
			}
		case len(lines) == 0 && given == 0 && !isMissing(strings.Trim(text, " \t\r\n,;\"")):
			header = text
		}
		rest, number = rest[len(record):], number+strings.Count(record, "\n")
	}
	return header, lines
}

// firstRecord returns the first line of text, with the next few if they close
// its quotation mark.
func firstRecord(text string) string {
	first, end, quotes, lines := "", 0, 0, 0
	for line := range strings.Lines(text) {
		if lines++; lines == 1 {
			first = line
		}
		end, quotes = end+len(line), quotes+strings.Count(line, `"`)
		if quotes%2 == 0 {
			return text[:end]
		}
		if lines == 20 {
			break
		}
	}
	return first
}

// holdsValue reports whether a line starts with a value or has one between any
// of the delimiters.
func holdsValue(line, delimiters string) bool {
	if !strings.ContainsFunc(line, func(r rune) bool { r = plainRune(r); return '0' <= r && r <= '9' }) {
		return false
	}
	for _, d := range []byte(delimiters) {
		if slices.ContainsFunc(splitLine(line, d).cells, isValue) {
			return true
		}
	}
	r := splitLine(line, spaces)
	return isValue(r.cell(0)) && (classify(r.cell(1)) != words || classify(r.cell(len(r.cells)-1)) != words)
}

// commasDelimit decides whether commas separate columns or lie inside values,
// as in 3,6 and 1,234.5.
func (t *Table) commasDelimit(header string, lines []sampleLine) (bool, error) {
	marks, inside, outside := bothMarks, 0, 0
	var example sampleLine
	for _, l := range lines {
		if !strings.Contains(l.text, ",") {
			continue
		}
		if m := commaMarks(l.text); m == 0 {
			outside++
		} else if inside, marks = inside+1, marks&m; inside == 1 {
			example = l
		}
	}
	width, even := commonWidth(lines, ',')
	named := len(splitLine(header, ',').cells)
	// "Site 1,25" has a decimal comma only if the header has two words as well.
	parts := splitLine(example.text, spaces).cells
	plain := !slices.ContainsFunc(parts, func(cell string) bool { return !isValue(cell) }) ||
		isValue(splitLine(example.text, wholeLine).cell(0)) || len(splitLine(header, spaces).cells) == len(parts)
	switch flag := t.opts.mark(); {
	case outside > inside/10: // a few are bad cells, to be named later
		return true, nil
	case flag == comma:
		return false, nil
	case named >= width:
		return true, nil
	case plain && !t.opts.List && (header != "" || !even):
		return false, nil
	case flag == point || marks == 0:
		return true, nil
	}
	return false, fmt.Errorf("line %d: the commas in %s may separate columns or lie inside numbers; "+
		"give --decimal comma if they are decimal marks, --decimal point if they separate columns, "+
		"or add a header line if they separate thousands", example.number, quote(strings.TrimSpace(example.text)))
}

// commaMarks returns the decimal marks with which every comma of a line lies
// inside a value.
func commaMarks(line string) decimalMark {
	cells := splitLine(line, wholeLine).cells
	if !isValue(cells[0]) {
		cells = splitLine(line, spaces).cells
	}
	marks := bothMarks
	for _, cell := range cells {
		if isDate(cell) || !strings.Contains(cell, ",") {
			continue
		}
		n, _, _ := scanAmount(cell)
		if strings.HasPrefix(cell, ",") || strings.HasSuffix(cell, ",") || strings.Contains(line, `",`) {
			return 0
		}
		marks &= n.marks
	}
	return marks
}

// spacesDelimit decides whether spaces separate columns or lie inside values,
// as in 1 234 and 31 Jan 2024.
func spacesDelimit(header string, lines []sampleLine) bool {
	dates, numbers := 0, 0
	for _, l := range lines {
		cell := splitLine(l.text, wholeLine).cell(0)
		if _, ok := scanNumber(cell); !ok && isValue(cell) {
			dates++
		} else if ok && !strings.Contains(l.text, `" `) {
			numbers++
		}
	}
	if 2*dates > len(lines) {
		return false
	}
	_, even := commonWidth(lines, spaces)
	return 10*numbers < 9*len(lines) || even && len(splitLine(header, spaces).cells) != 1
}

// commonWidth returns the commonest number of cells, and whether all lines have it.
func commonWidth(lines []sampleLine, delimiter byte) (width int, even bool) {
	counts := map[int]int{}
	for _, l := range lines {
		n := len(splitLine(l.text, delimiter).cells)
		if counts[n]++; counts[n] >= counts[width] {
			width = n
		}
	}
	return width, len(counts) == 1
}
