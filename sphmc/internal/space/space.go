// Package space is the fast path: whitened coordinates, points that carry their
// linear images, the potential at a point, and noise in batches. It knows
// nothing of kernels or warm-up.
package space

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/sphmc/internal/numeric"
)

const maxMapEntries = 1 << 28

// A Space is a prior's whitened coordinates, with the images that its points
// carry. Chains share it, read-only.
type Space struct {
	*Covariance
	Ambient bool // points stand for themselves, not for their directions

	// Mapped is the potential's argument, and Direct that of the prior's
	// log-density. Either is absent (its Len is 0) if nothing needs it.
	Mapped, Direct Image
	Width          int // of a point's z and images together
}

// An Image is a linear function of z that a point carries along, at Data[at:][:Len].
type Image struct {
	op  operator
	at  int
	Len int
}

// Of returns the image that p carries.
func (im Image) Of(p *Point) []float64 { return p.Data[im.at:][:im.Len] }

// New returns a space without images.
func New(c *Covariance, ambient bool) *Space {
	return &Space{Covariance: c, Ambient: ambient, Width: numeric.WholeLines(c.Dim())}
}

// AddImage makes points carry a·x, or x itself if a is nil.
func (s *Space) AddImage(a mat.Matrix) (Image, error) {
	op := s.root
	if a != nil {
		product, err := s.compose(a)
		if err != nil {
			return Image{}, err
		}
		op = product
	}
	rows, _ := op.Dims()
	im := Image{op: op, at: s.Width, Len: rows}
	s.Width += numeric.WholeLines(rows)
	return im, nil
}

// compose returns a·root.
func (s *Space) compose(a mat.Matrix) (*simd.Matrix, error) {
	rows, d := a.Dims()
	if d != s.Dim() || rows < 1 {
		return nil, fmt.Errorf("sphmc: Map is %d×%d, but the prior has dimension %d", rows, d, s.Dim())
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
		s.root.MulTransVec(product[i*d:][:d], row)
	}
	return simd.NewMatrix(rows, d, product), nil
}

// images returns both images; callers skip those that are absent.
func (s *Space) images() [2]Image { return [2]Image{s.Mapped, s.Direct} }

// ApplyImages sets the images of p to those of z, whose missing trailing
// coordinates count as zero.
func (s *Space) ApplyImages(p *Point, z []float64) {
	for _, im := range s.images() {
		if im.op != nil {
			im.op.MulVec(im.Of(p), z)
		}
	}
}

// LogACG is the log-density of ACG(C) at p/‖p‖, up to a constant.
func (s *Space) LogACG(p *Point) float64 {
	return -float64(s.Dim()) / 2 * math.Log(p.ZZ/p.XX)
}
