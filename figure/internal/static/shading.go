package static

import (
	"image"
	"image/color"
	"math"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/spheremc/spheremc/figure/internal/scene"
)

// locate gives the part of the area that the values cover, the first node, and the step to the next.
func (a painter) locate(r *scene.Raster) (seen draw.Canvas, first, step vg.Point) {
	low, high := a.At(r.Bounds[0], r.Bounds[2]), a.At(r.Bounds[1], r.Bounds[3])
	seen = a.Canvas
	seen.Min, seen.Max = vg.Point{X: max(low.X, a.Min.X), Y: max(low.Y, a.Min.Y)}, vg.Point{X: min(high.X, a.Max.X), Y: min(high.Y, a.Max.Y)}
	if r.Nodes {
		return seen, low, vg.Point{X: (high.X - low.X) / vg.Length(r.Columns-1), Y: (high.Y - low.Y) / vg.Length(r.Rows-1)}
	}
	step = vg.Point{X: (high.X - low.X) / vg.Length(r.Columns), Y: (high.Y - low.Y) / vg.Length(r.Rows)}
	return seen, low.Add(step.Scale(0.5)), step
}

func (a painter) drawRaster(r *scene.Raster) {
	if seen, first, step := a.locate(r); seen.Size().X > 0 && seen.Size().Y > 0 {
		paint(seen, seen.Rectangle, r.ForPrint, func(p vg.Point) color.NRGBA {
			return r.Colour(r.Level(float64((p.X-first.X)/step.X), float64((p.Y-first.Y)/step.Y), r.Nodes))
		})
	}
	spare := max(0, 60*px-a.Size().Y) / 2
	drawBar(a.Canvas, &r.Shading, a.Max.X, a.Min.Y-spare, a.Max.Y+spare)
}

func (a painter) drawRasterLines(r *scene.Raster) {
	_, first, step := a.locate(r)
	drawContours(a.Canvas, &r.Shading, r.Lattice, func(p [2]float64) vg.Point {
		return first.Add(vg.Point{X: vg.Length(p[0]) * step.X, Y: vg.Length(p[1]) * step.Y})
	})
}

// paint fills a rectangle with the colours at its points.
func paint(c draw.Canvas, r vg.Rectangle, forPrint bool, at func(vg.Point) color.NRGBA) {
	fine := 1.5 / px
	if forPrint {
		fine = 3 / px
	}
	size := r.Size()
	img := image.NewNRGBA(image.Rect(0, 0, max(1, int(size.X*fine)), max(1, int(size.Y*fine))))
	dx, dy := size.X/vg.Length(img.Rect.Dx()), size.Y/vg.Length(img.Rect.Dy())
	for row := range img.Rect.Dy() {
		for column := range img.Rect.Dx() {
			img.SetNRGBA(column, row, at(vg.Point{X: r.Min.X + (vg.Length(column)+0.5)*dx, Y: r.Max.Y - (vg.Length(row)+0.5)*dy}))
		}
	}
	c.DrawImage(r, img)
}

// drawBar draws the colour bar to the right of x.
func drawBar(c draw.Canvas, s *scene.Shading, x, foot, head vg.Length) {
	if s.Bar.Hidden {
		return
	}
	bar := vg.Rectangle{Min: vg.Point{X: x + 10*px, Y: foot}, Max: vg.Point{X: x + 22*px, Y: head}}
	paint(c, bar, s.ForPrint, func(p vg.Point) color.NRGBA { return s.Colour(float64((p.Y - foot) / (head - foot))) })
	edge := draw.LineStyle{Color: scene.RGBA(0x778088, 1), Width: 0.8 * px}
	c.SetLineStyle(edge)
	c.Stroke(bar.Path())
	height := func(level float64) vg.Length { return foot + (head-foot)*vg.Length(level) }
	for _, line := range s.Contours {
		c.StrokeLine2(contourPen(line), bar.Min.X, height(line.Level), bar.Max.X, height(line.Level))
	}
	last := vg.Length(math.Inf(-1))
	for _, t := range s.Bar.Marks {
		if y := height(s.Bar.Unit(t.At)); t.Label != "" && max(y-last, last-y) > 11*px {
			c.StrokeLine2(edge, bar.Max.X, y, bar.Max.X+3*px, y)
			c.FillText(scene.TextStyle(scene.TickSize, text.XLeft, text.YCenter), vg.Point{X: bar.Max.X + 6*px, Y: y + px}, t.Label)
			last = y
		}
	}
	label := scene.TextStyle(12, text.XCenter, text.YBottom)
	label.Rotation = math.Pi / 2
	c.FillText(label, vg.Point{X: x + vg.Length(s.BarRoom()-4)*px, Y: height(0.5)}, shorten(s.Bar.Label, label, head-foot+50*px))
}

func contourPen(c scene.Contour) draw.LineStyle {
	if c.Pale {
		return draw.LineStyle{Color: scene.RGBA(0xffffff, 1), Width: 1.1 * px}
	}
	return draw.LineStyle{Color: scene.RGBA(0x2a3138, 1), Width: 1.1 * px}
}

// drawContours labels each line at its furthest point in a direction of its
// own, clear of the edges and of other labels.
func drawContours(c draw.Canvas, s *scene.Shading, g scene.Lattice, place func([2]float64) vg.Point) {
	style := scene.TextStyle(10.5, text.XCenter, text.YCenter)
	var taken []vg.Rectangle
	var labelled []scene.Contour
	for k, line := range s.Contours {
		half := vg.Point{X: style.Width(line.Label)/2 + 2*px, Y: 6.5 * px}
		inside := draw.Crop(c, half.X+2*px, -half.X-2*px, half.Y+2*px, -half.Y-2*px)
		sin, cos := math.Sincos(1.2 - 0.9*float64(k))
		var path vg.Path
		var best vg.Rectangle
		score := math.Inf(-1)
		g.March(line.Level, func(from, to [2]float64) {
			for _, piece := range c.ClipLinesXY([]vg.Point{place(from), place(to)}) {
				path.Move(piece[0])
				path.Line(piece[len(piece)-1])
			}
			p := place(from)
			box := vg.Rectangle{Min: p.Sub(half), Max: p.Add(half)}
			if far := cos*float64(p.X) + sin*float64(p.Y); far > score && inside.Contains(p) && scene.Covered(box, taken) == 0 {
				best, score = box, far
			}
		})
		c.SetLineStyle(contourPen(line))
		c.Stroke(path)
		// A label would hide a line that is hardly longer than itself.
		if line.Label != "" && scene.Finite(score) && pathLength(path) > 7*half.X {
			taken, labelled = append(taken, best), append(labelled, line)
		}
	}
	for i, box := range taken {
		c.SetColor(s.Colour(labelled[i].Level))
		c.Fill(box.Path())
		style.Color = contourPen(labelled[i]).Color
		c.FillText(style, box.Min.Add(box.Size().Scale(0.5)).Add(vg.Point{Y: px}), labelled[i].Label)
	}
}

func pathLength(pieces vg.Path) (sum vg.Length) {
	for i := 1; i < len(pieces); i += 2 {
		sum += scene.Distance(pieces[i-1].Pos, pieces[i].Pos)
	}
	return sum
}
