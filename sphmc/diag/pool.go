package diag

import (
	"math"

	"gonum.org/v1/gonum/mathext"
)

// A pool holds one series derived from the draws (the draws, their normal
// scores or an indicator) in one buffer that each series overwrites in turn.
type pool struct {
	// values holds the half-chains, then the middle draws of chains of odd
	// length, which count for the mean and the quantiles but for nothing else.
	values []float64
	halves [][]float64 // views of values
	split  int         // number of values in halves
	lags   lagSums
}

func newPool(chains [][]float64) *pool {
	n := len(chains[0]) / 2
	p := &pool{
		values: make([]float64, len(chains)*len(chains[0])),
		halves: make([][]float64, 2*len(chains)),
		split:  2 * len(chains) * n,
	}
	for h := range p.halves {
		p.halves[h] = p.values[h*n : (h+1)*n]
	}
	return p
}

// load fills the pool with the draws times scale.
func (p *pool) load(chains [][]float64, scale float64) {
	n := len(p.halves[0])
	for c, chain := range chains {
		copy(p.halves[2*c], chain)
		copy(p.halves[2*c+1], chain[len(chain)-n:])
		if len(chain) > 2*n {
			p.values[p.split+c] = chain[n]
		}
	}
	for i := range p.values {
		p.values[i] *= scale
	}
}

// sortedRuns returns the runs of the pool's values in increasing order, and
// spare space of the same length. No run holds both split and middle draws.
func (p *pool) sortedRuns() (runs, spare []run) {
	return sortedRuns(p.values[:p.split], p.values[p.split:])
}

// loadNormalScores fills the half-chains with Φ⁻¹((r − 3/8)/(S + 1/4)), where r
// is a draw's rank among the S split draws (Blom's scores).
func (p *pool) loadNormalScores(runs []run) {
	assignRanks(p.values[:p.split], runs, func(rank float64) float64 {
		return mathext.NormalQuantile((rank - 0.375) / (float64(p.split) + 0.25))
	})
}

// loadIndicator fills the pool with 1 for the draws up to q and 0 for the rest.
func (p *pool) loadIndicator(runs []run, q float64) {
	for i := range p.values {
		p.values[i] = 1
	}
	for i := len(runs) - 1; i >= 0 && runs[i].value > q; i-- {
		clear(runs[i].of(p.values))
	}
}

// variances returns the mean variance within the half-chains, with divisor n,
// and the variance of their means. It leaves each half-chain centred.
func (p *pool) variances() (within, between float64) {
	means := make([]float64, len(p.halves))
	for h, half := range p.halves {
		means[h] = centre(half)
		within += sumSquares(half)
	}
	centre(means)
	return within / float64(p.split), sumSquares(means) / float64(len(means)-1)
}

// rHat returns the potential scale reduction √(var⁺/W) of half-chains of length
// n with the given variances, or NaN if none of them varies.
func rHat(n int, within, between float64) float64 {
	if within == 0 {
		return math.NaN()
	}
	return math.Sqrt((within + between) / (within * float64(n) / float64(n-1)))
}

// mixing returns the effective sample size and R-hat of the series in the pool,
// which it uses up.
func (p *pool) mixing() (ess, rhat float64) {
	n := len(p.halves[0])
	within, between := p.variances()
	rhat = rHat(n, within, between)
	if n < minDraws/2 || within+between == 0 {
		return math.NaN(), rhat
	}
	size := float64(p.split)
	unbiased := within * float64(n) / float64(n-1)
	p.lags.reset(p.halves)
	tau := geyer(n, func(lag int) float64 {
		return 1 - (unbiased-p.lags.at(lag)/size)/(within+between)
	})
	// The floor keeps the estimate stable for antithetic chains.
	return size / max(tau, 1/math.Log10(size)), rhat
}

// geyer returns 1 + 2Σρₖ for chains of length n by Geyer's initial monotone
// sequence: the sums ρ₂ₖ + ρ₂ₖ₊₁ are made non-increasing and added while they are
// positive. As in Stan, the even term at the cut-off is then counted once.
func geyer(n int, rho func(lag int) float64) float64 {
	even, pair := 1.0, 1+rho(1)
	if n <= 5 || pair <= 0 {
		return 2 // posterior's value when not even the first pair is usable
	}
	sum, ceiling := 0.0, pair
	for lag := 2; lag < n-3 && pair > 0; lag += 2 {
		ceiling = min(ceiling, pair)
		sum += ceiling
		even = rho(lag)
		pair = even + rho(lag+1)
	}
	if pair < 0 {
		even = max(even, 0)
	}
	return 2*sum - 1 + even
}
