package static

import (
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/spheremc/spheremc/figure/internal/scene"
)

// Prose wraps text of a size in pixels to the width.
func Prose(s string, size, width int) Picture {
	style := scene.TextStyle(vg.Length(size), text.XLeft, text.YTop)
	lines, pitch := scene.Wrap(s, style, vg.Length(width-16)*px), size*3/2
	return Picture{Width: width, Height: pitch*len(lines) + 6, draw: func(c draw.Canvas) {
		for i, line := range lines {
			c.FillText(style, vg.Point{X: c.Min.X + 8*px, Y: c.Max.Y - vg.Length(3+pitch*i)*px}, line)
		}
	}}
}

// Banner sets a title and a list on a tinted box.
func Banner(title string, reasons []string, colour uint32, width int) Picture {
	var words Picture
	words.Place(Prose(title, 15, width-20), 14, 8)
	for _, reason := range reasons {
		words.Place(Prose("• "+reason, 12, width-20), 14, words.Height-4)
	}
	return Picture{Width: width, Height: words.Height + 8, draw: func(c draw.Canvas) {
		box := draw.Crop(c, 8*px, -8*px, 4*px, -4*px)
		c.SetColor(scene.RGBA(colour, 0.16))
		c.Fill(box.Path())
		box.Max.X = box.Min.X + 6*px
		c.SetColor(scene.RGBA(colour, 1))
		c.Fill(box.Path())
		words.draw(c)
	}}
}

// Table rules lines of cells, of which the first may be a header. A column
// with positive votes is aligned on the right, and a cell may have a tint.
func Table(caption string, lines [][]string, header bool, votes []int, tint func(cell string) (uint32, bool)) Picture {
	const pitch, pad, widest = 17, 8, 340
	style := scene.TextStyle(12, text.XLeft, text.YTop)
	widths, total := make([]int, len(votes)), 2*pad
	for j := range widths {
		for _, line := range lines {
			widths[j] = max(widths[j], min(int(style.Width(line[j])/px)+1, widest)+2*pad)
		}
		total += widths[j]
	}
	whole := Prose(caption, 13, max(total, 300))
	for i, line := range lines {
		cells, height := make([][]string, len(line)), pitch
		for j, cell := range line {
			cells[j] = scene.Wrap(cell, style, widest*px)
			height = max(height, pitch*len(cells[j]))
		}
		rule := draw.LineStyle{Color: scene.RGBA(0xdddddd, 1), Width: px}
		if i == 0 && header {
			rule.Color = scene.RGBA(0x555555, 1)
		}
		whole.Place(Picture{Width: total, Height: height + 7, draw: func(c draw.Canvas) {
			c.StrokeLine2(rule, c.Min.X+pad*px, c.Min.Y+px, c.Max.X-pad*px, c.Min.Y+px)
			c.Max.X = c.Min.X + pad*px
			for j, cell := range cells {
				c.Min.X, c.Max.X = c.Max.X, c.Max.X+vg.Length(widths[j])*px
				if colour, tinted := tint(line[j]); tinted {
					c.SetColor(scene.RGBA(colour, 0.16))
					c.Fill(c.Path())
				}
				for k, words := range cell {
					at := vg.Point{X: c.Min.X + pad*px, Y: c.Max.Y - vg.Length(2+pitch*k)*px}
					if votes[j] > 0 {
						at.X = c.Max.X - pad*px - style.Width(words)
					}
					c.FillText(style, at, words)
				}
			}
		}}, 0, whole.Height)
	}
	return whole
}

// outlinedText draws text as shapes, so that a file needs no font.
type outlinedText struct{ vg.CanvasSizer }

func (c outlinedText) FillString(f font.Face, at vg.Point, s string) {
	c.Fill(textOutline(f, at, s))
}

func textOutline(f font.Face, at vg.Point, s string) vg.Path {
	var buf sfnt.Buffer
	var path vg.Path
	em := fixed.Int26_6(f.Face.UnitsPerEm())
	unit := f.Font.Size / vg.Length(em)
	point := func(p fixed.Point26_6) vg.Point {
		return at.Add(vg.Point{X: vg.Length(p.X) * unit, Y: -vg.Length(p.Y) * unit})
	}
	var previous sfnt.GlyphIndex
	for _, r := range s {
		// Each lookup that fails gives zero: the missing-glyph box, or no shift.
		glyph, _ := f.Face.GlyphIndex(&buf, r)
		kern, _ := f.Face.Kern(&buf, previous, glyph, em, 0)
		advance, _ := f.Face.GlyphAdvance(&buf, glyph, em, 0)
		segments, _ := f.Face.LoadGlyph(&buf, glyph, em, nil)
		at.X += vg.Length(kern) * unit
		var pen vg.Point
		for _, seg := range segments {
			a, b := point(seg.Args[0]), point(seg.Args[1])
			switch seg.Op {
			case sfnt.SegmentOpMoveTo:
				path.Move(a)
				pen = a
			case sfnt.SegmentOpLineTo:
				path.Line(a)
				pen = a
			default: // TrueType's curves are quadratic, and PDF's are cubic
				path.CubeTo(pen.Add(a.Sub(pen).Scale(2.0/3)), b.Add(a.Sub(b).Scale(2.0/3)), b)
				pen = b
			}
		}
		at.X += vg.Length(advance) * unit
		previous = glyph
	}
	return path
}
