package figure

import (
	"sync"

	"codeberg.org/go-fonts/dejavu/dejavusans"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
)

// DejaVu Sans has the Greek, subscripts and operators that labels need.
const typeface = "DejaVuSans"

var typesetter = sync.OnceValue(func() text.Handler {
	face, err := sfnt.Parse(dejavusans.TTF)
	if err != nil {
		panic(err) // the font is compiled in
	}
	return text.Plain{Fonts: font.NewCache(font.Collection{{Font: font.Font{Typeface: typeface}, Face: face}})}
})

func textStyle(pixels vg.Length, x text.XAlignment, y text.YAlignment) text.Style {
	return text.Style{
		Color: Black.ink(1), Font: font.Font{Typeface: typeface, Size: pixels * px},
		XAlign: x, YAlign: y, Handler: typesetter(),
	}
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
