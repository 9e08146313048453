package figure

import (
	"cmp"
	"fmt"

	"github.com/spheremc/spheremc/figure/internal/scene"
	"github.com/spheremc/spheremc/figure/internal/static"
)

// flowing is a block of text, which wraps to the width that it is given.
type flowing interface{ flows() }

// Heading starts a section of a page.
type Heading string

// HTML returns the heading as a fragment.
func (h Heading) HTML() string { return display(h) }

// Save writes the heading as [Block] describes.
func (h Heading) Save(path string) error { return save(h, string(h), path) }

func (h Heading) render(d *document) { d.printf(`<h2 class="%s">%s</h2>`, noMaths, escape(h)) }

func (h Heading) picture(width int) (static.Picture, error) {
	return static.Prose(string(h), 17, width), nil
}

func (Heading) flows() {}

// Paragraph is plain text.
type Paragraph string

// HTML returns the paragraph as a fragment.
func (p Paragraph) HTML() string { return display(p) }

// Save writes the paragraph as [Block] describes.
func (p Paragraph) Save(path string) error { return save(p, "", path) }

func (p Paragraph) render(d *document) { d.printf(`<p class="%s">%s</p>`, noMaths, escape(p)) }

func (p Paragraph) picture(width int) (static.Picture, error) {
	return static.Prose(string(p), 12, width), nil
}

func (Paragraph) flows() {}

// Verdict is a banner that says whether something holds, and why. A symbol and
// a word say it as well as the colour, so it needs no style sheet.
type Verdict struct {
	OK bool

	// Title follows the symbol; empty means "Reliable" or "Unreliable".
	Title   string
	Reasons []string
}

// HTML returns the verdict as a fragment.
func (v Verdict) HTML() string { return display(v) }

// Save writes the verdict as [Block] describes.
func (v Verdict) Save(path string) error { return save(v, v.Title, path) }

// The symbols that start a verdict, and that colour a table's cell.
const (
	passMark = "✔"
	failMark = "✘"
)

func (v Verdict) look() (title string, colour uint32) {
	if v.OK {
		return passMark + " " + cmp.Or(v.Title, "Reliable"), 0x009e73
	}
	return failMark + " " + cmp.Or(v.Title, "Unreliable"), 0xd92d1e
}

// tint is a background through which either theme shows, so that the page's
// own ink stays legible on it.
func tint(ok bool) string {
	_, colour := Verdict{OK: ok}.look()
	c := scene.RGBA(colour, 1)
	return fmt.Sprintf("rgba(%d,%d,%d,0.17)", c.R, c.G, c.B)
}

func (v Verdict) render(d *document) {
	title, colour := v.look()
	d.printf(`<div class="spheremc-verdict %s" role="status" style="border-left:6px solid #%06x;background-color:%s;`+
		`padding:8px 14px;margin:10px 0;max-width:60em;overflow-wrap:anywhere"><strong style="font-size:115%%">%s</strong>`,
		noMaths, colour, tint(v.OK), escape(title))
	if len(v.Reasons) > 0 {
		d.printf(`<ul style="margin:4px 0 0 0;padding-left:20px">`)
		for _, reason := range v.Reasons {
			d.printf("<li>%s</li>", escape(reason))
		}
		d.printf("</ul>")
	}
	d.printf("</div>")
}

func (v Verdict) picture(width int) (static.Picture, error) {
	title, colour := v.look()
	return static.Banner(title, v.Reasons, colour, width), nil
}

func (Verdict) flows() {}
