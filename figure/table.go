package figure

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spheremc/spheremc/figure/internal/static"
	"github.com/spheremc/spheremc/internal/atomicfile"
)

// Table is a grid of text. Columns of numbers are aligned on the right. A cell
// that starts with ✔ or ✘ stands out as a [Verdict] does, and on a page what
// follows "✘ word: " gets a line of its own under the row.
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
	line := func(tag, rule string, cells []string) { d.tableRow(tag, rule, cells, votes) }
	d.printf(`<div class="%s" style="overflow-x:auto;margin:12px 0">`, noMaths)
	d.printf(`<table style="border-collapse:collapse;table-layout:auto;margin:0;font-size:13px;font-variant-numeric:tabular-nums">`)
	if t.Caption != "" {
		// The least width keeps a narrow table from squeezing its caption.
		d.printf(`<caption style="caption-side:top;text-align:left;color:inherit;font-weight:600;padding:4px 8px;min-width:min(%dch,70vw)">%s</caption>`,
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

// tableRow gives a failure's reason the whole width, where it is seen even if
// the table is too wide for the page.
func (d *document) tableRow(tag, rule string, cells []string, votes []int) {
	var row strings.Builder
	var reasons []string
	padding := 8
	if len(cells) > 10 {
		padding = 5
	}
	for j, cell := range cells {
		style, content := "text-align:left", escape(cell)
		if votes[j] > 0 {
			style = "text-align:right"
		}
		word, reason, found := strings.Cut(cell, ": ")
		ok, is := verdictOf(cell)
		if len(cell) <= 8 || tag == "td" && (votes[j] > 0 || len(cell) <= 16 || is && !ok && len(word) <= 16) {
			style += ";white-space:nowrap"
		}
		if is {
			style += ";background-color:" + tint(ok)
			content = "<strong>" + escape(word) + "</strong>"
			if found && ok {
				content += ": " + escape(reason)
			} else if found {
				reasons = append(reasons, "↳ "+failMark+" "+escape(reason))
			}
		}
		fmt.Fprintf(&row, `<%s style="padding:4px %dpx;%s">%s</%[1]s>`, tag, padding, style, content)
	}
	if len(reasons) == 0 {
		d.printf(`<tr style="border-bottom:%s">%s</tr>`, rule, &row)
		return
	}
	d.printf(`<tr>%s</tr><tr style="border-bottom:%s"><td colspan="%d" style="padding:2px 8px;text-align:left;background-color:%s">%s</td></tr>`,
		&row, rule, len(cells), tint(false), strings.Join(reasons, "<br>"))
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
		` %s %s</div>`, noMaths, fraction, palette[Blue].CSS()[0], escape(label), status)
}

func (t Table) lines() [][]string {
	if len(t.Header) == 0 {
		return t.Rows
	}
	return slices.Concat([][]string{t.Header}, t.Rows)
}

func (t Table) picture(int) (static.Picture, error) {
	votes, err := t.alignment()
	if err != nil {
		return static.Picture{}, err
	}
	return static.Table(t.Caption, t.lines(), len(t.Header) > 0, votes, func(cell string) (uint32, bool) {
		ok, is := verdictOf(cell)
		_, colour := Verdict{OK: ok}.look()
		return colour, is
	}), nil
}

// saveTable writes the one table in a block as CSV.
func saveTable(b Block, path string) error {
	var d document
	d.add(b)
	if err := errors.Join(d.errs...); err != nil {
		return fmt.Errorf("figure: %w", err)
	}
	if len(d.tables) != 1 {
		return fmt.Errorf("figure: cannot save %s: a .csv file holds one table, and there are %d; use .svg, .pdf, .png or .html", path, len(d.tables))
	}
	var rows [][]string
	for _, line := range d.tables[0].lines() {
		row := make([]string, len(line))
		for j, cell := range line {
			row[j] = csvCell(cell)
		}
		rows = append(rows, row)
	}
	return atomicfile.Write(path, func(w io.Writer) error { return csv.NewWriter(w).WriteAll(rows) })
}

// csvCell writes a number so that programs can read it, and other text so that
// a spreadsheet does not take it for a formula.
func csvCell(cell string) string {
	number := strings.ReplaceAll(cell, "−", "-")
	if _, err := strconv.ParseFloat(number, 64); err == nil {
		return number
	}
	if len(cell) > 1 && strings.ContainsAny(cell[:1], "=+-@\t\r") {
		return "'" + cell
	}
	return cell
}
