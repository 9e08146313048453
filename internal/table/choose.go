package table

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
)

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
	data, err := t.read(chosen)
	if err != nil {
		return nil, err
	}
	for _, i := range rest {
		if t.columns[i].identifies() {
			data.Notes = append(data.Notes, "read "+t.label(i)+" too, which may only number the rows; name the columns to leave it out")
		}
	}
	var left []int
	for i, c := range t.columns {
		if (c.name != "" || c.seen() > 0 || i < rest[len(rest)-1]) && !slices.ContainsFunc(chosen, func(c choice) bool { return c.index == i }) {
			left = append(left, i)
		}
	}
	if len(left) > 0 {
		data.Notes = append(data.Notes, "left out the columns that hold text, row names or nothing: "+t.describe(left))
	}
	return data, nil
}

// absent stands for a column that the file lacks, or that is yet to be found.
const absent = -1

// A choice is a column to be read.
type choice struct {
	index  int
	asText bool

	// These serve a regression.
	modelled bool // so a column of text may be meant
	strict   bool // NA and the like are missing, though the column holds text
	gaps     bool // a missing cell is NaN or "", and its row is kept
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
		c := choice{index: absent, asText: p.Text}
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

// likeliest leaves out times of day that only stamp a column of measurements.
// Whole numbers may instead be the identifiers of the times.
func (t *Table) likeliest(columns []int) []int {
	var times, rest []int
	for _, i := range columns {
		if c := t.columns[i]; 2*c.clocks >= c.seen() && !durationName.MatchString(c.name) {
			times = append(times, i)
		} else {
			rest = append(rest, i)
		}
	}
	if len(rest) == 1 && len(times) > 0 {
		c, clock := t.columns[rest[0]], t.columns[times[0]]
		isLog := 5*clock.rises >= 4*(clock.clocks-1)
		if identifierName.MatchString(c.name) || c.numbers > 0 && c.fractions == 0 && (!isLog || c.numbers > 2 && c.rises == c.numbers-1) {
			return columns
		}
	}
	if len(rest) == 0 {
		return columns
	}
	return rest
}
