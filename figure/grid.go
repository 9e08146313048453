package figure

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Grid sets small figures in rows and columns, as in a pairs plot. They get one
// size, their axes line up, and series with one name get one colour and one
// entry in a legend above. Maps whose colour bars have one label get one range.
// A grid narrows to fit its page, and never wraps.
type Grid struct {
	Title string

	// Panels are the figures, row by row. A nil one leaves its place empty.
	// Their own Width and Height are not used.
	Panels []Panel

	// Columns is the length of a row; zero makes the grid about square.
	Columns int

	// Width is that of the whole, in pixels; zero means 400 for each column, up
	// to 900 or to 130 for each. PanelHeight zero means 4/5 of a panel's width.
	Width, PanelHeight int

	// Err is as in [Plot].
	Err error
}

// Panel is a figure that can stand in a [Grid]: a [Plot], [Map] or [Globe].
type Panel interface {
	native
	Save(path string) error
	// prepare checks the description. Print asks for finer detail than a page
	// has room for.
	prepare(forPrint bool) (drawing, error)
	// inGrid returns a copy of that size, whose named series have the colours
	// that their names have had so far.
	inGrid(width, height int, all []Panel, colours map[string]Colour) Panel
}

// HTML returns the grid as a fragment.
func (g Grid) HTML() string { return display(g) }

// Save writes the grid as one picture, or as a page; see [Block].
func (g Grid) Save(path string) error { return save(g, g.Title, path) }

func (g Grid) columns() int {
	n := 1
	for n*n < len(g.Panels) {
		n++
	}
	return cmp.Or(g.Columns, n)
}

func (g Grid) askedWidth() (int, bool) {
	n := g.columns()
	return cmp.Or(g.Width, max(min(400*n, 900), 130*n)), true
}

// prepare returns the panels, with nil in empty places, and the frame that
// holds the title and the shared legend.
func (g Grid) prepare(forPrint bool) (panels []drawing, head frame, err error) {
	if g.Err != nil {
		return nil, head, g.Err
	}
	head.title = g.Title
	head.width, _ = g.askedWidth()
	if g.Columns < 0 || !slices.ContainsFunc(g.Panels, func(p Panel) bool { return p != nil }) {
		return nil, head, fmt.Errorf("grid %q: %w", g.Title, errors.New("it needs a panel, and Columns must not be negative"))
	}
	width, colours := head.width/g.columns(), map[string]Colour{}
	panels = make([]drawing, len(g.Panels))
	for i, p := range g.Panels {
		if p == nil {
			continue
		}
		if panels[i], err = p.inGrid(width, cmp.Or(g.PanelHeight, max(130, width*4/5)), g.Panels, colours).prepare(forPrint); err != nil {
			return nil, head, fmt.Errorf("grid %q, panel %d: %w", g.Title, i+1, err)
		}
		// An entry stays with its panel if its name means another colour above.
		f := panels[i].outline()
		f.legend = slices.DeleteFunc(f.legend, func(e entry) bool {
			head.addEntry(e)
			return slices.ContainsFunc(head.legend, func(shared entry) bool { return shared.name == e.name && shared.colour == e.colour })
		})
	}
	alignAxes(panels, g.columns())
	return panels, head, nil
}

// alignAxes gives the plots of a column the same sides, and those of a row the same foot.
func alignAxes(panels []drawing, columns int) {
	for i, p := range panels {
		for j, q := range panels {
			a, isPlot := p.(*scene)
			b, alsoPlot := q.(*scene)
			if isPlot && alsoPlot && i%columns == j%columns {
				a.margins.Left, a.margins.Right = max(a.margins.Left, b.margins.Left), max(a.margins.Right, b.margins.Right)
			}
			if isPlot && alsoPlot && i/columns == j/columns {
				a.margins.Bottom = max(a.margins.Bottom, b.margins.Bottom)
			}
		}
	}
}

func shareColours(series []Series, colours map[string]Colour) []Series {
	series = slices.Clone(series)
	for i := range series {
		s := &series[i]
		if s.Name == "" || s.reference() || s.Style == Labels {
			continue
		}
		if colours[s.Name] == Auto {
			colours[s.Name] = cmp.Or(s.Colour, nthColour(len(colours)))
		}
		s.Colour = cmp.Or(s.Colour, colours[s.Name])
	}
	return series
}

func (g Grid) render(d *document) {
	panels, head, err := g.prepare(false)
	if err != nil {
		d.fail(err)
		return
	}
	d.printf(`<div class="spheremc-grid" style="width:%dpx;max-width:100%%;margin:10px 0"><div class="%s" style="padding:0 8px;font-size:12px">`, head.width, noMaths)
	if g.Title != "" {
		d.printf(`<div><strong style="font-size:14px">%s</strong></div>`, escape(g.Title))
	}
	for _, e := range head.legend {
		// The icon is a picture, since a glyph would lose its colour with the style.
		icon, _ := preview(still{width: 26, height: 14, draw: func(c draw.Canvas) { e.drawIcon(c, c.Center()) }})
		d.printf(`<span data-series="%s" style="cursor:pointer;white-space:nowrap;margin-right:12px">%s %[1]s</span> `,
			escape(e.name), imageTag(icon, "", 26, "display:inline;vertical-align:middle;border-radius:3px"))
	}
	d.printf("</div>")
	// A table keeps its rows where every style is stripped.
	d.printf(`<table role="presentation" style="table-layout:fixed;width:100%%;border-collapse:collapse;border:0;margin:0">`)
	for row := range slices.Chunk(panels, g.columns()) {
		d.printf(`<tr style="background:none;border:0">`)
		for i := range g.columns() {
			d.printf(`<td style="padding:0;border:0;vertical-align:bottom;text-align:left">`)
			if i < len(row) && row[i] != nil {
				d.drawn(row[i], 0)
			}
			d.printf("</td>")
		}
		d.printf("</tr>")
	}
	d.printf("</table></div>")
}

func (g Grid) still(int) (still, error) {
	panels, head, err := g.prepare(true)
	if err != nil {
		return still{}, err
	}
	top := head.headerHeight()
	whole := still{width: head.width, height: top, draw: func(c draw.Canvas) { head.drawHeader(c) }}
	for i, p := range panels {
		if p != nil {
			part := stillOf(p)
			whole.place(part, i%g.columns()*part.width, top+i/g.columns()*part.height)
		}
	}
	return whole, nil
}

// headerHeight is the room that the title and the legend take, in pixels.
func (f *frame) headerHeight() int {
	const tall = 1e5 * px
	below := f.drawHeader(blank(vg.Length(f.width)*px, tall))
	return int((tall-below.Max.Y)/px+0.5) - 16
}
