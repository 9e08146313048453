package figure

import (
	"math"
	"strings"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// margins are the room round the axes, in pixels.
type margins struct {
	Left   float64 `json:"left"`
	Right  float64 `json:"right"`
	Bottom float64 `json:"bottom"`
}

const (
	tickSize   = 11.5 // of the font
	lineHeight = 14
)

func textWidth(s string, size vg.Length) float64 {
	return float64(textStyle(size, text.XLeft, text.YTop).Width(s) / px)
}

// labelRoom gives the width of the widest tick label, and the most lines in one.
func (s scale) labelRoom() (width, lines float64) {
	for _, t := range s.ticks {
		width, lines = max(width, textWidth(t.Label, tickSize)), max(lines, float64(1+strings.Count(t.Label, "\n")))
	}
	return width, lines
}

func (s *scene) fitMargins() {
	m := margins{8, 8, 8}
	if !s.x.Hidden {
		_, lines := s.x.labelRoom()
		m.Right, m.Bottom = 12, 12+lineHeight*lines
		for _, t := range s.x.ticks {
			half, u := textWidth(t.Label, tickSize)/2+2, s.x.unit(t.At)
			m.Left, m.Right = max(m.Left, half-u*float64(s.width)/2), max(m.Right, half-(1-u)*float64(s.width)/2)
		}
		if s.x.Label != "" {
			m.Bottom += 20
		}
	}
	if !s.y.Hidden {
		width, _ := s.y.labelRoom()
		if s.y.Label != "" {
			width += 22
		}
		m.Left = max(m.Left, min(width+14, 0.6*float64(s.width)))
	}
	if s.raster != nil {
		m.Right = max(m.Right, s.raster.barRoom())
	}
	s.margins = m
}

// area is the rectangle between the axes, in the room under the header.
func (s *scene) area(c draw.Canvas) plotArea {
	m := s.margins
	c = draw.Crop(c, vg.Length(m.Left-8)*px, vg.Length(8-m.Right)*px, vg.Length(m.Bottom-6)*px, 0)
	c.Max.X, c.Max.Y = max(c.Max.X, c.Min.X+10*px), max(c.Max.Y, c.Min.Y+10*px)
	if s.equal {
		room := c.Size()
		ratio := vg.Length((s.x.hi - s.x.lo) / (s.y.hi - s.y.lo))
		spareX, spareY := max(0, room.X-room.Y*ratio), max(0, room.Y-room.X/ratio)
		c = draw.Crop(c, spareX/2, -spareX/2, spareY/2, -spareY/2)
	}
	return plotArea{c, s.x, s.y}
}

// drawAxes leaves out a tick's label if it would touch the one before.
func (a plotArea) drawAxes(m margins) {
	pen := draw.LineStyle{Color: rgba(0x555555, 1), Width: 0.9 * px}
	length := func(t tick) vg.Length {
		if t.Label == "" {
			return 2.5 * px
		}
		return 5 * px
	}
	if !a.x.Hidden {
		a.StrokeLine2(pen, a.Min.X, a.Min.Y, a.Max.X, a.Min.Y)
		style, last, lastHalf := textStyle(tickSize, text.XCenter, text.YTop), vg.Length(math.Inf(-1)), vg.Length(0)
		for _, t := range a.x.ticks {
			x, half := a.X(a.x.unit(t.At)), style.Width(t.Label)/2
			a.StrokeLine2(pen, x, a.Min.Y, x, a.Min.Y-length(t))
			if t.Label != "" && max(x-last, last-x) > half+lastHalf+3*px {
				for i, line := range strings.Split(t.Label, "\n") {
					a.FillText(style, vg.Point{X: x, Y: a.Min.Y - vg.Length(5+lineHeight*i)*px}, line)
				}
				last, lastHalf = x, half
			}
		}
		name := textStyle(13, text.XCenter, text.YBottom)
		a.FillText(name, vg.Point{X: a.X(0.5), Y: a.Min.Y - vg.Length(m.Bottom-8)*px}, shorten(a.x.Label, name, a.Size().X+vg.Length(2*m.Right)*px))
	}
	if a.y.Hidden {
		return
	}
	a.StrokeLine2(pen, a.Min.X, a.Min.Y, a.Min.X, a.Max.Y)
	style, last, room := textStyle(tickSize, text.XRight, text.YCenter), vg.Length(math.Inf(-1)), vg.Length(m.Left-12)*px
	if a.y.Label != "" {
		room -= 22 * px
	}
	for _, t := range a.y.ticks {
		y := a.Y(a.y.unit(t.At))
		a.StrokeLine2(pen, a.Min.X, y, a.Min.X-length(t), y)
		if t.Label != "" && max(y-last, last-y) > 11*px {
			a.FillText(style, vg.Point{X: a.Min.X - 8*px, Y: y + px}, shorten(t.Label, style, room))
			last = y
		}
	}
	name := textStyle(13, text.XCenter, text.YTop)
	name.Rotation = math.Pi / 2
	a.FillText(name, vg.Point{X: a.Min.X - vg.Length(m.Left-4)*px, Y: a.Y(0.5)}, shorten(a.y.Label, name, a.Size().Y+60*px))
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
