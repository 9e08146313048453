package static

import (
	"math"
	"strings"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/spheremc/spheremc/figure/internal/scene"
)

// painter draws between the axes.
type painter struct{ scene.Area }

func drawPlot(c draw.Canvas, s *scene.Scene) {
	area := painter{s.Area(drawHeader(c, &s.Frame))}
	if s.Raster != nil {
		area.drawRaster(s.Raster)
	} else {
		area.drawGrid()
	}
	area.drawAxes(s.Margins)
	for _, l := range s.Layers {
		area.drawFill(l)
	}
	for _, l := range s.Layers {
		area.drawStrokes(l)
	}
	for _, l := range s.Layers {
		if l.Crowded() {
			area.drawMarkers(l)
		}
	}
	if s.Raster != nil {
		area.drawRasterLines(s.Raster)
	}
	for _, l := range s.Layers {
		if !l.Crowded() {
			area.drawMarkers(l)
		}
	}
	area.drawLabels(s.Layers)
}

// drawAxes leaves out a tick's label if it would touch the one before.
func (a painter) drawAxes(m scene.Margins) {
	pen := draw.LineStyle{Color: scene.RGBA(0x555555, 1), Width: 0.9 * px}
	length := func(t scene.Tick) vg.Length {
		if t.Label == "" {
			return 2.5 * px
		}
		return 5 * px
	}
	if !a.XScale.Hidden {
		a.StrokeLine2(pen, a.Min.X, a.Min.Y, a.Max.X, a.Min.Y)
		style, last, lastHalf := scene.TextStyle(scene.TickSize, text.XCenter, text.YTop), vg.Length(math.Inf(-1)), vg.Length(0)
		for _, t := range a.XScale.Marks {
			x, half := a.X(a.XScale.Unit(t.At)), style.Width(t.Label)/2
			a.StrokeLine2(pen, x, a.Min.Y, x, a.Min.Y-length(t))
			if t.Label != "" && max(x-last, last-x) > half+lastHalf+3*px {
				for i, line := range strings.Split(t.Label, "\n") {
					a.FillText(style, vg.Point{X: x, Y: a.Min.Y - vg.Length(5+scene.LineHeight*i)*px}, line)
				}
				last, lastHalf = x, half
			}
		}
		name := scene.TextStyle(13, text.XCenter, text.YBottom)
		a.FillText(name, vg.Point{X: a.X(0.5), Y: a.Min.Y - vg.Length(m.Bottom-8)*px}, shorten(a.XScale.Label, name, a.Size().X+vg.Length(2*m.Right)*px))
	}
	if a.YScale.Hidden {
		return
	}
	a.StrokeLine2(pen, a.Min.X, a.Min.Y, a.Min.X, a.Max.Y)
	style, last, room := scene.TextStyle(scene.TickSize, text.XRight, text.YCenter), vg.Length(math.Inf(-1)), vg.Length(m.Left-12)*px
	if a.YScale.Label != "" {
		room -= 22 * px
	}
	for _, t := range a.YScale.Marks {
		y := a.Y(a.YScale.Unit(t.At))
		a.StrokeLine2(pen, a.Min.X, y, a.Min.X-length(t), y)
		if t.Label != "" && max(y-last, last-y) > 11*px {
			a.FillText(style, vg.Point{X: a.Min.X - 8*px, Y: y + px}, shorten(t.Label, style, room))
			last = y
		}
	}
	name := scene.TextStyle(13, text.XCenter, text.YTop)
	name.Rotation = math.Pi / 2
	a.FillText(name, vg.Point{X: a.Min.X - vg.Length(m.Left-4)*px, Y: a.Y(0.5)}, shorten(a.YScale.Label, name, a.Size().Y+60*px))
}

func (a painter) drawGrid() {
	style := draw.LineStyle{Color: scene.RGBA(0xe6e6e6, 1), Width: 0.8 * px}
	for _, t := range a.XScale.Marks {
		if t.Label != "" && !a.XScale.Hidden {
			a.upTo(style, a.X(a.XScale.Unit(t.At)), a.Max.Y)
		}
	}
	for _, t := range a.YScale.Marks {
		if t.Label != "" && !a.YScale.Hidden {
			a.across(style, a.Y(a.YScale.Unit(t.At)))
		}
	}
}

// foot is like At, but puts zero below the bottom of a logarithmic axis.
func (a painter) foot(x, y float64) vg.Point {
	p := a.At(x, y)
	if a.YScale.Log && y <= 0 && scene.Finite(y) {
		p.Y = a.Y(-1)
	}
	return p
}

// runs yields the longest ranges [from, to) of 0, …, n−1 on which ok holds.
func runs(n int, ok func(int) bool) func(func(from, to int) bool) {
	return func(yield func(from, to int) bool) {
		for from := 0; from < n; from++ {
			to := from
			for to < n && ok(to) {
				to++
			}
			if to > from && !yield(from, to) {
				return
			}
			from = to
		}
	}
}

func (a painter) stroke(style draw.LineStyle, points ...vg.Point) {
	for from, to := range runs(len(points), func(i int) bool { return scene.Shown(points[i]) }) {
		a.StrokeLines(style, a.ClipLinesXY(points[from:to])...)
	}
}

func (a painter) across(style draw.LineStyle, y vg.Length) {
	a.stroke(style, vg.Point{X: a.Min.X, Y: y}, vg.Point{X: a.Max.X, Y: y})
}

func (a painter) upTo(style draw.LineStyle, x, top vg.Length) {
	a.stroke(style, vg.Point{X: x, Y: a.Min.Y}, vg.Point{X: x, Y: top})
}

func (a painter) drawFill(l scene.Layer) {
	for i := range l.Left {
		p, q := a.foot(l.Left[i], 0), a.At(l.Right[i], l.Y[i])
		if gap := min(px/2, (q.X-p.X)/8); scene.Shown(p) && scene.Shown(q) {
			p.X, q.X = p.X+gap, q.X-gap
			a.FillPolygon(l.Colour.Ink(scene.BarOpacity), a.ClipPolygonXY([]vg.Point{p, {X: q.X, Y: p.Y}, q, {X: p.X, Y: q.Y}}))
		}
	}
	if !l.Banded() {
		return
	}
	bounded := func(i int) bool {
		return scene.Shown(a.foot(l.X[i], l.Lower[i])) && scene.Shown(a.At(l.X[i], l.Upper[i]))
	}
	for from, to := range runs(len(l.X), bounded) {
		outline := make([]vg.Point, 2*(to-from))
		for i := from; i < to; i++ {
			outline[i-from], outline[len(outline)-1-(i-from)] = a.At(l.X[i], l.Upper[i]), a.foot(l.X[i], l.Lower[i])
		}
		a.FillPolygon(l.Colour.Ink(scene.BandOpacity), a.ClipPolygonXY(outline))
	}
}

func (a painter) drawStrokes(l scene.Layer) {
	width, _, opacity := l.Pen()
	solid := draw.LineStyle{Color: l.Colour.Ink(opacity), Width: vg.Length(width) * px}
	style := solid
	if l.Dashed {
		style.Dashes = []vg.Length{6 * px, 4 * px}
	}
	solid.Width = 1.3 * px
	points := make([]vg.Point, len(l.X))
	for i := range points {
		p := a.Point(l, i)
		points[i] = p
		switch {
		case l.Style == scene.Horizontal:
			a.across(style, p.Y)
		case l.Style == scene.Vertical:
			a.upTo(style, p.X, a.Max.Y)
		case l.Style == scene.Intervals:
			low := a.At(l.Lower[i], l.Y[i])
			if a.XScale.Log && l.Lower[i] <= 0 {
				low.X = a.Min.X
			}
			a.stroke(style, low, a.At(l.Upper[i], l.Y[i]))
		case l.Style == scene.Rug:
			a.upTo(style, p.X, a.Min.Y+10*px)
		case l.Style == scene.Arrows && i > 0:
			a.drawArrow(style, l.Colour, points[i-1], p)
		case len(l.Lower) > 0 && !l.Banded():
			low, high := vg.Point{X: p.X, Y: a.foot(0, l.Lower[i]).Y}, vg.Point{X: p.X, Y: a.At(0, l.Upper[i]).Y}
			if serif := (vg.Point{X: 3.5 * px}); scene.Shown(low) && scene.Shown(high) {
				a.stroke(solid, low, high)
				a.stroke(solid, low.Sub(serif), low.Add(serif))
				a.stroke(solid, high.Sub(serif), high.Add(serif))
			}
		}
	}
	if l.Joined() {
		a.stroke(style, points...)
	}
}

func (a painter) drawArrow(style draw.LineStyle, colour scene.Colour, from, to vg.Point) {
	d := to.Sub(from)
	length := scene.Distance(to, from)
	if !(length > 0) {
		return
	}
	head := d.Scale(min(11*px, length) / length)
	neck, side := to.Sub(head), vg.Point{X: -head.Y, Y: head.X}.Scale(0.36)
	a.stroke(style, from, neck)
	a.FillPolygon(colour.Ink(1), a.ClipPolygonXY([]vg.Point{to, neck.Add(side), neck.Sub(side)}))
}

func (a painter) drawMarkers(l scene.Layer) {
	_, radius, opacity := l.Pen()
	for i := range l.X {
		p := a.Point(l, i)
		if !scene.Shown(p) || !a.Holds(p) {
			continue
		}
		if l.HasMarker(a.XScale, a.YScale, i) {
			if l.OnMap && !l.Crowded() { // a rim, to show on any colour
				drawMarker(a.Canvas, l.Colour.Marker, p, vg.Length(radius+1.2)*px, scene.RGBA(0xffffff, 1), false)
			}
			drawMarker(a.Canvas, l.Colour.Marker, p, vg.Length(radius)*px, l.Colour.Ink(opacity), l.Flagged(i))
		}
	}
}

func (a painter) drawLabels(layers []scene.Layer) {
	style := scene.TextStyle(scene.LabelSize, text.XCenter, text.YCenter)
	for k, shifts := range a.PlaceLabels(layers) {
		l := layers[k]
		style.Color = l.Colour.Ink(1)
		for i, shift := range shifts {
			if p := a.Point(l, i); scene.Shown(p) && a.Holds(p) {
				a.FillText(style, p.Add(shift).Add(vg.Point{Y: px}), l.Text[i])
			}
		}
	}
}
