// Package verdict finds reasons to distrust a whole run: recorded series go
// in, and doubts come out. It knows nothing of how the series were made.
package verdict

import (
	"fmt"
	"math"
	"slices"

	"github.com/spheremc/spheremc/sphmc/diag"
	"github.com/spheremc/spheremc/sphmc/internal/numeric"
)

// A Run is what the chains recorded. Each list has one entry a chain.
type Run struct {
	Monitors  []*Monitors
	Divergent [][]bool
	Series    []Series // the potential, then the user's quantities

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

// Doubts returns the reasons to distrust every estimate of the run.
func (r Run) Doubts() []string {
	return slices.DeleteFunc([]string{r.divergences(), r.slowMonitor(), r.missedAntipode()}, func(s string) bool { return s == "" })
}

func (r Run) monitor(i int) (series [][]float64, lo, hi float64) {
	lo, hi = math.Inf(1), math.Inf(-1)
	for _, m := range r.Monitors {
		s := m.series[i]
		series, lo, hi = append(series, s), min(lo, slices.Min(s)), max(hi, slices.Max(s))
	}
	return series, lo, hi
}

// slowMonitor describes the worst of the monitors that have not mixed.
func (r Run) slowMonitor() string {
	needed := max(monitorESS, monitorESSPerChain*len(r.Monitors))
	worst, message := math.Inf(1), ""
	for i := range r.Monitors[0].series {
		series, lo, hi := r.monitor(i)
		if i < firstAxisMonitor && numeric.NearlyEqual(lo, hi) {
			continue // constant by construction, as for Φ = 0 or C = I
		}
		s := diag.Summarize(series)
		if math.IsNaN(s.BulkESS) {
			return fmt.Sprintf("the chains are too short or have not moved: %s has no effective sample size", monitorName(i))
		}
		if (s.BulkESS < float64(needed) || s.RHat > monitorRHat) && s.BulkESS < worst {
			worst = s.BulkESS
			message = fmt.Sprintf("the chains have not mixed: %s has ESS %.0f and R-hat %.2f, and needs at least %d and at most %.2f; run longer or use another sampler",
				monitorName(i), s.BulkESS, s.RHat, needed, monitorRHat)
		}
	}
	return message
}

// missedAntipode looks for the failure that R-hat cannot see and that a
// symmetric prior invites: all chains stayed on one side, and the other side
// is about as probable.
func (r Run) missedAntipode() string {
	if r.Antipodes == nil || len(r.Divergent[0]) < monitorESS {
		return ""
	}
	oneSided := false
	for i := firstAxisMonitor; i < len(r.Monitors[0].series); i++ {
		_, lo, hi := r.monitor(i)
		oneSided = oneSided || lo > 0 || hi < 0
	}
	const negligible = 5 // a mode under e⁻⁵ of the mass is let pass
	if !oneSided || r.Antipodes() > negligible {
		return ""
	}
	return "the chains stayed near x and never visited −x, which is not much less probable; if the two are equally probable, declare the target Symmetric"
}
