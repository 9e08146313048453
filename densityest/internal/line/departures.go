package line

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

// A departure is a direction in which g may differ from the pilot, scaled by its
// standard deviation in units of the noise. The prior has three kinds.

// refits are departures in the pilot's own parameters. It has used the data
// already, and would leave no doubt there. So the prior is wide: the covariance
// V(I − ρVᵀV)⁻¹Vᵀ makes the posterior's about VVᵀ, which is that of the pilot's
// own estimates.
func (d *design) refits(dim int) (departures [][]float64) {
	const rho = 0.97
	r := len(d.fitted)
	if r == 0 {
		return nil
	}
	v := mat.NewDense(r, dim, nil)
	for i, row := range d.fitted {
		v.SetRow(i, row[:dim])
	}
	var gram mat.SymDense
	gram.SymOuterK(-rho, v)
	for i := range r {
		gram.SetSym(i, i, 1+gram.At(i, i))
	}
	// The eigenvalues are from 1 − ρ to 1, so neither step can fail.
	var factor mat.Cholesky
	var lower mat.TriDense
	factor.Factorize(&gram)
	factor.LTo(&lower)
	_ = lower.SolveTo(v, false, v)
	for i := range r {
		departures = append(departures, v.RawRowView(i))
	}
	return departures
}

// waves are the basis functions, with the variances that were learnt for them.
// They are damped where the pilot has almost no mass, and more so where they add
// up, at the ends, so that tails decay.
func (d *design) waves(t *Transform) (departures [][]float64) {
	const sparse, damping = 0.1, 0.09 // a level of g², and the share of the variance that is left far below it
	x := make([]float64, t.Dim)
	wave := func(k int) []float64 {
		clear(x)
		x[k] = math.Sqrt(d.variance[k])
		return t.Values(x)
	}
	strength, envelope := make([]float64, len(d.root)), make([]float64, len(d.root))
	for k := range x {
		for j, g := range wave(k) {
			strength[j] += g * g
		}
	}
	mean := stat.Mean(strength, nil)
	for j, g := range d.root {
		envelope[j] = math.Sqrt((g*g + sparse*damping*mean/strength[j]) / (g*g + sparse))
	}
	for k := range x {
		g := wave(k)
		floats.Mul(g, envelope)
		departures = append(departures, t.coefficients(g))
	}
	return departures
}

// tails scale the outermost datum or so at each end, and then four times as many,
// and so on. In a large sample the waves are too broad for that, and the pilot's
// parameters would decide what the data there should.
func (d *design) tails(t *Transform) (departures [][]float64) {
	const ratio, widest, variance = 4, 0.01, 4
	size := len(d.root)
	for count := 1.0; count <= widest*d.n && !d.Periodic; count *= ratio {
		for _, step := range []int{1, -1} {
			tail, beyond := make([]float64, size), 0.0
			for j := (size - 1) * (1 - step) / 2; j >= 0 && j < size; j += step {
				beyond += d.n * d.root[j] * d.root[j] / float64(size)
				tail[j] = d.root[j] * math.Exp(-beyond/count/2)
			}
			if norm := floats.Norm(tail, 2); norm > 1e-100 {
				floats.Scale(math.Sqrt(variance/math.Sqrt(count)*float64(size))/norm, tail)
				departures = append(departures, t.coefficients(tail))
			}
		}
	}
	return departures
}
