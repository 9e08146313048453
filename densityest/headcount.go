package densityest

import (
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
	for _, f := range countcheck.Misfits(h.n, []countcheck.Region{{Count: h.inside, Mean: p.Mean, SD: p.SD}}) {
		p.distrust(misfit(f, "in the "+region+" that was asked about", h.of))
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
