package surface

import (
	"math"
	"slices"
)

// residuals returns what the pilot leaves of the data along each basis function,
// in units of its noise. The noise in a coefficient has the variance 1/(4n).
func (m *Model) residuals() []float64 {
	z, pull := make([]float64, m.Dim()), make([]float64, len(m.patches))
	m.force(z, pull, slices.Repeat([]float64{1}, len(pull)))
	for j := range z {
		z[j] /= -2 * math.Sqrt(float64(len(m.points)))
	}
	z[0] = 0
	return z
}

// doubts returns the prior variance of each coefficient, in units of its noise.
// The pilot has used the data already, and would leave no doubt, so the prior is
// wide in as many of the smoothest functions as the pilot has parameters. To that
// it adds the roughness that the residuals show, by marginal likelihood.
func (m *Model) doubts(freedom float64) []float64 {
	const widest, least = 20, 0.02
	z := m.residuals()
	fitted := func(j int) float64 { return least + 1/(1.0/widest+math.Pow(float64(j)/(1.5*freedom), 2)) }
	roughness, best := 0.0, 0.0
	for r := 0.1; r < 1e4; r *= 1.3 {
		evidence := 0.0
		for j := 1; j < len(z); j++ {
			free := 1 / (1 + fitted(j))
			evidence += (z[j]*z[j]*r/(1+r) - free*math.Log1p(r)) / 2
		}
		if evidence > best {
			roughness, best = r, evidence
		}
	}
	doubts := make([]float64, len(z))
	for j := range doubts {
		doubts[j] = fitted(j) + roughness
	}
	return doubts
}

// priorVariances returns those of the ACG. Under it the departures from the pilot
// share an unknown scale, 1/χ₁, which the data inform; κ makes that settle near 1.
func priorVariances(doubts, z []float64, n float64) []float64 {
	kappa := 1.0
	for j, v := range doubts[1:] {
		kappa += v / (1 + v) * (1 - z[j+1]*z[j+1]/(1+v))
	}
	variances := make([]float64, len(doubts))
	for j, v := range doubts {
		variances[j] = max(1, kappa) * v / (4 * n)
	}
	variances[0] = 1
	return variances
}
