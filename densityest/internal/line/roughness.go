package line

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A residual is what the pilot leaves of the data, one coefficient of g at a
// time. To first order the coefficients are independent and normal, and the
// noise in each has the variance 1/(4n), which is the unit here.
type residual struct {
	Basis
	z       []float64 // standard normal if the pilot is right
	visible []float64 // the share of a coefficient that the rounding leaves to be seen
	free    []float64 // the share of it that the pilot has not been fitted to
	n       float64
}

// newResidual takes the pilot's root at the likelihood's nodes, and the share of
// each coefficient that lies in its fitted directions.
func newResidual(t *Transform, l *likelihood, root, fitted []float64, n float64) residual {
	// Where the pilot expects almost no data, one datum must not count without bound.
	const soft = 8
	counts, size := l.counts(root), float64(l.nodes)
	filled := make([]float64, l.nodes) // near 1 where there are data
	for j, g := range root {
		softened := g*g + soft/n
		counts[j] = (counts[j]*size/n - g*g) / math.Sqrt(softened)
		filled[j] = g * g / softened
	}
	total := floats.Sum(filled)
	r := residual{t.Basis, t.coefficients(counts), make([]float64, t.Dim), make([]float64, t.Dim), n}
	floats.AddConst(1, r.visible)
	for _, sp := range l.wide {
		share := 0.0
		for k, part := range sp.shares {
			share += part * filled[l.wrap(sp.first+k)] / total
		}
		for k := 1; k < t.Dim; k++ {
			angle := math.Pi * float64(t.frequency(k)) * sp.width / size / 2
			if sinc := math.Sin(angle) / angle; angle < math.Pi/2 {
				r.visible[k] -= share * (1 - sinc*sinc)
			} else { // the cells see only an alias of this wave
				r.visible[k] -= share
			}
		}
	}
	for k := 1; k < t.Dim; k++ {
		r.visible[k], r.free[k] = max(0, r.visible[k]), max(0, 1-fitted[k])
		r.z[k] *= math.Sqrt(n * size / total / max(0.5, r.visible[k]) / max(0.3, r.free[k]))
	}
	return r
}

// variances returns the prior's for each coefficient, from spectra of the form
// A/(1 + (k/k₀)^p) and their marginal likelihoods. It takes an upper quantile of
// that posterior, not its mean: a roughness that is fairly likely then widens the
// bands, and one that is not adds no wiggles. Since A is never far below the
// noise, the broadest features always stay in doubt.
func (r residual) variances() []float64 {
	const leastKnee, leastAmplitude, upper, negligible = 3, 0.5, 0.14, 10
	// A half-wave must hold a few data, or chance clumps of two or three pass for a rough density.
	const fewest, always = 6, 12
	finest := min(float64(r.Dim), max(always, r.n/fewest))
	var logWeights []float64
	var spectra [][2]int // the indices of a shape, and of an amplitude
	var shapes [][]float64
	var amplitudes []float64
	for a := leastAmplitude; a < 1e6; a *= 2.5 {
		amplitudes = append(amplitudes, a)
	}
	for _, power := range []float64{4, 8} {
		for knee := float64(leastKnee); knee < finest; knee *= math.Sqrt2 {
			shape := make([]float64, r.Dim)
			for k := range shape {
				shape[k] = 1 / (1 + math.Pow(float64(r.frequency(k))/knee, power))
			}
			for i, a := range amplitudes { // under a prior ∝ 1/(k₀·A^¼) on this grid
				logWeights = append(logWeights, r.logEvidence(a, shape)-math.Log(knee)-math.Log(a)/4)
				spectra = append(spectra, [2]int{len(shapes), i})
			}
			shapes = append(shapes, shape)
		}
	}
	var likely []int
	total := floats.LogSumExp(logWeights)
	for i, w := range logWeights {
		if w > total-negligible {
			likely = append(likely, i)
		}
	}
	variances := make([]float64, r.Dim)
	for k := range variances {
		at := func(i int) float64 { return shapes[spectra[i][0]][k] * amplitudes[spectra[i][1]] }
		slices.SortStableFunc(likely, func(i, j int) int { return cmp.Compare(at(j), at(i)) })
		for i, above := 0, 0.0; i < len(likely) && above <= upper; i++ {
			variances[k], above = at(likely[i]), above+math.Exp(logWeights[likely[i]]-total)
		}
	}
	return variances
}

func (r residual) logEvidence(amplitude float64, shape []float64) (sum float64) {
	for k := 1; k < r.Dim; k++ {
		if v := amplitude * shape[k] * r.visible[k]; v > 1e-4 {
			sum += r.free[k] * (r.z[k]*r.z[k]*v/(1+v) - math.Log1p(v)) / 2
		}
	}
	return sum
}
