package table

import (
	"strconv"
	"strings"
	"unicode/utf8"
)

// A decimalMark is a set of the marks with which a number can be read.
type decimalMark uint8

const (
	anyMark decimalMark = iota // not yet settled
	point
	comma
	bothMarks = point | comma
)

// A number is a cell with the shape of a number. 1,234 has two readings.
type number struct {
	text   string      // with ASCII signs, and _ for spaces and apostrophes between digits
	marks  decimalMark // the readings that are well formed
	marked bool        // it holds a point or a comma
}

// ambiguous reports whether the two readings differ.
func (n number) ambiguous() bool { return n.marked && n.marks == bothMarks }

// scanNumber accepts decimal notation only: not Inf, nor Go's 0x10 or 1_000.
func scanNumber(s string) (number, bool) {
	plain := true
	for i := range len(s) {
		switch c := s[i]; {
		case c >= utf8.RuneSelf || c < '+':
			plain = false
		case c > '9' && c|0x20 != 'e':
			return number{}, false
		}
	}
	if !plain {
		s = strings.Map(plainRune, s)
	}
	mantissa := cutSign(s)
	for i := range len(mantissa) {
		if mantissa[i]|0x20 == 'e' {
			if exponent := cutSign(mantissa[i+1:]); exponent == "" || !allDigits(exponent) {
				return number{}, false
			}
			mantissa = mantissa[:i]
			break
		}
	}
	n := number{text: s}
	for i, mark := range [2]string{".", ","} {
		whole, fraction, found := strings.Cut(mantissa, mark)
		n.marked = n.marked || found
		// Nobody groups thousands in scientific notation.
		if len(whole)+len(fraction) > 0 && allDigits(fraction) &&
			(allDigits(whole) || !strings.ContainsAny(s, "eE") && grouped(whole)) {
			n.marks |= point << i
		}
	}
	return n, n.marks != 0
}

// scanAmount accepts a number or a percentage.
func scanAmount(s string) (number, Kind, bool) {
	kind := Plain
	if rest, ok := strings.CutSuffix(s, "%"); ok {
		s, kind = strings.TrimRight(rest, " \u00a0\u202f"), Percent
	}
	n, ok := scanNumber(s)
	return n, kind, ok
}

// plainRune maps the typographic and full-width forms of numbers to ASCII.
func plainRune(r rune) rune {
	switch {
	case r == '−' || r == '–' || r == '‐' || r == '‑':
		return '-'
	case r == ' ' || r == '\'' || r == '’' || r == '\u00a0' || r == '\u202f' || r == '\u2009':
		return '_'
	case r >= '＋' && r <= '９':
		return r - '０' + '0'
	}
	return r
}

func cutSign(s string) string {
	if s != "" && (s[0] == '-' || s[0] == '+') {
		return s[1:]
	}
	return s
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// leadingDigits returns the number of digits at the start of s.
func leadingDigits(s string) int {
	n := 0
	for n < len(s) && isDigit(s[n]) {
		n++
	}
	return n
}

func allDigits(s string) bool { return leadingDigits(s) == len(s) }

// grouped reports whether s is an integer in groups with one kind of
// separator, as 1,234,567 or the Indian 12,34,567.
func grouped(s string) bool {
	n := leadingDigits(s)
	if n == 0 || n > 3 || n == len(s) || s[0] == '0' || strings.IndexByte(".,_", s[n]) < 0 {
		return false
	}
	separator, size := s[n], 3
	if rest := s[n+1:]; separator == ',' && n < 3 && leadingDigits(rest) == 2 {
		size = 2
	}
	for s = s[n:]; s != "" && s[0] == separator; s = s[1+size:] {
		n = leadingDigits(s[1:])
		if n == len(s)-1 {
			return n == 3
		}
		if n != size {
			break
		}
	}
	return false
}

// roughly returns one of the readings.
func (n number) roughly() float64 {
	x, ok := n.value(point)
	if !ok {
		x, _ = n.value(comma)
	}
	return x
}

// value returns the reading with the given mark, if it is well formed and finite.
func (n number) value(mark decimalMark) (float64, bool) {
	if n.marks&mark == 0 {
		return 0, false
	}
	if mark == point && strings.IndexByte(n.text, ',') < 0 && strings.IndexByte(n.text, '_') < 0 {
		x, err := strconv.ParseFloat(n.text, 64)
		return x, err == nil
	}
	decimal := '.'
	if mark == comma {
		decimal = ','
	}
	x, err := strconv.ParseFloat(strings.Map(func(r rune) rune {
		switch r {
		case decimal:
			return '.'
		case '.', ',', '_':
			return -1
		}
		return r
	}, n.text), 64)
	return x, err == nil
}
