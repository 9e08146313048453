package figure

import "fmt"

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
	// still draws the block for a file. Text wraps to the width.
	still(width int) (still, error)
}

// A block that lacked a method would pass for a foreign one.
var _ = []native{Plot{}, Map{}, Globe{}, Grid{}, Table{}, Row{}, Column{}, Fold{}, Verdict{}, Heading(""), Paragraph("")}

func nativeOf(b Block) native {
	if n, ok := b.(native); ok {
		return n
	}
	return foreign{b}
}

// foreign is a block of which only the HTML is known.
type foreign struct{ Block }

func (f foreign) render(d *document) { d.text.WriteString(f.HTML()) }

func (f foreign) still(int) (still, error) {
	return still{}, fmt.Errorf("a %T can be saved only as .html; for a picture of a result, use its summary from package plots", f.Block)
}
