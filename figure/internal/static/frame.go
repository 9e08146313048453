package static

import (
	"image/color"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/spheremc/spheremc/figure/internal/scene"
)

// Header draws a frame's title and legend alone.
func Header(f *scene.Frame) Picture {
	return Picture{Width: f.Width, Height: f.HeaderHeight(), draw: func(c draw.Canvas) { drawHeader(c, f) }}
}

func drawHeader(c draw.Canvas, f *scene.Frame) draw.Canvas {
	captions, below := f.Header(c)
	for _, line := range captions {
		if line.Entry != nil {
			drawIcon(c, *line.Entry, line.IconAt)
		}
		c.FillText(line.Style, line.At, line.Text)
	}
	return below
}

// IconWidth is that of an [Icon], in pixels.
const IconWidth = 26

// Icon draws an entry's icon alone.
func Icon(e scene.Entry) Picture {
	return Picture{Width: IconWidth, Height: 14, draw: func(c draw.Canvas) { drawIcon(c, e, c.Center()) }}
}

func drawIcon(c draw.Canvas, e scene.Entry, at vg.Point) {
	for _, p := range e.Icon {
		drawMarker(c, p, at, 4*px, e.Colour.Ink(e.Opacity), e.Hollow)
	}
}

func drawMarker(c draw.Canvas, shape scene.Polygon, at vg.Point, radius vg.Length, ink color.NRGBA, hollow bool) {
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

// shorten ends s with an ellipsis if it is wider than the room.
func shorten(s string, style text.Style, room vg.Length) string {
	style.Rotation = 0
	runes := []rune(s)
	for n := min(len(runes), 400) - 1; n > 0 && style.Width(s) > room; n-- {
		s = string(runes[:n]) + "…"
	}
	return s
}
