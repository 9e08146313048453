package simd

const (
	tileRows = 4
	tileCols = 8
	tileSize = tileRows * tileCols
)

// tiles is the layout of the single products: column-major tiles, themselves in
// column-major order and padded with zeros. A product with the leading columns,
// transposed or not, reads one stretch of memory from start to end.
type tiles struct {
	data   []float64
	stride int // entries in one column of tiles
}

func newTiles(rows, cols int, at func(i, j int) float64) tiles {
	t := tiles{stride: ceilDiv(rows, tileRows) * tileSize}
	t.data = aligned(ceilDiv(cols, tileCols) * t.stride)
	for left := 0; left < cols; left += tileCols {
		for i := range rows {
			for j := left; j < min(cols, left+tileCols); j++ {
				t.data[t.offset(i, j)+j%tileCols*tileRows+i%tileRows] = at(i, j)
			}
		}
	}
	return t
}

// offset locates the tile that holds an entry.
func (t *tiles) offset(row, col int) int {
	return col/tileCols*t.stride + row/tileRows*tileSize
}

// addMul adds to dst, which spans all rows, the product of x with the columns
// from col on. A tile must start at col.
func (t *tiles) addMul(dst, x []float64, col int) {
	if len(dst) == 0 || len(x) == 0 {
		return
	}
	a := t.data[t.offset(0, col):]
	if haveAsm && active != portable {
		addMulAsm(dst, a, x)
		return
	}
	for ; len(x) > 0; x = x[min(len(x), tileCols):] {
		group := x[:min(len(x), tileCols)]
		for i := 0; i < len(dst); i, a = i+tileRows, a[tileSize:] {
			var s0, s1, s2, s3 float64
			for j, v := range group {
				c := (*[tileRows]float64)(a[j*tileRows:])
				s0 += c[0] * v
				s1 += c[1] * v
				s2 += c[2] * v
				s3 += c[3] * v
			}
			sums := [tileRows]float64{s0, s1, s2, s3}
			for r := range min(tileRows, len(dst)-i) {
				dst[i+r] += sums[r]
			}
		}
	}
}

// mulTrans sets dst to the transposed product of y with the part of the matrix
// whose corner is (row, col). A tile must start there.
func (t *tiles) mulTrans(dst, y []float64, row, col int) {
	if len(dst) == 0 || len(y) == 0 {
		clear(dst)
		return
	}
	a := t.data[t.offset(row, col):]
	if haveAsm && active != portable {
		mulTransAsm(dst, a, y, t.stride)
		return
	}
	whole := len(y) &^ (tileRows - 1)
	var tail [tileRows]float64
	copy(tail[:], y[whole:])
	for j := 0; j < len(dst); j += tileCols {
		var sums [tileCols]float64
		for i := 0; i < len(y); i += tileRows {
			v := &tail
			if i < whole {
				v = (*[tileRows]float64)(y[i:])
			}
			tile := (*[tileSize]float64)(a[t.offset(i, j):])
			v0, v1, v2, v3 := v[0], v[1], v[2], v[3]
			for k := range sums {
				sums[k] += tile[4*k]*v0 + tile[4*k+1]*v1 + tile[4*k+2]*v2 + tile[4*k+3]*v3
			}
		}
		copy(dst[j:], sums[:])
	}
}
