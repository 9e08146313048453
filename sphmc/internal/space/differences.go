package space

import (
	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/sphmc/internal/numeric"
)

// Axes are the points at 1 on the leading coordinates of z. Differences along
// them stand in for a gradient that the user has not given.
type Axes []Point

// NewAxes returns up to k of them, and fewer if they would take too much memory.
func (s *Space) NewAxes(k int) Axes {
	const maxEntries = 1 << 25
	axes := make(Axes, max(1, min(k, s.Dim(), maxEntries/s.Width)))
	for i := range axes {
		p := s.NewPoint(0)
		p.Data[i] = 1
		s.ApplyImages(&p, p.Data[:i+1])
		axes[i] = p
	}
	return axes
}

// Differences sets g to ∂Φ/∂z along the axes at the evaluated point p, and to
// zero beyond them. It overwrites y.
func (f *Potential) Differences(g []float64, p, y *Point, axes Axes) {
	const least = 1e-6
	clear(g)
	s, h := f.space, numeric.Spacing(least, p.Phi)
	at := func(i int, h float64) float64 {
		simd.Combine(y.Data[:s.Width], 1, p.Data[:s.Width], h, axes[i].Data)
		rise := h * (2*p.Data[i] + h)
		y.ZZ, y.XX = p.ZZ+rise, p.XX+s.Lambda[i]*rise
		return f.Try(y)
	}
	for i := range min(len(axes), len(g)) {
		if h == least {
			g[i] = (at(i, h) - p.Phi) / h
		} else { // over which the curvature would show
			g[i] = (at(i, h) - at(i, -h)) / (2 * h)
		}
	}
}
