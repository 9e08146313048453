package simd

// Batch is the number of vectors that MulBatch is tuned for. It is a multiple
// of every backend's register block, and the same on every platform.
const Batch = 48

const (
	// blockCols columns of a few source vectors stay in the first-level cache,
	blockCols = 256
	// and this many entries of the matrix in the second-level one.
	cachedEntries = 96 * blockCols
)

// registerBlock returns how many rows of how many products the backend's kernel
// holds in registers.
func (b backend) registerBlock() (rows, vectors int) {
	switch b {
	case avx512:
		return 24, 8
	case avx2, neon:
		return 12, 4
	default:
		return 4, 1
	}
}

// panels is the layout of the batched product. Columns are cut into blocks, and
// a block into column-major panels as high as the register block. A mirrored
// matrix keeps only its top half, with the middle row.
//
// The short panel comes first and is padded with zeros, which the next panel
// then overwrites in the result. So the kernels store whole registers only, yet
// stay inside each destination vector.
type panels struct {
	kernel   backend
	rows     int
	count    int // panels in a block
	lead     int // rows in the first panel
	mirrored bool
	blocks   []block // none if the matrix is lower than a panel
}

type block struct {
	data    []float64
	columns []int32 // the order within a panel, odd columns first
	odd     int
}

func newPanels(kernel backend, rows, cols int, data []float64, odd []bool) panels {
	kept := rows
	if odd != nil {
		kept = ceilDiv(rows, 2)
	}
	height, _ := kernel.registerBlock()
	if kept < height && kernel == avx512 {
		return newPanels(avx2, rows, cols, data, odd)
	}
	if kept < height {
		return panels{}
	}
	p := panels{kernel: kernel, rows: rows, count: ceilDiv(kept, height), mirrored: odd != nil}
	p.lead = kept - (p.count-1)*height
	// Blocks of nearly equal width leave no thin one at the end.
	n := ceilDiv(cols, blockCols)
	for left := 0; left < cols; n-- {
		width := ceilDiv(cols-left, n)
		b := block{data: aligned(p.count * height * width)}
		for _, parity := range []bool{true, false} {
			b.odd = len(b.columns)
			for j := left; j < left+width; j++ {
				if (p.mirrored && odd[j]) == parity {
					b.columns = append(b.columns, int32(j))
				}
			}
		}
		for i := range kept {
			slot := i
			if i >= p.lead {
				slot += height - p.lead
			}
			row := b.data[slot/height*height*width+slot%height:]
			for k, j := range b.columns {
				row[k*height] = data[i*cols+int(j)]
			}
		}
		p.blocks = append(p.blocks, b)
		left += width
	}
	return p
}

// strip is the work of one kernel call: consecutive panels of a block times one
// register block of vectors.
type strip struct {
	block
	panels    int
	top       int // the first row of the first panel
	bottom    int // one past the mirror image of top
	step      int // rows from the first panel to the second
	src       []float64
	srcStride int
	dst       []float64
	dstStride int
	single    bool // store the first product only
	mirrored  bool
	add       bool // add to dst instead of overwriting it
}

func (p *panels) mul(dst []float64, dstStride int, src []float64, srcStride int, n int) {
	height, vectors := p.kernel.registerBlock()
	s := strip{dstStride: dstStride, mirrored: p.mirrored}
	for i, b := range p.blocks {
		s.block, s.add = b, i > 0
		size := height * len(b.columns)
		cached := cachedEntries / size
		for first := 0; first < p.count; first += cached {
			s.data, s.panels = b.data[first*size:], min(cached, p.count-first)
			s.top, s.step = 0, p.lead
			if first > 0 {
				s.top, s.step = p.lead+(first-1)*height, height
			}
			s.bottom = p.rows - s.top
			for k := 0; k < n; {
				s.src, s.dst = src[k*srcStride:], dst[k*dstStride:]
				// A leftover vector fills the whole register block, so that it
				// is rounded like any other.
				if s.single = n-k < vectors; s.single {
					s.srcStride = 0
					k++
				} else {
					s.srcStride = srcStride
					k += vectors
				}
				if haveAsm && p.kernel != portable {
					stripAsm(&s, p.kernel)
				} else {
					s.mulGo()
				}
			}
		}
	}
}

func (s *strip) mulGo() {
	const height = 4
	a, top, bottom, step := s.data, s.top, s.bottom, s.step
	for range s.panels {
		odd := panelProduct(a, s.columns[:s.odd], s.src)
		even := panelProduct(a[s.odd*height:], s.columns[s.odd:], s.src)
		for r := range height {
			i, j := top+r, bottom-1-r
			upper, lower := even[r]+odd[r], even[r]-odd[r]
			if s.add {
				upper += s.dst[i]
				lower += s.dst[j]
			}
			s.dst[i] = upper
			if s.mirrored {
				s.dst[j] = lower
			}
		}
		a, top, bottom, step = a[len(s.columns)*height:], top+step, bottom-step, height
	}
}

// panelProduct multiplies four rows by the given entries of x.
func panelProduct(a []float64, columns []int32, x []float64) [4]float64 {
	var s0, s1, s2, s3 float64
	for k, j := range columns {
		c, v := a[4*k:4*k+4:4*k+4], x[j]
		s0 += c[0] * v
		s1 += c[1] * v
		s2 += c[2] * v
		s3 += c[3] * v
	}
	return [4]float64{s0, s1, s2, s3}
}
