package table

import (
	"slices"
	"strings"
)

// Labels of the rows that summarise a table. They are also names and categories,
// so none drops a row by itself. The doubtful ones count only in a numeric column
// or below a proven summary.
var (
	sumLabels = []string{
		"total", "totals", "subtotal", "grand total", "sum", "overall",
		"summe", "gesamt", "insgesamt", "somme", "totale", "totaal", "suma", "summa", "итого", "合計", "合计",
	}
	sureLabels     = append([]string{"mean", "average", "avg", "median", "mittelwert", "moyenne"}, sumLabels...)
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

// A closing row is one of the run at the end of a file that may be a footer.
type closing struct {
	row
	label  string // one of sureLabels, as the row spells it
	remark bool
	apart  bool // a blank line or a rule lies above it
}

// findSummaries finds the subtotals, and ends the data above the closing run of
// totals and remarks. A row that parses stays unless more than its label is
// against it: its numbers summarise the rest, it is set apart, or it follows such a row.
func (t *Table) findSummaries() {
	run, uses := t.closingRun()
	var footer tally
	start, summed := 0, false
	for _, c := range run {
		f := t.fit(c.row)
		switch {
		case c.label != "" && !c.remark && f.words == 0 && uses[c.label] > 1 && !t.subtotals[c.line]: // a category, such as "Total P"
			footer, start, summed = tally{}, 0, false
			continue
		case c.label != "" && (summed || f.words > 0 || t.subtotals[c.line] ||
			c.apart && !strings.HasPrefix(c.label, "total ") || t.summarises(c.row, *t.scanner())):
			summed = true
		case !c.remark && !summed && f.values > 0:
			footer, start = tally{}, 0
			continue
		}
		if footer.addRow(c.row); start == 0 {
			start = c.line
		}
	}
	if start > t.first && t.end > unbounded {
		t.end = start
		t.noteTally(&footer, "skipped %d row%s of totals or remarks at the end")
	}
}

// closingRun returns the last rows that look like totals or remarks, and how often
// each label of a total occurs. It sets t.subtotals.
func (t *Table) closingRun() (run []closing, uses map[string]int) {
	uses, t.subtotals = map[string]int{}, map[int]bool{}
	gap, colons := false, false               // colons: the labels of the data have them, so they mark no remark
	left, group := t.leftmost(), *t.scanner() // group stands at the last subtotal
	for s := t.scanner(); s.next() && s.row.line < t.end; {
		c := closing{row: s.row, apart: gap}
		if gap = c.comment || c.width() == 0 || isRule(c.row); gap || c.line < t.first {
			gap = c.line >= t.first
			continue
		}
		if at := labelled(c.row, sureLabels); at >= 0 {
			c.label = strings.ToLower(c.cells[at])
			if uses[c.label]++; c.label == "subtotal" {
				t.subtotals[c.line], group = t.summarises(c.row, group), *s
			}
		}
		apart := c.apart || len(run) > 0 && run[len(run)-1].remark
		colon := strings.Contains(c.cell(left), ":") && classify(c.cell(left)) == words
		colons = colons || colon && c.line <= t.first+1
		c.remark = colon && !colons && isCaption(c.cell(left), apart) || t.isRemark(c.row, apart || len(run) > 0)
		if c.remark || c.label != "" || len(run) > 0 && labelled(c.row, doubtfulLabels) >= 0 {
			c.cells = slices.Clone(c.cells)
			run = append(run[max(0, len(run)-maxPreamble):], c)
		} else {
			run = nil
		}
	}
	return run, uses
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
	if f := t.fit(r); f.values > 0 || f.odd > 0 && (!apart || len(r.cells) >= len(t.columns)) {
		return false
	}
	return apart || strings.Contains(text, ":") || strings.Count(text, " ") > 1 || text[0] == '(' || len(r.cells) < len(t.columns)
}
