package figure

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// Table is a grid of text. Columns of numbers are aligned on the right. A cell
// that starts with ✔ or ✘ stands out as a [Verdict] does.
type Table struct {
	Caption string
	Header  []string
	Rows    [][]string
}

// HTML returns the table as a fragment for a notebook cell or a web page. Rows
// of unequal length give a box that says so.
func (t Table) HTML() string { return display(t) }

// Save writes the table as .csv, or as [Block] describes.
func (t Table) Save(path string) error { return save(t, t.Caption, path) }

var numeric = regexp.MustCompile(`^[-−+±<>≈≤≥(\[ ]*\.?\d[^\pL]*(e[-+]?\d[^\pL]*)*( \pL{1,3})?$`)

// alignment checks the rows, and returns a positive number for each column of numbers.
func (t Table) alignment() (votes []int, err error) {
	columns := len(t.Header)
	if columns == 0 && len(t.Rows) > 0 {
		columns = len(t.Rows[0])
	}
	votes = make([]int, columns)
	for i, row := range t.Rows {
		if len(row) != columns {
			return nil, fmt.Errorf("table %q: row %d has %d cells, not %d", t.Caption, i+1, len(row), columns)
		}
		for j, cell := range row {
			if numeric.MatchString(cell) {
				votes[j] += 2
			} else if len([]rune(cell)) > 1 {
				votes[j]--
			}
		}
	}
	return votes, nil
}

// verdictOf reports whether a cell is a verdict, and which.
func verdictOf(cell string) (ok, is bool) {
	ok = strings.HasPrefix(cell, passMark)
	return ok, ok || strings.HasPrefix(cell, failMark)
}

func (t Table) render(d *document) {
	votes, err := t.alignment()
	if err != nil {
		d.fail(err)
		return
	}
	d.tables = append(d.tables, t)
	line := func(tag, rule string, cells []string) {
		d.printf(`<tr style="border-bottom:%s">`, rule)
		for j, cell := range cells {
			align := "left"
			if votes[j] > 0 {
				align = "right;white-space:nowrap"
			}
			content := escape(cell)
			if ok, is := verdictOf(cell); is {
				align += ";min-width:" + strconv.Itoa(min(len(cell), 34)) + "ch;background-color:" + tint(ok)
				word, _, _ := strings.Cut(cell, ":")
				content = "<strong>" + escape(word) + "</strong>" + escape(cell[len(word):])
			}
			d.printf(`<%s style="padding:4px 10px;text-align:%s">%s</%[1]s>`, tag, align, content)
		}
		d.printf("</tr>")
	}
	d.printf(`<div class="%s" style="overflow-x:auto;margin:12px 0">`, noMaths)
	d.printf(`<table style="border-collapse:collapse;table-layout:auto;margin:0;font-size:13px;font-variant-numeric:tabular-nums">`)
	if t.Caption != "" {
		// The least width keeps a narrow table from squeezing its caption.
		d.printf(`<caption style="caption-side:top;text-align:left;color:inherit;font-weight:600;padding:4px 10px;min-width:min(%dch,70vw)">%s</caption>`,
			min(len(t.Caption)+3, 48), escape(t.Caption))
	}
	if len(t.Header) > 0 {
		d.printf("<thead>")
		line("th", "1.5px solid #888", t.Header)
		d.printf("</thead>")
	}
	d.printf("<tbody>")
	for _, row := range t.Rows {
		line("td", "1px solid #8884", row)
	}
	d.printf("</tbody></table></div>")
}

// ProgressBar returns a fragment that shows how much of a task is done, for
// gonbui.UpdateHTML. The time left is shown if it is positive.
func ProgressBar(label string, fraction float64, left time.Duration) string {
	if math.IsNaN(fraction) {
		fraction = 0
	}
	fraction = min(max(fraction, 0), 1)
	status := fmt.Sprintf("%d%%", int(100*fraction+1e-9))
	if left > 0 && fraction < 1 {
		status += fmt.Sprintf(", %v left", max(left.Round(time.Second), time.Second))
	}
	return fmt.Sprintf(`<div class="%s" style="font-size:13px;font-variant-numeric:tabular-nums">`+
		`<progress value="%.3f" max="1" style="width:240px;max-width:50%%;vertical-align:middle;accent-color:%s"></progress>`+
		` %s %s</div>`, noMaths, fraction, Blue.css()[0], escape(label), status)
}
