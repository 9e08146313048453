package scene

import (
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Margins are the room round the axes, in pixels.
type Margins struct {
	Left   float64 `json:"left"`
	Right  float64 `json:"right"`
	Bottom float64 `json:"bottom"`
}

// The size of a tick's font, and the pitch of its lines, in pixels.
const (
	TickSize   = 11.5
	LineHeight = 14
)

// labelRoom gives the width of the widest tick label, and the most lines in one.
func (s Scale) labelRoom() (width, lines float64) {
	for _, t := range s.Marks {
		width, lines = max(width, TextWidth(t.Label, TickSize)), max(lines, float64(1+strings.Count(t.Label, "\n")))
	}
	return width, lines
}

func (s *Scene) fitMargins() {
	m := Margins{8, 8, 8}
	if !s.X.Hidden {
		_, lines := s.X.labelRoom()
		m.Right, m.Bottom = 12, 12+LineHeight*lines
		for _, t := range s.X.Marks {
			half, u := TextWidth(t.Label, TickSize)/2+2, s.X.Unit(t.At)
			m.Left, m.Right = max(m.Left, half-u*float64(s.Width)/2), max(m.Right, half-(1-u)*float64(s.Width)/2)
		}
		if s.X.Label != "" {
			m.Bottom += 20
		}
	}
	if !s.Y.Hidden {
		width, _ := s.Y.labelRoom()
		if s.Y.Label != "" {
			width += 22
		}
		m.Left = max(m.Left, min(width+14, 0.6*float64(s.Width)))
	}
	if s.Raster != nil {
		m.Right = max(m.Right, s.Raster.BarRoom())
	}
	s.Margins = m
}

// Area finds the rectangle between the axes, in the room under the header.
func (s *Scene) Area(c draw.Canvas) Area {
	m := s.Margins
	c = draw.Crop(c, vg.Length(m.Left-8)*Px, vg.Length(8-m.Right)*Px, vg.Length(m.Bottom-6)*Px, 0)
	c.Max.X, c.Max.Y = max(c.Max.X, c.Min.X+10*Px), max(c.Max.Y, c.Min.Y+10*Px)
	if s.Equal {
		room := c.Size()
		ratio := vg.Length((s.X.Hi - s.X.Lo) / (s.Y.Hi - s.Y.Lo))
		spareX, spareY := max(0, room.X-room.Y*ratio), max(0, room.Y-room.X/ratio)
		c = draw.Crop(c, spareX/2, -spareX/2, spareY/2, -spareY/2)
	}
	return Area{c, s.X, s.Y}
}

// FittingHeight is the height in pixels that suits the shape of a map.
func (s *Scene) FittingHeight() int {
	across, shape := float64(s.Width)-s.Margins.Left-s.Margins.Right, 0.8
	if s.Equal {
		shape = min((s.Y.Hi-s.Y.Lo)/(s.X.Hi-s.X.Lo), 1.4)
	}
	return max(100, int(max(across*shape, 70)+s.Margins.Bottom)+s.HeaderHeight()+10)
}

// OwnArea is the area at the scene's own size, for measuring only.
func (s *Scene) OwnArea() Area {
	_, below := s.Header(draw.NewCanvas(nil, vg.Length(s.Width)*Px, vg.Length(s.Height)*Px))
	return s.Area(below)
}

// Align gives the plots of a grid's column the same sides, and those of a row the same foot.
func Align(panels []Figure, columns int) {
	for i, p := range panels {
		for j, q := range panels {
			a, isPlot := p.(*Scene)
			b, alsoPlot := q.(*Scene)
			if isPlot && alsoPlot && i%columns == j%columns {
				a.Margins.Left, a.Margins.Right = max(a.Margins.Left, b.Margins.Left), max(a.Margins.Right, b.Margins.Right)
			}
			if isPlot && alsoPlot && i/columns == j/columns {
				a.Margins.Bottom = max(a.Margins.Bottom, b.Margins.Bottom)
			}
		}
	}
}

// Area is the rectangle between the axes.
type Area struct {
	draw.Canvas
	XScale, YScale Scale
}

// At places a pair of values; a coordinate that cannot be shown is NaN.
func (a Area) At(x, y float64) vg.Point {
	// Far enough to be clipped, and near enough not to overflow.
	const far = 1e9
	u, v := a.XScale.Unit(a.XScale.coord(x)), a.YScale.Unit(a.YScale.coord(y))
	return vg.Point{X: a.X(min(max(u, -far), far)), Y: a.Y(min(max(v, -far), far))}
}

// Point places the layer's ith point, which for a bar is the middle of its top.
func (a Area) Point(l Layer, i int) vg.Point {
	p := a.At(l.X[i], l.Y[i])
	p.X += vg.Length(l.Nudge/(a.XScale.Hi-a.XScale.Lo)) * a.Size().X
	if l.Style == Bars {
		p.X = (a.At(l.Left[i], 0).X + a.At(l.Right[i], 0).X) / 2
	}
	return p
}

// Shown reports whether p is a place at all.
func Shown(p vg.Point) bool { return Finite(float64(p.X)) && Finite(float64(p.Y)) }

// Holds reports whether p is inside, and allows for rounding at the edges.
func (a Area) Holds(p vg.Point) bool {
	c := draw.Crop(a.Canvas, -Px/8, Px/8, -Px/8, Px/8)
	return c.Contains(p)
}
