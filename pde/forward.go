package pde

import (
	"math"
	"slices"

	"github.com/spheremc/spheremc/internal/simd"
)

// blend returns the |g| within which a cell counts as cut by the interface.
//
// With ‖x‖ = 1, g has mean square 1 and changes by about 2h/ℓ across a cell of
// size h, so the mixed band is about one cell thick and vanishes with h. Cells of
// one material each would make the potential a step function, with no gradient.
func (b *Basis2D) blend() float64 {
	hx, hy := b.mesh.spacing()
	return min(0.5, math.Hypot(hx, hy)/math.Sqrt2/b.length)
}

// A forward is the scratch space of one evaluation of a Model2D.
type forward struct {
	*Solver
	model     *Model2D
	synthesis *synthesis

	g, side, pressure []float64 // side is −1 in the first material and 1 in the second
	adjoint, slope    []float64
	work              [2][]float64

	// The latest solve, which a gradient at the same point shares with the potential.
	solved *scheme
	at     []float64
}

func (m *Model2D) newForward() *forward {
	f := &forward{Solver: m.flow.newSolver(), model: m, synthesis: m.problem.Basis.newSynthesis()}
	for _, cells := range []*[]float64{&f.g, &f.side, &f.pressure, &f.adjoint, &f.slope, &f.work[0], &f.work[1]} {
		*cells = make([]float64, f.mesh.size())
	}
	return f
}

// solve sets the cells' resistance and pressure for a unit vector, which the
// parameters follow. It leaves in g the place within the band, from −1 to 1.
func (f *forward) solve(flow *scheme, x []float64) (levels [2]float64) {
	d := len(f.synthesis.waves)
	levels = f.model.problem.media().levels(x[d:])
	if f.solved == flow && slices.Equal(f.at, x) {
		return levels
	}
	f.solved, f.at = flow, append(f.at[:0], x...)
	f.synthesis.expand(f.g, x[:d])
	// Half the difference of two distances clamps without a branch.
	scale := 1 / f.model.blend
	for i, g := range f.g {
		t := (math.Abs(g*scale+1) - math.Abs(g*scale-1)) / 2
		f.g[i], f.side[i] = t, t*(1.5-0.5*t*t)
	}
	simd.Affine(f.resistance, (levels[0]-levels[1])/2, f.side, -(levels[0]+levels[1])/2)
	simd.Exp(f.resistance, f.resistance)
	f.Solver.solve(flow, f.pressure)
	return levels
}

// potential is ½Σ((yⱼ − p(sⱼ))/(f·σⱼ))² + n·log f, for the noise factor f.
func (f *forward) potential(x []float64) float64 {
	m := f.model
	f.solve(m.flow, x)
	sum, factor := 0.0, m.media.noiseFactor(x[len(f.synthesis.waves):])
	for i, o := range m.problem.Observations {
		misfit := (m.gauges[i].of(f.pressure) - o.Value) / o.Noise
		sum += misfit * misfit
	}
	return sum/factor/factor/2 + float64(len(m.gauges))*math.Log(factor)
}

// gradient costs one more solve with the same factor, that of the adjoint problem.
func (f *forward) gradient(grad, x []float64) {
	m, d := f.model, len(f.synthesis.waves)
	levels := f.solve(m.flow, x)
	sum, factor := 0.0, m.media.noiseFactor(x[d:])
	clear(f.adjoint)
	for i, o := range m.problem.Observations {
		misfit := (m.gauges[i].of(f.pressure) - o.Value) / (factor * o.Noise)
		m.gauges[i].spread(f.adjoint, misfit/(factor*o.Noise))
		sum += misfit * misfit
	}
	f.pullBack(f.slope, f.pressure, f.adjoint, f.work)
	simd.Mul(f.slope, -1, f.slope, f.resistance) // now in the log-permeability
	if isSet(m.problem.NoiseFactor) {
		grad[d] = (float64(len(m.gauges)) - sum) / factor
	}
	if isSet(m.problem.Contrast) {
		grad[len(grad)-1] = simd.Dot(f.slope, f.side) / 2
	}
	band := f.work[0]
	simd.Mul(band, -1, f.g, f.g)
	simd.Affine(band, 1, band, 1)
	simd.Mul(f.slope, 0.75*(levels[1]-levels[0])/m.blend, f.slope, band)
	f.synthesis.project(grad[:d], f.slope)
}
