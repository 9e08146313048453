package draws

import (
	"cmp"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode"
)

// names returns a different name for each quantity. One that spell leaves
// alone comes first, so that it is never displaced by another's new spelling.
// Two names clash if they have the same key.
func (t *table) names(spell, key func(string) string, reserved ...string) []string {
	taken := map[string]bool{}
	claim := func(name string) bool {
		free := !taken[key(name)]
		taken[key(name)] = true
		return free
	}
	for _, name := range reserved {
		claim(name)
	}
	names := make([]string, len(t.quantities))
	for i, q := range t.quantities {
		if spell(q.name) == q.name && claim(q.name) {
			names[i] = q.name
		}
	}
	for i, q := range t.quantities {
		base := spell(q.name)
		for n, name := 2, base; names[i] == ""; n, name = n+1, base+"_"+strconv.Itoa(n) {
			if claim(name) {
				names[i] = name
			}
		}
	}
	return names
}

var (
	punctuation   = regexp.MustCompile(`[^A-Za-z0-9_]+`)
	windowsDevice = regexp.MustCompile(`(?i)^(con|prn|aux|nul|com\d|lpt\d)$`)
)

// folderName spells a name in ASCII, as Zarr requires, and so that every file
// system takes it as one plain folder.
func folderName(name string) string {
	var ascii strings.Builder
	for _, r := range name {
		if r > unicode.MaxASCII && (unicode.IsLetter(r) || unicode.IsNumber(r)) {
			fmt.Fprintf(&ascii, "u%04x", r)
		} else {
			ascii.WriteRune(r)
		}
	}
	const longest = 100
	name = strings.Trim(punctuation.ReplaceAllString(ascii.String(), "_"), "_")
	name = cmp.Or(name[:min(len(name), longest)], "quantity")
	if windowsDevice.MatchString(name) {
		name += "_"
	}
	return name
}

// headerName spells a name so that a spreadsheet does not take it for a
// formula, nor R for part of x or for one of its own columns, such as .log_weight.
func headerName(name string) string {
	if name = plainName(name); strings.HasPrefix(name, "x[") {
		return folderName(name)
	}
	return name
}

// plainName does so for a model's variable, beside which there is no x.
func plainName(name string) string {
	name = strings.TrimSpace(strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, name))
	switch {
	case name == "":
		return "quantity"
	case strings.ContainsAny(name[:1], "=+-@."):
		return "'" + name
	}
	return name
}

// besideLogLik also keeps R from taking a name for one more datum.
func besideLogLik(spell func(string) string) func(string) string {
	return func(name string) string {
		if name = spell(name); strings.HasPrefix(name, logLik+"[") {
			return folderName(name)
		}
		return name
	}
}
