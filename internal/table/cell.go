package table

import (
	"strings"
	"unicode"
)

// A kind is what a cell looks like.
type kind uint8

const (
	missing   kind = iota
	words          // a name, a label or prose
	malformed      // meant as a value, such as <0.5, 3.6x or Inf; never taken for a header
	value          // a number, a percentage, a date or a time
)

func classify(cell string) kind {
	switch {
	case isMissing(cell):
		return missing
	case isValue(cell):
		return value
	case isMalformed(cell):
		return malformed
	}
	return words
}

func isValue(cell string) bool {
	_, _, ok := scanAmount(cell)
	if !ok {
		_, ok = scanDate(cell)
	}
	if !ok {
		_, ok = scanTime(cell)
	}
	return ok
}

func isMissing(cell string) bool {
	if len(cell) > len("missing") || cell != "" && isDigit(cell[len(cell)-1]) {
		return false
	}
	switch strings.ToLower(cell) {
	case "", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "-nan", "nat", "null", "none", "missing",
		`\n`, ".", "..", "-", "--", "–", "—", "?":
		return true
	}
	return false
}

func isMalformed(cell string) bool {
	rest := strings.TrimLeftFunc(cell, func(r rune) bool {
		return unicode.IsSymbol(r) && r != '∞' || strings.ContainsRune("-.( ", r)
	})
	if strings.EqualFold(rest, "inf") || strings.EqualFold(rest, "infinity") || rest == "∞" ||
		strings.HasPrefix(cell, "#") && strings.ContainsAny(cell[len(cell)-1:], "!?") {
		return true
	}
	if rest == "" || !isDigit(rest[0]) {
		return false
	}
	excess := 0 // of digits over letters, which tells "12 kg" from "2024 sales"
	for _, r := range rest {
		if unicode.IsDigit(r) {
			excess++
		} else if unicode.IsLetter(r) {
			excess--
		}
	}
	return excess >= 0
}

// isRule reports whether r is a drawn line, or a code fence as in Markdown.
func isRule(r row) bool {
	found := false
	for _, cell := range r.cells {
		if cell != "" && !strings.HasPrefix(cell, "```") && (len(cell) < 3 || isDigit(cell[0]) || strings.Trim(cell, "-=_+:|, ") != "") {
			return false
		}
		found = found || cell != ""
	}
	return found
}
