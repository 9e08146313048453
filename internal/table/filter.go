package table

import (
	"fmt"
	"slices"
	"strings"
)

// A condition is one --where.
type condition struct {
	text, name, operator string
	choices              []literal // for = and !=
	bound                float64   // for the others

	index  int
	reader *reader // converts the cells that are compared with bound
}

func parseCondition(text string) (condition, error) {
	at := strings.IndexAny(text, "=<>")
	if at > 0 && text[at-1:at+1] == "!=" {
		at--
	}
	if at < 0 || strings.TrimSpace(text[:at]) == "" {
		return condition{}, fmt.Errorf("--where needs a column, one of = != < <= > >= and a value, as in site=Bern, not %s", quote(text))
	}
	end := at + 1
	if strings.HasPrefix(text[end:], "=") {
		end++
	}
	c := condition{text: text, name: strings.TrimSpace(text[:at]), operator: strings.Replace(text[at:end], "==", "=", 1)}
	if c.ordered() {
		var err error
		if c.bound, err = ParseValue(text[end:]); err != nil {
			return c, fmt.Errorf("--where: %w", err)
		}
	}
	for choice := range strings.SplitSeq(text[end:], "|") {
		c.choices = append(c.choices, newLiteral(choice))
	}
	return c, nil
}

func (c *condition) ordered() bool { return c.operator[0] == '<' || c.operator[0] == '>' }

func (c *condition) holds(r row, mark decimalMark) (bool, error) {
	cell, lacking := r.written(c.index), isMissing(r.cell(c.index))
	if !c.ordered() {
		return slices.ContainsFunc(c.choices, func(l literal) bool {
			if prefix, open := strings.CutSuffix(l.text, "*"); open {
				return len(cell) >= len(prefix) && strings.EqualFold(cell[:len(prefix)], prefix)
			}
			return l.matches(cell, mark) || l.text == "NA" && lacking
		}) == (c.operator == "="), nil
	}
	if lacking {
		return false, nil
	}
	x, err := c.reader.convert(r)
	if x == c.bound {
		return len(c.operator) == 2, err
	}
	return x < c.bound == (c.operator[0] == '<'), err
}

// conditions returns those of --where, with equalities first so that they can
// remove the cells which a comparison could not read.
func (t *Table) conditions() []condition {
	var equal, ordered []condition
	for _, text := range t.opts.Where {
		if c, _ := parseCondition(text); c.ordered() { // checked by Validate
			ordered = append(ordered, c)
		} else {
			equal = append(equal, c)
		}
	}
	return append(equal, ordered...)
}

// filter binds the conditions to their columns.
func (t *Table) filter() (filter []condition, err error) {
	for _, c := range t.conditions() {
		if c.index, err = t.lookUp(c.name, "--where"); err != nil {
			return nil, err
		}
		if c.ordered() {
			c.reader = &reader{Table: t, choice: choice{index: c.index}}
			if _, err := t.settle([]*reader{c.reader}, filter); err != nil {
				return nil, err
			}
			if c.reader.kind == Date && isNumber(c.choices[0].text) && (c.bound < 1000 || c.bound > 3000) ||
				c.reader.kind != Date && isDate(c.choices[0].text) {
				return nil, fmt.Errorf("--where: %s compares a date with a number", quote(c.text))
			}
		}
		filter = append(filter, c)
	}
	return filter, nil
}

// isFixed reports whether --where picks rows by the values of column i.
func (t *Table) isFixed(i int) bool {
	return slices.ContainsFunc(t.conditions(), func(c condition) bool {
		index, err := t.lookUp(c.name, "--where")
		return err == nil && index == i && c.operator == "="
	})
}
