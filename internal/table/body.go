package table

import (
	"fmt"
	"slices"
	"strings"
)

// A body walks the rows of data, counting those that it leaves out or doubts.
type body struct {
	*Table
	filter []condition

	comments, blanks, headers, totals, keptTotals, hashed, short, wrapped, filtered, beyond tally
}

// each calls visit for every row of data, and stops at the first error.
func (b *body) each(visit func(row) error) error {
	var blanks tally // these count only if data follow
	_, last, _ := b.opts.window()
	s := b.scanner()
	for s.next() {
		r := s.row
		switch {
		case r.comment:
			if r.line != b.headerLine {
				b.comments.add(r.line)
			}
			continue
		case r.line > last && r.width() > 0:
			b.beyond.add(r.line)
			continue
		case r.line < b.first || r.line >= b.end || isRule(r):
			continue
		case r.width() == 0:
			blanks.add(r.line)
			continue
		case b.repeatsHeader(r):
			b.headers.add(r.line)
			continue
		}
		b.blanks = blanks
		if b.opts.List {
			for i := range r.width() {
				if err := visit(row{line: r.line, cells: r.cells[i : i+1]}); err != nil {
					return err
				}
			}
			continue
		}
		keep, err := b.admit(r)
		if keep && err == nil {
			err = visit(r)
		}
		if err != nil {
			return err
		}
	}
	return s.err
}

// admit reports whether r is an observation that is asked for.
func (b *body) admit(r row) (bool, error) {
	// A label where a value should be does not parse, so the row is no datum.
	at, left := labelled(r, sureLabels), b.leftmost()
	if at >= 0 && (at < len(b.columns) && b.columns[at].numeric() && 2*b.columns[at].seen() >= b.columns[left].seen() || b.subtotals[r.line]) ||
		b.columns[left].numeric() && hasLabel(r.cell(left), doubtfulLabels) && r.filled() > 1 {
		b.totals.addRow(r)
		return false, nil
	}
	if err := b.checkWidth(r); err != nil {
		return false, err
	}
	for i := range b.filter {
		if ok, err := b.filter[i].holds(r, b.mark); !ok || err != nil {
			b.filtered.add(r.line)
			return false, err
		}
	}
	if at >= 0 {
		b.keptTotals.addRow(r)
	}
	if (b.hashes || b.isHashRow != nil) && strings.HasPrefix(r.cell(0), "#") {
		b.hashed.addRow(r)
	}
	if r.wrapped {
		b.wrapped.add(r.line)
	}
	return true, nil
}

func (b *body) repeatsHeader(r row) bool {
	return b.header != nil && !isValue(r.cells[r.width()-1]) && (slices.Equal(r.cells, b.header) ||
		slices.ContainsFunc(b.names, func(names row) bool { return slices.Equal(r.cells, names.cells) }))
}

// checkWidth refuses a row whose cells may have slid into other columns.
func (b *body) checkWidth(r row) error {
	want := len(b.columns)
	switch {
	case r.width() > want:
		return fmt.Errorf("line %d has %d cells where %d are expected; "+
			"put quotation marks round any cell that holds the delimiter, or give --delimiter NAME%s", r.line, r.width(), want, b.rowHint(r))
	case len(r.cells) < want && b.delimiter == spaces:
		return fmt.Errorf("line %d has only %d of the %d cells; write NA for a missing value%s", r.line, len(r.cells), want, b.rowHint(r))
	case len(r.cells) < want && !b.workbook && (b.columns[want-1].seen() > 0 || b.columns[want-1].name != ""):
		b.short.add(r.line)
	}
	return nil
}

// rowHint names the flags that would put a row that does not parse outside the table.
func (t *Table) rowHint(r row) string {
	switch {
	case t.opts.List:
		return ""
	case r.line == t.first && t.fit(r).values == 0:
		return fmt.Sprintf("; if it holds the names, give --header-row %d; if the data start below it, give --rows %d-", r.line, r.line+1)
	case r.line == t.first:
		return fmt.Sprintf("; if the data start below it, give --rows %d-%s", r.line+1, t.listHint())
	case t.fit(r).values == 0:
		return fmt.Sprintf("; if the data end above it, give --rows %d-%d; if it heads the table, give --header-row %d", t.first, r.line-1, r.line)
	}
	return fmt.Sprintf("; if the data end above it, give --rows %d-%d%s", t.first, r.line-1, t.listHint())
}

func (b *body) report() []string {
	blank := "skipped %d blank row%s"
	if len(b.columns) == 1 {
		blank = "skipped %d empty cell%s"
	}
	return slices.Concat(
		b.comments.report("skipped %d comment%s", b.unit()),
		b.blanks.report(blank, b.unit()),
		b.headers.report("skipped %d repeated header%s", b.unit()),
		b.totals.report("skipped %d row%s of totals", b.unit()),
		b.beyond.report("left out %d row%s below --rows", b.unit()),
		b.filtered.report("left out %d row%s by --where", b.unit()),
		b.keptTotals.report("kept %d row%s labelled like a total; leave out any that is not an observation with --where or --rows", b.unit()),
		b.hashed.report(`kept %d row%s of data with # before the label; to take such rows for comments, give --where "1!=#*"`, b.unit()),
		b.short.report("took the absent cells of %d short row%s to be the last ones", b.unit()),
		b.wrapped.report("read %d row%s with a line break inside quotation marks", b.unit()),
	)
}
