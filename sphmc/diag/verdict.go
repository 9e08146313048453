package diag

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

const (
	minDraws  = 6  // per chain: each half needs three for an autocorrelation
	minIACTs  = 50 // in a shorter chain the IACT is itself underestimated
	minESS    = 100
	maxRHat   = 1.01
	minEvents = 5 // the usual np ≥ 5 for a normal interval of a proportion

	// A healthy chain misses an event that it should see 7 times with
	// probability e⁻⁷, about 0.1%.
	maxMissedEvents = 7
	// Departures from a value count as rare up to this share of the draws.
	rareShare = 0.1
)

// judge sets the verdict and the warnings. tails holds the ESS of each tail,
// others is the number of draws that differ from the median, and heavy says that
// a tail is too heavy. Only the first fault of each kind is reported, because the
// rest follow from it.
func (s *Summary) judge(chains [][]float64, tails [2]float64, others int, heavy bool) {
	length := len(chains[0])
	if length < minDraws {
		s.Warnings = []string{tooFewDraws(length)}
		return
	}
	warn := func(format string, args ...any) {
		s.Warnings = append(s.Warnings, fmt.Sprintf(format, args...))
	}

	switch frozen := frozenChains(chains, s.IACT); len(frozen) {
	case 0:
	case 1:
		warn("chain %s never moved; use a smaller step, a longer warm-up or another sampler", frozen[0])
	default:
		warn("chains %s never moved; use a smaller step, a longer warm-up or another sampler", strings.Join(frozen, ", "))
	}

	// The comparisons are written so that an undefined ESS fails them and an
	// undefined tail ESS passes.
	events := float64(others) / max(s.IACT, 1)
	switch total := len(chains) * length; {
	case float64(others) <= rareShare*float64(total) && !(events >= minEvents):
		warn("all but %d of the %d draws are equal, which leaves too few to estimate the error; "+
			"check that the chains move and run them for longer", others, total)
	case heavy && s.BulkESS >= minESS:
		// This goes before the advice to take more draws, which may never help.
		// Until the ranks have mixed, though, a drift can pass for a heavy tail.
		warn("the tail is too heavy to estimate the error of the mean (Pareto k is %.2f); "+
			"the mean may not exist, so use quantiles or observe the logarithm of the absolute value, "+
			"or take more draws if the quantity is bounded or known to have a variance", s.ParetoK)
	case float64(length) < minIACTs*s.IACT:
		warn("the chains are too short, at %s × the autocorrelation time where %d × is needed; "+
			"take at least %.0f draws a chain or use another sampler",
			roundDown(float64(length)/s.IACT), minIACTs, math.Ceil(minIACTs*s.IACT))
	case !(s.ESS >= minESS):
		warn("the effective sample size is %s, below %d; take more draws", roundDown(s.ESS), minESS)
	case !(s.BulkESS >= minESS):
		warn("the bulk effective sample size is %s, below %d; take more draws", roundDown(s.BulkESS), minESS)
	case tails[0] < minESS || tails[1] < minESS:
		low := tails[0]
		if !(low <= tails[1]) && !math.IsNaN(tails[1]) {
			low = tails[1]
		}
		warn("the tail effective sample size is %s, below %d; take more draws", roundDown(low), minESS)
	}

	switch {
	case math.IsNaN(s.RHat):
		warn("no half of any chain varies, so R-hat is undefined; check that the chains move")
	case s.RHat > maxRHat:
		warn("the chains or their halves disagree (R-hat is %.3f, above %v); "+
			"use a longer warm-up, more draws or another sampler", math.Ceil(1000*s.RHat)/1000, maxRHat)
	}

	s.Reliable = len(s.Warnings) == 0
	if math.IsNaN(s.TailESS) {
		warn("the tail effective sample size is undefined because many draws share an extreme value; " +
			"for an indicator or a count this needs no action")
	}
}

func tooFewDraws(length int) string {
	return fmt.Sprintf("chains of length %d are too short to estimate the error; take many more draws", length)
}

// roundDown formats x so that a value under a threshold never prints as equal to it.
func roundDown(x float64) string {
	return strconv.FormatFloat(math.Floor(10*x)/10, 'f', -1, 64)
}

// frozenChains returns the numbers, from 1, of the chains that are constant
// although the other chains show that they should have moved.
func frozenChains(chains [][]float64, iact float64) []string {
	var moving [][]float64
	var constant []int
	for c, chain := range chains {
		if slices.ContainsFunc(chain, func(x float64) bool { return x != chain[0] }) {
			moving = append(moving, chain)
		} else {
			constant = append(constant, c)
		}
	}
	var frozen []string
	for _, c := range constant {
		away := 0
		for _, chain := range moving {
			for _, x := range chain {
				if x != chains[c][0] {
					away++
				}
			}
		}
		perChain := float64(away) / float64(len(moving))
		if len(moving) == 0 || perChain > rareShare*float64(len(chains[c])) || perChain/iact > maxMissedEvents {
			frozen = append(frozen, strconv.Itoa(c+1))
		}
	}
	return frozen
}
