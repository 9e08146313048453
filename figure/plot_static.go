package figure

import (
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

func (s *scene) drawStatic(c draw.Canvas) {
	area := s.area(s.drawHeader(c))
	if s.raster != nil {
		s.raster.draw(area)
	} else {
		area.drawGrid()
	}
	area.drawAxes(s.margins)
	for _, l := range s.layers {
		area.drawFill(l)
	}
	for _, l := range s.layers {
		area.drawStrokes(l)
	}
	for _, l := range s.layers {
		if l.crowded() {
			area.drawMarkers(l)
		}
	}
	if s.raster != nil {
		s.raster.drawLines(area)
	}
	for _, l := range s.layers {
		if !l.crowded() {
			area.drawMarkers(l)
		}
	}
	area.drawLabels(s.layers)
}

// plotArea is the rectangle between the axes.
type plotArea struct {
	draw.Canvas
	x, y scale
}

// at places a pair of values; a coordinate that cannot be shown is NaN.
func (a plotArea) at(x, y float64) vg.Point {
	// Far enough to be clipped, and near enough not to overflow.
	const far = 1e9
	u, v := a.x.unit(a.x.coord(x)), a.y.unit(a.y.coord(y))
	return vg.Point{X: a.X(min(max(u, -far), far)), Y: a.Y(min(max(v, -far), far))}
}

// foot is like at, but puts zero below the bottom of a logarithmic axis.
func (a plotArea) foot(x, y float64) vg.Point {
	p := a.at(x, y)
	if a.y.Log && y <= 0 && finite(y) {
		p.Y = a.Y(-1)
	}
	return p
}

func shown(p vg.Point) bool { return finite(float64(p.X)) && finite(float64(p.Y)) }

// holds allows for rounding at the edges.
func (a plotArea) holds(p vg.Point) bool {
	c := draw.Crop(a.Canvas, -px/8, px/8, -px/8, px/8)
	return c.Contains(p)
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

func (a plotArea) stroke(style draw.LineStyle, points ...vg.Point) {
	for from, to := range runs(len(points), func(i int) bool { return shown(points[i]) }) {
		a.StrokeLines(style, a.ClipLinesXY(points[from:to])...)
	}
}

func (a plotArea) across(style draw.LineStyle, y vg.Length) {
	a.stroke(style, vg.Point{X: a.Min.X, Y: y}, vg.Point{X: a.Max.X, Y: y})
}

func (a plotArea) upTo(style draw.LineStyle, x, top vg.Length) {
	a.stroke(style, vg.Point{X: x, Y: a.Min.Y}, vg.Point{X: x, Y: top})
}

func (a plotArea) drawGrid() {
	style := draw.LineStyle{Color: rgba(0xe6e6e6, 1), Width: 0.8 * px}
	for _, t := range a.x.ticks {
		if t.Label != "" && !a.x.Hidden {
			a.upTo(style, a.X(a.x.unit(t.At)), a.Max.Y)
		}
	}
	for _, t := range a.y.ticks {
		if t.Label != "" && !a.y.Hidden {
			a.across(style, a.Y(a.y.unit(t.At)))
		}
	}
}

func (a plotArea) drawFill(l layer) {
	for i := range l.left {
		p, q := a.foot(l.left[i], 0), a.at(l.right[i], l.Y[i])
		if gap := min(px/2, (q.X-p.X)/8); shown(p) && shown(q) {
			p.X, q.X = p.X+gap, q.X-gap
			a.FillPolygon(l.Colour.ink(barOpacity), a.ClipPolygonXY([]vg.Point{p, {X: q.X, Y: p.Y}, q, {X: p.X, Y: q.Y}}))
		}
	}
	if !l.banded() {
		return
	}
	bounded := func(i int) bool { return shown(a.foot(l.X[i], l.Lower[i])) && shown(a.at(l.X[i], l.Upper[i])) }
	for from, to := range runs(len(l.X), bounded) {
		outline := make([]vg.Point, 2*(to-from))
		for i := from; i < to; i++ {
			outline[i-from], outline[len(outline)-1-(i-from)] = a.at(l.X[i], l.Upper[i]), a.foot(l.X[i], l.Lower[i])
		}
		a.FillPolygon(l.Colour.ink(bandOpacity), a.ClipPolygonXY(outline))
	}
}

// point places the layer's ith point, which for a bar is the middle of its top.
func (a plotArea) point(l layer, i int) vg.Point {
	p := a.at(l.X[i], l.Y[i])
	p.X += vg.Length(l.nudge/(a.x.hi-a.x.lo)) * a.Size().X
	if l.Style == Bars {
		p.X = (a.at(l.left[i], 0).X + a.at(l.right[i], 0).X) / 2
	}
	return p
}

func (a plotArea) drawStrokes(l layer) {
	width, _, opacity := l.pen()
	solid := draw.LineStyle{Color: l.Colour.ink(opacity), Width: vg.Length(width) * px}
	style := solid
	if l.Dashed {
		style.Dashes = []vg.Length{6 * px, 4 * px}
	}
	solid.Width = 1.3 * px
	points := make([]vg.Point, len(l.X))
	for i := range points {
		p := a.point(l, i)
		points[i] = p
		switch {
		case l.Style == Horizontal:
			a.across(style, p.Y)
		case l.Style == Vertical:
			a.upTo(style, p.X, a.Max.Y)
		case l.sideways():
			low := a.at(l.Lower[i], l.Y[i])
			if a.x.Log && l.Lower[i] <= 0 {
				low.X = a.Min.X
			}
			a.stroke(style, low, a.at(l.Upper[i], l.Y[i]))
		case l.Style == Rug:
			a.upTo(style, p.X, a.Min.Y+10*px)
		case l.Style == Arrows && i > 0:
			a.drawArrow(style, l.Colour, points[i-1], p)
		case len(l.Lower) > 0 && !l.banded():
			low, high := vg.Point{X: p.X, Y: a.foot(0, l.Lower[i]).Y}, vg.Point{X: p.X, Y: a.at(0, l.Upper[i]).Y}
			if serif := (vg.Point{X: 3.5 * px}); shown(low) && shown(high) {
				a.stroke(solid, low, high)
				a.stroke(solid, low.Sub(serif), low.Add(serif))
				a.stroke(solid, high.Sub(serif), high.Add(serif))
			}
		}
	}
	if l.joined() {
		a.stroke(style, points...)
	}
}

func (a plotArea) drawArrow(style draw.LineStyle, colour Colour, from, to vg.Point) {
	d := to.Sub(from)
	length := vg.Length(math.Hypot(float64(d.X), float64(d.Y)))
	if !(length > 0) {
		return
	}
	head := d.Scale(min(11*px, length) / length)
	neck, side := to.Sub(head), vg.Point{X: -head.Y, Y: head.X}.Scale(0.36)
	a.stroke(style, from, neck)
	a.FillPolygon(colour.ink(1), a.ClipPolygonXY([]vg.Point{to, neck.Add(side), neck.Sub(side)}))
}

func (l layer) flagged(i int) bool { return len(l.Unreliable) > 0 && l.Unreliable[i] }

// hasMarker is also true of a point between two gaps, which no line would show.
func (l layer) hasMarker(x, y scale, i int) bool {
	gap := func(j int) bool { return j < 0 || j >= len(l.X) || !finite(x.coord(l.X[j])+y.coord(l.Y[j])) }
	return l.marked() || l.flagged(i) || l.joined() && gap(i-1) && gap(i+1)
}

func (a plotArea) drawMarkers(l layer) {
	_, radius, opacity := l.pen()
	for i := range l.X {
		p := a.point(l, i)
		if !shown(p) || !a.holds(p) {
			continue
		}
		if l.hasMarker(a.x, a.y, i) {
			if l.onMap && !l.crowded() { // a rim, to show on any colour
				drawMarker(a.Canvas, palette[l.Colour].marker, p, vg.Length(radius+1.2)*px, rgba(0xffffff, 1), false)
			}
			drawMarker(a.Canvas, palette[l.Colour].marker, p, vg.Length(radius)*px, l.Colour.ink(opacity), l.flagged(i))
		}
	}
}
