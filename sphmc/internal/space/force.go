package space

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/sphmc/internal/dense"
	"github.com/spheremc/spheremc/sphmc/internal/numeric"
)

// A Force is a cheap stand-in for the gradient of the corrected potential, in a
// reference's standard coordinates ξ. HMC is exact under any force that depends
// on position alone, so this one is in half precision and ignores the trailing
// coordinates. Since it maps ξ, and not z, its error is a small share of the
// posterior's own spread, unless the data fix the direction of x far more closely
// than the prior does its radius. [Potential.Serves] tells.
type Force struct {
	ref    *Reference
	forced int
	stack  *simd.Half // takes ξ to Map·x and then the fitted part of z, about the centre
	centre []float64
	tailXX float64 // what the ignored coordinates add to ‖x‖², on average
}

// HasForce reports whether the potential's cost is in a Map, as a Force needs.
func (s *Space) HasForce() bool { return s.Mapped.rows != nil && s.Direct.op == nil }

// NewForce returns the force on the leading coordinates, for a fitted reference
// whose factor is t.
func (s *Space) NewForce(r *Reference, t dense.Square, forced int) *Force {
	k, n, d, scalars := r.k, s.Mapped.Len, s.Cov.Dim(), len(s.Scalars)
	m := max(forced, k, scalars)
	// The rows of Map·root·T, a block at a time.
	const block = 240
	product, padded := make([]float64, (n+k)*m), make([]float64, block*m)
	transposed := simd.NewMatrix(k, k, t.T().Data)
	for first := 0; first < n; first += block {
		rows := min(block, n-first)
		for i := range rows {
			copy(padded[i*m+scalars:][:m-scalars], s.Mapped.rows[(first+i)*d:])
		}
		copy(product[first*m:], padded[:rows*m])
		transposed.MulBatch(product[first*m:], m, padded, m, rows)
	}
	for i := range k {
		copy(product[(n+i)*m:], t.Row(i))
	}
	centre := slices.Concat(s.Mapped.Of(&r.mean), r.mean.Data[:k])
	return &Force{ref: r, forced: m, stack: simd.NewHalf(n+k, m, product), centre: centre, tailXX: floats.Sum(s.Lambda[m:])}
}

// Force sets g to the force's β∇Φ + z − ξ at xi, in ξ, and returns its length.
// It overwrites y.
func (f *Potential) Force(g []float64, force *Force, beta float64, xi []float64, y *Point) int {
	f.Evals++
	s, k, m := f.space, force.ref.k, force.forced
	if rows := len(force.centre); len(f.stacked) != rows || len(f.single) < force.stack.ScratchLen() {
		f.stacked, f.single = numeric.Scratch(rows), make([]float32, force.stack.ScratchLen()+16)
	}
	force.stack.MulVec(f.stacked, xi[:m], f.single)
	simd.Combine(f.stacked, 1, f.stacked, 1, force.centre)
	u, head, z, g := f.stacked[:s.Mapped.Len], f.stacked[s.Mapped.Len:], y.Data[:m], g[:m]
	copy(z, head)
	copy(z[k:], xi[k:])
	_, xx := simd.Dots(z, z, s.Lambda[:m])
	y.XX = xx + force.tailXX

	// The gradients in Map·x and in z take the places of those, and the transpose takes them to ξ.
	clear(g)
	radial, unit := 0.0, s.Unit(y)
	if len(f.terms) == 0 {
		clear(u)
	} else {
		t := &f.terms[0]
		radial = f.slope(g, t, unit, u, z)
		simd.Scale(u, beta*unit, t.grad[:t.Len])
	}
	f.finishGradient(g, z, radial, math.NaN(), y.XX)
	simd.Combine(head, beta, g[:k], 1, head)
	work := f.work[:m]
	force.stack.MulTransVec(work, f.stacked, f.single)
	simd.Combine(g[:k], 1, work[:k], -1, xi[:k])
	if m > k {
		simd.Combine(g[k:], 1, work[k:], beta, g[k:])
	}
	return m
}

// Serves reports whether the force is close to the true one at most of a few
// fixed draws from its reference.
func (f *Potential) Serves(force *Force, beta float64) bool {
	const draws, slight, share = 3, 0.5, 0.1
	s, r, served := f.space, force.ref, 0
	xi, cheap, exact, y := make([]float64, s.Dim()), make([]float64, s.Dim()), make([]float64, force.forced), s.NewPoint(r.k)
	for i := range draws {
		simd.Normals(xi, streamKey(0, ProbeStream, 0, i))
		f.Force(cheap, force, beta, xi, &y)
		s.Settle(&y, xi, r)
		f.Differentiate(exact, &y)
		simd.Combine(exact[:r.k], beta, exact[:r.k], 1, y.Data[:r.k])
		want := f.work[:r.k]
		r.factor.MulTransVec(want, exact[:r.k])
		simd.Combine(want, 1, want, -1, xi[:r.k])
		size := simd.Dot(want, want)
		if simd.Combine(want, 1, want, -1, cheap[:r.k]); simd.Dot(want, want) < slight+share*size {
			served++
		}
	}
	return 2*served > draws
}

// Settle sets all of p from its standard coordinates.
func (s *Space) Settle(p *Point, xi []float64, r *Reference) {
	s.Unstandardise(p, xi, r)
	s.ApplyImages(p, s.Z(p))
	if p.Data = p.Data[:s.Width+r.k]; r.k > 0 {
		simd.Combine(s.Eta(p), 1, xi[:r.k], 1, s.Eta(&r.mean))
	}
	s.Measure(p, 0)
}
