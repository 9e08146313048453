package sphmc

import (
	"context"
	"fmt"
	"math"

	"github.com/spheremc/spheremc/internal/advice"
	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/sphmc/diag"
	"github.com/spheremc/spheremc/sphmc/internal/numeric"
	"github.com/spheremc/spheremc/sphmc/internal/verdict"
)

// Evidence is the marginal likelihood Z = E[exp(−Φ)] under the prior. To compare
// models by it, keep in Φ the constants that normalise the likelihood.
type Evidence struct {
	LogZ, SE float64

	// Reliable is false if the run as a whole is in doubt, or if the estimate
	// rests on too few draws. Warnings says why.
	Reliable bool
	Warnings []string
	Doubts   []diag.Doubt // the same, as values
}

// minOverlap is the least number of effective draws that each link of the
// bridge must rest on.
const minOverlap = 100

// leastSE is the error of a log Z whose fit is exact, as on a Gaussian posterior: that of rounding in the fit.
const leastSE = 1e-9

// weigh adds the evidence to a judged result, if the settings ask for it. It
// bridges from the fitted Gaussians, or in a tempered run from the prior.
func (r *run) weigh(ctx context.Context, res *Result) error {
	if !r.settings.Evidence {
		return nil
	}
	e, m := r.bridge(res), r.model
	switch {
	case m.prior.logDensity.Value == nil:
	case math.IsNaN(m.prior.logNorm): // so a run on the prior alone must find it
		s := r.settings
		prior, err := newRun(Target{Prior: m.target.Prior}, Auto{}, Settings{Chains: s.Chains, Seed: s.Seed + 1, Workers: s.Workers, Search: s.Search, Evidence: true})
		if err != nil {
			return err
		}
		prior.model.prior.logNorm = 0
		alone, err := prior.sample(ctx)
		if err != nil {
			return err
		}
		e.LogZ, e.SE = e.LogZ+m.logACGNorm()-alone.Evidence.LogZ, math.Hypot(e.SE, alone.Evidence.SE)
		for _, d := range alone.Evidence.Doubts {
			d.Finding = "in the run that normalises the prior, " + d.Finding
			e.Doubts = append(e.Doubts, d)
		}
	default:
		e.LogZ += m.logACGNorm() - m.prior.logNorm
	}
	e.LogZ += m.target.fitted.LogConstant
	e.Reliable, e.Warnings, res.Evidence = len(e.Doubts) == 0, diag.Warnings(e.Doubts), e
	return nil
}

// bridge returns the evidence relative to ACG(C), or to N(0, C).
func (r *run) bridge(res *Result) *Evidence {
	var series []*verdict.Thinned
	for _, c := range r.chains {
		series = append(series, &c.bridge)
	}
	var b verdict.Evidence
	if r.explorer.Tempered() {
		b = verdict.BridgeLadder(series, r.explorer.Betas())
	} else {
		b = verdict.BridgeFit(series)
	}
	e := &Evidence{LogZ: b.LogZ, SE: math.Hypot(b.SE, leastSE+numeric.Rounding(b.LogZ))}
	for _, d := range r.doubts {
		e.Doubts = append(e.Doubts, d.Doubt)
	}
	if !(b.Overlap >= minOverlap) {
		remedy := r.advice(float64(res.Draws))
		if !r.length.fixed && r.explorer.Warmup == 0 {
			remedy = advice.To(advice.MoreChains)
		}
		if r.model.Walls != nil || !(b.Overlap > 0) {
			remedy = advice.To(advice.SoftenWalls)
		}
		e.Doubts = append(e.Doubts, diag.Doubt{
			Kind: diag.TooShort, Value: b.Overlap, Limit: minOverlap, Advice: remedy,
			Finding: fmt.Sprintf("log Z rests on only %.0f effective draws that the posterior shares with what it is compared to, and needs %d", b.Overlap, minOverlap),
		})
	}
	return e
}

// logACGNorm returns the logarithm of the integral over the sphere of the
// unnormalised ACG density that is part of the potential.
func (m *model) logACGNorm() float64 {
	half := float64(m.Cov.Dim()) / 2
	logGamma, _ := math.Lgamma(half)
	return math.Ln2 + half*math.Log(math.Pi) - logGamma + simd.SumLogAbs(m.Cov.SD)
}
