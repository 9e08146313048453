package densityest

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/spheremc/spheremc/internal/countcheck"
)

// A headcount is the number of the data in a region whose probability is asked.
//
// A posterior smooths away what is too slight to find by looking everywhere, and
// is then sure of itself. But a user who asks about one region often does so
// because there is a notch, a pile or an edge. The count assumes nothing there.
type headcount struct {
	inside, n float64 // effective numbers, if the data are weighted
	of        string  // what the data are called
}

func (h headcount) share() float64 { return h.inside / h.n }

// judge makes p unreliable if it cannot account for the count. The region was
// named beforehand, so this test is sharper than the check of every region.
func (h headcount) judge(p *Probability, region string) {
	if countcheck.Misfits(h.n, []countcheck.Region{{Count: h.inside, Mean: p.Mean, SD: p.SD}}) != nil {
		p.Reliable = false
		p.Warnings = append(p.Warnings, fmt.Sprintf("the estimate does not fit the data in the %s that was asked about, which holds %s",
			region, showShares(h.share(), p.Mean, h.of)))
	}
}

// interval returns that of the count alone, which is Wilson's with a continuity
// correction, and the standard deviation that its width implies.
func (h headcount) interval() (lower, upper, sd float64) {
	z := distuv.UnitNormal.Quantile((1 + level) / 2)
	end := func(side float64) float64 {
		k := max(0, min(h.n, h.inside+side/2))
		return max(0, min(1, (k+z*z/2+side*z*math.Sqrt(k*(1-k/h.n)+z*z/4))/(h.n+z*z)))
	}
	lower, upper = min(end(-1), h.share()), max(end(1), h.share())
	return lower, upper, (upper - lower) / (2 * z)
}

// widen makes p's interval take in the count's.
func (h headcount) widen(p *Probability) {
	lower, upper, sd := h.interval()
	p.Lower, p.Upper, p.SD = min(p.Lower, lower), max(p.Upper, upper), max(p.SD, math.Hypot(sd, h.share()-p.Mean))
}

// headcount takes an interval as [Model.Probability] does. Of the rounded values
// whose cells its ends cut, it counts as many as bring it nearest to the expected share.
func (m *Model) headcount(a, b, expected float64) headcount {
	period := m.domain[1] - m.domain[0]
	if m.periodic && math.IsInf(a-b, 0) {
		a, b = max(a, m.domain[0]), min(b, m.domain[1])
	} else if m.periodic && a > b {
		b += period * math.Ceil((a-b)/period)
	}
	var whole, touched cell
	for _, c := range m.sample.cells {
		slack := (c.hi - c.lo) / 100 // an end that is meant for a cell's edge may just miss it
		lo, hi := c.lo+slack, c.hi-slack
		if m.periodic {
			shift := period * math.Ceil((a-hi)/period)
			lo, hi = lo+shift, hi+shift
		}
		if a <= lo && hi <= b {
			whole.add(c, 1)
		}
		if a <= hi && lo <= b {
			touched.add(c, 1)
		}
	}
	n, clump := m.sample.n, 1.0
	if touched.count > 0 {
		clump = max(1, touched.squares/touched.count)
	}
	return headcount{min(n, max(whole.count, min(touched.count, expected*n))) / clump, n / clump, "values"}
}
