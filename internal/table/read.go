package table

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// read converts the chosen columns.
func (t *Table) read(chosen []choice) (*Data, error) {
	filter, err := t.filter()
	if err != nil {
		return nil, err
	}
	var readers []*reader
	var labels []string
	for _, c := range chosen {
		if c.index != absent {
			readers, labels = append(readers, &reader{Table: t, choice: c}), append(labels, t.label(c.index))
		}
	}
	rows, err := t.settle(readers, filter)
	if err != nil {
		return nil, err
	}
	columns := make([]Column, len(readers))
	for k, c := range readers {
		columns[k] = Column{Name: cmp.Or(t.columns[c.index].name, labels[k]), Kind: c.kind, Unit: c.unit, Dates: c.kind == Date}
		if !c.asText {
			columns[k].Values = make([]float64, 0, rows)
		}
	}

	data := &Data{Columns: make([]Column, len(chosen)), Lines: make([]int, 0, rows), unit: t.unit()}
	var skipped tally
	b := &body{Table: t, filter: filter}
	if err := b.each(func(r row) error {
		if slices.ContainsFunc(readers, func(c *reader) bool { return !c.gaps && c.lacks(r) }) {
			skipped.add(r.line)
			return nil
		}
		for k, c := range readers {
			switch column, gap := &columns[k], c.gaps && c.lacks(r); {
			case gap && c.asText:
				column.Labels = append(column.Labels, "")
			case gap:
				column.Values = append(column.Values, math.NaN())
			case c.asText:
				column.Labels = append(column.Labels, r.written(c.index))
			default:
				x, err := c.convert(r)
				if err != nil {
					return err
				}
				column.Values = append(column.Values, x)
			}
		}
		data.Lines = append(data.Lines, r.line)
		return nil
	}); err != nil {
		return nil, err
	}
	if rows == 0 && b.filtered.count > 0 {
		return nil, fmt.Errorf("none of the %d rows meets --where", b.filtered.count)
	}
	if len(data.Lines) == 0 {
		return nil, fmt.Errorf("no row has a value in %s", strings.Join(labels[:min(len(labels), 12)], " and "))
	}

	data.Missing, data.Notes = skipped.count, slices.Concat(t.fileNotes, t.notes, b.report())
	if len(t.columns) > len(readers) {
		data.Choice = "read " + list(labels)
		data.Notes = append(data.Notes, data.Choice)
	}
	what := "skipped %d empty or NA cell%s"
	if len(readers) > 1 {
		what = "skipped %d row%s with an empty or NA cell"
	}
	data.Notes = append(data.Notes, skipped.report(what, t.unit())...)
	for k, c := range readers {
		data.Columns[slices.Index(chosen, c.choice)] = columns[k]
		data.Notes = append(data.Notes, c.notes...)
		if c.gaps {
			continue
		}
		if c.kind == Plain {
			data.Notes = append(data.Notes, c.doubts(columns[k].Values, data)...)
		}
		if c.kind == Plain || c.kind == Percent {
			data.Warnings = append(data.Warnings, c.codes(columns[k].Values)...)
		}
		if t.zeroColumns[c.index] {
			data.Warnings = append(data.Warnings, "some formulas in "+labels[k]+" have the result 0, which may only stand in for one; "+
				"if so, open the workbook in a spreadsheet, recalculate it and save it")
		}
	}
	data.Notes = append(data.Notes, data.Warnings...)
	for _, i := range t.unused(chosen) {
		data.Others = append(data.Others, cmp.Or(t.columns[i].name, strconv.Itoa(i+1)))
	}
	return data, nil
}

// settle shows the readers every row, and returns the number of rows.
func (t *Table) settle(readers []*reader, filter []condition) (rows int, err error) {
	if err := (&body{Table: t, filter: filter}).each(func(r row) error {
		if rows++; rows > MaxRows {
			return errTooManyRows
		}
		for _, c := range readers {
			if err := c.see(r); err != nil {
				return err
			}
		}
		return nil
	}); err != nil {
		return 0, err
	}
	for _, c := range readers {
		if err := c.settle(); err != nil {
			return 0, err
		}
	}
	return rows, nil
}

// lacks reports whether the cell is missing. "None" and "NA" may be true labels.
func (c *reader) lacks(r row) bool {
	cell := r.cell(c.index)
	if c.asText && !c.strict {
		return cell == "" || c.modelled && r.coded[c.index] != ""
	}
	return isMissing(cell) && (!c.asText || cell != "-" && !strings.EqualFold(cell, "none"))
}
