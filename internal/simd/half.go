package simd

import (
	"math"
	"unsafe"
)

const (
	// A tile is halfCols columns of halfRows entries, and a band is a row of tiles.
	halfRows = 16
	halfCols = 4
	halfTile = halfRows * halfCols

	// halfGain lifts a row's largest entry to the top of half precision's range.
	// Vectors are lowered by as much.
	halfGain = 1 << 13
)

// Half is a read-only matrix in IEEE half precision, whose products are
// computed in float32. It is safe for concurrent use with separate scratch.
//
// Rows and vectors are scaled by powers of two, so magnitudes do not matter. An
// entry has a relative error of 2⁻¹¹, or is dropped if it is under about 2⁻²⁷ of
// the largest in its row. Both products read one copy of the entries, and skip
// the zeros above a lower triangle.
type Half struct {
	rows, cols int
	entries    []uint16  // band by band
	widths     []int32   // the tiles in use in each band, never decreasing
	firsts     []int32   // the first band that uses each column of tiles
	scales     []float64 // of the rows
	ones       []float64 // the scales of the columns
}

// NewHalf rounds and copies the row-major data.
func NewHalf(rows, cols int, data []float64) *Half {
	if rows < 0 || cols < 0 || len(data) != rows*cols || cols > 0 && len(data)/cols != rows {
		panic(errLength)
	}
	bands, across := ceilDiv(rows, halfRows), ceilDiv(cols, halfCols)
	h := &Half{
		rows: rows, cols: cols,
		widths: make([]int32, bands), firsts: make([]int32, across),
		scales: make([]float64, rows), ones: make([]float64, cols),
	}
	if len(data) == 0 {
		return h
	}
	size := bands * across * halfTile
	h.entries = unsafe.Slice((*uint16)(unsafe.Pointer(&aligned(size / 4)[0])), size)
	for j := range h.ones {
		h.ones[j] = 1
	}
	row, lifted, width := make([]float32, across*halfCols), make([]float64, cols), 1
	for i := range rows {
		src, band := data[i*cols:][:cols], i/halfRows
		scale := narrow(row, src, h.ones)
		if scale == leastUnit { // subnormal or zero
			Scale(lifted, 0x1p64, src)
			scale = narrow(row, lifted, h.ones) * 0x1p-64
		}
		used := cols
		for used > width*halfCols && row[used-1] == 0 {
			used--
		}
		for ; width*halfCols < used; width++ {
			h.firsts[width] = int32(band)
		}
		if !packRow(h.entries[band*across*halfTile+i%halfRows:], row[:used]) {
			scale = math.NaN()
		}
		h.scales[i], h.widths[band] = scale, int32(width)
	}
	for j := width; j < across; j++ {
		h.firsts[j] = int32(bands)
	}
	return h
}

// packRow rounds halfGain²·row into every halfRows-th entry of dst, and reports
// whether it is finite. It leaves no subnormals, which spares fromHalf a case.
// Inlined, its loop would run out of registers.
//
//go:noinline
func packRow(dst []uint16, row []float32) bool {
	const rebias, leastNormal, infinity = (127 - 15 - 2*13) << 10, 1 << 10, 31 << 10
	var largest int32
	for j, v := range row {
		bits := math.Float32bits(v)
		size := int32((bits<<1+1<<13)>>14) - rebias
		size &^= (size - leastNormal) >> 31
		largest |= infinity - 1 - size
		dst[j*halfRows] = uint16(size) | uint16(bits>>16)&(1<<15)
	}
	return largest >= 0
}

// fromHalf converts zero or a normal number.
func fromHalf(h uint16) float32 {
	return math.Float32frombits(uint32(int16(h))<<13&0x8fffffff) * 0x1p112
}

// Dims returns the numbers of rows and columns.
func (h *Half) Dims() (rows, cols int) { return h.rows, h.cols }

// ScratchLen returns the least length of scratch for either product.
func (h *Half) ScratchLen() int { return len(h.widths)*halfRows + len(h.firsts)*halfCols }

// split divides scratch into a padded column and a padded row.
func (h *Half) split(scratch []float32) (column, row []float32) {
	if len(scratch) < h.ScratchLen() {
		panic(errLength)
	}
	n := len(h.widths) * halfRows
	return scratch[:n], scratch[n:h.ScratchLen()]
}

// MulVec sets dst = M·x. What scratch holds does not matter.
func (h *Half) MulVec(dst, x []float64, scratch []float32) {
	if len(dst) != h.rows || len(x) != h.cols {
		panic(errLength)
	}
	out, in := h.split(scratch)
	if h.entries == nil {
		clear(dst)
		return
	}
	unit := narrow(in, x, h.ones)
	if haveAsm && active != portable && haveHalf {
		halfMulAsm(out, h.entries, in, h.widths)
	} else {
		halfMul(out, h.entries, in, h.widths)
	}
	widen(dst, out, unit, h.scales)
}

// MulTransVec sets dst = Mᵀy. What scratch holds does not matter.
func (h *Half) MulTransVec(dst, y []float64, scratch []float32) {
	if len(dst) != h.cols || len(y) != h.rows {
		panic(errLength)
	}
	in, out := h.split(scratch)
	if h.entries == nil {
		clear(dst)
		return
	}
	*(*[halfRows]float32)(in[len(in)-halfRows:]) = [halfRows]float32{}
	unit := narrow(in, y, h.scales)
	if haveAsm && active != portable && haveHalf {
		halfMulTransAsm(out, h.entries, in, h.firsts)
	} else {
		halfMulTrans(out, h.entries, in, h.firsts)
	}
	widen(dst, out, unit, h.ones)
}

func halfMul(dst []float32, a []uint16, x []float32, widths []int32) {
	for band, width := range widths {
		var sums [halfRows]float32
		for j := range int(width) {
			t, v := (*[halfTile]uint16)(a[band*len(x)*halfRows+j*halfTile:]), (*[halfCols]float32)(x[j*halfCols:])
			for i := range sums {
				sums[i] += (fromHalf(t[i])*v[0] + fromHalf(t[i+halfRows])*v[1]) +
					(fromHalf(t[i+2*halfRows])*v[2] + fromHalf(t[i+3*halfRows])*v[3])
			}
		}
		copy(dst[band*halfRows:], sums[:])
	}
}

func halfMulTrans(dst []float32, a []uint16, y []float32, firsts []int32) {
	for j, first := range firsts {
		var s0, s1, s2, s3 float32
		for top := int(first) * halfRows; top < len(y); top += halfRows {
			t := (*[halfTile]uint16)(a[top*len(dst)+j*halfTile:])
			for i, v := range (*[halfRows]float32)(y[top:]) {
				s0 += fromHalf(t[i]) * v
				s1 += fromHalf(t[i+halfRows]) * v
				s2 += fromHalf(t[i+2*halfRows]) * v
				s3 += fromHalf(t[i+3*halfRows]) * v
			}
		}
		*(*[halfCols]float32)(dst[j*halfCols:]) = [halfCols]float32{s0, s1, s2, s3}
	}
}
