package figure

import (
	"cmp"
	_ "embed"
	"encoding/base64"
	"errors"
	"fmt"
	"html"
	"strings"

	"github.com/spheremc/spheremc/figure/internal/echarts"
	"github.com/spheremc/spheremc/figure/internal/scene"
	"github.com/spheremc/spheremc/figure/internal/static"
	"github.com/spheremc/spheremc/internal/atomicfile"
)

// Page is a document that needs no file beside it.
type Page struct {
	Title  string
	Blocks []Block
}

// HTML returns the whole document. An invalid block gives a box that says what
// is wrong.
func (p Page) HTML() string {
	page, _ := wholePage(p.Title, p.blocks())
	return page
}

// Save writes the document, unless a block is invalid. A name that ends in
// .svg, .pdf or .png gives one picture of it, and any other gives HTML.
func (p Page) Save(path string) error {
	if static.Encoders[extension(path)] != nil {
		return save(Column(p.blocks()), p.Title, path)
	}
	return savePage(path, p.Title, p.blocks()...)
}

func (p Page) blocks() []Block {
	if p.Title == "" {
		return p.Blocks
	}
	return append([]Block{pageTitle{Heading(p.Title)}}, p.Blocks...)
}

type pageTitle struct{ Heading }

func (t pageTitle) render(d *document) { d.printf("<h1>%s</h1>", escape(t.Heading)) }

//go:embed page.css
var pageStyle string

func wholePage(title string, blocks []Block) (string, error) {
	var d document
	d.printf(`<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>%s</title>
<style>
%s</style>
</head>
<body>
`, escape(cmp.Or(title, "Figure")), pageStyle)
	for _, b := range blocks {
		d.add(b)
		d.printf("\n")
	}
	d.addScripts(true)
	d.printf("\n</body>\n</html>\n")
	return d.text.String(), errors.Join(d.errs...)
}

func savePage(path, title string, blocks ...Block) error {
	page, err := wholePage(title, blocks)
	if err != nil {
		return fmt.Errorf("figure: %w", err)
	}
	return atomicfile.WriteBytes(path, []byte(page))
}

func escape[S ~string](s S) string { return html.EscapeString(string(s)) }

// noMaths holds the classes that keep MathJax away from dollar signs in text.
const noMaths = "tex2jax_ignore mathjax_ignore"

// document gathers HTML, and the scripts and errors of the blocks in it.
type document struct {
	text   strings.Builder
	charts echarts.Charts
	tables []Table
	errs   []error
}

func display(b Block) string {
	var d document
	d.add(b)
	d.addScripts(false)
	return d.text.String()
}

func (d *document) printf(format string, args ...any) { fmt.Fprintf(&d.text, format, args...) }

func (d *document) add(b Block) {
	if b == nil {
		d.fail(errNilBlock)
		return
	}
	nativeOf(b).render(d)
}

func (d *document) fail(err error) {
	d.errs = append(d.errs, err)
	d.printf(`<div class="spheremc-error %s" role="alert" style="border:1px solid %s;border-left-width:5px;padding:8px 12px;margin:8px 0">figure: %s</div>`,
		noMaths, scene.Vermilion.CSS()[0], escape(err.Error()))
}

// drawn writes a static picture and the data from which a script makes it
// live. It has no id, so the same output may stand on a page any number of times.
func (d *document) drawn(drawn scene.Figure, margin int) {
	kind, attributes, jsonErr := d.charts.Add(drawn)
	picture, pngErr := static.Of(drawn).Preview()
	if err := errors.Join(jsonErr, pngErr); err != nil {
		d.fail(err)
		return
	}
	f := drawn.Outline()
	d.printf(`<div class="spheremc-figure" %s style="position:relative;width:%dpx;max-width:100%%;margin:%dpx 0">%s</div>`,
		attributes, f.Width, margin, imageTag(picture, cmp.Or(f.Title, kind), f.Width, "max-width:100%;height:auto"))
}

func imageTag(png []byte, alt string, width int, style string) string {
	return fmt.Sprintf(`<img src="data:image/png;base64,%s" alt="%s" width="%d" style="%s;margin:0">`,
		base64.StdEncoding.EncodeToString(png), escape(alt), width, style)
}

func (d *document) addScripts(wholePage bool) {
	element, err := d.charts.Script(wholePage)
	if err != nil {
		d.fail(err)
	}
	d.text.WriteString(element)
}
