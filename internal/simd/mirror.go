package simd

import "slices"

// Below these sizes, putting the two halves together costs more than it saves.
const (
	minMirrorRows = 48
	minMirrorCols = 6
)

// oddColumns tells which columns change sign when the rows are reversed. It
// returns nil if the matrix is too small to gain, or if some column is neither
// even nor odd.
func oddColumns(rows, cols int, data []float64) []bool {
	if rows < minMirrorRows || cols < minMirrorCols {
		return nil
	}
	notEven, notOdd := make([]bool, cols), make([]bool, cols)
	for i := range ceilDiv(rows, 2) {
		bottom := data[(rows-1-i)*cols:]
		for j, top := range data[i*cols:][:cols] {
			notEven[j] = notEven[j] || bottom[j] != top
			notOdd[j] = notOdd[j] || bottom[j] != -top
			if notEven[j] && notOdd[j] {
				return nil
			}
		}
	}
	return notEven
}

// mirror does the single products of a matrix with even and odd columns.
type mirror struct {
	even half // the top rows and the middle one
	odd  half // the bottom rows
}

// half is half of the rows of the columns of one parity.
type half struct {
	tiles
	columns []int // their places in the matrix, ascending
}

// The lengths of the scratch vectors on the stack, in whole tiles.
const (
	gatherRun = 16 * tileCols
	foldRun   = 128 * tileRows
)

func newMirror(rows, cols int, data []float64, odd []bool) *mirror {
	take := func(parity bool, first, count int) (h half) {
		for j, o := range odd {
			if o == parity {
				h.columns = append(h.columns, j)
			}
		}
		h.tiles = newTiles(count, len(h.columns), func(i, j int) float64 { return data[(first+i)*cols+h.columns[j]] })
		return h
	}
	top := ceilDiv(rows, 2)
	return &mirror{even: take(false, 0, top), odd: take(true, top, rows-top)}
}

func (m *mirror) mulVec(dst, x []float64) {
	clear(dst)
	top := ceilDiv(len(dst), 2)
	m.even.gatherMul(dst[:top], x)
	m.odd.gatherMul(dst[top:], x)
	for i, j := 0, len(dst)-1; i < j; i, j = i+1, j-1 {
		dst[i], dst[j] = dst[i]-dst[j], dst[i]+dst[j]
	}
}

func (m *mirror) mulTransVec(dst, y []float64) {
	clear(dst)
	last, pairs := len(y)-1, len(y)/2
	top := len(y) - pairs
	var scratch [foldRun]float64
	for row := 0; row < top; row += foldRun {
		folded := scratch[:min(foldRun, top-row)]
		for i := range folded {
			folded[i] = y[row+i] + y[last-row-i]
		}
		if row+len(folded) > pairs {
			folded[pairs-row] = y[pairs] // the middle row is its own image
		}
		m.even.scatterMulTrans(dst, folded, row)
	}
	for row := 0; row < pairs; row += foldRun {
		folded := scratch[:min(foldRun, pairs-row)]
		for i := range folded {
			folded[i] = y[top+row+i] - y[pairs-1-row-i]
		}
		m.odd.scatterMulTrans(dst, folded, row)
	}
}

// gatherMul adds to dst the product with the entries of x that belong to h.
func (h *half) gatherMul(dst, x []float64) {
	var scratch [gatherRun]float64
	n, _ := slices.BinarySearch(h.columns, len(x))
	for col := 0; col < n; col += gatherRun {
		columns := h.columns[col:min(n, col+gatherRun)]
		for k, j := range columns {
			scratch[k] = x[j]
		}
		h.addMul(dst, scratch[:len(columns)], col)
	}
}

// scatterMulTrans adds to the entries of dst that belong to h the transposed
// product of y with the rows from row on.
func (h *half) scatterMulTrans(dst, y []float64, row int) {
	var scratch [gatherRun]float64
	n, _ := slices.BinarySearch(h.columns, len(dst))
	for col := 0; col < n; col += gatherRun {
		columns := h.columns[col:min(n, col+gatherRun)]
		h.mulTrans(scratch[:len(columns)], y, row, col)
		for k, j := range columns {
			dst[j] += scratch[k]
		}
	}
}
