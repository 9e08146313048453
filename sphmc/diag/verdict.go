package diag

import (
	"fmt"
	"github.com/spheremc/spheremc/internal/advice"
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
		s.warn(tooFewDraws(length))
		return
	}
	warn := func(kind Kind, value, limit float64, a advice.Advice, format string, args ...any) {
		s.warn(Doubt{Kind: kind, Value: value, Limit: limit, Finding: fmt.Sprintf(format, args...), Advice: a})
	}

	switch frozen := frozenChains(chains, s.IACT); len(frozen) {
	case 0:
	case 1:
		warn(Unmixed, 0, 0, advice.To(advice.SmallerStep), "chain %s never moved", frozen[0])
	default:
		warn(Unmixed, 0, 0, advice.To(advice.SmallerStep), "chains %s never moved", strings.Join(frozen, ", "))
	}

	// The comparisons are written so that an undefined ESS fails them and an
	// undefined tail ESS passes.
	tooFew := func(which string, ess float64) {
		warn(TooShort, ess, minESS, advice.To("take more draws"), "the %seffective sample size is %s, below %d", which, roundDown(ess), minESS)
	}
	events := float64(others) / max(s.IACT, 1)
	switch total := len(chains) * length; {
	case float64(others) <= rareShare*float64(total) && !(events >= minEvents):
		warn(TooShort, events, minEvents, advice.To("check that the chains move and run them for longer"),
			"all but %d of the %d draws are equal, which leaves too few to estimate the error", others, total)
	case heavy && s.BulkESS >= minESS:
		// This goes before the advice to take more draws, which may never help.
		// Until the ranks have mixed, though, a drift can pass for a heavy tail.
		warn(HeavyTail, 0, 0, advice.To("the mean may not exist, so use quantiles or observe the logarithm of the absolute value, "+
			"or take more draws if the quantity is bounded or known to have a variance"),
			"the tail is too heavy to estimate the error of the mean (Pareto k is %.2f)", s.ParetoK)
	case float64(length) < minIACTs*s.IACT:
		const longer advice.Remedy = "take at least {} draws a chain or use another sampler"
		warn(TooShort, float64(length)/s.IACT, minIACTs, longer.By(fmt.Sprintf("%.0f", math.Ceil(minIACTs*s.IACT))),
			"the chains are too short, at %s × the autocorrelation time where %d × is needed", roundDown(float64(length)/s.IACT), minIACTs)
	case !(s.ESS >= minESS):
		tooFew("", s.ESS)
	case !(s.BulkESS >= minESS):
		tooFew("bulk ", s.BulkESS)
	case tails[0] < minESS && !(tails[1] < tails[0]):
		tooFew("tail ", tails[0])
	case tails[1] < minESS:
		tooFew("tail ", tails[1])
	}

	switch {
	case math.IsNaN(s.RHat):
		warn(Unmixed, 0, 0, advice.To("check that the chains move"), "no half of any chain varies, so R-hat is undefined")
	case s.RHat > maxRHat:
		warn(Unmixed, s.RHat, maxRHat, advice.To("use a longer warm-up, more draws or another sampler"),
			"the chains or their halves disagree (R-hat is %.3f, above %v)", math.Ceil(1000*s.RHat)/1000, maxRHat)
	}

	s.Reliable = len(s.Doubts) == 0
	if math.IsNaN(s.TailESS) {
		warn(Undefined, 0, 0, advice.To("for an indicator or a count this needs no action"),
			"the tail effective sample size is undefined because many draws share an extreme value")
	}
}

func (s *Summary) warn(d Doubt) {
	s.Doubts, s.Warnings = append(s.Doubts, d), append(s.Warnings, d.String())
}

func tooFewDraws(length int) Doubt {
	return Doubt{
		Kind: TooShort, Value: float64(length), Limit: minDraws, Advice: advice.To("take many more draws"),
		Finding: fmt.Sprintf("chains of length %d are too short to estimate the error", length),
	}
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
