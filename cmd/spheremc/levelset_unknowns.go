package main

import (
	"fmt"
	"math"

	"github.com/spheremc/spheremc/pde"
	"github.com/spheremc/spheremc/sphmc"
)

const (
	noiseSpread = 1.5  // the prior's standard deviation of log noise: a factor of 19 either way
	noiseShare  = 0.05 // of the pressure drop: the prior's median, if no noise is given
)

// addUnknowns gives the problem the priors that the flags ask for, and returns
// notes that state them. Observations without a noise get 1, so that the factor
// is the noise itself.
func (f *levelSetFlags) addUnknowns(p *pde.Problem) (notes []string) {
	if f.inferNoise {
		median, what := 1.0, "a common factor on the given noise is inferred"
		if p.Observations[0].Noise == 0 {
			median, what = noiseShare*math.Abs(p.Boundary[1]-p.Boundary[0]), "one noise for all rows is inferred"
			for i := range p.Observations {
				p.Observations[i].Noise = 1
			}
		}
		p.NoiseFactor = sphmc.LogNormal(math.Log(median), noiseSpread)
		reach := math.Exp(1.96 * noiseSpread)
		notes = append(notes, fmt.Sprintf("%s; its prior is log-normal with median %.3g, and 95%% of it lies from %.2g to %.2g", what, median, median/reach, median*reach))
	}
	if f.inferContrast {
		// The permeability grows like exp(contrast/2), so under a prior with a long
		// tail it has no mean. Both signs would let the materials trade places.
		limit := 2 * (p.Levels[1] - p.Levels[0])
		lo, hi := min(0, limit), max(0, limit)
		p.Contrast = sphmc.Uniform(lo, hi)
		notes = append(notes, fmt.Sprintf("the contrast U2 − U1 is inferred about the midpoint %.4g of --levels; its prior is uniform from %.4g to %.4g, with their difference in the middle",
			(p.Levels[0]+p.Levels[1])/2, lo, hi))
	}
	return notes
}
