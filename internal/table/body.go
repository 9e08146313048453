package table

import (
	"fmt"
	"slices"
	"strings"
)

// Labels of the rows that summarise a table. The doubtful ones are also names
// and categories, so they count only in a numeric column or below a sure one.
var (
	sureLabels = []string{
		"total", "totals", "subtotal", "grand total", "sum", "mean", "average", "avg", "median", "overall",
		"summe", "gesamt", "insgesamt", "mittelwert", "somme", "moyenne", "totale", "totaal", "suma", "summa",
		"итого", "合計", "合计",
	}
	doubtfulLabels = []string{"n", "count", "min", "max", "minimum", "maximum", "sd", "std", "stdev", "variance"}
)

// hasLabel reports whether a cell is one of the labels, or starts like "Total (2024)".
func hasLabel(cell string, labels []string) bool {
	if cell == "" || cell[0] < 'A' {
		return false
	}
	for _, label := range labels {
		if len(cell) >= len(label) && (cell[0]|0x20 == label[0] || cell[0] >= 0x80) && strings.EqualFold(cell[:len(label)], label) {
			if rest := strings.TrimLeft(cell[len(label):], " "); rest == "" || rest[0] == ':' || rest[0] == '(' ||
				label == "total" && cell[len(label)] == ' ' {
				return true
			}
		}
	}
	return false
}

// labelled returns the first column in which r has one of the labels, or -1.
func labelled(r row, labels []string) int {
	return slices.IndexFunc(r.cells, func(cell string) bool { return hasLabel(cell, labels) })
}

// findFooter sets t.end to the start of the closing run of totals and remarks.
func (t *Table) findFooter() {
	var footer tally
	start, gap, summed := 0, false, false
	category := false // a label such as "Total" also occurs among the data
	colons := false   // the labels of the data have colons, so those mark no remark
	left := t.leftmost()
	for s := t.scanner(); s.next(); {
		r := s.row
		if r.line < t.first || r.comment || r.width() == 0 || isRule(r) {
			gap = r.line >= t.first
			continue
		}
		sure := labelled(r, sureLabels) >= 0
		colon := strings.Contains(r.cell(left), ":") && classify(r.cell(left)) == words
		colons = colons || colon && r.line <= t.first+1
		if sure && !category || summed && labelled(r, doubtfulLabels) >= 0 ||
			colon && !colons && isCaption(r.cell(left), gap || start > 0) || t.isRemark(r, gap || start > 0) {
			if footer.addRow(r); start == 0 {
				start = r.line
			}
			summed = summed || sure
		} else if start > 0 {
			category = category || summed
			footer, start, summed = tally{}, 0, false
		}
		gap = false
	}
	if start > t.first {
		t.end = start
		t.noteTally(&footer, "skipped %d row%s of totals or remarks at the end")
	}
}

// isCaption reports whether text with a colon starts a remark even if a number
// follows it, as in "Source: survey, 2024".
func isCaption(text string, apart bool) bool {
	return apart || strings.HasSuffix(text, ":") || hasLabel(text, []string{"source", "sources", "note", "notes", "quelle"})
}

// isRemark tells a row such as "Source: survey" from data with a bad cell. One
// word where a value should be is a remark only if it stands apart.
func (t *Table) isRemark(r row, apart bool) bool {
	left := t.leftmost()
	text := r.cell(left)
	if text != "" && isDigit(text[0]) && !apart {
		return false
	}
	if t.delimiter == spaces && len(r.cells) != len(t.columns) && (apart || strings.HasSuffix(text, ":")) {
		return classify(text) == words
	}
	if r.filled() > 1 && !apart || classify(text) != words {
		return false
	}
	if counts, _ := t.census(r); counts[value]+counts[malformed] > 0 {
		return false
	}
	return apart || strings.Contains(text, ":") || strings.Count(text, " ") > 1 || text[0] == '(' || len(r.cells) < len(t.columns)
}

// A body walks the rows of data, counting those that it leaves out or doubts.
type body struct {
	*Table
	comments, blanks, headers, totals, keptTotals, short, wrapped tally
}

// each calls visit for every row of data, and stops at the first error.
func (b *body) each(visit func(row) error) error {
	var blanks tally // these count only if data follow
	s := b.scanner()
	for s.next() {
		r := s.row
		switch {
		case r.comment:
			if r.line != b.headerLine {
				b.comments.add(r.line)
			}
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
		if i := labelled(r, sureLabels); i >= 0 {
			if i < len(b.columns) && b.columns[i].numeric() || strings.EqualFold(r.cells[i], "subtotal") {
				b.totals.addRow(r)
				continue
			}
			b.keptTotals.addRow(r)
		} else if left := b.leftmost(); r.filled() > 1 && b.columns[left].numeric() && hasLabel(r.cell(left), doubtfulLabels) {
			b.totals.addRow(r)
			continue
		}
		if err := b.checkWidth(r); err != nil {
			return err
		}
		if r.wrapped {
			b.wrapped.add(r.line)
		}
		if err := visit(r); err != nil {
			return err
		}
	}
	return s.err
}

func (b *body) repeatsHeader(r row) bool {
	header := b.header
	if len(header) == len(r.cells)+1 && header[0] == "" {
		header = header[1:]
	}
	return slices.Equal(r.cells, header) && !isValue(r.cells[r.width()-1])
}

// checkWidth refuses a row whose cells may have slid into other columns.
func (b *body) checkWidth(r row) error {
	want := len(b.columns)
	switch {
	case r.width() > want:
		return fmt.Errorf("line %d has %d cells where %d are expected; "+
			"put quotation marks round any cell that holds the delimiter", r.line, r.width(), want)
	case len(r.cells) < want && b.delimiter == spaces:
		return fmt.Errorf("line %d has only %d of the %d cells; write NA for a missing value", r.line, len(r.cells), want)
	case len(r.cells) < want && !b.workbook && (b.columns[want-1].seen() > 0 || b.columns[want-1].name != ""):
		b.short.add(r.line)
	}
	return nil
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
		b.keptTotals.report("kept %d row%s labelled like a total; delete any that is not an observation", b.unit()),
		b.short.report("took the absent cells of %d short row%s to be the last ones", b.unit()),
		b.wrapped.report("read %d row%s with a line break inside quotation marks", b.unit()),
	)
}
