package table

import (
	"fmt"
	"slices"
	"strings"
)

// A Field is one of several columns to be read together.
type Field struct {
	Names    []string // the headers that it goes by; the first is used in messages
	Optional bool     // optional fields come last
}

// Columns reads one column for each field, leaving out rows in which any is
// missing. chosen holds the names or numbers given by --columns. If it is empty,
// the fields are found by name or, in a file with no header, by position.
func (t *Table) Columns(fields []Field, chosen []string) (*Data, error) {
	required := 0
	var roles []string
	for _, f := range fields {
		if roles = append(roles, f.Names[0]); !f.Optional {
			required++
		}
	}
	advice := "give --columns with the names or numbers of " + strings.Join(roles, ",")
	if required < len(fields) {
		advice += " (" + strings.Join(roles[required:], " and ") + " may be left out)"
	}

	if t = t.naming(chosen); t.doubt != nil {
		return nil, t.doubt
	}
	var picks []int
	var err error
	switch {
	case len(chosen) > 0:
		if len(chosen) < required || len(chosen) > len(fields) {
			return nil, fmt.Errorf("--columns has the wrong number of entries, %d; %s", len(chosen), advice)
		}
		if picks, err = t.lookUpAll(chosen); err != nil {
			return nil, err
		}
	case t.header == nil:
		if picks = t.candidates(); len(picks) < required || len(picks) > len(fields) {
			return nil, fmt.Errorf("the file has no header, and its number of numeric columns is %d; %s", len(picks), advice)
		}
	default:
		picks, err = t.matchFields(fields)
		for k := len(t.names) - 1; k >= 0 && err != nil; k-- {
			u := t.under(t.names[k])
			if found, failure := u.matchFields(fields); failure == nil {
				t, picks, err = u, found, nil
			}
		}
		if err != nil {
			return nil, fmt.Errorf("%w; %s", err, advice)
		}
	}

	var empty []string
	for k, i := range picks {
		if i >= 0 && fields[k].Optional && t.columns[i].seen() == 0 {
			empty, picks[k] = append(empty, "ignored "+t.label(i)+", which is empty"), absent
		}
	}
	choices := slices.Repeat([]choice{{index: absent}}, len(fields))
	for k, i := range picks {
		choices[k].index = i
	}
	data, err := t.read(choices)
	if err != nil {
		return nil, err
	}
	data.Notes = append(data.Notes, empty...)
	return data, nil
}

func (t *Table) lookUpAll(names []string) (picks []int, err error) {
	for _, name := range names {
		i, err := t.lookUp(name, "--columns")
		if err != nil {
			return nil, err
		}
		if slices.Contains(picks, i) {
			return nil, fmt.Errorf("--columns gives %s twice", t.label(i))
		}
		picks = append(picks, i)
	}
	return picks, nil
}

// matchFields finds the column of each field by name.
func (t *Table) matchFields(fields []Field) (picks []int, err error) {
	for _, f := range fields {
		var found []int
		for i, c := range t.columns {
			if slices.ContainsFunc(f.Names, func(name string) bool { return stem(name) == stem(c.name) }) {
				found = append(found, i)
			}
		}
		switch {
		case len(found) > 1:
			return nil, fmt.Errorf("several columns could be the %s: %s", f.Names[0], t.describe(found))
		case len(found) == 1:
			picks = append(picks, found[0])
		case f.Optional:
			picks = append(picks, absent)
		default:
			return nil, fmt.Errorf("no column is named %s; %s", strings.Join(f.Names, " or "), t.headerHint())
		}
	}
	// An optional field under an unknown name must not be dropped in silence.
	unused := slices.DeleteFunc(t.candidates(), func(i int) bool { return slices.Contains(picks, i) })
	if k := slices.Index(picks, absent); k >= 0 && len(unused) > 0 {
		return nil, fmt.Errorf("no column is named %s, but it could be %s", fields[k].Names[0], t.describe(unused))
	}
	return picks, nil
}

// candidates returns the columns that a field without a name might be.
func (t *Table) candidates() []int { return t.likeliest(t.unused(nil)) }
