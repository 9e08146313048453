package figure

import (
	"errors"
	"fmt"

	"github.com/spheremc/spheremc/figure/internal/static"
)

// Row sets blocks side by side, and wraps when the page is too narrow. A block
// with a Width gets that, or down to 4/5 of it if the line then holds one more.
type Row []Block

// HTML returns the row as a fragment.
func (r Row) HTML() string { return display(r) }

// Save writes the row as [Block] describes.
func (r Row) Save(path string) error { return save(r, "", path) }

func (r Row) render(d *document) {
	// An untrusted notebook would keep a plain display:flex and drop the wrapping.
	// It drops var(), and the blocks then flow as words do.
	d.printf(`<div style="display:var(--spheremc-row,flex);flex-wrap:wrap;gap:0 12px;width:100%%">`)
	for _, b := range r {
		size := "flex:1 1 400px;max-width:100%"
		if width, ok := widthOf(b); ok && width > 0 {
			size = fmt.Sprintf("flex:1 1 %dpx;min-width:0;max-width:min(%dpx,100%%)", width*4/5, width)
		} else if ok {
			size = "flex:1 1 400px;min-width:0;max-width:min(640px,100%)"
		}
		d.printf(`<div style="display:inline-block;vertical-align:top;%s">`, size)
		d.add(b)
		d.printf(`</div>`)
	}
	d.printf(`</div>`)
}

// sized is a block that holds figures, and can narrow to fit.
type sized interface {
	// askedWidth is zero if the caller left the width open.
	askedWidth() (width int, ok bool)
}

func widthOf(b Block) (width int, ok bool) {
	if s, ok := b.(sized); ok {
		return s.askedWidth()
	}
	return 0, false
}

func (r Row) picture(width int) (static.Picture, error) { return join(r, width, true) }

// Column sets blocks one under another, as one block.
type Column []Block

// HTML returns the column as a fragment.
func (c Column) HTML() string { return display(c) }

// Save writes the column as [Block] describes.
func (c Column) Save(path string) error { return save(c, "", path) }

func (c Column) render(d *document) {
	d.printf("<div>")
	for _, b := range c {
		d.add(b)
	}
	d.printf("</div>")
}

func (c Column) askedWidth() (width int, ok bool) {
	for _, b := range c {
		if w, has := widthOf(b); has {
			width, ok = max(width, w), true
		}
	}
	return width, ok
}

func (c Column) picture(width int) (static.Picture, error) { return join(c, width, false) }

// Fold hides blocks under a line that opens when clicked. It needs no script.
// In a picture it is open.
type Fold struct {
	Summary string
	Blocks  []Block
}

// HTML returns the fold as a fragment.
func (f Fold) HTML() string { return display(f) }

// Save writes the fold as [Block] describes.
func (f Fold) Save(path string) error { return save(f, f.Summary, path) }

func (f Fold) render(d *document) {
	d.printf(`<details style="margin:8px 0"><summary class="%s" style="cursor:pointer;display:list-item">%s</summary>`, noMaths, escape(f.Summary))
	d.add(Column(f.Blocks))
	d.printf("</details>")
}

func (f Fold) picture(width int) (static.Picture, error) {
	return join(append([]Block{Paragraph(f.Summary)}, f.Blocks...), width, false)
}

var errNilBlock = errors.New("a block is nil")

const widestRow = 2000 // in a picture, in pixels

// join puts the blocks' pictures across or down. Text that stands under or
// over a figure wraps to its width.
func join(blocks []Block, width int, across bool) (static.Picture, error) {
	if len(blocks) == 0 {
		return static.Picture{}, errors.New("there are no blocks to draw")
	}
	parts, widest := make([]static.Picture, len(blocks)), 0
	for _, prose := range []bool{false, true} {
		for i, b := range blocks {
			if b == nil {
				return static.Picture{}, errNilBlock
			}
			if _, is := b.(flowing); is != prose {
				continue
			}
			if prose && !across && widest > 0 {
				width = widest
			}
			var err error
			if parts[i], err = nativeOf(b).picture(width); err != nil {
				return static.Picture{}, err
			}
			widest = max(widest, parts[i].Width)
		}
	}
	var whole static.Picture
	x, y := 0, 0
	for _, part := range parts {
		if x > 0 && x+part.Width > widestRow {
			x, y = 0, whole.Height
		}
		whole.Place(part, x, y)
		if across {
			x += part.Width
		} else {
			y += part.Height
		}
	}
	return whole, nil
}
