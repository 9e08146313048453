package verdict

import (
	"math"

	"github.com/spheremc/spheremc/sphmc/diag"
)

// An Evidence is an estimate of log Z by bridge sampling (Meng and Wong 1996).
type Evidence struct {
	LogZ, SE float64

	// Overlap is the least number of effective draws that two bridged
	// distributions share. If it is small, so is the trust due to SE.
	Overlap float64
}

// A link joins two unnormalised densities p and q. It holds log(p/q) at the
// draws from each, by chain.
type link struct{ fromP, fromQ [][]float64 }

func column(chains []*Thinned, i int, factor float64) (series [][]float64) {
	for _, t := range chains {
		scaled := make([]float64, len(t.series[i]))
		for j, v := range t.series[i] {
			scaled[j] = factor * v
		}
		series = append(series, scaled)
	}
	return series
}

// BridgeFit takes two series of log-weights against a normalised fit: at the
// chain's draws, and at the fit's own.
func BridgeFit(chains []*Thinned) Evidence {
	return bridge(link{column(chains, 0, 1), column(chains, 1, 1)})
}

// BridgeLadder takes the potential at each rung of a ladder from β = 1 to 0.
func BridgeLadder(chains []*Thinned, betas []float64) Evidence {
	links := make([]link, len(betas)-1)
	for i := range links {
		fall := betas[i+1] - betas[i]
		links[i] = link{column(chains, i, fall), column(chains, i+1, fall)}
	}
	return bridge(links...)
}

// bridge adds up the links. Their errors are correlated, so it sums each draw's
// influence on all of them, and takes the standard error of that series.
func bridge(links ...link) (e Evidence) {
	influence := make([][]float64, len(links[0].fromP))
	for c := range influence {
		influence[c] = make([]float64, len(links[0].fromP[c]))
	}
	least := math.Inf(1)
	for _, l := range links {
		logRatio := l.solve()
		_, shared := l.overlaps(logRatio)
		e.LogZ, least = e.LogZ+logRatio, min(least, shared)
		for c, series := range influence {
			for i := range series {
				series[i] += (logistic(l.fromQ[c][i]-logRatio) - logistic(logRatio-l.fromP[c][i])) / shared
			}
		}
	}
	s := diag.Summarize(influence)
	if e.SE, e.Overlap = s.MCSE, least*s.ESS; s.SD < 1e-9 { // the fit is exact, as for Φ = 0
		e.SE, e.Overlap = 0, least*float64(len(influence)*len(influence[0]))
	}
	return e
}

func logistic(v float64) float64 { return 1 / (1 + math.Exp(-v)) }

// overlaps returns the mean probability that a draw from p is taken for one
// from q, and the converse. They are equal at the right ratio of constants.
func (l link) overlaps(logRatio float64) (p, q float64) {
	n := float64(len(l.fromP) * len(l.fromP[0]))
	for c := range l.fromP {
		for i := range l.fromP[c] {
			p += logistic(logRatio-l.fromP[c][i]) / n
			q += logistic(l.fromQ[c][i]-logRatio) / n
		}
	}
	return p, q
}

// solve finds that ratio. The iteration is Meng and Wong's.
func (l link) solve() float64 {
	logRatio := l.fromP[0][0]
	for range 200 {
		p, q := l.overlaps(logRatio)
		change := math.Log(q / p)
		if !(math.Abs(change) > 1e-9) {
			break
		}
		logRatio += max(-50, min(50, change))
	}
	return logRatio
}
