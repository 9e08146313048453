// Package static draws settled figures and text with gonum/plot, and writes
// them as SVG, PDF or PNG.
package static

import (
	"bytes"
	"image"
	"image/png"
	"io"
	"math"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/spheremc/spheremc/figure/internal/globe"
	"github.com/spheremc/spheremc/figure/internal/scene"
)

const px = scene.Px

// Picture is a picture with its size in pixels.
type Picture struct {
	Title         string
	Width, Height int
	draw          func(draw.Canvas)
}

// Of draws a plot, map or globe.
func Of(d scene.Figure) Picture {
	return Picture{Width: d.Outline().Width, Height: d.Outline().Height, draw: func(c draw.Canvas) {
		switch s := d.(type) {
		case *scene.Scene:
			drawPlot(c, s)
		case *globe.Globe:
			drawGlobe(c, s)
		}
	}}
}

func (s Picture) size() (width, height vg.Length) {
	return vg.Length(s.Width) * px, vg.Length(s.Height) * px
}

const (
	printDPI   = 300
	mostPixels = 40e6 // in a PNG; a larger picture gets fewer to the inch
)

// Encoders write a picture in the format of each extension.
var Encoders = map[string]func(io.Writer, Picture) error{
	".svg": writeSVG,
	".pdf": writePDF,
	".png": func(w io.Writer, s Picture) error {
		return png.Encode(w, rasterise(s, min(printDPI, int(96*math.Sqrt(mostPixels/float64(s.Width*s.Height))))))
	},
}

func writeSVG(w io.Writer, s Picture) error {
	canvas := vgsvg.New(s.size())
	c := draw.New(outlinedText{canvas})
	c.SetColor(image.White)
	c.Fill(c.Path())
	s.draw(c)
	var svg bytes.Buffer
	if _, err := canvas.WriteTo(&svg); err != nil {
		return err
	}
	// vgsvg mislabels the PNGs that it embeds, and leaves spikes on sharp turns.
	repair := strings.NewReplacer("data:image/jpg", "data:image/png", "<svg ", `<svg stroke-linejoin="round" `)
	_, err := repair.WriteString(w, svg.String())
	return err
}

func writePDF(w io.Writer, s Picture) error {
	width, height := s.size()
	canvas := newPDFCanvas(s.Title, width, height)
	s.draw(draw.New(canvas))
	return canvas.doc.Output(w)
}

func rasterise(s Picture, dpi int) *image.RGBA {
	canvas := vgimg.NewWith(vgimg.UseWH(s.size()), vgimg.UseDPI(dpi))
	// vgimg scales kerning by the em and not by the size, so that "Tr" overlaps.
	s.draw(draw.New(outlinedText{canvas}))
	return canvas.Image().(*image.RGBA)
}

// Place adds a part with its top left corner at (x, y), in pixels from the top left.
func (s *Picture) Place(part Picture, x, y int) {
	s.Width, s.Height = max(s.Width, x+part.Width), max(s.Height, y+part.Height)
	before := s.draw
	s.draw = func(c draw.Canvas) {
		if before != nil {
			before(c)
		}
		width, height := part.size()
		c.Min.X, c.Max.Y = c.Min.X+vg.Length(x)*px, c.Max.Y-vg.Length(y)*px
		c.Max.X, c.Min.Y = c.Min.X+width, c.Max.Y-height
		part.draw(c)
	}
}
