package figure

import (
	"image"
	"image/color"
	"math"

	"gonum.org/v1/gonum/spatial/r3"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Colours of a surface that has no density, and where the density is not finite.
const (
	bareSurface      = 0xf3f5f7
	undefinedSurface = 0xbbbbbb
)

// camera is an orthographic projection onto a disc.
type camera struct {
	right, up, front r3.Vec
	centre           vg.Point
	radius           vg.Length
}

func (m camera) project(v r3.Vec) vg.Point {
	return m.centre.Add(vg.Point{X: vg.Length(r3.Dot(v, m.right)), Y: vg.Length(r3.Dot(v, m.up))}.Scale(m.radius))
}

func (m camera) sees(v r3.Vec) bool { return r3.Dot(v, m.front) >= -1e-9 }

func (s *globeScene) drawStatic(c draw.Canvas) {
	c = s.drawHeader(c)
	if s.density != nil {
		bar := c
		bar.Min.X = c.Max.X - 84*px
		c.Max.X = bar.Min.X
		s.drawColourBar(bar)
	}
	m := camera{
		right: fromAngles(s.longitude+math.Pi/2, 0), up: fromAngles(s.longitude, s.latitude+math.Pi/2),
		front: fromAngles(s.longitude, s.latitude), centre: c.Center(), radius: min(c.Size().X, c.Size().Y) / 2.36,
	}
	corner := vg.Point{X: m.radius, Y: m.radius}
	c.DrawImage(vg.Rectangle{Min: m.centre.Sub(corner), Max: m.centre.Add(corner)}, s.surface(m))
	m.drawGraticule(c)
	for _, cloud := range s.clouds {
		radius, opacity := cloud.pen()
		for _, v := range cloud.points {
			if m.sees(v) {
				drawMarker(c, palette[cloud.colour].marker, m.project(v), vg.Length(radius)*px, cloud.colour.ink(opacity), false)
			}
		}
	}
	m.drawAxes(c)
}

func (s *globeScene) shade(level float64) color.NRGBA {
	if math.IsNaN(level) {
		return rgba(undefinedSurface, 1)
	}
	if !s.forPrint {
		level = math.Round(level*32) / 32 // flat bands compress well
	}
	return rampColour(min(max(level, 0), 1))
}

func (s *globeScene) surface(m camera) image.Image {
	n := int(3 * m.radius / px)
	if s.forPrint {
		n *= 2
	}
	img := image.NewNRGBA(image.Rect(0, 0, n, n))
	for row := range n {
		for column := range n {
			x, y := float64(2*column+1)/float64(n)-1, 1-float64(2*row+1)/float64(n)
			switch depth := 1 - x*x - y*y; {
			case depth < 0:
				img.SetNRGBA(column, row, rgba(0xffffff, 1))
			case s.density == nil:
				img.SetNRGBA(column, row, rgba(bareSurface, 1))
			default:
				v := r3.Add(r3.Add(r3.Scale(x, m.right), r3.Scale(y, m.up)), r3.Scale(math.Sqrt(depth), m.front))
				img.SetNRGBA(column, row, s.shade(s.density.level(v)))
			}
		}
	}
	return img
}

// drawCircle draws what can be seen of the circle centre + a cos t + b sin t.
func (m camera) drawCircle(c draw.Canvas, style draw.LineStyle, centre, a, b r3.Vec) {
	const n = 240
	at := func(i int) r3.Vec {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / n)
		return r3.Add(centre, r3.Add(r3.Scale(cos, a), r3.Scale(sin, b)))
	}
	for from, to := range runs(n+1, func(i int) bool { return m.sees(at(i)) }) {
		var line []vg.Point
		for i := from; i < to; i++ {
			line = append(line, m.project(at(i)))
		}
		c.StrokeLines(style, line)
	}
}

func (m camera) drawGraticule(c draw.Canvas) {
	style := draw.LineStyle{Color: rgba(0x445566, 0.28), Width: 0.7 * px}
	for k := range 6 {
		angle := float64(k) * math.Pi / 6
		m.drawCircle(c, style, r3.Vec{}, fromAngles(angle, 0), r3.Vec{Z: 1})
		if sin, cos := math.Sincos(angle); k > 0 {
			m.drawCircle(c, style, r3.Vec{Z: cos}, r3.Vec{X: sin}, r3.Vec{Y: sin})
		}
	}
	m.drawCircle(c, draw.LineStyle{Color: rgba(0x778088, 1), Width: 1.2 * px}, r3.Vec{}, m.right, m.up)
}

// drawAxes marks whichever end of each coordinate axis is in front.
func (m camera) drawAxes(c draw.Canvas) {
	for i, v := range []r3.Vec{{X: 1}, {Y: 1}, {Z: 1}} {
		name := []string{"x₁", "x₂", "x₃"}[i]
		if !m.sees(v) {
			v, name = r3.Scale(-1, v), "−"+name
		}
		tip := m.project(r3.Scale(1.08, v))
		c.StrokeLines(draw.LineStyle{Color: Black.ink(1), Width: 1.4 * px}, []vg.Point{m.project(v), tip})
		label := tip.Add(vg.Point{Y: 10 * px})
		if tip.Y < m.centre.Y-px {
			label.Y -= 19 * px
		}
		style := textStyle(13, text.XCenter, text.YCenter)
		half := vg.Point{X: style.Width(name)/2 + 2*px, Y: 7.5 * px}
		c.SetColor(rgba(0xffffff, 0.75))
		c.Fill(vg.Rectangle{Min: label.Sub(half), Max: label.Add(half)}.Path())
		c.FillText(style, label, name)
	}
}

func (s *globeScene) drawColourBar(c draw.Canvas) {
	bar := vg.Rectangle{Min: vg.Point{X: c.Min.X + 22*px, Y: c.Y(0.15)}, Max: vg.Point{X: c.Min.X + 34*px, Y: c.Y(0.85)}}
	// The image has the bar's own shape, or its edges would blur when scaled.
	img := image.NewNRGBA(image.Rect(0, 0, 36, int(3*bar.Size().Y/px)))
	for row := range img.Rect.Dy() {
		for column := range img.Rect.Dx() {
			img.SetNRGBA(column, row, s.shade(1-float64(row)/float64(img.Rect.Dy()-1)))
		}
	}
	c.DrawImage(bar, img)
	edge := draw.LineStyle{Color: rgba(0x778088, 1), Width: 0.8 * px}
	c.SetLineStyle(edge)
	c.Stroke(bar.Path())
	for _, t := range s.density.bar.ticks {
		y := bar.Min.Y + bar.Size().Y*vg.Length(s.density.bar.unit(t.At))
		c.StrokeLine2(edge, bar.Max.X, y, bar.Max.X+3*px, y)
		c.FillText(textStyle(11.5, text.XLeft, text.YCenter), vg.Point{X: bar.Max.X + 6*px, Y: y + px}, t.Label)
	}
	label := textStyle(13, text.XCenter, text.YBottom)
	label.Rotation = math.Pi / 2
	c.FillText(label, vg.Point{X: bar.Min.X - 6*px, Y: c.Y(0.5)}, s.density.bar.Label)
}
