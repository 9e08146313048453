package figure

import (
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/spheremc/spheremc/figure/internal/static"
	"github.com/spheremc/spheremc/internal/atomicfile"
)

// Block is a part of a [Page]: a [Plot], [Map], [Globe], [Grid], [Table],
// [Verdict], [Heading] or [Paragraph], a [Row], [Column] or [Fold] of blocks, or
// anything else that has HTML, such as a result.
//
// This package's blocks also have Save, which writes the format that the path's
// extension names: .svg, .pdf or .png for one picture, or .html for a whole page.
// A block that holds one table can also be saved as .csv.
type Block interface {
	// HTML returns the block as a fragment for a notebook cell or a web page.
	HTML() string
}

// native is a block of this package.
type native interface {
	Block
	render(*document)
	// picture draws the block for a file. Text wraps to the width.
	picture(width int) (static.Picture, error)
}

// A block that lacked a method would pass for a foreign one.
var _ = []native{Grid{}, Table{}, Row{}, Column{}, Fold{}, Verdict{}, Heading(""), Paragraph("")}

func nativeOf(b Block) native {
	switch b := b.(type) {
	case native:
		return b
	case Panel:
		return lonePanel{b}
	}
	return foreign{b}
}

// lonePanel is a plot, map or globe outside a grid.
type lonePanel struct{ Panel }

func (p lonePanel) render(d *document) {
	if drawn, err := p.prepare(false); err != nil {
		d.fail(err)
	} else {
		d.drawn(drawn, 10)
	}
}

func (p lonePanel) picture(int) (static.Picture, error) {
	drawn, err := p.prepare(true)
	if err != nil {
		return static.Picture{}, err
	}
	return static.Of(drawn), nil
}

// foreign is a block of which only the HTML is known.
type foreign struct{ Block }

func (f foreign) render(d *document) { d.text.WriteString(f.HTML()) }

func (f foreign) picture(int) (static.Picture, error) {
	return static.Picture{}, fmt.Errorf("a %T can be saved only as .html; for a picture of a result, use its summary from package plots", f.Block)
}

func extension(path string) string { return strings.ToLower(filepath.Ext(path)) }

func save(b Block, title, path string) error {
	switch extension(path) {
	case ".html":
		return savePage(path, title, b)
	case ".csv":
		return saveTable(b, path)
	}
	encode, ok := static.Encoders[extension(path)]
	if !ok {
		return fmt.Errorf("figure: cannot save %s: the name must end in .svg, .pdf, .png or .html, or for a table .csv", path)
	}
	const proseWidth = 640
	s, err := nativeOf(b).picture(proseWidth)
	if err != nil {
		return fmt.Errorf("figure: %w", err)
	}
	s.Title = title
	return atomicfile.Write(path, func(w io.Writer) error { return encode(w, s) })
}
