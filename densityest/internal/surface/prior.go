package surface

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A prior is an ACG about the pilot.
//
// The pilot has used the data already. A narrow prior would leave no doubt about
// it, and under a wide one the likelihood would fit again the noise that
// cross-validation has refused. So the prior is wide, and the likelihood is given
// only that part of the data's departure from the pilot which seems real.
type prior struct {
	doubts    []float64 // the variance of each coefficient, in units of its noise, which is 1/(4n)
	variances []float64
	denoised  []float64 // the state whose density the likelihood takes for the data
}

// residuals returns what the pilot leaves of the data along each basis function, in units of its noise.
func (m *Model) residuals() []float64 {
	z, counts := make([]float64, m.Dim()), make([]float64, len(m.patches))
	for _, s := range slices.Concat(m.patches.atEach(m.Points)...) {
		counts[s.patch] += float64(s.value)
	}
	for j := 1; j < len(z); j++ {
		z[j] = floats.Dot(m.basis.RawRowView(j), counts) / math.Sqrt(float64(len(m.Points)))
	}
	return z
}

// newPrior is wide in at least as many of the smoothest functions as the pilot has parameters.
func newPrior(z []float64, freedom, n float64) prior {
	const widest, fewest = 20.0, 6
	p := prior{make([]float64, len(z)), make([]float64, len(z)), make([]float64, len(z))}
	kappa := 1.0
	for j := 1; j < len(z); j++ {
		signal := realShare(z, j)
		v := max(signal/(1-signal), 1/(1/widest+math.Pow(float64(j)/max(fewest, 1.2*freedom), 4)), 0.02)
		// The posterior mean is v/(1 + v) times what is kept of the residual.
		kept := z[j] * min(1, signal*(1+v)/v)
		p.doubts[j], p.denoised[j] = v, kept/(2*math.Sqrt(n))
		// Under an ACG the coefficients share an unknown scale, 1/χ₁, which the data inform; κ makes that settle near 1.
		kappa += v / (1 + v) * (1 - kept*kept/(1+v))
	}
	floats.ScaleTo(p.variances, max(1, kappa)/(4*n), p.doubts)
	p.variances[0], p.denoised[0] = 1, 1
	return p
}

// realShare is James and Stein's estimate of the share of a residual that is not
// noise: from it alone, or from those of about its smoothness if they show more.
func realShare(z []float64, j int) float64 {
	const alone, least, most = 4, 0.1, 0.999
	near := z[max(1, j/2-4):min(len(z), 2*j+4)]
	return min(most, max(least, 1-alone/(z[j]*z[j]), 1-float64(len(near))/floats.Dot(near, near)))
}
