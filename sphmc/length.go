package sphmc

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/spheremc/spheremc/internal/advice"
	"github.com/spheremc/spheremc/sphmc/diag"
	"github.com/spheremc/spheremc/sphmc/internal/verdict"
)

// A length says when a run looks at its draws, and what makes it stop. The
// looks fall at fixed numbers of draws, and each depends on those draws alone,
// so a resumed run stops where an unbroken one does.
type length struct {
	first, most int // draws of a chain
	usual       int // those of a fixed kernel, which are ample for most targets
	ess         float64
	fixed       bool
	sparse      bool // the looks are those of checkpoint version 2
}

const (
	// From one look to the next. With the noise of an ESS, this keeps it under twice its goal.
	growth = 1.4

	// An error bar from fewer effective draws is itself too uncertain to stop on.
	defaultESS = 400

	// An ESS above this is good to about a tenth, so a run may stop on it at once.
	steadyESS = 1_500

	// The fewest draws of a chain that give an ESS and an R-hat to stop on.
	fewestDraws = 100

	// The states that a run keeps before it may stop by default, enough for a 95% band.
	fewestKept = 1_000

	// A run gives up if it would need so many times its cap.
	hopeless = 3

	growthBytes = 2 << 30
)

// newLength takes whether steps are trajectories.
func (r *run) newLength(s Settings, long bool) length {
	m, e := r.model, r.explorer
	l := length{usual: 50_000, most: 1_000_000, ess: float64(cmp.Or(s.ESS, defaultESS)), sparse: r.sparseLooks}
	if long {
		l.usual, l.most = 5_000, 200_000
	}
	if long && e == nil && m.target.Rugged { // whose steps are dear
		l.usual = 1_250
	}
	if l.first = cmp.Or(s.Draws, l.usual); s.Draws > 0 || e == nil && s.ESS == 0 && s.MaxDraws == 0 {
		l.most, l.fixed = l.first, true
		return l
	}
	if e != nil && e.Done() {
		l.usual = e.AmpleDraws()
		l.first = min(l.usual, max(e.Draws(), fewestKept*s.KeepEvery/s.Chains))
	}
	switch {
	case l.sparse && s.ESS == 0:
		l.first = l.usual
	case l.sparse || s.ESS > 0 && m.target.Rugged: // where a chain is long in finding that it is stuck
		l.first = l.usual / 5
	case s.ESS > 0: // A trajectory can be worth three independent draws.
		l.first = max(fewestDraws, min(s.ESS/(3*s.Chains), l.usual/5))
	}
	affordable := func(bytes float64) int { return int(bytes / s.bytesPerDraw(m) / float64(s.Chains)) }
	l.most = max(l.first, min(l.most, affordable(growthBytes)))
	if s.MaxDraws > 0 {
		l.most = min(s.MaxDraws, max(l.first, affordable(maxRunBytes)))
	}
	l.first = min(l.first, l.most)
	return l
}

// look returns the first that is at so many draws or more.
func (l length) look(draws int) int {
	n, factor, unit := l.first, growth, 10.0
	if l.sparse {
		factor, unit = 1.5, 500
	}
	for n < draws {
		n = int(math.Ceil(float64(n)*factor/unit) * unit)
	}
	return min(n, l.most)
}

// shortfall returns about how many times as many draws a quantity needs for a
// sound error bar: 1 if it has one or is constant, and +Inf if none would do.
func (l length) shortfall(q diag.Summary) float64 {
	const heavy, patience = 0.6, 100_000 // effective draws: a rare mode looks like a heavy tail until it has been seen often
	ess := min(q.ESS, q.BulkESS)
	switch {
	case q.Constant || q.Reliable && ess >= min(l.ess, defaultESS):
		return 1
	case math.IsNaN(ess) || !q.Reliable && q.ParetoK > heavy && ess >= patience:
		return math.Inf(1)
	}
	return max(growth, defaultESS/ess)
}

// confirmed reports whether each quantity with a noisy ESS was sound a look earlier too. A run that
// stopped at its first success would prefer draws that have missed a tail, and so look well mixed.
func (l length) confirmed(res *Result) bool {
	if l.sparse || res.Draws >= l.most {
		return true
	}
	return !slices.ContainsFunc(res.Quantities, func(q Quantity) bool {
		if !(q.ESS < steadyESS) {
			return false
		}
		var earlier [][]float64
		for _, chain := range q.Draws {
			earlier = append(earlier, chain[:int(float64(len(chain))/growth)])
		}
		return l.shortfall(diag.Summarize(earlier)) > 1
	})
}

// decide reports whether the run goes on after a look. If it stops short of its
// goal, a doubt says why.
func (l length) decide(res *Result, doubts []verdict.Doubt) (more bool, stopped []diag.Doubt) {
	needed, least := 1.0, math.Inf(1)
	for _, d := range doubts {
		needed = max(needed, d.Shortfall, growth)
	}
	for _, q := range res.Quantities {
		if s := l.shortfall(q.Summary); !math.IsInf(s, 1) && !q.Constant {
			needed, least = max(needed, s), min(least, q.ESS)
		}
	}
	draws := float64(res.Draws)
	switch {
	case l.fixed || needed == 1 && least >= l.ess && l.confirmed(res) || math.IsInf(needed, 1) && res.Draws >= min(l.most, l.usual/5):
		return false, nil
	case needed*draws > hopeless*float64(l.most) && res.Draws >= min(l.most, 2*l.usual):
		finding := fmt.Sprintf("the run gave up after %d draws a chain: at this rate it needs over %.2g, and its cap is %d", res.Draws, needed*draws, l.most)
		return false, []diag.Doubt{{Kind: diag.Stopped, Value: needed * draws, Limit: float64(l.most), Finding: finding}}
	case res.Draws >= l.most:
		short := "without a reliable verdict"
		if least < l.ess {
			short = fmt.Sprintf("with an ESS of %.0f, where it aims at %.0f", least, l.ess)
		}
		finding := fmt.Sprintf("the run reached its cap of %d draws a chain %s", l.most, short)
		return false, []diag.Doubt{{Kind: diag.Stopped, Finding: finding, Advice: advice.To(advice.LiftCap)}}
	}
	return true, nil
}
