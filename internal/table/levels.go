package table

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// answers are the spellings of no and of yes.
var answers = [2][]string{
	{"no", "n", "false", "f", "0", "nein", "non", "nee", "não", "falsch", "faux", "falso"},
	{"yes", "y", "true", "t", "1", "ja", "oui", "si", "sí", "sì", "sim", "wahr", "vrai", "verdadero"},
}

// sides are further labels that come first, and those that come second, of two.
var sides = [2][]string{
	{"no", "not", "non", "none", "never", "negative", "neg", "-", "absent", "failure", "fail", "failed", "control", "placebo",
		"untreated", "off", "healthy", "normal", "low", "incorrect", "wrong", "rejected", "loss", "lost", "censored"},
	{"yes", "positive", "pos", "+", "present", "success", "pass", "passed", "case", "treated", "treatment", "on", "high", "correct", "survived", "event"},
}

// side is −1 for a label in lists[0], 1 for one in lists[1], and otherwise 0.
func side(lists [2][]string, label string) int {
	for k, words := range lists {
		if slices.ContainsFunc(words, func(word string) bool { return strings.EqualFold(word, label) }) {
			return 2*k - 1
		}
	}
	return 0
}

// spelling removes what programs change in a label when they save it: its
// Unicode form, and the .0 that pandas gives whole numbers in a column with gaps.
func spelling(label string) string {
	if whole, ok := strings.CutSuffix(label, ".0"); ok && allDigits(strings.TrimPrefix(whole, "-")) {
		return whole
	}
	return norm.NFC.String(label)
}

// levels gives the labels of a column their codes.
type levels struct {
	names []string // by code
	codes map[string]int
	yesNo bool // any spelling of no is 0, and of yes 1

	constant bool // the rows have only one of them
}

// newLevels orders the distinct labels by value or by the alphabet, so that the
// order of the rows has no effect. Of two, one that means "no" comes first,
// unless they only name groups.
func newLevels(labels []string, groups bool) *levels {
	distinct := map[string]bool{}
	for _, label := range labels {
		distinct[spelling(label)] = true
	}
	l := &levels{names: slices.SortedFunc(maps.Keys(distinct), compareLabels), codes: map[string]int{}}
	if spelt, ok := asAnswers(l.names); ok && !groups {
		l.names, l.yesNo, l.constant = []string{cmp.Or(spelt[0], "no"), cmp.Or(spelt[1], "yes")}, true, spelt[0] == "" || spelt[1] == ""
	} else if l.constant = len(l.names) < 2; len(l.names) == 2 && !groups && polarity(l.names[0], l.names[1]) > polarity(l.names[1], l.names[0]) {
		slices.Reverse(l.names)
	}
	for code, name := range l.names {
		l.codes[name] = code
	}
	return l
}

// asAnswers returns a spelling of no and one of yes, if every label is one or
// the other. N and F in one column are likelier near and far than both no.
func asAnswers(labels []string) (spelt [2]string, ok bool) {
	for _, label := range labels {
		s := side(answers, label)
		earlier := &spelt[(s+1)/2]
		if s == 0 || *earlier != "" && !strings.EqualFold(label[:1], (*earlier)[:1]) {
			return spelt, false
		}
		*earlier = label
	}
	return spelt, true
}

func compareLabels(a, b string) int {
	value := func(label string) (word int, x float64) {
		if x, err := strconv.ParseFloat(label, 64); err == nil {
			return 0, x
		}
		return 1, 0
	}
	aWord, x := value(a)
	bWord, y := value(b)
	return cmp.Or(aWord-bWord, cmp.Compare(x, y), strings.Compare(strings.ToLower(a), strings.ToLower(b)), strings.Compare(a, b))
}

// polarity is negative for a label that denies the other, as "non-smoker" or "control" does.
func polarity(label, other string) int {
	if prefix, ok := strings.CutSuffix(strings.ToLower(label), strings.ToLower(other)); ok &&
		slices.Contains([]string{"no", "not", "non", "un", "in", "dis"}, strings.TrimRight(prefix, " -_")) {
		return -2
	}
	return side(sides, label)
}

func (l *levels) code(label string) (code int, ok bool) {
	label = spelling(label)
	if code, ok = l.codes[label]; !ok && l.yesNo && side(answers, label) != 0 {
		return (side(answers, label) + 1) / 2, true
	}
	return code, ok
}

// extended returns the levels with the unknown labels after them.
func (l *levels) extended(labels []string) *levels {
	more := &levels{names: slices.Clone(l.names), codes: maps.Clone(l.codes)}
	for _, label := range labels {
		if _, ok := more.code(label); !ok {
			more.codes[spelling(label)], more.names = len(more.names), append(more.names, spelling(label))
		}
	}
	return more
}

// twins returns two levels that differ only in letter case or the like, as genotypes do and slips too.
func (l *levels) twins() (a, b string) {
	seen := map[string]string{}
	for _, name := range l.names {
		if twin, ok := seen[foldName(name)]; ok {
			return twin, name
		}
		seen[foldName(name)] = name
	}
	return "", ""
}

func quoteAll(labels []string) string {
	quoted := make([]string, len(labels))
	for k, label := range labels {
		quoted[k] = quote(label)
	}
	return list(quoted)
}
