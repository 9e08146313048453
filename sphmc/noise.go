package sphmc

import "github.com/spheremc/spheremc/internal/simd"

// A noiseBlock holds the Gaussian vectors of simd.Batch consecutive steps, whose
// images are one matrix–matrix product. It is a function of the seed, the
// chain, the step numbers and the reference, so checkpoints need not hold it.
type noiseBlock struct {
	data   []float64
	number int // steps/simd.Batch of the steps it serves, or −1
	w      point
}

// noise returns this step's Gaussian vector, which the kernel may overwrite.
// Its covariance is the reference's, or I if the kernel is isotropic.
func (c *chain) noise() *point {
	b, stride := &c.block, cap(c.x.data)
	if number := c.steps / simd.Batch; b.number != number {
		c.fillNoise(number, stride)
	}
	b.w = point{data: b.data[c.steps%simd.Batch*stride:][:len(c.x.data)]}
	return &b.w
}

func (c *chain) fillNoise(number, stride int) {
	b, d, k := &c.block, c.dim(), c.ref.fitted()
	if b.data == nil {
		b.data = scratch(simd.Batch * stride)
	}
	b.number = number
	simd.Normals(b.data[:simd.Batch*d], streamKey(c.seed, noiseStream, c.index, number))
	for slot := simd.Batch - 1; slot >= 0; slot-- { // backwards, as the vectors spread out in place
		w := b.data[slot*stride:][:stride]
		z, eta := w[:d], w[c.width:][:k]
		copy(z, b.data[slot*d:][:d])
		clear(w[d:max(d, min(c.width, simd.Batch*d-slot*stride))]) // the padding must stay zero
		switch {
		case c.plan.isotropic:
			simd.Div(z, 1, z, c.sd)
		case k == 0:
		case c.plainAt(number*simd.Batch + slot):
			c.ref.inverse.MulVec(eta, z[:k])
		default:
			copy(eta, z)
			c.ref.factor.MulVec(z[:k], eta)
		}
	}
	for _, im := range c.images() {
		if im.op != nil {
			mulBatch(im.op, b.data[im.at:], b.data, stride)
		}
	}
}
