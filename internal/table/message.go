package table

import (
	"fmt"
	"strconv"
	"strings"
)

// unit is what the user's editor or spreadsheet numbers.
func (t *Table) unit() string {
	if t.workbook {
		return "row"
	}
	return "line"
}

func (t *Table) at(line int) string { return t.unit() + " " + strconv.Itoa(line) }

func (t *Table) note(format string, args ...any) {
	t.notes = append(t.notes, fmt.Sprintf(format, args...))
}

// quote makes users' text short and safe for a terminal.
func quote(s string) string {
	if short := fmt.Sprintf("%.40s", s); len(short) < len(s) {
		s = short + "…"
	}
	return strconv.Quote(s)
}

// list joins the first few items.
func list(items []string) string {
	const most = 12
	if len(items) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(items[:most], ", "), len(items)-most)
	}
	return strings.Join(items, ", ")
}

// A tally counts the rows of one kind and remembers the first few.
type tally struct {
	count int
	lines []string
	text  string // of the first, if it is worth showing
}

func (c *tally) add(line int) {
	if c.count++; c.count <= 5 {
		c.lines = append(c.lines, strconv.Itoa(line))
	}
}

func (c *tally) addRow(r row) {
	if c.count == 0 {
		c.text = r.text()
	}
	c.add(r.line)
}

// report returns a note such as "skipped 2 title rows (lines 1, 2)", or none.
// The format takes the count and the plural ending.
func (c *tally) report(format, unit string) []string {
	if c.count == 0 {
		return nil
	}
	plural, where := "", strings.Join(c.lines, ", ")
	if c.count > 1 {
		plural = "s"
	}
	if c.count > len(c.lines) {
		where += ", …"
	}
	if c.text != "" {
		where += ": " + quote(c.text)
	}
	return []string{fmt.Sprintf(format, c.count, plural) + fmt.Sprintf(" (%s%s %s)", unit, plural, where)}
}

func (t *Table) noteTally(c *tally, format string) {
	t.notes = append(t.notes, c.report(format, t.unit())...)
}

// label names column i in a message.
func (t *Table) label(i int) string {
	if name := t.columns[i].name; name != "" {
		return "column " + quote(name)
	}
	return "column " + strconv.Itoa(i+1)
}

// describe lists columns with the numbers that select them.
func (t *Table) describe(columns []int) string {
	items := make([]string, len(columns))
	for k, i := range columns {
		if items[k] = strconv.Itoa(i + 1); t.columns[i].name != "" {
			items[k] = fmt.Sprintf("%s (%d)", quote(t.columns[i].name), i+1)
		}
	}
	return list(items)
}

// headerHint says which columns there are.
func (t *Table) headerHint() string {
	hint := fmt.Sprintf("the file has no header, so use a number from 1 to %d", len(t.columns))
	if t.header != nil {
		all := make([]int, len(t.columns))
		for i := range all {
			all[i] = i
		}
		hint = fmt.Sprintf("the header on %s has %s", t.at(t.headerLine), t.describe(all))
	}
	if t.opts.HeaderRow == "" {
		hint += "; if the names are elsewhere, give --header-row LINE"
	}
	if t.guessed {
		hint += "; if the names look wrong, give --encoding NAME"
	}
	return hint
}

// layoutHint offers the other reading of two columns of integers.
func (t *Table) layoutHint() string {
	if t.delimiter == ',' && len(t.columns) == 2 && t.columns[0].marks|t.columns[1].marks == 0 && t.columns[0].numbers*t.columns[1].numbers > 0 && t.opts.Decimal == "" {
		return ", or give --decimal comma if the commas are decimal marks" + t.listHint()
	}
	return t.listHint()
}

func (t *Table) listHint() string {
	if t.header == nil || t.shifted {
		return "; if the file is one list of values, give --list"
	}
	return ""
}
