package verdict

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/spheremc/spheremc/sphmc/diag"
)

// Bounds are those of a mode's share of the mass, as far as they were known
// before the chains ran.
type Bounds struct{ Lower, Upper float64 }

// visits returns the share of the draws in each mode, and how often a chain
// has entered it from another.
func (r Run) visits() (shares []float64, entries []int) {
	shares, entries = make([]float64, len(r.Modes)), make([]int, len(r.Modes))
	for _, labels := range r.Labels {
		for i, mode := range labels {
			shares[mode] += 1 / float64(len(labels)*len(r.Labels))
			if i > 0 && mode != labels[i-1] {
				entries[mode]++
			}
		}
	}
	return shares, entries
}

// leastVisited returns the mode with the fewest entries, among those that may
// hold the given share and have too few, or −1 if there is none. A mode needs
// two entries for each such share that it holds, up to a limit. One that holds
// most of the mass needs none, as no chain need leave it.
func (r Run) leastVisited(share float64, limit int) (mode, fewest, needed int) {
	if mode, fewest = -1, limit; len(r.Modes) < 2 {
		return mode, fewest, 0
	}
	shares, entries := r.visits()
	for i, b := range r.Modes {
		held := max(shares[i], b.Lower)
		if !r.Tempered { // which would weigh a mode whose fit is too poor to bound it closely
			held = max(held, min(1, b.Upper)/5)
		}
		need := min(limit, 2*int(held/share))
		if shares[i] < 0.5 && entries[i] < min(fewest, need) {
			mode, fewest, needed = i, entries[i], need
		}
	}
	return mode, fewest, needed
}

func (r Run) unweighedMode() Doubt {
	const share, limit = 0.002, 40
	mode, entries, needed := r.leastVisited(share, limit)
	if mode < 0 {
		return Doubt{}
	}
	finding := fmt.Sprintf("the posterior has %d modes, and the chains entered one of them only %d times, where %d are needed to weigh it", len(r.Modes), entries, needed)
	return Doubt{diag.Doubt{Kind: diag.MissedMode, Value: float64(entries), Limit: float64(needed), Finding: finding}, float64(needed) / (float64(entries) + 0.5)}
}

// Weights returns the share of the draws in each mode, with its standard error
// by batch means.
func (r Run) Weights() (weights, mcse []float64) {
	if len(r.Modes) < 2 {
		return []float64{1}, []float64{0}
	}
	weights, _ = r.visits()
	size := max(1, len(r.Labels[0])*len(r.Labels)/max(64, len(r.Labels)))
	batches := make([][]float64, len(r.Modes))
	for _, labels := range r.Labels {
		for ; len(labels) >= size; labels = labels[size:] {
			for mode := range batches {
				batches[mode] = append(batches[mode], 0)
			}
			for _, mode := range labels[:size] {
				batches[mode][len(batches[mode])-1] += 1 / float64(size)
			}
		}
	}
	for _, b := range batches {
		mcse = append(mcse, math.Sqrt(stat.Variance(b, nil)/float64(len(b))))
	}
	return weights, mcse
}
