package sphmc

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"
)

// maxDivergent is the share of divergent steps above which no run is trusted.
const maxDivergent = 0.05

// divergenceDoubt says why HMC's divergences spoil the run, if they do.
//
// A few trajectories that fail from typical states are just rejections.
// Divergences that start in one tail mark the mouth of a region too narrow to
// enter, whose mass is then missing from every estimate.
func (r *Result) divergenceDoubt() string {
	const advice = "; check the gradient, use a smaller step, or reparametrise the model"
	if r.Divergences == 0 {
		return ""
	}
	if share := float64(r.Divergences) / float64(r.Draws*len(r.Chains)); share > maxDivergent {
		return fmt.Sprintf("%.0f%% of the trajectories diverged, so part of the posterior may be out of reach", 100*share) + advice
	}
	potential := Quantity{Name: "the potential"}
	for _, c := range r.Chains {
		potential.Draws = append(potential.Draws, c.Potential)
	}
	for _, q := range append([]Quantity{potential}, r.Quantities...) {
		if r.divergesInATail(q.Draws) {
			return fmt.Sprintf("%d trajectories diverged, mostly from one tail of %s, beyond which part of the posterior may be out of reach", r.Divergences, q.Name) + advice
		}
	}
	return ""
}

// divergesInATail reports whether the draws at which trajectories diverged lie
// further from the mean than 0.75 standard deviations, by three standard errors.
func (r *Result) divergesInATail(draws [][]float64) bool {
	var offset, variance, n float64
	for c, series := range draws {
		mean, v := stat.MeanVariance(series, nil)
		variance += v / float64(len(draws))
		last := math.NaN()
		for i, diverged := range r.Chains[c].Divergent {
			if diverged && series[i] != last { // a state counts once, however long it holds the chain
				last = series[i]
				offset += last - mean
				n++
			}
		}
	}
	return n >= 3 && math.Abs(offset/n)/math.Sqrt(variance) > 0.75+3/math.Sqrt(n)
}
