package table

import (
	"regexp"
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
		`\n`, ".", "..", "...", "…", ":", "#null!", "-", "--", "---", "–", "—", "?":
		return true
	}
	return cell[0] == ':' && withoutFlag(cell) == ":"
}

func isNumber(cell string) bool {
	_, ok := scanNumber(cell)
	return ok
}

func isDate(cell string) bool {
	_, ok := scanDate(cell)
	return ok
}

// withoutFlag removes what statistical offices and weather stations put after a
// provisional or estimated value: a star, a dagger, a # or Eurostat's letters.
// Those that could be a unit, such as m and s, are not among them.
func withoutFlag(cell string) string {
	if cell == "" || isDigit(cell[len(cell)-1]) {
		return cell
	}
	if rest := strings.TrimRight(cell, "*#†‡"); rest != cell && rest != "" {
		return strings.TrimRight(rest, " ")
	}
	if rest := strings.TrimRight(cell, "bcdefnpruz"); len(cell)-len(rest) <= 3 && strings.HasSuffix(rest, " ") {
		return strings.TrimRight(rest, " ")
	}
	return cell
}

var censoredCell = regexp.MustCompile(`(?i)^([<>≤≥]=? ?(-?[\d.,]+(e-?\d+)?|lo[dq]|[mr]?dl)|n\.?d\.?|bdl|bql|trace)$`)

// isCensored reports whether a cell only bounds its value, as <0.01 does.
func isCensored(cell string) bool { return censoredCell.MatchString(cell) }

// numeralUnit matches units such as 1/s and 10^3/µL.
var numeralUnit = regexp.MustCompile(`^[(\[]?(1|10\^-?\d+) ?/ ?\pL`)

func isMalformed(cell string) bool {
	if rest := withoutFlag(cell); rest != cell && isNumber(rest) {
		return true
	}
	rest := strings.TrimLeftFunc(cell, func(r rune) bool {
		return unicode.IsSymbol(r) && r != '∞' || strings.ContainsRune("-.( ", r)
	})
	if strings.EqualFold(rest, "inf") || strings.EqualFold(rest, "infinity") || rest == "∞" ||
		strings.HasPrefix(cell, "#") && strings.ContainsAny(cell[len(cell)-1:], "!?") {
		return true
	}
	if rest == "" || !isDigit(rest[0]) || numeralUnit.MatchString(cell) {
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
