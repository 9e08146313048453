package findings

import (
	"fmt"
	"slices"

	"github.com/spheremc/spheremc/figure"
	"github.com/spheremc/spheremc/internal/jsonnum"
	"github.com/spheremc/spheremc/sphmc"
)

// unknowns are the scalars that a level-set run has inferred, if any.
type unknowns struct {
	NoiseFactor *scalar `json:"noise_factor,omitempty"`
	Noise       *scalar `json:"noise,omitempty"` // if all observations share one
	Contrast    *scalar `json:"contrast,omitempty"`

	lines []string
	plots []figure.Plot
}

// newUnknowns takes the noise that each observation was given.
func newUnknowns(target sphmc.Target, run *sphmc.Result, given []float64) (u unknowns) {
	for _, q := range run.Quantities[len(run.Quantities)-len(target.Parameters):] {
		if q.Name == "contrast" {
			u.Contrast = scaled(q, 1)
			u.present("contrast", " in log-permeability", q, 1)
			continue
		}
		u.NoiseFactor = scaled(q, 1)
		noise := given[0]
		if slices.Min(given) != slices.Max(given) {
			u.present("factor on the noise", "", q, 1)
		} else {
			u.Noise = scaled(q, noise)
			u.present("noise", " (standard deviation)", q, noise)
		}
	}
	return u
}

// scaled summarises a positive multiple of q.
func scaled(q sphmc.Quantity, factor float64) *scalar {
	lower, upper := credible(slices.Concat(q.Draws...))
	sd, mcse := factor*q.SD, factor*q.MCSE
	return &scalar{factor * q.Mean, jsonnum.To(&sd), jsonnum.To(&mcse), factor * lower, factor * upper}
}

// present adds a line and a histogram of a positive multiple of q.
func (u *unknowns) present(name, unit string, q sphmc.Quantity, factor float64) {
	draws := slices.Concat(q.Draws...)
	for i := range draws {
		draws[i] *= factor
	}
	lower, upper := credible(draws)
	u.lines = append(u.lines, name+unit+": "+posterior(factor*q.Mean, factor*q.SD, factor*q.MCSE, lower, upper))
	histogram := figure.Histogram(name+unit, [][]float64{draws})
	histogram.Title = "Posterior of the " + name
	u.plots = append(u.plots, histogram)
}

// level words a material's log-permeability, which is a posterior mean if the contrast is unknown.
func (u *unknowns) level(levels [2]float64, material int) string {
	if u.Contrast == nil {
		return fmt.Sprint(levels[material])
	}
	return fmt.Sprintf("about %.3g", (levels[0]+levels[1]+float64(2*material-1)*u.Contrast.Mean)/2)
}
