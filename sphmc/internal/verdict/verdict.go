// Package verdict finds reasons to distrust a whole run: recorded series go
// in, and doubts come out. It knows nothing of how the series were made.
package verdict

import (
	"fmt"
	"math"
	"slices"

	"github.com/spheremc/spheremc/internal/advice"
	"github.com/spheremc/spheremc/sphmc/diag"
	"github.com/spheremc/spheremc/sphmc/internal/numeric"
)

// A Run is what the chains recorded. Each list has one entry a chain.
type Run struct {
	Monitors  []*Monitors
	Divergent [][]bool
	Series    []Series // the potential, then the user's quantities

	// Labels holds the mode of each draw, if there is more than one.
	Labels [][]byte
	Modes  []Bounds

	Tempered bool
	Trips    int // over all chains, from the prior to the posterior

	// Antipodes returns by how much Φ is higher at −x than at a chain's last
	// state x, at most over the chains. It is nil if x and −x count as one.
	Antipodes func() float64
}

// A Series is the draws of one quantity, by chain.
type Series struct {
	Name  string
	Draws [][]float64
}

// Every monitor must meet these. The bound on R-hat is looser than that for a
// quantity of interest, because ten monitors have ten chances of a false alarm.
const (
	monitorRHat        = 1.05
	monitorESS         = 100
	monitorESSPerChain = 50
)

// A Doubt is a reason to distrust every estimate of a run.
type Doubt struct {
	diag.Doubt

	// Shortfall is about how many times as many draws would dispel it. It is
	// +Inf if none would.
	Shortfall float64
}

// Lasting returns a doubt that more draws would not dispel.
func Lasting(kind diag.Kind, finding string, a advice.Advice) Doubt {
	return Doubt{diag.Doubt{Kind: kind, Finding: finding, Advice: a}, math.Inf(1)}
}

// Doubts returns those that the run gives cause for.
func (r Run) Doubts() []Doubt {
	slow, antipode := r.slowMonitor(), r.missedAntipode()
	if slow.Kind != "" { // chains that are merely slow may yet get there
		antipode.Shortfall = slow.Shortfall
	}
	doubts := []Doubt{r.divergences(), slow, r.unweighedMode(), r.fewTrips(), antipode}
	return slices.DeleteFunc(doubts, func(d Doubt) bool { return d.Kind == "" })
}

func (r Run) monitor(i int) (series [][]float64, lo, hi float64) {
	lo, hi = math.Inf(1), math.Inf(-1)
	for _, m := range r.Monitors {
		s := m.series[i]
		series, lo, hi = append(series, s), min(lo, slices.Min(s)), max(hi, slices.Max(s))
	}
	return series, lo, hi
}

// slowest returns the monitor with the least ESS among those whose ESS is under
// ess or whose R-hat is over rhat, or −1 if there is none.
func (r Run) slowest(ess, rhat float64) (index int, worst diag.Summary) {
	index, worst.BulkESS = -1, math.Inf(1)
	for i := range r.Monitors[0].series {
		series, lo, hi := r.monitor(i)
		if i < firstAxisMonitor && numeric.NearlyEqual(lo, hi) {
			continue // constant by construction, as for Φ = 0 or C = I
		}
		s := diag.Summarize(series)
		if math.IsNaN(s.BulkESS) {
			return i, s
		}
		if (s.BulkESS < ess || s.RHat > rhat) && s.BulkESS < worst.BulkESS {
			index, worst = i, s
		}
	}
	return index, worst
}

// slowMonitor describes the worst of the monitors that have not mixed.
func (r Run) slowMonitor() Doubt {
	needed := float64(max(monitorESS, monitorESSPerChain*len(r.Monitors)))
	i, s := r.slowest(needed, monitorRHat)
	switch {
	case i < 0:
		return Doubt{}
	case math.IsNaN(s.BulkESS):
		return Lasting(diag.Unmixed, fmt.Sprintf("the chains are too short or have not moved: %s has no effective sample size", monitorName(i)), advice.Advice{})
	}
	d := diag.Doubt{Kind: diag.Unmixed, Value: s.BulkESS, Limit: needed}
	if s.BulkESS >= needed {
		d.Value, d.Limit = s.RHat, monitorRHat
	}
	d.Finding = fmt.Sprintf("the chains have not mixed: %s has ESS %.0f and R-hat %.2f, and needs at least %.0f and at most %.2f",
		monitorName(i), s.BulkESS, s.RHat, needed, monitorRHat)
	return Doubt{d, max(1.5, needed/s.BulkESS)}
}

// Promising reports whether a short pilot mixes so well that a longer run of
// the same chains is likely to be reliable.
func (r Run) Promising() bool {
	const essPerChain, rhat, share, entries = 15, 1.1, 0.05, 4
	slow, _ := r.slowest(essPerChain*float64(len(r.Monitors)), rhat)
	unweighed, _, _ := r.leastVisited(share, entries)
	return slow < 0 && unweighed < 0
}

// fewTrips doubts tempered chains that have seldom brought a state from the prior.
func (r Run) fewTrips() Doubt {
	const needed = 200
	if !r.Tempered || r.Trips >= needed {
		return Doubt{}
	}
	finding := fmt.Sprintf("tempering has brought only %d states from the prior to the posterior, and needs %d", r.Trips, needed)
	return Doubt{diag.Doubt{Kind: diag.MissedMode, Value: float64(r.Trips), Limit: needed, Finding: finding}, needed / float64(r.Trips+1)}
}

// missedAntipode looks for the failure that R-hat cannot see and that a
// symmetric prior invites: all chains stayed on one side, and the other side
// is about as probable.
func (r Run) missedAntipode() Doubt {
	if r.Antipodes == nil || len(r.Divergent[0]) < monitorESS {
		return Doubt{}
	}
	oneSided := false
	for i := firstAxisMonitor; i < len(r.Monitors[0].series); i++ {
		_, lo, hi := r.monitor(i)
		oneSided = oneSided || lo > 0 || hi < 0
	}
	const negligible = 5 // a mode under e⁻⁵ of the mass is let pass
	if !oneSided || r.Antipodes() > negligible {
		return Doubt{}
	}
	return Lasting(diag.MissedMode, "the chains stayed near x and never visited −x, which is not much less probable", advice.To(advice.VisitAntipode))
}
