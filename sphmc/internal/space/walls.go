package space

import (
	"errors"
	"math"
	"slices"

	"github.com/spheremc/spheremc/internal/simd"
)

// Walls confine the mapped image to be non-negative, and so z to a polyhedron.
type Walls struct {
	space   *Space
	squares []float64 // of the lengths of the map's rows
	gram    []float64 // the rows' inner products, or nil if they are too many
}

// AddWalls confines the mapped image, which must come from a matrix.
func (s *Space) AddWalls() {
	const maxGram = 1 << 24
	n, d := s.Mapped.Len, s.Cov.Dim()
	w := &Walls{space: s, squares: make([]float64, n)}
	for i := range n {
		w.squares[i] = simd.Dot(w.row(i), w.row(i))
	}
	if n*n <= maxGram {
		w.gram = make([]float64, n*n)
		s.Mapped.op.(*simd.Matrix).MulBatch(w.gram, n, s.Mapped.rows, d, n)
	}
	s.Walls = w
}

func (w *Walls) row(i int) []float64 {
	d := w.space.Cov.Dim()
	return w.space.Mapped.rows[i*d:][:d]
}

func (w *Walls) admit(p *Point) bool { return simd.Min(w.space.Mapped.Of(p)) >= 0 }

// Reflect mirrors the velocity v in wall i. Of v's images it keeps only the
// mapped one right. It overwrites work, which is as long as that.
func (w *Walls) Reflect(v *Point, i int, work []float64) {
	s, u := w.space, w.space.Mapped.Of(v)
	z, push := s.Z(v)[len(s.Scalars):], -2*u[i]/w.squares[i]
	if w.gram != nil {
		work = w.gram[i*len(u):][:len(u)]
	} else {
		s.Mapped.op.MulVec(work, w.row(i))
	}
	simd.Combine(z, 1, z, push, w.row(i))
	simd.Combine(u, 1, u, push, work)
}

// Inside returns an x well within the walls. Newton's method minimises
// Σ(1 − âᵢ·z)₊² over the walls' unit normals âᵢ, which falls to zero unless they
// contradict each other.
func (w *Walls) Inside() ([]float64, error) {
	s, n := w.space, len(w.squares)
	z, next, gaps, active := make([]float64, s.Cov.Dim()), make([]float64, s.Cov.Dim()), make([]float64, n), make([]float64, n)
	loss := func(z []float64) float64 {
		s.Mapped.op.MulVec(gaps, z)
		for i, square := range w.squares {
			gap := 1 - gaps[i]/math.Sqrt(square)
			if gaps[i], active[i] = 0, 0; square > 0 && gap > 0 {
				gaps[i], active[i] = gap, 1/math.Sqrt(square)
			}
		}
		return simd.Dot(gaps, gaps)
	}
	for level := loss(z); slices.Max(gaps) > 0.5; {
		step, before, t := w.leastSquares(active, gaps), level, 1.0
		for ; t > 1e-9 && !(level < before*(1-1e-9)); t /= 2 {
			simd.Combine(next, 1, z, t, step)
			level = loss(next)
		}
		if z, next = next, z; t <= 1e-9 {
			return nil, errors.New("no x keeps all of Map·x positive: the constraints contradict each other")
		}
	}
	x := make([]float64, len(z))
	s.Cov.Colour(x, z)
	return x, nil
}

// leastSquares minimises ‖weights·(Map·z) − b‖ by conjugate gradients, and overwrites b.
func (w *Walls) leastSquares(weights, b []float64) []float64 {
	op, d := w.space.Mapped.op, w.space.Cov.Dim()
	z, g, p, q := make([]float64, d), make([]float64, d), make([]float64, d), make([]float64, len(b))
	first, last := 0.0, math.Inf(1)
	for range 4*d + 100 {
		simd.Mul(q, 1, weights, b)
		op.MulTransVec(g, q)
		gg := simd.Dot(g, g)
		if first = max(first, gg); gg <= 1e-20*first {
			break
		}
		simd.Combine(p, 1, g, gg/last, p)
		op.MulVec(q, p)
		simd.Mul(q, 1, weights, q)
		alpha := gg / simd.Dot(q, q)
		simd.Combine(z, 1, z, alpha, p)
		simd.Combine(b, 1, b, -alpha, q)
		last = gg
	}
	return z
}
