package static

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"math"
	"strings"

	"codeberg.org/go-fonts/dejavu/dejavusans"
	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"

	"github.com/spheremc/spheremc/figure/internal/scene"
)

// pdfCanvas is a vg.Canvas that embeds a Unicode font. gonum's own encodes
// text as Windows-1252, which has no Greek. Paths may not hold arcs.
type pdfCanvas struct {
	doc           *fpdf.Fpdf
	width, height vg.Length
	images        int
}

func newPDFCanvas(title string, width, height vg.Length) *pdfCanvas {
	doc := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: width.Points(), Ht: height.Points()}})
	if !beyondPDF(title) {
		doc.SetTitle(title, true)
	}
	// fpdf writes into the font's bytes when it takes a subset.
	doc.AddUTF8FontFromBytes(scene.Typeface, "", bytes.Clone(dejavusans.TTF))
	doc.AddPage()
	doc.SetFont(scene.Typeface, "", 10)
	doc.SetLineJoinStyle("round")
	return &pdfCanvas{doc: doc, width: width, height: height}
}

// beyondPDF reports whether s has a character, such as 𝕊, that fpdf cannot encode.
func beyondPDF(s string) bool {
	return strings.ContainsFunc(s, func(r rune) bool { return r >= 0xfffd })
}

// xy converts to fpdf's coordinates, which run downwards.
func (c *pdfCanvas) xy(p vg.Point) (x, y float64) { return p.X.Points(), (c.height - p.Y).Points() }

func (c *pdfCanvas) Size() (x, y vg.Length)   { return c.width, c.height }
func (c *pdfCanvas) SetLineWidth(w vg.Length) { c.doc.SetLineWidth(w.Points()) }
func (c *pdfCanvas) Push()                    { c.doc.TransformBegin() }
func (c *pdfCanvas) Pop()                     { c.doc.TransformEnd() }
func (c *pdfCanvas) Translate(p vg.Point)     { c.doc.TransformTranslate(p.X.Points(), -p.Y.Points()) }
func (c *pdfCanvas) Rotate(a float64)         { c.doc.TransformRotate(a*180/math.Pi, 0, c.height.Points()) }
func (c *pdfCanvas) Scale(x, y float64)       { c.doc.TransformScale(100*x, 100*y, 0, c.height.Points()) }
func (c *pdfCanvas) Stroke(p vg.Path)         { c.draw(p, "D") }
func (c *pdfCanvas) Fill(p vg.Path)           { c.draw(p, "F") }

func (c *pdfCanvas) SetLineDash(pattern []vg.Length, offset vg.Length) {
	dashes := make([]float64, len(pattern))
	for i, d := range pattern {
		dashes[i] = d.Points()
	}
	c.doc.SetDashPattern(dashes, offset.Points())
}

func (c *pdfCanvas) SetColor(ink color.Color) {
	n := color.NRGBAModel.Convert(ink).(color.NRGBA)
	r, g, b := int(n.R), int(n.G), int(n.B)
	c.doc.SetDrawColor(r, g, b)
	c.doc.SetFillColor(r, g, b)
	c.doc.SetTextColor(r, g, b)
	c.doc.SetAlpha(float64(n.A)/255, "Normal")
}

func (c *pdfCanvas) draw(path vg.Path, operation string) {
	if len(path) == 0 {
		return
	}
	for _, part := range path {
		x, y := c.xy(part.Pos)
		switch part.Type {
		case vg.MoveComp:
			c.doc.MoveTo(x, y)
		case vg.LineComp:
			c.doc.LineTo(x, y)
		case vg.CurveComp:
			x1, y1 := c.xy(part.Control[0])
			x2, y2 := c.xy(part.Control[1])
			c.doc.CurveBezierCubicTo(x1, y1, x2, y2, x, y)
		case vg.CloseComp:
			c.doc.ClosePath()
		}
	}
	c.doc.DrawPath(operation)
}

func (c *pdfCanvas) FillString(f font.Face, at vg.Point, s string) {
	if beyondPDF(s) {
		c.Fill(textOutline(f, at, s))
		return
	}
	x, y := c.xy(at)
	c.doc.SetFontSize(f.Font.Size.Points())
	c.doc.Text(x, y, s)
}

func (c *pdfCanvas) DrawImage(r vg.Rectangle, img image.Image) {
	var encoded bytes.Buffer
	c.doc.SetError(png.Encode(&encoded, img))
	c.images++
	name, options := fmt.Sprint(c.images), fpdf.ImageOptions{ImageType: "png"}
	c.doc.RegisterImageOptionsReader(name, options, &encoded)
	c.doc.SetAlpha(1, "Normal")
	x, y := c.xy(vg.Point{X: r.Min.X, Y: r.Max.Y})
	c.doc.ImageOptions(name, x, y, r.Size().X.Points(), r.Size().Y.Points(), false, options, 0, "")
}
