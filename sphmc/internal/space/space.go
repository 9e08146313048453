// Package space is the fast path: whitened coordinates, points that carry their
// linear images, the potential at a point, and noise in batches. It knows
// nothing of kernels or warm-up.
package space

import (
	"fmt"
	"math"
	"sync"

	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/sphmc/internal/numeric"
	"github.com/spheremc/spheremc/sphmc/internal/scalar"
)

const maxMapEntries = 1 << 28

// A Space is a prior's whitened coordinates, with the images that its points
// carry. Chains share it, read-only.
//
// z begins with one standard normal for each scalar parameter, and goes on with
// those of x. Only the latter have a radius, and images.
type Space struct {
	Cov     *Covariance
	Scalars []*scalar.Map
	Lambda  []float64 // the variances, by coordinate of z; zero for a parameter
	Ambient bool      // points stand for themselves, not for their directions

	// Mapped is the potential's argument, and Direct that of the prior's
	// log-density. Either is absent (its Len is 0) if nothing needs it.
	Mapped, Direct Image
	Width          int // of a point's z and images together

	Cones []Cone // only in an ambient space, and without a Map
	Walls *Walls // nil unless Mapped must not be negative

	spare *sync.Pool // batches of noise that walkers have finished with
	mean  []float64  // of an ambient prior, or nil
}

// An Image is a linear function of z that a point carries along, at Data[at:][:Len].
type Image struct {
	op     operator
	at     int
	Len    int
	offset []float64 // the image of the prior's mean, or nil
	rows   []float64 // of op, if it is a Map
}

// Of returns the image that p carries.
func (im *Image) Of(p *Point) []float64 { return p.Data[im.at:][:im.Len] }

// show sets u to what the user sees of an image that has been multiplied by factor.
func (im *Image) show(u []float64, factor float64, image []float64) {
	if im.offset == nil {
		simd.Scale(u, factor, image)
	} else {
		simd.Combine(u, factor, image, 1, im.offset)
	}
}

// New returns a space without images. The mean may be nil.
func New(c *Covariance, ambient bool, mean []float64, scalars []*scalar.Map) *Space {
	s := &Space{Cov: c, Scalars: scalars, Ambient: ambient, mean: mean, spare: new(sync.Pool), Lambda: append(make([]float64, len(scalars)), c.Lambda...)}
	s.Width = numeric.WholeLines(s.Dim())
	return s
}

// Dim returns the length of z.
func (s *Space) Dim() int { return len(s.Lambda) }

// AddImage makes points carry a·x, or x itself if a is nil.
func (s *Space) AddImage(a mat.Matrix) (Image, error) {
	im := Image{op: s.Cov.root, at: s.Width, offset: s.mean}
	if a != nil {
		var err error
		if im.rows, err = s.compose(a); err != nil {
			return im, err
		}
		rows, d := a.Dims()
		if im.op = simd.NewMatrix(rows, d, im.rows); s.mean != nil {
			im.offset = make([]float64, rows)
			mat.NewVecDense(rows, im.offset).MulVec(a, mat.NewVecDense(d, s.mean))
		}
	}
	im.Len, _ = im.op.Dims()
	s.Width += numeric.WholeLines(im.Len)
	return im, nil
}

// compose returns a·root, by rows.
func (s *Space) compose(a mat.Matrix) ([]float64, error) {
	rows, d := a.Dims()
	if d != s.Cov.Dim() || rows < 1 {
		return nil, fmt.Errorf("sphmc: Map is %d×%d, but the prior has dimension %d", rows, d, s.Cov.Dim())
	}
	if rows > maxMapEntries/d {
		return nil, fmt.Errorf("sphmc: Map is %d×%d, over the limit of %d entries", rows, d, maxMapEntries)
	}
	product, row := make([]float64, rows*d), make([]float64, d)
	for i := range rows {
		for j, v := range mat.Row(row, i, a) {
			if !numeric.Finite(v) {
				return nil, fmt.Errorf("sphmc: Map is %v at (%d, %d)", v, i, j)
			}
		}
		s.Cov.root.MulTransVec(product[i*d:][:d], row)
	}
	return product, nil
}

// images returns both images; callers skip those that are absent.
func (s *Space) images() [2]*Image { return [2]*Image{&s.Mapped, &s.Direct} }

// ApplyImages sets the images of p to those of z, whose missing trailing
// coordinates count as zero.
func (s *Space) ApplyImages(p *Point, z []float64) {
	for _, im := range s.images() {
		if im.op != nil {
			im.op.MulVec(im.Of(p), z[min(len(z), len(s.Scalars)):])
		}
	}
}

// LogACG is the log-density of ACG(C) at p/‖p‖, up to a constant.
func (s *Space) LogACG(p *Point) float64 {
	return -float64(s.Cov.Dim()) / 2 * math.Log(s.RR(p)/p.XX)
}
