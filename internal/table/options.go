package table

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Options holds the flags that settle how a file is read. Each may be empty.
type Options struct {
	Sheet     string   // --sheet: a name or a number from 1
	Encoding  string   // --encoding: a name such as windows-1251
	DateOrder string   // --date-order: dmy or mdy
	Decimal   string   // --decimal: point or comma
	Delimiter string   // --delimiter: tab, space or a character
	HeaderRow string   // --header-row: a line from 1, or none
	Rows      string   // --rows: the lines of the data, as 5-40, 5- or -40
	NA        []string // --na: further spellings of a missing value
	Where     []string // --where: conditions such as site=Bern, all of which a row must meet
	List      bool     // --list: every cell is a value of one column

	Words bool // accept a table of labels, in which no cell is a number
}

// Validate reports a flag whose value is wrong whatever the file holds.
func (o Options) Validate() error {
	header, headerOK := o.headerLine()
	from, to, rowsOK := o.window()
	switch {
	case o.order() == anyOrder && o.DateOrder != "":
		return fmt.Errorf("--date-order must be dmy or mdy, not %q", o.DateOrder)
	case o.mark() == anyMark && o.Decimal != "":
		return fmt.Errorf("--decimal must be point or comma, not %q", o.Decimal)
	case o.delimiter() == 0 && o.Delimiter != "":
		return fmt.Errorf("--delimiter must be tab, space or one punctuation mark, not %q", o.Delimiter)
	case !headerOK:
		return fmt.Errorf("--header-row must be a line number from 1, or none, not %q", o.HeaderRow)
	case !rowsOK || from > to:
		return fmt.Errorf("--rows must be a range of lines such as 5-40, 5- or -40, not %q", o.Rows)
	case header >= to:
		return fmt.Errorf("--rows ends at line %d, which is not below the line that --header-row gives", to)
	case o.List && len(o.Where) > 0:
		return fmt.Errorf("--list leaves no columns for --where to test, as in %q", o.Where[0])
	}
	for _, text := range o.Where {
		if _, err := parseCondition(text); err != nil {
			return err
		}
	}
	_, err := namedEncoding(o.Encoding)
	return err
}

func (o Options) order() dateOrder {
	return map[string]dateOrder{"dmy": dayFirst, "mdy": monthFirst}[strings.ToLower(o.DateOrder)]
}

func (o Options) mark() decimalMark {
	return map[string]decimalMark{"point": point, "comma": comma}[strings.ToLower(o.Decimal)]
}

func (o Options) delimiter() byte {
	if len(o.Delimiter) == 1 && strings.Contains("\t !$%&*,/:;=@\\^_|~", o.Delimiter) {
		return o.Delimiter[0]
	}
	return map[string]byte{"tab": '\t', `\t`: '\t', "space": spaces, "comma": ',', "semicolon": ';'}[strings.ToLower(o.Delimiter)]
}

// noHeader is the line of the header when the user says that there is none.
const noHeader = -1

// headerLine is 0 if the header is to be looked for.
func (o Options) headerLine() (line int, ok bool) {
	switch strings.ToLower(o.HeaderRow) {
	case "":
		return 0, true
	case "none", "0":
		return noHeader, true
	}
	line, err := strconv.Atoi(o.HeaderRow)
	return line, err == nil && line > 0 && line < math.MaxInt32
}

// unbounded is the last line when the user gives none.
const unbounded = math.MaxInt32

// window returns the first and the last line that may hold data.
func (o Options) window() (from, to int, ok bool) {
	first, last, found := strings.Cut(o.Rows, "-")
	ends := [2]int{1, unbounded}
	for i, s := range [2]string{first, last} {
		if s = strings.TrimSpace(s); s != "" {
			n, err := strconv.Atoi(s)
			if err != nil || n < 1 {
				return 0, 0, false
			}
			ends[i] = min(n, unbounded-1)
		}
	}
	return ends[0], ends[1], found || o.Rows == ""
}

// isCode returns a test for the cells that --na names, or nil. A number matches
// however it is written, so -999 finds -999.0 and -999,0.
func (o Options) isCode() func(cell string) bool {
	if len(o.NA) == 0 {
		return nil
	}
	var codes []literal
	for _, text := range o.NA {
		codes = append(codes, newLiteral(text))
	}
	mark := o.mark()
	return func(cell string) bool {
		for _, code := range codes {
			if cell != "" && code.matches(cell, mark) {
				return true
			}
		}
		return false
	}
}

// A literal is a cell's content as typed in a flag.
type literal struct {
	text     string
	value    float64
	isNumber bool
}

func newLiteral(text string) literal {
	l := literal{text: cleanCell(text)}
	if n, ok := scanNumber(l.text); ok && !strings.Contains(text, ",") {
		l.value, l.isNumber = n.value(point)
	}
	return l
}

// matches takes the lone mark of 1.000 or 1,000 for a decimal one, unless mark says otherwise.
func (l literal) matches(cell string, mark decimalMark) bool {
	if strings.EqualFold(cell, l.text) {
		return true
	}
	if !l.isNumber {
		return false
	}
	n, _, ok := scanAmount(cell)
	if !ok {
		return false
	}
	if n.marks&mark == 0 {
		if mark = point; n.marks == comma || n.ambiguous() && strings.Contains(cell, ",") {
			mark = comma
		}
	}
	x, ok := n.value(mark)
	return ok && x == l.value
}
