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
	single []float64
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

// Single returns another such vector, made on its own, for a chain whose
// reference changes too often for a batch to pay.
func (n *Noise) Single(step int, r *Reference) *Point {
	s := n.space
	n.w.Data = n.Standard(step).Data[:s.Width+r.k]
	n.colour(s.Z(&n.w), s.Eta(&n.w), step, r)
	s.ApplyImages(&n.w, s.Z(&n.w))
	return &n.w
}

// Standard returns a step's standard normals, as a point without images.
func (n *Noise) Standard(step int) *Point {
	if n.single == nil {
		n.single = numeric.Scratch(n.stride)
	}
	n.w = Point{Data: n.single[:n.space.Dim()]}
	simd.Normals(n.w.Data, streamKey(n.seed, singleStream, n.chain, step))
	return &n.w
}

// Release frees the batch, which the next step would make again.
func (n *Noise) Release() {
	if data := n.data; data != nil {
		n.space.spare.Put(&data)
	}
	n.data, n.ref, n.w = nil, nil, Point{}
}

// colour gives standard normals z a step's shape, and sets their η.
func (n *Noise) colour(z, eta []float64, step int, r *Reference) {
	switch shape := n.shape(step); {
	case shape == Isotropic:
		simd.Div(z, 1, z, n.space.Cov.SD)
	case r.k == 0:
	case shape == LikePrior:
		r.inverse.MulVec(eta, z[:r.k])
	default:
		copy(eta, z)
		r.factor.MulVec(z[:r.k], eta)
	}
}

func (n *Noise) fill(number int, r *Reference) {
	s, stride := n.space, n.stride
	d, k := s.Dim(), r.k
	if n.data == nil {
		if spare, ok := s.spare.Get().(*[]float64); ok && len(*spare) == simd.Batch*stride {
			n.data = *spare
		} else {
			n.data = numeric.Scratch(simd.Batch * stride)
		}
	}
	n.number, n.ref = number, r
	simd.Normals(n.data[:simd.Batch*d], streamKey(n.seed, noiseStream, n.chain, number))
	for slot := simd.Batch - 1; slot >= 0; slot-- { // backwards, as the vectors spread out in place
		w := n.data[slot*stride:][:stride]
		z, eta := w[:d], w[s.Width:][:k]
		copy(z, n.data[slot*d:][:d])
		clear(w[d:max(d, min(s.Width, simd.Batch*d-slot*stride))]) // the padding must stay zero
		n.colour(z, eta, number*simd.Batch+slot, r)
	}
	for _, im := range s.images() {
		if im.op != nil {
			mulBatch(im.op, n.data[im.at:], n.data[len(s.Scalars):], stride)
		}
	}
}
