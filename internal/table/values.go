package table

import (
	"fmt"
	"slices"
	"strings"
)

// A witness is the first cell of some kind in a column. Its line is 0 if there is none.
type witness struct {
	line int
	cell string
}

func (w *witness) see(line int, cell string) {
	if w.line == 0 {
		*w = witness{line, cell}
	}
}

// A reader converts one column. It first sees every cell, since the last one
// may be what settles the decimal mark or the order of day and month.
type reader struct {
	*Table
	choice

	counts        [Text]int // by the form of the cell; every clock is a TimeOfDay here
	clocks        clocks
	flagged       tally
	flags         []string // after the values, quoted
	needsMark     [comma + 1]witness
	needsOrder    [monthFirst + 1]witness
	eitherMark    witness // such as 1,234
	eitherOrder   witness // such as 01/02/2024
	plain, padded witness // such as 850 and 1.200, which one program would not write as decimals

	form    Kind // of most cells
	kind    Kind
	unit    string
	minutes bool // 25:30 is minutes and seconds, among hours
	mark    decimalMark
	order   dateOrder
	notes   []string
}

func (c *reader) note(format string, args ...any) {
	c.notes = append(c.notes, fmt.Sprintf(format, args...))
}

func (c *reader) fault(line int, cell, problem string) error {
	return fmt.Errorf("%s, %s: %s %s", c.at(line), c.label(c.index), quote(cell), problem)
}

// see collects what one cell says about the conventions of its column.
func (c *reader) see(r row) error {
	cell := r.cell(c.index)
	if isUncalculated(cell) {
		return fmt.Errorf("%s, %s: the cell is a formula that has not been calculated, so the workbook holds no true result for it; "+
			"open the workbook in a spreadsheet, recalculate it and save it", c.at(r.line), c.label(c.index))
	}
	if c.asText || isMissing(cell) {
		return nil
	}
	if n, form, ok := scanAmount(withoutFlag(cell)); ok {
		c.counts[form]++
		if bare := withoutFlag(cell); bare != cell {
			if flag := quote(strings.TrimSpace(cell[len(bare):])); len(c.flags) < 20 && !slices.Contains(c.flags, flag) {
				c.flags = append(c.flags, flag)
			}
			c.flagged.add(r.line)
			cell = bare
		}
		switch {
		case c.stored(n):
		case n.ambiguous():
			if c.eitherMark.see(r.line, cell); strings.HasSuffix(cell, "0") {
				c.padded.see(r.line, cell)
			}
		case n.marks == bothMarks:
			c.plain.see(r.line, cell)
		default:
			c.needsMark[n.marks].see(r.line, cell)
		}
		return nil
	}
	if k, ok := scanTime(cell); ok {
		c.counts[TimeOfDay]++
		c.clocks.see(k, r.line, cell)
		return nil
	}
	d, ok := scanDate(cell)
	switch {
	case !ok:
		return c.fault(r.line, cell, c.repair(r, cell))
	case d.shortYear:
		return c.fault(r.line, cell, "has a two-digit year; write dates in full, as in 2024-01-31")
	}
	c.counts[Date]++
	if order := d.provenOrder(); order != anyOrder {
		c.needsOrder[order].see(r.line, cell)
	} else if d.order == anyOrder && d.day != d.month {
		c.eitherOrder.see(r.line, cell)
	}
	return nil
}

// repair says why a cell is no value, and what to do about it.
func (c *reader) repair(r row, cell string) string {
	const problem = "is not a number or a date; "
	switch {
	case isCensored(cell):
		return "is a bound, not a value, and censored data cannot be fitted. Skipping such cells, as NA or with --na, " +
			"biases the result away from the limit, and putting one number in their place makes a false peak"
	case strings.ContainsAny(cell, "$€£¥"):
		return problem + "remove the currency sign"
	case c.modelled && c.columns[c.index].fractions == 0 && strings.ContainsAny(cell, "0123456789"):
		return problem + "correct it or, if the column holds labels, name the predictors without it or add it to Options.Labels"
	}
	hint := ""
	if f := c.fit(r); r.line == c.first || f.values == 0 {
		hint = c.rowHint(r)
	}
	return problem + "correct it or, if it stands for a missing value, give --na " + quote(cell) + hint
}

// stored reports whether n can be a number cell of a workbook, which has a
// decimal point whatever the text cells around it have.
func (c *reader) stored(n number) bool {
	return c.workbook && n.marks&point != 0 && !strings.ContainsAny(n.text, ",_")
}

// settle chooses the decimal mark and the order of dates.
func (c *reader) settle() (err error) {
	c.form = Kind(slices.Index(c.counts[:], slices.Max(c.counts[:])))
	for _, note := range c.flagged.report("read %d value%s", c.Table.unit()) {
		c.note("%s of %s without the flag that follows: %s", note, c.label(c.index), list(c.flags))
	}
	if c.earlyDates[c.index] {
		c.note("%s has date cells before 1900, on which programs differ by a day", c.label(c.index))
	}
	switch c.kind = c.form; {
	case c.asText:
		c.kind = Text
		return nil
	case c.form == Date:
		return c.settleOrder()
	case c.form == TimeOfDay:
		return c.settleClocks()
	case c.form == Percent:
		c.unit = "%"
		c.note("read %s as percentages, so that 12%% is 12", c.label(c.index))
	}
	if c.mark = c.opts.mark(); c.mark == anyMark {
		if c.mark, err = c.inferMark(); c.mark == comma {
			c.notes = append(c.notes, "read "+c.label(c.index)+" with decimal commas")
		}
	}
	return err
}

func (c *reader) inferMark() (decimalMark, error) {
	withPoint, withComma, either := c.needsMark[point], c.needsMark[comma], c.eitherMark
	switch {
	case withPoint.line > 0 && withComma.line > 0:
		return 0, c.fault(withComma.line, withComma.cell, fmt.Sprintf("has a decimal comma, but %s on %s has a decimal point; "+
			"write them alike", quote(withPoint.cell), c.at(withPoint.line)))
	case withComma.line > 0:
		return comma, nil
	case withPoint.line > 0 || either.line == 0:
		return point, nil
	}
	var elsewhere decimalMark
	for _, other := range c.columns {
		if other.numeric() && !c.workbook {
			elsewhere |= other.marks
		}
	}
	dotted := strings.Contains(either.cell, ".")
	switch {
	case elsewhere == point && dotted || elsewhere == comma && !dotted:
		return elsewhere, nil
	case dotted && elsewhere == anyMark && c.delimiter != ';' && (c.plain.line == 0 || c.padded.line == 0):
		c.notes = append(c.notes, fmt.Sprintf("read the point in %s as a decimal mark; "+
			"if it separates thousands, give --decimal comma", quote(either.cell)))
		return point, nil
	}
	return 0, c.fault(either.line, either.cell, "may have a decimal mark or a thousands separator; "+
		"give --decimal point or --decimal comma to say which is the decimal mark")
}

func (c *reader) settleOrder() error {
	day, month := c.needsOrder[dayFirst], c.needsOrder[monthFirst]
	switch c.order = c.opts.order(); {
	case c.order != anyOrder:
	case day.line > 0 && month.line > 0:
		return c.fault(month.line, month.cell, fmt.Sprintf("has the month first, but %s on %s has the day first; "+
			"write them alike", quote(day.cell), c.at(day.line)))
	case day.line > 0:
		c.order = dayFirst
	case month.line > 0:
		c.order = monthFirst
	case c.eitherOrder.line > 0:
		return c.fault(c.eitherOrder.line, c.eitherOrder.cell,
			"may have the day or the month first; give --date-order dmy or --date-order mdy")
	}
	note := "converted the dates in " + c.label(c.index) + " to decimal years"
	if day.line+month.line+c.eitherOrder.line > 0 {
		note += ", with the " + c.order.first() + " first"
	}
	c.notes = append(c.notes, note)
	return nil
}

func (o dateOrder) first() string {
	if o == monthFirst {
		return "month"
	}
	return "day"
}

var formNames = [Text]string{Plain: "number", Date: "date", TimeOfDay: "time", Percent: "percentage"}

// convert returns the value of a cell that see has accepted.
func (c *reader) convert(r row) (float64, error) {
	cell := r.cell(c.index)
	n, form, isNumber := scanAmount(withoutFlag(cell))
	var k clock
	if !isNumber {
		var isTime bool
		if k, isTime = scanTime(cell); isTime {
			form = TimeOfDay
		} else {
			form = Date
		}
	}
	switch {
	case form != c.form:
		return 0, c.fault(r.line, cell, fmt.Sprintf("is a %s among %ss; write it as a %[2]s, or skip it with --na or --rows", formNames[form], formNames[c.form]))
	case form == TimeOfDay && c.minutes && k.fields == 2:
		return k.value / 60, nil
	case form == TimeOfDay:
		return k.value, nil
	case form == Date:
		d, _ := scanDate(cell)
		if x, ok := d.decimalYear(c.order); ok {
			return x, nil
		}
		if d.order == anyOrder {
			return 0, c.fault(r.line, cell, "is not in the calendar with the "+c.order.first()+" first; check it and --date-order")
		}
		return 0, c.fault(r.line, cell, "is not in the calendar")
	}
	mark := c.mark
	if c.stored(n) {
		if mark == comma && n.ambiguous() {
			return 0, c.fault(r.line, cell, "is ambiguous beside text with decimal commas; convert the column's text to numbers")
		}
		if mark = point; n.marks == comma {
			mark = comma
		}
	}
	if n.marks&mark == 0 {
		return 0, c.fault(r.line, cell, "does not fit --decimal "+c.opts.Decimal)
	}
	x, ok := n.value(mark)
	if !ok {
		return 0, c.fault(r.line, cell, "is too large")
	}
	return x, nil
}
