package simd

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
)

func alternating(j int) bool { return j%2 == 1 }

// mirrored returns a random matrix whose columns are odd or else even.
func mirrored(rng *rand.Rand, rows, cols int, odd func(j int) bool) []float64 {
	data := random(rng, rows*cols)
	for j := range cols {
		sign := 1.0
		if odd(j) {
			sign = -1
		}
		for i := range ceilDiv(rows, 2) {
			top, bottom := i*cols+j, (rows-1-i)*cols+j
			data[top] += sign * data[bottom]
			data[bottom] = sign * data[top]
		}
	}
	return data
}

type testMatrix struct {
	*Matrix
	name string
	data []float64
}

// eachMatrix tries shapes on both sides of every panel, tile and block size,
// each with every kind of symmetry.
func eachMatrix(t *testing.T, test func(t *testing.T, rng *rand.Rand, m testMatrix)) {
	shapes := [][2]int{{191, 30}, {1001, 3}, {1001, 10}, {1027, 19}, {1025, 7}, {1024, 8}, {191, 513}, {245, 256}, {434, 270}}
	for _, rows := range []int{0, 1, 2, 3, 4, 5, 11, 12, 13, 23, 24, 25, 47, 48, 49, 50, 51, 73, 96} {
		for _, cols := range []int{0, 1, 6, 8, 13, 257} {
			shapes = append(shapes, [2]int{rows, cols})
		}
	}
	eachBackend(t, func(t *testing.T, rng *rand.Rand) {
		for _, shape := range shapes {
			rows, cols := shape[0], shape[1]
			try := func(kind string, data []float64, symmetric bool) {
				input := slices.Clone(data)
				m := testMatrix{NewMatrix(rows, cols, input), fmt.Sprintf("%s %d×%d", kind, rows, cols), data}
				clear(input)
				if r, c := m.Dims(); r != rows || c != cols {
					t.Fatalf("%s: Dims gives %d×%d", m.name, r, c)
				}
				if want := symmetric && rows >= minMirrorRows && cols >= minMirrorCols; (m.mirror != nil) != want {
					t.Fatalf("%s: mirrored should be %v", m.name, want)
				}
				test(t, rng, m)
			}
			try("plain", random(rng, rows*cols), false)
			if rows < minMirrorRows-1 || cols == 0 {
				continue
			}
			try("alternating", mirrored(rng, rows, cols, alternating), true)
			try("even", mirrored(rng, rows, cols, func(int) bool { return false }), true)
			try("odd", mirrored(rng, rows, cols, func(int) bool { return true }), true)
			try("mixed", mirrored(rng, rows, cols, func(int) bool { return rng.IntN(3) == 0 }), true)
			nearly := mirrored(rng, rows, cols, func(int) bool { return true })
			nearly[rows/2*cols+cols-1] += 1e-9
			try("nearly odd", nearly, false)
		}
	})
}

func (m testMatrix) checkProduct(t *testing.T, dst, x []float64) {
	t.Helper()
	for i, got := range dst {
		var want sum
		for j, v := range x {
			want.add(m.data[i*m.cols+j] * v)
		}
		if !want.matches(got) {
			t.Fatalf("%s, %d columns, row %d: got %v, want %v", m.name, len(x), i, got, want.value)
		}
	}
}

func TestMulBatch(t *testing.T) {
	eachMatrix(t, func(t *testing.T, rng *rand.Rand, m testMatrix) {
		n := []int{0, 1, 3, 8, 11, 17, Batch}[rng.IntN(7)]
		if m.rows*m.cols > 20_000 {
			n = 9
		}
		// Each record of the buffer is: source, gap, result, gap.
		at := m.cols + rng.IntN(3)
		stride := at + m.rows + rng.IntN(3)
		buf, sources := guarded(t, rng, guards((n+1)*stride)), random(rng, n*m.cols)
		for k := range n {
			copy(buf[k*stride:], sources[k*m.cols:][:m.cols])
		}
		m.MulBatch(buf[at:], stride, buf, stride, n)

		apart := guarded(t, rng, guards(n*m.rows))
		m.MulBatch(apart, m.rows, sources, m.cols, n)
		alone := make([]float64, m.rows)
		for k := range n {
			record, x := buf[k*stride:][:stride], sources[k*m.cols:][:m.cols]
			got := record[at:][:m.rows]
			m.checkProduct(t, got, x)
			if !slices.Equal(record[:m.cols], x) || !untouched(record[m.cols:at]) || !untouched(record[at+m.rows:]) {
				t.Fatalf("%s: wrote outside result %d of %d", m.name, k, n)
			}
			m.MulBatch(alone, 0, x, 0, 1)
			if !Equal(got, alone) || !Equal(got, apart[k*m.rows:][:m.rows]) {
				t.Fatalf("%s: result %d of %d depends on its place", m.name, k, n)
			}
		}
		if !untouched(buf[n*stride:]) {
			t.Fatalf("%s: wrote more than %d results", m.name, n)
		}
	})
}

func TestMulVec(t *testing.T) {
	eachMatrix(t, func(t *testing.T, rng *rand.Rand, m testMatrix) {
		for _, n := range []int{0, rng.IntN(m.cols + 1), m.cols} {
			x, dst, moved := random(rng, n), guards(m.rows), guarded(t, rng, guards(m.rows))
			m.MulVec(dst, x)
			m.checkProduct(t, dst, x)
			if m.MulVec(moved, guarded(t, rng, x)); !Equal(dst, moved) {
				t.Fatalf("%s: the result depends on the address", m.name)
			}
		}
	})
}

func TestMulTransVec(t *testing.T) {
	eachMatrix(t, func(t *testing.T, rng *rand.Rand, m testMatrix) {
		for _, n := range []int{0, rng.IntN(m.cols + 1), m.cols} {
			y, dst, moved := random(rng, m.rows), guards(n), guarded(t, rng, guards(n))
			m.MulTransVec(dst, y)
			for j, got := range dst {
				var want sum
				for i, v := range y {
					want.add(m.data[i*m.cols+j] * v)
				}
				if !want.matches(got) {
					t.Fatalf("%s, entry %d of %d: got %v, want %v", m.name, j, n, got, want.value)
				}
			}
			if m.MulTransVec(moved, guarded(t, rng, y)); !Equal(dst, moved) {
				t.Fatalf("%s: the result depends on the address", m.name)
			}
		}
	})
}
