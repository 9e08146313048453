package space

import (
	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/sphmc/internal/numeric"
)

// A Shape is the covariance of a step's noise.
type Shape int

// The shapes.
const (
	LikeReference Shape = iota
	LikePrior
	Isotropic
)

// Noise holds the Gaussian vectors of simd.Batch consecutive steps, whose
// images are one matrix–matrix product. It is a function of the seed, the
// chain, the step numbers and the reference, so checkpoints need not hold it.
type Noise struct {
	space  *Space
	seed   uint64
	chain  int
	stride int
	shape  func(step int) Shape

	data   []float64
	number int        // step/simd.Batch of the steps it serves
	ref    *Reference // that it was shaped by, or nil before the first step
	w      Point
}

// NewNoise returns a chain's noise, for references of up to room fitted coordinates.
func (s *Space) NewNoise(seed uint64, chain, room int, shape func(step int) Shape) Noise {
	return Noise{space: s, seed: seed, chain: chain, stride: numeric.WholeLines(s.Width + room), shape: shape}
}

// At returns a step's vector, which the caller may overwrite.
func (n *Noise) At(step int, r *Reference) *Point {
	if number := step / simd.Batch; n.number != number || n.ref != r {
		n.fill(number, r)
	}
	n.w = Point{Data: n.data[step%simd.Batch*n.stride:][:n.space.Width+r.k]}
	return &n.w
}

func (n *Noise) fill(number int, r *Reference) {
	s, stride := n.space, n.stride
	d, k := s.Dim(), r.k
	if n.data == nil {
		n.data = numeric.Scratch(simd.Batch * stride)
	}
	n.number, n.ref = number, r
	simd.Normals(n.data[:simd.Batch*d], streamKey(n.seed, noiseStream, n.chain, number))
	for slot := simd.Batch - 1; slot >= 0; slot-- { // backwards, as the vectors spread out in place
		w := n.data[slot*stride:][:stride]
		z, eta := w[:d], w[s.Width:][:k]
		copy(z, n.data[slot*d:][:d])
		clear(w[d:max(d, min(s.Width, simd.Batch*d-slot*stride))]) // the padding must stay zero
		switch shape := n.shape(number*simd.Batch + slot); {
		case shape == Isotropic:
			simd.Div(z, 1, z, s.SD)
		case k == 0:
		case shape == LikePrior:
			r.inverse.MulVec(eta, z[:k])
		default:
			copy(eta, z)
			r.factor.MulVec(z[:k], eta)
		}
	}
	for _, im := range s.images() {
		if im.op != nil {
			mulBatch(im.op, n.data[im.at:], n.data, stride)
		}
	}
}
