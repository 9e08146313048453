package legacy

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/spheremc/spheremc/densityest/internal/rounding"
)

// A tie is a value that occurs several times.
type tie struct {
	value        float64
	first, count int
	gap          [2]float64 // to the next value below and above
	beside       [2]int     // how often those occur
}

func findTies(sorted []float64) (ties []tie) {
	previous := tie{value: math.Inf(-1)}
	for i := 0; i < len(sorted); {
		t := tie{value: sorted[i], first: i}
		for ; i < len(sorted) && sorted[i] == t.value; i++ {
			t.count++
		}
		t.gap, t.beside[0] = [2]float64{t.value - previous.value, math.Inf(1)}, previous.count
		if previous.count > 1 {
			below := &ties[len(ties)-1]
			below.gap[1], below.beside[1] = t.gap[0], t.count
		}
		if previous = t; t.count > 1 {
			ties = append(ties, t)
		}
	}
	return ties
}

// spreadTies scatters tied values over their rounding cells, within the limits,
// and returns the width of a cell, or 0 if there are no ties. The likelihood of
// ties left in place rewards a comb without bound.
func (m *model) spreadTies(sorted []float64, limits [2]float64) (resolution float64) {
	ties := findTies(sorted)
	if len(ties) == 0 {
		return 0
	}
	gaps, tied := make([]float64, len(ties)), 0
	for i, t := range ties {
		gaps[i] = min(t.gap[0], t.gap[1])
		tied += t.count
	}
	var allGaps []float64
	for i, y := range sorted[1:] {
		if y > sorted[i] {
			allGaps = append(allGaps, y-sorted[i])
		}
	}
	// A sparse tail inflates the second, and a repeated outlier the first.
	resolution = min(rounding.Median(gaps), rounding.Median(allGaps))

	rng := rand.New(rand.NewPCG(0, 0)) // the model depends on the data alone, not on a run's seed
	for _, t := range ties {
		lo, hi := max(limits[0], t.value-resolution/2), min(limits[1], t.value+resolution/2)
		tilt := t.tilt(resolution)
		for i := range t.count {
			// This inverts the distribution function of the density 1 + tilt·(2s − 1) on [0, 1].
			u := 1 - rng.Float64()
			s := 2 * u / (1 - tilt + math.Sqrt((1-tilt)*(1-tilt)+4*tilt*u))
			sorted[t.first+i] = min(hi, lo+s*(hi-lo))
		}
	}
	slices.Sort(sorted)
	if 20*tied >= len(sorted) {
		m.notes = append(m.notes, fmt.Sprintf("%d values are tied; they are taken as rounded to the nearest %.3g, and spread over that width", tied, resolution))
	}
	return resolution
}

// tilt is the relative rise of the density over half of the tie's cell, judged
// from the cells on either side. Without it, coarse rounding widens the estimate.
func (t tie) tilt(resolution float64) float64 {
	if max(t.gap[0], t.gap[1]) > 1.5*resolution {
		return 0
	}
	return max(-1, min(1, float64(t.beside[1]-t.beside[0])/float64(4*t.count)))
}
