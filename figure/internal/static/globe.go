package static

import (
	"image/color"
	"math"
	"strconv"

	"gonum.org/v1/gonum/spatial/r3"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/spheremc/spheremc/figure/internal/globe"
	"github.com/spheremc/spheremc/figure/internal/scene"
)

// camera is an orthographic projection onto a disc, of which a canvas may show only part.
type camera struct {
	draw.Canvas
	*globe.Globe
	right, up, front r3.Vec
	radius           vg.Length
}

func newCamera(s *globe.Globe, c draw.Canvas, zoom float64) camera {
	return camera{
		c, s,
		globe.FromAngles(s.Longitude+math.Pi/2, 0), globe.FromAngles(s.Longitude, s.Latitude+math.Pi/2), globe.FromAngles(s.Longitude, s.Latitude),
		vg.Length(zoom) * min(c.Size().X, c.Size().Y) / 2.36,
	}
}

func (m camera) project(v r3.Vec) vg.Point {
	return m.Center().Add(vg.Point{X: vg.Length(r3.Dot(v, m.right)), Y: vg.Length(r3.Dot(v, m.up))}.Scale(m.radius))
}

func (m camera) unproject(p vg.Point) (v r3.Vec, onGlobe bool) {
	p = p.Sub(m.Center())
	x, y := float64(p.X/m.radius), float64(p.Y/m.radius)
	depth := 1 - x*x - y*y
	return r3.Add(r3.Add(r3.Scale(x, m.right), r3.Scale(y, m.up)), r3.Scale(math.Sqrt(max(depth, 0)), m.front)), depth >= 0
}

func (m camera) faces(v r3.Vec) bool { return r3.Dot(v, m.front) >= -1e-9 }
func (m camera) sees(v r3.Vec) bool  { return m.faces(v) && m.Contains(m.project(v)) }

func drawGlobe(c draw.Canvas, s *globe.Globe) {
	c = drawHeader(c, &s.Frame)
	if s.Density != nil {
		c.Max.X -= vg.Length(s.Density.BarRoom()-4) * px
		drawBar(c, &s.Density.Shading, c.Max.X, c.Y(0.15), c.Y(0.85))
	}
	m := newCamera(s, c, s.Zoom)
	m.drawSurface()
	m.drawGraticule(s.Geographic)
	for _, cloud := range s.Clouds {
		radius, opacity := cloud.Pen()
		for _, v := range cloud.Points {
			if m.sees(v) {
				drawMarker(c, cloud.Colour.Marker, m.project(v), vg.Length(radius)*px, cloud.Colour.Ink(opacity), false)
			}
		}
	}
	if s.Density != nil && len(s.Density.Contours) > 0 {
		m.drawContours()
	}
	if !s.Geographic {
		m.drawAxes()
	}
	m.drawSpots(9*px, false)
	if s.Zoom > 1 {
		drawLocator(m)
	}
}

func (m camera) drawSurface() {
	reach := vg.Point{X: min(m.radius, m.Size().X/2), Y: min(m.radius, m.Size().Y/2)}
	paint(m.Canvas, vg.Rectangle{Min: m.Center().Sub(reach), Max: m.Center().Add(reach)}, m.Density != nil && m.Density.ForPrint, func(p vg.Point) color.NRGBA {
		switch v, onGlobe := m.unproject(p); {
		case !onGlobe:
			return scene.RGBA(0xffffff, 1)
		case m.Density == nil:
			return scene.RGBA(globe.BareSurface, 1)
		default:
			return m.Density.Colour(m.Density.Level(v))
		}
	})
}

func (m camera) drawContours() {
	const step = 1.5 * px
	g := scene.Lattice{Columns: int(m.Size().X/step) + 1, Rows: int(m.Size().Y/step) + 1}
	place := func(p [2]float64) vg.Point {
		return m.Min.Add(vg.Point{X: vg.Length(p[0]) * step, Y: vg.Length(p[1]) * step})
	}
	g.Levels = scene.NaNs(g.Columns * g.Rows)
	for k := range g.Levels {
		if v, onGlobe := m.unproject(place([2]float64{float64(k % g.Columns), float64(k / g.Columns)})); onGlobe {
			g.Levels[k] = m.Density.Level(v)
		}
	}
	drawContours(m.Canvas, &m.Density.Shading, g, place)
}

// drawCurve draws what can be seen of a curve over [−1, 1].
func (m camera) drawCurve(style draw.LineStyle, curve func(t float64) r3.Vec) {
	const n = 180
	at := func(i int) r3.Vec { return curve(2*float64(i)/n - 1) }
	for from, to := range runs(n+1, func(i int) bool { return m.faces(at(i)) }) {
		var line []vg.Point
		for i := from; i < to; i++ {
			line = append(line, m.project(at(i)))
		}
		m.StrokeLines(style, m.ClipLinesXY(line)...)
	}
}

const degree = math.Pi / 180

// roundAngle is a round number of degrees, at most 30 and at most the angle, in radians.
func roundAngle(angle float64) (radians float64, decimals int) {
	if angle >= 30*degree {
		return 30 * degree, 0
	}
	power := math.Floor(math.Log10(angle / degree))
	radians = math.Pow(10, power) * degree
	for _, factor := range []float64{5, 2} {
		if factor*radians <= angle {
			return factor * radians, max(0, -int(power))
		}
	}
	return radians, max(0, -int(power))
}

func (m camera) drawGraticule(labelled bool) {
	// The view spans these angles on each side of its middle.
	rise, run := math.Asin(min(1, float64(scene.Distance(m.Min, m.Center())/m.radius))), math.Pi
	if math.Abs(m.Latitude)+rise < math.Pi/2 {
		run = math.Asin(math.Sin(rise) / math.Cos(m.Latitude))
	}
	style := draw.LineStyle{Color: scene.RGBA(0x445566, 0.28), Width: 0.7 * px}
	var taken []vg.Rectangle
	if rise < math.Pi/2 { // by the scale of a zoomed view
		taken = append(taken, vg.Rectangle{Min: m.Min, Max: m.Min.Add(vg.Point{X: m.Size().X/4 + 10*px, Y: 29 * px})})
	}
	label := func(v r3.Vec, name string) {
		p, half := m.project(v), vg.Point{X: vg.Length(scene.TextWidth(name, 10)/2+4) * px, Y: 7 * px}
		box := vg.Rectangle{Min: p.Sub(half), Max: p.Add(half)}
		if labelled && r3.Dot(v, m.front) > 0.3 && m.Contains(box.Min) && m.Contains(box.Max) && scene.Covered(box, taken) == 0 {
			taken = append(taken, box)
			m.drawTag(p, name, 10)
		}
	}
	south, north := max(m.Latitude-rise, -math.Pi/2), min(m.Latitude+rise, math.Pi/2)
	step, decimals := roundAngle(rise / 2)
	for k := math.Ceil(south / step); k*step <= north; k++ {
		if math.Abs(k*step) < math.Pi/2-1e-9 {
			m.drawCurve(style, func(t float64) r3.Vec { return globe.FromAngles(m.Longitude+t*run, k*step) })
			label(globe.FromAngles(m.Longitude-min(run, 1.5)*0.55, k*step), globe.Degrees(k*step, decimals, "N", "S"))
		}
	}
	step, decimals = roundAngle(run / 2)
	for k := math.Ceil((m.Longitude - run) / step); k*step < m.Longitude+run; k++ {
		m.drawCurve(style, func(t float64) r3.Vec { return globe.FromAngles(k*step, scene.Lerp(south, north, (t+1)/2)) })
		label(globe.FromAngles(k*step, m.Latitude-math.Copysign(0.55*rise, m.Latitude)), globe.Degrees(k*step, decimals, "E", "W"))
	}
	m.drawRim()
}

func (m camera) drawRim() {
	m.drawCurve(draw.LineStyle{Color: scene.RGBA(0x778088, 1), Width: 1.2 * px}, func(t float64) r3.Vec {
		return r3.Add(r3.Scale(math.Cos(t*math.Pi), m.right), r3.Scale(math.Sin(t*math.Pi), m.up))
	})
}

// drawTag writes on a pale patch.
func (m camera) drawTag(at vg.Point, name string, size vg.Length) {
	style := scene.TextStyle(size, text.XCenter, text.YCenter)
	half := vg.Point{X: style.Width(name)/2 + 2*px, Y: (size/2 + 1) * px}
	m.SetColor(scene.RGBA(0xffffff, 0.75))
	m.Fill(vg.Rectangle{Min: at.Sub(half), Max: at.Add(half)}.Path())
	m.FillText(style, at, name)
}

// drawAxes marks whichever end of each coordinate axis is in front.
func (m camera) drawAxes() {
	for i, v := range []r3.Vec{{X: 1}, {Y: 1}, {Z: 1}} {
		name := []string{"x₁", "x₂", "x₃"}[i]
		if !m.faces(v) {
			v, name = r3.Scale(-1, v), "−"+name
		}
		if !m.sees(v) {
			continue
		}
		tip := m.project(r3.Scale(1+0.08/m.Zoom, v))
		m.StrokeLines(draw.LineStyle{Color: scene.Black.Ink(1), Width: 1.4 * px}, []vg.Point{m.project(v), tip})
		label := tip.Add(vg.Point{Y: 10 * px})
		if tip.Y < m.Center().Y-px {
			label.Y -= 19 * px
		}
		m.drawTag(label, name, 13)
	}
}

// drawSpots rings the peaks that are too small to see; those behind get a broken ring.
func (m camera) drawSpots(radius vg.Length, all bool) {
	for _, spot := range m.Spots {
		p, radius, style := m.project(spot.At), radius, draw.LineStyle{Color: scene.Vermilion.Ink(1), Width: 1.4 * px}
		if !m.faces(spot.At) {
			style.Dashes, radius = []vg.Length{2 * px, 2 * px}, radius+3*px
		}
		if m.Contains(p) && (all || vg.Length(spot.Radius)*m.radius < 7*px) && (m.faces(spot.At) || all || m.Zoom == 1) {
			var ring []vg.Point
			for _, c := range append(scene.Star(24, 0, 1, 1), [2]float64{1, 0}) {
				ring = append(ring, p.Add(vg.Point{X: vg.Length(c[0]), Y: vg.Length(c[1])}.Scale(radius)))
			}
			m.StrokeLines(style, ring)
		}
	}
}

// drawLocator puts the whole globe in one corner of a zoomed view, and a scale in another.
func drawLocator(view camera) {
	c, side := view.Canvas, min(76*px, view.Size().X/3)
	c.Min = c.Max.Sub(vg.Point{X: side, Y: side})
	m := newCamera(view.Globe, c, 1)
	drawMarker(c, scene.Star(48, 0, 1, 1), c.Center(), m.radius, scene.RGBA(0xffffff, 1), false)
	m.drawGraticule(false)
	m.drawSpots(3*px, true)
	drawMarker(c, scene.Black.Marker, c.Center(), 1.5*px, scene.Black.Ink(1), false)

	angle, decimals := roundAngle(float64(view.Size().X / 4 / view.radius))
	from, length := view.Min.Add(vg.Point{X: 10 * px, Y: 9 * px}), vg.Length(angle)*view.radius
	view.StrokeLine2(draw.LineStyle{Color: scene.Black.Ink(1), Width: 2 * px}, from.X, from.Y, from.X+length, from.Y)
	view.drawTag(from.Add(vg.Point{X: length / 2, Y: 10 * px}), strconv.FormatFloat(angle/degree, 'f', decimals, 64)+"°", scene.TickSize)
}
