package sphmc

import (
	"errors"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/internal/simd"
)

// A model is a Target in whitened coordinates. Chains share it, read-only.
type model struct {
	law
	target Target

	// mapped is the potential's argument, and direct that of the prior's
	// log-density. Either is absent (op is nil) if nothing needs it.
	mapped, direct image
	width          int // of a point's z and images together

	differentiable bool
}

// An image is a linear function of z that a point carries along, at data[at:][:n].
type image struct {
	op    operator
	at, n int
}

func (im image) of(data []float64) []float64 { return data[im.at:][:im.n] }

func newModel(t Target) (*model, error) {
	if t.Prior == nil || t.Prior.law().covariance == nil {
		return nil, errors.New("sphmc: the target has no prior")
	}
	if t.PerChain != nil && (t.Potential != nil || t.Gradient != nil) {
		return nil, errors.New("sphmc: the target has PerChain as well as Potential or Gradient; give one or the other")
	}
	m := &model{law: t.Prior.law(), target: t}
	potential, gradient := m.instance()
	if potential == nil && (gradient != nil || t.PerChain != nil) {
		return nil, errors.New("sphmc: the target has a Gradient or PerChain, but no potential")
	}
	m.differentiable = (potential == nil || gradient != nil) && (m.logDensity == nil || m.gradient != nil)

	m.width = wholeLines(m.dim())
	if t.Map != nil {
		op, err := m.compose(t.Map)
		if err != nil {
			return nil, err
		}
		m.mapped = m.addImage(op)
	} else if potential != nil {
		m.mapped = m.addImage(m.root)
	}
	if m.logDensity != nil {
		m.direct = m.addImage(m.root)
	}
	return m, nil
}

// instance returns the potential and gradient for one chain.
func (m *model) instance() (potential func([]float64) float64, gradient func(grad, u []float64)) {
	if m.target.PerChain != nil {
		return m.target.PerChain()
	}
	return m.target.Potential, m.target.Gradient
}

func (m *model) addImage(op operator) image {
	rows, _ := op.Dims()
	im := image{op: op, at: m.width, n: rows}
	m.width += wholeLines(rows)
	return im
}

// compose returns a·root.
func (m *model) compose(a mat.Matrix) (*simd.Matrix, error) {
	rows, d := a.Dims()
	if d != m.dim() || rows < 1 {
		return nil, fmt.Errorf("sphmc: Map is %d×%d, but the prior has dimension %d", rows, d, m.dim())
	}
	if rows > maxMapEntries/d {
		return nil, fmt.Errorf("sphmc: Map is %d×%d, over the limit of %d entries", rows, d, maxMapEntries)
	}
	product, row := make([]float64, rows*d), make([]float64, d)
	for i := range rows {
		for j, v := range mat.Row(row, i, a) {
			if !finite(v) {
				return nil, fmt.Errorf("sphmc: Map is %v at (%d, %d)", v, i, j)
			}
		}
		m.root.MulTransVec(product[i*d:][:d], row)
	}
	return simd.NewMatrix(rows, d, product), nil
}

// images returns both images; callers skip those that are absent.
func (m *model) images() [2]image { return [2]image{m.mapped, m.direct} }

// applyImages sets the images in data to those of z, whose missing trailing
// coordinates count as zero.
func (m *model) applyImages(data, z []float64) {
	for _, im := range m.images() {
		if im.op != nil {
			im.op.MulVec(im.of(data), z)
		}
	}
}
