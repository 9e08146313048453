package table

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// Column reads the column that --column gives by name or by number from 1. If
// name is empty, the file must have just one numeric column.
func (t *Table) Column(name string) (*Data, error) {
	return t.Select(Pick{Name: name, Flag: "--column"})
}

// A Pick asks for one column.
type Pick struct {
	// Name is a name or a number from 1. In one numeric pick it may be empty, for
	// the only numeric column that no other pick uses.
	Name string
	Flag string // that gave the name, for messages
	Text bool   // read Labels in place of Values
}

// Select reads one column for each pick, leaving out and counting the rows in
// which any is missing.
func (t *Table) Select(picks ...Pick) (*Data, error) {
	t, chosen, err := t.resolve(picks)
	if err != nil {
		return nil, err
	}
	if k := slices.IndexFunc(chosen, func(c choice) bool { return c.index == absent }); k >= 0 {
		flag := picks[k].Flag
		found := t.unused(chosen)
		if len(found) > 1 {
			found = slices.DeleteFunc(found, t.isFixed)
		}
		switch found = t.likeliest(found); len(found) {
		case 0:
			return nil, fmt.Errorf("no column holds mostly numbers or dates; choose one with %s NAME to see the cell at fault", flag)
		case 1:
			chosen[k].index = found[0]
		default:
			return nil, fmt.Errorf("several columns hold numbers or dates: %s; choose one with %s NAME or %[2]s NUMBER%s",
				t.describe(found), flag, t.layoutHint())
		}
	}
	return t.read(chosen)
}

// All is like Select, with every other numeric column after the picks.
func (t *Table) All(picks ...Pick) (*Data, error) {
	t, chosen, err := t.resolve(picks)
	if err != nil {
		return nil, err
	}
	rest := t.unused(chosen)
	if len(rest) == 0 {
		return nil, errors.New("no further column holds mostly numbers or dates; name one to see the cell at fault")
	}
	for _, i := range rest {
		chosen = append(chosen, choice{index: i})
	}
	return t.read(chosen)
}

// A choice is a column to be read.
type choice struct {
	index  int
	asText bool
}

func (t *Table) resolve(picks []Pick) (_ *Table, chosen []choice, err error) {
	var names []string
	for _, p := range picks {
		names = append(names, p.Name)
	}
	if t = t.naming(names); t.doubt != nil {
		return nil, nil, t.doubt
	}
	for _, p := range picks {
		c := choice{absent, p.Text}
		if p.Name != "" || p.Text {
			if c.index, err = t.lookUp(p.Name, p.Flag); err != nil {
				return nil, nil, err
			}
		}
		if c.index != absent && slices.Contains(chosen, c) {
			return nil, nil, fmt.Errorf("%s: %s is given twice", p.Flag, t.label(c.index))
		}
		chosen = append(chosen, c)
	}
	return t, chosen, nil
}

// unused returns the numeric columns that are not chosen, without row names.
func (t *Table) unused(chosen []choice) (found []int) {
	for i, c := range t.columns {
		if c.numeric() && !c.rowNames && !slices.ContainsFunc(chosen, func(c choice) bool { return c.index == i }) {
			found = append(found, i)
		}
	}
	return found
}

var identifierName = regexp.MustCompile(`(?i)^(|.*[ _.])(id|no|nr|number|index|row|bib|rank|place|#)$`)

// likeliest leaves out times of day, which stamp the other columns, unless one
// of those only numbers the rows.
func (t *Table) likeliest(columns []int) []int {
	rest := slices.DeleteFunc(slices.Clone(columns), func(i int) bool { return 2*t.columns[i].clocks >= t.columns[i].seen() })
	if len(rest) == 0 || len(rest) == 1 && (t.columns[rest[0]].counts[value] == t.columns[rest[0]].steps+1 && t.columns[rest[0]].steps > 1 ||
		identifierName.MatchString(t.columns[rest[0]].name)) {
		return columns
	}
	return rest
}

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

// absent stands for the column of an optional field that the file lacks.
const absent = -1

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
