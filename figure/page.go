package figure

import (
	"cmp"
	_ "embed"
	"errors"
	"fmt"
	"html"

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
	if encoders[extension(path)] != nil {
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

//go:embed assets/page.css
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
