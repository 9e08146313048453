package simd

// Matrix is a packed, read-only matrix, safe for concurrent use.
//
// It holds two copies of its entries, in the orders in which the batched and
// the single products read them. Both are padded with zeros, so an infinite
// entry or operand may give NaN where plain arithmetic would not.
type Matrix struct {
	rows, cols int
	batch      panels
	whole      tiles   // unless mirrored
	mirror     *mirror // if mirrored
}

// NewMatrix copies the row-major data. If reversing the rows leaves every
// column unchanged or exactly negated, the products do half the work.
func NewMatrix(rows, cols int, data []float64) *Matrix {
	return newMatrix(active, rows, cols, data)
}

func newMatrix(kernel backend, rows, cols int, data []float64) *Matrix {
	if rows < 0 || cols < 0 || len(data) != rows*cols || cols > 0 && len(data)/cols != rows {
		panic(errLength)
	}
	m := &Matrix{rows: rows, cols: cols}
	odd := oddColumns(rows, cols, data)
	m.batch = newPanels(kernel, rows, cols, data, odd)
	if odd != nil {
		m.mirror = newMirror(rows, cols, data, odd)
	} else {
		m.whole = newTiles(rows, cols, func(i, j int) float64 { return data[i*cols+j] })
	}
	return m
}

// Dims returns the numbers of rows and columns.
func (m *Matrix) Dims() (rows, cols int) { return m.rows, m.cols }

// MulBatch sets dst[k*dstStride:][:rows] = M·src[k*srcStride:][:cols] for k < n
// and writes nothing else, so the vectors of dst and src may be interleaved in
// one buffer. A result depends neither on k nor on n.
func (m *Matrix) MulBatch(dst []float64, dstStride int, src []float64, srcStride int, n int) {
	if n == 0 {
		return
	}
	if !holds(dst, dstStride, n, m.rows) || !holds(src, srcStride, n, m.cols) || n > 1 && dstStride < m.rows {
		panic(errLength)
	}
	if len(m.batch.blocks) > 0 {
		m.batch.mul(dst, dstStride, src, srcStride, n)
		return
	}
	for k := range n {
		m.MulVec(dst[k*dstStride:][:m.rows], src[k*srcStride:][:m.cols])
	}
}

// holds reports whether buf has room for n vectors of the given size.
func holds(buf []float64, stride, n, size int) bool {
	return n > 0 && stride >= 0 && len(buf) >= size && (n == 1 || stride <= (len(buf)-size)/(n-1))
}

// MulVec sets dst to the product of the leading len(x) columns with x. The two
// must not overlap.
func (m *Matrix) MulVec(dst, x []float64) {
	if len(dst) != m.rows || len(x) > m.cols {
		panic(errLength)
	}
	if m.mirror != nil {
		m.mirror.mulVec(dst, x)
		return
	}
	clear(dst)
	m.whole.addMul(dst, x, 0)
}

// MulTransVec sets dst to the leading len(dst) entries of Mᵀy. The two must not
// overlap.
func (m *Matrix) MulTransVec(dst, y []float64) {
	if len(y) != m.rows || len(dst) > m.cols {
		panic(errLength)
	}
	if m.mirror != nil {
		m.mirror.mulTransVec(dst, y)
		return
	}
	m.whole.mulTrans(dst, y, 0, 0)
}
