package main

import (
	"fmt"
	"math"

	"github.com/spheremc/spheremc/sphmc"
)

const (
	noiseSpread = 1.5  // the prior's standard deviation of log noise: a factor of 19 either way
	noiseShare  = 0.05 // of the pressure drop: the prior's median, if no noise is given
)

// unknowns are the priors that the flags ask for, with notes that state them.
type unknowns struct {
	noiseFactor, contrast sphmc.ScalarPrior
	notes                 []string
}

// unknowns takes the drop in pressure. It gives rows without a noise 1, so that
// the factor is the noise itself.
func (f *levelSetFlags) unknowns(noise []float64, drop float64) (u unknowns) {
	if f.inferNoise {
		median, what := 1.0, "a common factor on the given noise is inferred"
		if noise[0] == 0 {
			median, what = noiseShare*math.Abs(drop), "one noise for all rows is inferred"
			for i := range noise {
				noise[i] = 1
			}
		}
		u.noiseFactor = sphmc.LogNormal(math.Log(median), noiseSpread)
		reach := math.Exp(1.96 * noiseSpread)
		u.notes = append(u.notes, fmt.Sprintf("%s; its prior is log-normal with median %.3g, and 95%% of it lies from %.2g to %.2g", what, median, median/reach, median*reach))
	}
	if f.inferContrast {
		// The permeability grows like exp(contrast/2), so under a prior with a long
		// tail it has no mean. Both signs would let the materials trade places.
		levels := f.levels.values
		limit := 2 * (levels[1] - levels[0])
		lo, hi := min(0, limit), max(0, limit)
		u.contrast = sphmc.Uniform(lo, hi)
		u.notes = append(u.notes, fmt.Sprintf("the contrast U2 − U1 is inferred about the midpoint %.4g of --levels; its prior is uniform from %.4g to %.4g, with their difference in the middle",
			(levels[0]+levels[1])/2, lo, hi))
	}
	return u
}
