package simd

import (
	"math"
	"unsafe"
)

func asFours(x []float64) []Four {
	return unsafe.Slice((*Four)(unsafe.Pointer(unsafe.SliceData(x))), len(x)/4)
}

// Flat returns the same memory as one vector.
func Flat(x []Four) []float64 {
	return unsafe.Slice((*float64)(unsafe.Pointer(unsafe.SliceData(x))), 4*len(x))
}

// columns returns the block's three, each from its diagonal down. Once factored,
// the diagonal holds 1/√pivot, the rest of the block conductances over their
// pivot, and the rows below it conductances over √pivot.
func (b *pivotBlock) columns(c []Four) (c0, c1, c2 []Four) {
	at, n := int(b.at/4), int(b.below)
	return c[at:][:n+3], c[at+n+3:][:n+2], c[at+2*n+5:][:n+1]
}

func (b *pivotBlock) factor(c []Four) {
	c0, c1, c2 := b.columns(c)
	a0, a1, a2 := c0[3:], c1[2:], c2[1:]
	for l := range 4 {
		var s0, s1, s2 float64
		for i := range a0 {
			s0, s1, s2 = s0+a0[i][l], s1+a1[i][l], s2+a2[i][l]
		}
		q0 := 1 / (s0 + c0[1][l] + c0[2][l])
		t10, t20 := c0[1][l]*q0, c0[2][l]*q0
		c21 := c1[1][l] + t10*c0[2][l]
		s1 += t10 * s0
		q1 := 1 / (s1 + c21)
		t21 := c21 * q1
		r0, r1, r2 := math.Sqrt(q0), math.Sqrt(q1), math.Sqrt(1/(s2+t20*s0+t21*s1))
		c0[0][l], c0[1][l], c0[2][l], c1[0][l], c1[1][l], c2[0][l] = r0, t10, t20, r1, t21, r2
		for i := range a0 {
			v0 := a0[i][l]
			v1 := a1[i][l] + t10*v0
			a0[i][l], a1[i][l], a2[i][l] = v0*r0, v1*r1, (a2[i][l]+t20*v0+t21*v1)*r2
		}
	}
}

func (u *update) apply(c []Four, b *pivotBlock) {
	for j := range u.to {
		for i := 0; i < updateRows; i += 2 {
			var s0, s1, s2, s3, t0, t1, t2, t3 float64
			row, col, stride := int(u.a/4)+i, int(u.b/4)+j, int(b.stride/4)
			for range b.depth {
				x, y, z := &c[row], &c[row+1], &c[col]
				s0, s1, s2, s3 = s0+x[0]*z[0], s1+x[1]*z[1], s2+x[2]*z[2], s3+x[3]*z[3]
				t0, t1, t2, t3 = t0+y[0]*z[0], t1+y[1]*z[1], t2+y[2]*z[2], t3+y[3]*z[3]
				row, col, stride = row+stride, col+stride, stride-1
			}
			s, t := &c[u.to[j][i]/4], &c[u.to[j][i+1]/4]
			s[0], s[1], s[2], s[3] = s[0]+s0, s[1]+s1, s[2]+s2, s[3]+s3
			t[0], t[1], t[2], t[3] = t[0]+t0, t[1]+t1, t[2]+t2, t[3]+t3
		}
	}
}

func (b *pivotBlock) forward(c, x []Four, rows []uint32) {
	c0, c1, c2 := b.columns(c)
	y := x[b.node/4:][:FrontWidth]
	for l := range 4 {
		y0 := y[0][l]
		y1 := y[1][l] + c0[1][l]*y0
		y2 := y[2][l] + c0[2][l]*y0 + c1[1][l]*y1
		y0, y1, y2 = y0*c0[0][l], y1*c1[0][l], y2*c2[0][l]
		y[0][l], y[1][l], y[2][l] = y0, y1, y2
		for i, row := range rows[b.rows:][:b.below-1] {
			x[row/4][l] += c0[3+i][l]*y0 + c1[2+i][l]*y1 + c2[1+i][l]*y2
		}
	}
}

func (b *pivotBlock) back(c, x []Four, rows []uint32) {
	c0, c1, c2 := b.columns(c)
	y := x[b.node/4:][:FrontWidth]
	for l := range 4 {
		y0, y1, y2 := y[0][l], y[1][l], y[2][l]
		for i, row := range rows[b.rows:][:b.below-1] {
			v := x[row/4][l]
			y0, y1, y2 = y0+c0[3+i][l]*v, y1+c1[2+i][l]*v, y2+c2[1+i][l]*v
		}
		y2 *= c2[0][l]
		y1 = y1*c1[0][l] + c1[1][l]*y2
		y[0][l], y[1][l], y[2][l] = y0*c0[0][l]+c0[1][l]*y1+c0[2][l]*y2, y1, y2
	}
}
