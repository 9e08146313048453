package figure

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/spheremc/spheremc/figure/internal/scene"
	"github.com/spheremc/spheremc/figure/internal/static"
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
	Block
	Save(path string) error
	// prepare checks the description. Print asks for finer detail than a page
	// has room for.
	prepare(forPrint bool) (scene.Figure, error)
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
func (g Grid) prepare(forPrint bool) (panels []scene.Figure, head scene.Frame, err error) {
	if g.Err != nil {
		return nil, head, g.Err
	}
	head.Title = g.Title
	head.Width, _ = g.askedWidth()
	if g.Columns < 0 || !slices.ContainsFunc(g.Panels, func(p Panel) bool { return p != nil }) {
		return nil, head, fmt.Errorf("grid %q: it needs a panel, and Columns must not be negative", g.Title)
	}
	width, colours := head.Width/g.columns(), map[string]Colour{}
	panels = make([]scene.Figure, len(g.Panels))
	for i, p := range g.Panels {
		if p == nil {
			continue
		}
		if panels[i], err = p.inGrid(width, cmp.Or(g.PanelHeight, max(130, width*4/5)), g.Panels, colours).prepare(forPrint); err != nil {
			return nil, head, fmt.Errorf("grid %q, panel %d: %w", g.Title, i+1, err)
		}
		// An entry stays with its panel if its name means another colour above.
		f := panels[i].Outline()
		f.Legend = slices.DeleteFunc(f.Legend, func(e scene.Entry) bool {
			head.AddEntry(e)
			return slices.ContainsFunc(head.Legend, func(shared scene.Entry) bool { return shared.Name == e.Name && shared.Colour.Light == e.Colour.Light })
		})
	}
	scene.Align(panels, g.columns())
	return panels, head, nil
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
	d.printf(`<div class="spheremc-grid" style="width:%dpx;max-width:100%%;margin:10px 0"><div class="%s" style="padding:0 8px;font-size:12px">`, head.Width, noMaths)
	if g.Title != "" {
		d.printf(`<div><strong style="font-size:14px">%s</strong></div>`, escape(g.Title))
	}
	for _, e := range head.Legend {
		// The icon is a picture, since a glyph would lose its colour with the style.
		icon, _ := static.Icon(e).Preview()
		d.printf(`<span data-series="%s" style="cursor:pointer;white-space:nowrap;margin-right:12px">%s %[1]s</span> `,
			escape(e.Name), imageTag(icon, "", static.IconWidth, "display:inline;vertical-align:middle;border-radius:3px"))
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

func (g Grid) picture(int) (static.Picture, error) {
	panels, head, err := g.prepare(true)
	if err != nil {
		return static.Picture{}, err
	}
	whole := static.Header(&head)
	top := whole.Height
	for i, p := range panels {
		if p != nil {
			part := static.Of(p)
			whole.Place(part, i%g.columns()*part.Width, top+i/g.columns()*part.Height)
		}
	}
	return whole, nil
}
