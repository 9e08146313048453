package space

import (
	"math"
	"slices"

	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/sphmc/internal/numeric"
)

// An operator is a linear map from whitened coordinates. Its methods are
// those of *simd.Matrix: a short x or dst stands for the leading coordinates.
type operator interface {
	Dims() (rows, cols int)
	MulVec(dst, x []float64)
	MulTransVec(dst, y []float64)
}

// mulBatch applies op to the simd.Batch vectors that lie stride apart in src.
func mulBatch(op operator, dst, src []float64, stride int) {
	if m, ok := op.(*simd.Matrix); ok {
		m.MulBatch(dst, stride, src, stride, simd.Batch)
		return
	}
	rows, cols := op.Dims()
	for k := range simd.Batch {
		op.MulVec(dst[k*stride:][:rows], src[k*stride:][:cols])
	}
}

// scaling is the operator of a diagonal covariance: x[order[i]] = sd[i]·z[i].
type scaling struct {
	sd    []float64
	order []int // nil for the identity
}

func (s scaling) Dims() (rows, cols int) { return len(s.sd), len(s.sd) }

func (s scaling) MulVec(x, z []float64) {
	if s.order == nil {
		simd.Mul(x[:len(z)], 1, s.sd[:len(z)], z)
		clear(x[len(z):])
		return
	}
	clear(x)
	for i, v := range z {
		x[s.order[i]] = s.sd[i] * v
	}
}

func (s scaling) MulTransVec(z, x []float64) {
	if s.order == nil {
		simd.Mul(z, 1, s.sd[:len(z)], x[:len(z)])
		return
	}
	for i := range z {
		z[i] = s.sd[i] * x[s.order[i]]
	}
}

// reflected is the operator of a covariance with one special axis: a scaling,
// and then the Householder reflection I − 2vvᵀ that takes ±e₁ to that axis.
type reflected struct {
	scaling
	v []float64
}

func newReflected(sd, axis []float64) reflected {
	v := slices.Clone(axis)
	v[0] += math.Copysign(1, v[0]) // this sign avoids cancellation when the axis is near ±e₁
	return reflected{scaling{sd: sd}, numeric.Direction(v)}
}

func (r reflected) MulVec(x, z []float64) {
	r.scaling.MulVec(x, z)
	simd.Combine(x, 1, x, -2*simd.Dot(r.v, x), r.v)
}

func (r reflected) MulTransVec(z, x []float64) {
	simd.Combine(z, 1, x[:len(z)], -2*simd.Dot(r.v, x), r.v[:len(z)])
	r.scaling.MulTransVec(z, z)
}
