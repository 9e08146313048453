// Package diag measures how far the draws of a Markov chain can be trusted.
//
// The estimators are those of Vehtari, Gelman, Simpson, Carpenter and Bürkner
// (2021), "Rank-normalization, folding, and localization", Bayesian Analysis
// 16(2), and agree with version 1.4 of the R package posterior. The Pareto shape
// is that of Vehtari, Simpson, Gelman, Yao and Gabry (2024), "Pareto smoothed
// importance sampling", JMLR 25(72), and agrees with version 2.5 of loo. ESS
// always means effective sample size. No function changes its arguments, and all
// are safe for concurrent use.
package diag

import (
	"fmt"
	"github.com/spheremc/spheremc/internal/advice"
	"math"
)

// Summary describes the draws of one scalar quantity. A number that is
// undefined is NaN, and except for ParetoK, Warnings says why.
type Summary struct {
	Mean, SD             float64 // of all the draws
	MCSE                 float64 // Monte Carlo standard error of Mean, SD/√ESS
	MeanLower, MeanUpper float64 // 95% Monte Carlo interval of the mean; not a credible interval
	IACT                 float64 // integrated autocorrelation time 1 + 2Σρₖ, which is draws/ESS
	ESS                  float64 // effective sample size of the mean, over all chains
	BulkESS              float64 // the same for the normal scores of the ranks
	TailESS              float64 // the smaller of those for the 5% and 95% quantiles

	// RHat is the rank-normalised split R-hat: the larger of that of the draws
	// and, where it is defined, that of their distances from the median.
	RHat float64

	// Reliable is the verdict described at [Summarize]. If it is false, the
	// error of Mean may be far larger than MCSE.
	Reliable bool

	// Warnings gives the reasons for an unreliable verdict and for undefined
	// numbers, so a reliable Summary may have one too. Each is a phrase that
	// can follow the name of the quantity and a colon.
	Warnings []string
	Doubts   []Doubt // the same, as values

	// Constant reports that there are several draws and all are equal, or differ
	// by no more than rounding: 2⁻⁴⁴, about 6e-14, of their size. Mean and the
	// quantiles are then their value, SD is 0 and the other numbers are NaN. Reliable is false,
	// because an event too rare to have been seen looks the same.
	Constant bool

	// ParetoK is the generalised Pareto shape k̂ of the heavier tail, fitted to the
	// outermost min(S/5, 3√(S·IACT)) of the S draws. A tail that goes on with shape
	// k has a variance only if k < 1/2 and a mean only if k < 1. A bounded quantity
	// with a rare far mode has a large k̂ too, so go by Reliable and not by k̂ alone.
	//
	// A tail is left out if it has under 5 distinct values, keeps returning to
	// under 30 as a small count does, or has a quarter of its draws tied with its
	// threshold. If both are, ParetoK is NaN, which does not affect the verdict.
	ParetoK float64

	// Median is that of the draws, and Lower and Upper are their 2.5% and 97.5%
	// quantiles: the 95% credible interval with equal tails.
	Median, Lower, Upper float64
}

// normal975 is the 97.5% point of the standard normal distribution.
const normal975 = 1.959963984540054

// Summarize summarises the draws of one quantity, where chains[c][i] is draw i
// of chain c after warm-up. One chain is enough, since each is split in two.
//
// The verdict is reliable if all of these hold:
//   - the chains are equally long and every draw is finite;
//   - the quantity is not [Summary.Constant];
//   - no chain is constant, unless the others also leave its value so seldom
//     that this is to be expected, as with the indicator of a rare event;
//   - the equivalent of 5 independent draws differ from the commonest value;
//   - the chains are at least 50 autocorrelation times long;
//   - ESS, bulk ESS and the ESS of each tail that has one are at least 100;
//   - R-hat is at most 1.01;
//   - neither tail is too heavy.
//
// A tail is too heavy if its shape is large and few draws carry the variance.
// The shape is k̂ steadied by Hill's estimator, and its limit rises from 0.45 at
// an ESS of 2,000 to 0.65 at 55,000. Few means that ESS/kurtosis is under 60, or
// under a lower limit for shapes above 1 or an ESS below 6,400. More draws
// therefore cure a bounded or log-normal quantity, but not one without a mean.
// Shapes between 1/2 and about 0.7 can pass although the variance is infinite,
// and their intervals are then too narrow.
//
// No diagnostic can reveal a mode, or a part of a tail, that every chain has missed.
func Summarize(chains [][]float64) Summary {
	nan := math.NaN()
	s := Summary{
		Mean: nan, SD: nan, MCSE: nan, MeanLower: nan, MeanUpper: nan,
		IACT: nan, ESS: nan, BulkESS: nan, TailESS: nan, RHat: nan, ParetoK: nan,
		Median: nan, Lower: nan, Upper: nan,
	}
	if reason := unusable(chains); reason != "" {
		s.warn(Doubt{Kind: Undefined, Finding: reason})
		return s
	}
	length := len(chains[0])
	total := float64(len(chains) * length)
	lo, hi := extremes(chains...)
	if total > 1 && equalUpToRounding(lo, hi) {
		s.Mean, s.SD, s.Constant = constantMean(chains, lo), 0, true
		s.Median, s.Lower, s.Upper = s.Mean, s.Mean, s.Mean
		s.warn(Doubt{Kind: Undefined, Finding: constantFinding, Advice: advice.To(constantRemedy)})
		return s
	}

	scale := unitScale(lo, hi)
	p := newPool(chains)
	p.load(chains, scale)
	runs, spare := p.sortedRuns()
	mean := centre(p.values)
	s.Mean = mean / scale
	s.SD = math.Sqrt(sumSquares(p.values)/(total-1)) / scale
	at := func(prob float64) float64 { return quantile(runs, len(p.values), prob) }
	median := at(0.5)
	s.Median, s.Lower, s.Upper = median/scale, at(0.025)/scale, at(0.975)/scale
	if length < 4 {
		s.warn(tooFewDraws(length))
		return s
	}

	s.ESS, _ = p.mixing()
	s.IACT = total / s.ESS
	s.MCSE = s.SD / math.Sqrt(s.ESS)
	s.MeanLower, s.MeanUpper = s.Mean-normal975*s.MCSE, s.Mean+normal975*s.MCSE

	p.loadNormalScores(runs)
	s.BulkESS, s.RHat = p.mixing()

	p.loadNormalScores(fold(spare, runs, median))
	within, between := p.variances()
	if folded := rHat(length/2, within, between); folded > s.RHat {
		s.RHat = folded
	}

	var tails [2]float64
	for i, prob := range [2]float64{0.05, 0.95} {
		p.loadIndicator(runs, at(prob))
		tails[i], _ = p.mixing()
	}
	s.TailESS = min(tails[0], tails[1]) // NaN if either is

	heavy := s.checkTails(runs, len(p.values), mean, median)
	s.judge(chains, tails, countOthers(runs, median), heavy)
	return s
}

// unusable returns the reason why chains cannot be summarised at all, or "".
func unusable(chains [][]float64) string {
	total := 0
	for c, chain := range chains {
		if len(chain) != len(chains[0]) {
			return fmt.Sprintf("chain %d has %d draws but chain 1 has %d; give chains of equal length",
				c+1, len(chain), len(chains[0]))
		}
		total += len(chain)
	}
	if total == 0 {
		return "there are no draws; run the chains first"
	}
	if uint64(total) > maxDraws {
		return fmt.Sprintf("%d draws are more than the limit of %d; thin the chains", total, uint64(maxDraws))
	}
	for c, chain := range chains {
		for i, x := range chain {
			if math.IsNaN(x - x) {
				return fmt.Sprintf("draw %d of chain %d is %v; make sure that every draw is a finite number", i+1, c+1, x)
			}
		}
	}
	return ""
}
