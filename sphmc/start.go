package sphmc

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/sphmc/internal/numeric"
	"github.com/spheremc/spheremc/sphmc/internal/space"
	"github.com/spheremc/spheremc/sphmc/internal/walk"
)

const maxStarts = 10_000

// begin puts w at a point of finite potential.
func (m *model) begin(w *walk.Walker) {
	for range maxStarts {
		w.Place(&w.X, m.drawStart(w.Rand))
		if numeric.Finite(w.X.Phi) {
			if m.target.Symmetric && !numeric.NearlyEqual(w.X.Phi, w.Antipode().Phi) {
				space.Fail("the target is declared Symmetric, but the potential is %v at x and %v at −x", w.X.Phi, w.Y.Phi)
			}
			return
		}
	}
	space.Fail("no start was found: the potential is +Inf at all %d points tried; give the target a Start where it is finite", maxStarts)
}

// drawStart returns a start, as Space.Load takes it.
func (m *model) drawStart(rng *rand.Rand) []float64 {
	var x []float64
	switch {
	case m.target.Start != nil:
		x = m.target.Start(rng)
	case m.inside != nil:
		var err error
		if x, err = m.inside(); err != nil {
			space.Fail("%w", err)
		}
	default:
		x = m.priorX(rng)
	}
	d := m.Cov.Dim()
	if len(x) != d && len(x) != m.Dim() {
		space.Fail("the start has length %d, but the prior has dimension %d%s", len(x), d, m.andParameters())
	}
	for i, v := range x {
		if !numeric.Finite(v) {
			space.Fail("the start is %v at index %d", v, i)
		}
	}
	start := slices.Clone(x[:d])
	if !m.Ambient {
		if start = numeric.Direction(start); math.IsNaN(start[0]) {
			space.Fail("the start is zero, which has no direction")
		}
	}
	for i, theta := range x[d:] {
		s := m.Scalars[i]
		if theta <= s.Lo || theta >= s.Hi {
			space.Fail("the start of parameter %q is %v, outside its prior's interval (%v, %v)", m.target.Parameters[i].Name, theta, s.Lo, s.Hi)
		}
		start = append(start, s.Standard(theta))
	}
	return m.withParameters(start, rng)
}

func (m *model) andParameters() string {
	if len(m.Scalars) == 0 {
		return ""
	}
	return fmt.Sprintf(", and there are %d parameters", len(m.Scalars))
}

// withParameters appends draws of the standard normals that x lacks.
func (m *model) withParameters(x []float64, rng *rand.Rand) []float64 {
	for len(x) < m.Dim() {
		x = append(x, rng.NormFloat64())
	}
	return x
}

// gaussianX returns a draw from N(m, C), or on the sphere from ACG(C).
func (m *model) gaussianX(rng *rand.Rand) []float64 {
	x := m.Cov.Draw(rng)
	if !m.Ambient {
		return numeric.Direction(x)
	}
	if simd.Scale(x, m.Cov.Scale, x); m.prior.mean != nil {
		floats.Add(x, m.prior.mean)
	}
	return x
}

// priorX returns a draw from the prior, or from its ACG reference if it cannot
// be drawn from.
func (m *model) priorX(rng *rand.Rand) []float64 {
	if m.prior.start != nil {
		return m.prior.start(rng)
	}
	return m.gaussianX(rng)
}

// priorStart returns such a draw, as Space.Load takes it.
func (m *model) priorStart(rng *rand.Rand) []float64 { return m.withParameters(m.priorX(rng), rng) }
