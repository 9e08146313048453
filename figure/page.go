package figure

import (
	"cmp"
	_ "embed"
	"errors"
	"fmt"
	"html"

	"github.com/spheremc/spheremc/internal/atomicfile"
)

// Block is a part of a [Page] or a [Row]: a [Plot], [Globe], [Table], [Row],
// [Heading] or [Paragraph].
type Block interface {
	// HTML returns the block as a fragment for a notebook cell or a web page.
	HTML() string
	render(*document)
}

// Heading starts a section of a page.
type Heading string

// HTML returns the heading as a fragment.
func (h Heading) HTML() string { return display(h) }

func (h Heading) render(d *document) { d.printf(`<h2 class="%s">%s</h2>`, noMaths, escape(h)) }

// Paragraph is plain text.
type Paragraph string

// HTML returns the paragraph as a fragment.
func (p Paragraph) HTML() string { return display(p) }

func (p Paragraph) render(d *document) { d.printf(`<p class="%s">%s</p>`, noMaths, escape(p)) }

// Row sets blocks side by side, and wraps when the page is too narrow.
type Row []Block

// HTML returns the row as a fragment.
func (r Row) HTML() string { return display(r) }

func (r Row) render(d *document) {
	// An untrusted notebook loses the columns, and the blocks stack. With flex it
	// would lose the wrapping, and they would be squeezed into one line.
	d.printf(`<div style="display:grid;grid-template-columns:repeat(auto-fit,minmax(min(400px,100%%),1fr));gap:0 20px;width:100%%">`)
	for _, b := range r {
		d.printf(`<div style="min-width:0;max-width:640px">`)
		d.add(b)
		d.printf(`</div>`)
	}
	d.printf(`</div>`)
}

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

// Save writes the document, unless a block is invalid.
func (p Page) Save(path string) error { return savePage(path, p.Title, p.blocks()...) }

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
