package verdict

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/spheremc/spheremc/internal/advice"
	"github.com/spheremc/spheremc/sphmc/diag"
)

// maxDivergent is the share of divergent steps above which no run is trusted.
const maxDivergent = 0.05

// divergences says why HMC's divergences spoil the run, if they do.
//
// A few trajectories that fail from typical states are just rejections.
// Divergences that start in one tail mark the mouth of a region too narrow to
// enter, whose mass is then missing from every estimate.
func (r Run) divergences() Doubt {
	remedy := advice.To(advice.Reparametrise)
	count := 0
	for _, chain := range r.Divergent {
		for _, diverged := range chain {
			if diverged {
				count++
			}
		}
	}
	if count == 0 {
		return Doubt{}
	}
	if share := float64(count) / float64(len(r.Divergent)*len(r.Divergent[0])); share > maxDivergent {
		d := Lasting(diag.Divergent, fmt.Sprintf("%.0f%% of the trajectories diverged, so part of the posterior may be out of reach", 100*share), remedy)
		d.Value, d.Limit = share, maxDivergent
		return d
	}
	for _, q := range r.Series {
		if r.divergesInATail(q.Draws) {
			return Lasting(diag.Divergent, fmt.Sprintf("%d trajectories diverged, mostly from one tail of %s, beyond which part of the posterior may be out of reach", count, q.Name), remedy)
		}
	}
	return Doubt{}
}

// divergesInATail reports whether the draws at which trajectories diverged lie
// further from the mean than 0.75 standard deviations, by three standard errors.
func (r Run) divergesInATail(draws [][]float64) bool {
	var offset, variance, n float64
	for c, series := range draws {
		mean, v := stat.MeanVariance(series, nil)
		variance += v / float64(len(draws))
		last := math.NaN()
		for i, diverged := range r.Divergent[c] {
			if diverged && series[i] != last { // a state counts once, however long it holds the chain
				last = series[i]
				offset += last - mean
				n++
			}
		}
	}
	return n >= 3 && math.Abs(offset/n)/math.Sqrt(variance) > 0.75+3/math.Sqrt(n)
}
