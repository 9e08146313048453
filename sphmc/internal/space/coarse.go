package space

import (
	"slices"

	"github.com/spheremc/spheremc/internal/simd"
)

// A Sketch is the leading columns of the map in half precision, which is enough
// to steer a descent.
type Sketch struct{ half *simd.Half }

// NewSketch returns that for the leading n coordinates of z, or nil if the exact
// products are about as cheap.
func (s *Space) NewSketch(n int) *Sketch {
	const cached = 1 << 15 // entries
	rows, cols := s.Mapped.Len, n-len(s.Scalars)
	if s.Mapped.rows == nil || rows*cols < cached {
		return nil
	}
	leading := make([]float64, 0, rows*cols)
	for row := range slices.Chunk(s.Mapped.rows, s.Cov.Dim()) {
		leading = append(leading, row[:cols]...)
	}
	return &Sketch{simd.NewHalf(rows, cols, leading)}
}

// sketched is the operator of a Sketch, with one chain's scratch space.
type sketched struct {
	*simd.Half
	single []float32
}

func (o sketched) MulVec(dst, x []float64)      { o.Half.MulVec(dst, x, o.single) }
func (o sketched) MulTransVec(dst, y []float64) { o.Half.MulTransVec(dst, y, o.single) }

// Coarse returns a potential that shares f's functions and scratch space, and a
// space for it, in which the sketch stands for the map. Their vectors must have
// just the sketch's coordinates.
func (f *Potential) Coarse(k *Sketch) (*Space, *Potential) {
	s, coarse := *f.space, *f
	s.Mapped.op = sketched{k.half, make([]float32, k.half.ScratchLen())}
	coarse.space, coarse.terms = &s, slices.Clone(f.terms)
	for i := range coarse.terms {
		if t := &coarse.terms[i]; t.at == s.Mapped.at {
			t.Image = s.Mapped
		}
	}
	return &s, &coarse
}
