package figure

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/spheremc/spheremc/internal/atomicfile"
)

func (t Table) lines() [][]string {
	if len(t.Header) == 0 {
		return t.Rows
	}
	return slices.Concat([][]string{t.Header}, t.Rows)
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

func (t Table) still(int) (still, error) {
	votes, err := t.alignment()
	if err != nil {
		return still{}, err
	}
	const pitch, pad, widest = 17, 8, 340
	style := textStyle(12, text.XLeft, text.YTop)
	widths, total := make([]int, len(votes)), 2*pad
	for j := range widths {
		for _, line := range t.lines() {
			widths[j] = max(widths[j], min(int(style.Width(line[j])/px)+1, widest)+2*pad)
		}
		total += widths[j]
	}
	whole := prose(t.Caption, 13, max(total, 300))
	for i, line := range t.lines() {
		cells, height := make([][]string, len(line)), pitch
		for j, cell := range line {
			cells[j] = wrap(cell, style, widest*px)
			height = max(height, pitch*len(cells[j]))
		}
		rule := draw.LineStyle{Color: rgba(0xdddddd, 1), Width: px}
		if i == 0 && len(t.Header) > 0 {
			rule.Color = rgba(0x555555, 1)
		}
		whole.place(still{width: total, height: height + 7, draw: func(c draw.Canvas) {
			c.StrokeLine2(rule, c.Min.X+pad*px, c.Min.Y+px, c.Max.X-pad*px, c.Min.Y+px)
			c.Max.X = c.Min.X + pad*px
			for j, cell := range cells {
				c.Min.X, c.Max.X = c.Max.X, c.Max.X+vg.Length(widths[j])*px
				if ok, is := verdictOf(line[j]); is {
					_, colour := Verdict{OK: ok}.look()
					c.SetColor(rgba(colour, 0.16))
					c.Fill(c.Path())
				}
				for k, words := range cell {
					at := vg.Point{X: c.Min.X + pad*px, Y: c.Max.Y - vg.Length(2+pitch*k)*px}
					if votes[j] > 0 {
						at.X = c.Max.X - pad*px - style.Width(words)
					}
					c.FillText(style, at, words)
				}
			}
		}}, 0, whole.height)
	}
	return whole, nil
}
