package figure

import (
	"bytes"
	"fmt"
	"image"
	"image/png"
	"io"
	"path/filepath"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/spheremc/spheremc/internal/atomicfile"
)

// description is a Plot or a Globe.
type description interface {
	Block
	// prepare checks the description. Print asks for finer detail than a page
	// has room for.
	prepare(forPrint bool) (drawing, error)
}

// drawing is a description that is ready for either renderer.
type drawing interface {
	outline() *frame
	drawStatic(draw.Canvas)
	live() liveChart
}

const printDPI = 300

var encoders = map[string]func(io.Writer, drawing) error{
	".svg": writeSVG,
	".pdf": writePDF,
	".png": func(w io.Writer, d drawing) error { return png.Encode(w, rasterise(d, printDPI)) },
}

func save(desc description, title, path string) error {
	extension := strings.ToLower(filepath.Ext(path))
	if extension == ".html" {
		return savePage(path, title, desc)
	}
	encode, ok := encoders[extension]
	if !ok {
		return fmt.Errorf("figure: cannot save %s: the name must end in .svg, .pdf, .png or .html", path)
	}
	d, err := desc.prepare(true)
	if err != nil {
		return fmt.Errorf("figure: %w", err)
	}
	return atomicfile.Write(path, func(w io.Writer) error { return encode(w, d) })
}

func (f *frame) size() (width, height vg.Length) {
	return vg.Length(f.width) * px, vg.Length(f.height) * px
}

func writeSVG(w io.Writer, d drawing) error {
	canvas := vgsvg.New(d.outline().size())
	c := draw.New(outlinedText{canvas})
	c.SetColor(image.White)
	c.Fill(c.Path())
	d.drawStatic(c)
	var svg bytes.Buffer
	if _, err := canvas.WriteTo(&svg); err != nil {
		return err
	}
	// vgsvg mislabels the PNGs that it embeds, and leaves spikes on sharp turns.
	repair := strings.NewReplacer("data:image/jpg", "data:image/png", "<svg ", `<svg stroke-linejoin="round" `)
	_, err := repair.WriteString(w, svg.String())
	return err
}

func writePDF(w io.Writer, d drawing) error {
	width, height := d.outline().size()
	canvas := newPDFCanvas(d.outline().title, width, height)
	d.drawStatic(draw.New(canvas))
	return canvas.doc.Output(w)
}

func rasterise(d drawing, dpi int) *image.RGBA {
	canvas := vgimg.NewWith(vgimg.UseWH(d.outline().size()), vgimg.UseDPI(dpi))
	d.drawStatic(draw.New(canvas))
	return canvas.Image().(*image.RGBA)
}
