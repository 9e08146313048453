package figure

import (
	"bytes"
	"fmt"
	"image"
	"image/png"
	"io"
	"math"
	"path/filepath"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/recorder"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/spheremc/spheremc/internal/atomicfile"
)

// drawing is a Panel that is ready for either renderer.
type drawing interface {
	outline() *frame
	drawStatic(draw.Canvas)
	live() liveChart
}

// still is a picture with its size in pixels.
type still struct {
	title         string
	width, height int
	draw          func(draw.Canvas)
}

func stillOf(d drawing) still {
	f := d.outline()
	return still{f.title, f.width, f.height, d.drawStatic}
}

func printed(p Panel) (still, error) {
	d, err := p.prepare(true)
	if err != nil {
		return still{}, err
	}
	return stillOf(d), nil
}

func (s still) size() (width, height vg.Length) {
	return vg.Length(s.width) * px, vg.Length(s.height) * px
}

// blank is a canvas on which to measure.
func blank(width, height vg.Length) draw.Canvas {
	return draw.NewCanvas(new(recorder.Canvas), width, height)
}

const (
	printDPI   = 300
	mostPixels = 40e6 // in a PNG; a larger picture gets fewer to the inch
	proseWidth = 640
)

var encoders = map[string]func(io.Writer, still) error{
	".svg": writeSVG,
	".pdf": writePDF,
	".png": func(w io.Writer, s still) error {
		return png.Encode(w, rasterise(s, min(printDPI, int(96*math.Sqrt(mostPixels/float64(s.width*s.height))))))
	},
}

func extension(path string) string { return strings.ToLower(filepath.Ext(path)) }

func save(b Block, title, path string) error {
	switch extension(path) {
	case ".html":
		return savePage(path, title, b)
	case ".csv":
		return saveTable(b, path)
	}
	encode, ok := encoders[extension(path)]
	if !ok {
		return fmt.Errorf("figure: cannot save %s: the name must end in .svg, .pdf, .png or .html, or for a table .csv", path)
	}
	s, err := nativeOf(b).still(proseWidth)
	if err != nil {
		return fmt.Errorf("figure: %w", err)
	}
	s.title = title
	return atomicfile.Write(path, func(w io.Writer) error { return encode(w, s) })
}

func writeSVG(w io.Writer, s still) error {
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

func writePDF(w io.Writer, s still) error {
	width, height := s.size()
	canvas := newPDFCanvas(s.title, width, height)
	s.draw(draw.New(canvas))
	return canvas.doc.Output(w)
}

func rasterise(s still, dpi int) *image.RGBA {
	canvas := vgimg.NewWith(vgimg.UseWH(s.size()), vgimg.UseDPI(dpi))
	// vgimg scales kerning by the em and not by the size, so that "Tr" overlaps.
	s.draw(draw.New(outlinedText{canvas}))
	return canvas.Image().(*image.RGBA)
}
