package figure

import (
	"fmt"
	"image/color"
	"slices"
	"strings"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// px is a CSS pixel, the unit of both renderers.
const px = vg.Inch / 96

// frame is what plots and globes share: a size, a title and a legend.
type frame struct {
	title, note   string
	width, height int
	legend        []entry
}

// entry is one item of a legend.
type entry struct {
	name    string
	colour  Colour
	icon    []polygon
	opacity float64
	hollow  bool
}

const tallest = 10_000

func newFrame(title string, width, height int) (frame, error) {
	if min(width, height) < 100 || width > 2400 || height > tallest {
		return frame{}, fmt.Errorf("its size, %d by %d, is not between 100 by 100 and 2400 by %d pixels", width, height, tallest)
	}
	return frame{title: title, width: width, height: height}, nil
}

func (f *frame) outline() *frame { return f }

func (f *frame) addEntry(e entry) {
	if e.name != "" && !slices.ContainsFunc(f.legend, func(old entry) bool { return old.name == e.name }) {
		f.legend = append(f.legend, e)
	}
}

// drawHeader draws the title and the legend, and returns the room below them.
func (f *frame) drawHeader(c draw.Canvas) draw.Canvas {
	c = draw.Crop(c, 8*px, -8*px, 6*px, -6*px)
	heading, label := textStyle(14, text.XLeft, text.YTop), textStyle(12, text.XLeft, text.YCenter)
	for _, line := range wrap(f.title, heading, c.Size().X) {
		c.FillText(heading, vg.Point{X: c.Min.X, Y: c.Max.Y}, line)
		c.Max.Y -= 20 * px
	}
	remark := textStyle(tickSize, text.XLeft, text.YTop)
	for _, line := range wrap(f.note, remark, c.Size().X) {
		c.FillText(remark, vg.Point{X: c.Min.X, Y: c.Max.Y}, line)
		c.Max.Y -= 16 * px
	}
	const iconWidth, rowHeight = 28 * px, 19 * px
	x := c.Max.X
	for _, e := range f.legend {
		name := strings.Join(strings.Fields(e.name), " ")
		width := iconWidth + label.Width(name)
		if x+width > c.Max.X {
			x = c.Min.X
			c.Max.Y -= rowHeight
		}
		y := c.Max.Y + rowHeight/2 - 2*px
		e.drawIcon(c, vg.Point{X: x + 12*px, Y: y})
		c.FillText(label, vg.Point{X: x + iconWidth, Y: y + px}, name)
		x += width + 14*px
	}
	// A huge legend must not turn the plot inside out.
	c.Max.Y = max(c.Max.Y-10*px, c.Min.Y+70*px)
	return c
}

func (e entry) drawIcon(c draw.Canvas, at vg.Point) {
	for _, p := range e.icon {
		drawMarker(c, p, at, 4*px, e.colour.ink(e.opacity), e.hollow)
	}
}

func wrap(s string, style text.Style, width vg.Length) []string {
	var lines []string
	for _, word := range strings.Fields(s) {
		if last := len(lines) - 1; last >= 0 && style.Width(lines[last]+" "+word) <= width {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}

func drawMarker(c draw.Canvas, shape polygon, at vg.Point, radius vg.Length, ink color.NRGBA, hollow bool) {
	var path vg.Path
	for i, corner := range shape {
		p := at.Add(vg.Point{X: vg.Length(corner[0]) * radius, Y: vg.Length(corner[1]) * radius})
		if i == 0 {
			path.Move(p)
		} else {
			path.Line(p)
		}
	}
	path.Close()
	if !hollow {
		c.SetColor(ink)
		c.Fill(path)
		return
	}
	c.SetColor(color.White)
	c.Fill(path)
	ink.A = 255
	c.SetLineStyle(draw.LineStyle{Color: ink, Width: 1.4 * px})
	c.Stroke(path)
}
