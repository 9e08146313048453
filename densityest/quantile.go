package densityest

import (
	"fmt"
	"math"

	"github.com/spheremc/spheremc/sphmc/diag"
)

// A Quantile is the posterior of a quantile of the density, in the data's units.
type Quantile struct {
	Mean, SD     float64
	MCSE         float64 // the Monte Carlo standard error of Mean
	Lower, Upper float64 // a 95% credible interval with equal tails

	// Reliable is false if the estimate as a whole is not, or for the further
	// reasons in Warnings.
	Reliable bool
	Warnings []string
	Doubts   []diag.Doubt // the same, as values
}

// Quantile returns the posterior of the value below which the density has the
// probability p. For periodic data, that is counted from the start of the domain.
func (e *Estimate) Quantile(p float64) (Quantile, error) {
	if !(p > 0 && p < 1) {
		return Quantile{}, fmt.Errorf("densityest: a quantile's probability is %v, and must be between 0 and 1", p)
	}
	fit, _ := e.Model.fit.Own() // which has been sampled
	name := fmt.Sprintf("quantile %v", p)
	s := summarise(e.Run, e.Reliable, name, fit.Quantile(p))
	if n, needed := e.Model.sample.N, 1/min(p, 1-p); n*min(p, 1-p) < 1 {
		s.distrust(diag.Doubt{
			Kind: diag.CoarseModel, Quantity: name, Value: n, Limit: needed,
			Finding: fmt.Sprintf("it lies beyond the data, where the prior and the domain decide it; it needs at least %.0f values", math.Ceil(needed-1e-6)),
		})
	}
	return Quantile{s.Mean, s.SD, s.MCSE, s.Lower, s.Upper, s.Reliable, s.Warnings, s.Doubts}, nil
}
