package findings

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/spheremc/spheremc/figure"
	"github.com/spheremc/spheremc/internal/jsonnum"
)

// An outcome is what the findings on a line and on a rectangle share.
type outcome struct {
	Levels       [2]float64  `json:"levels"`
	Permeability scalar      `json:"permeability"`
	Misfit       jsonnum.Ref `json:"misfit"`
	unknowns
}

// conclude gives the report the run's verdict, its summary after the first line, and
// its histograms. It takes the probability of the second material.
func (r *Report) conclude(levels [2]float64, inferred unknowns, probability []float64, misfit float64) outcome {
	r.Reliable, r.Warnings = r.run.Reliable, append(r.Warnings, r.run.Warnings...)
	q := r.run.Quantities[0]
	permeability := scaled(q, 1)
	r.summary = slices.Concat(r.summary, []string{"effective permeability: " + posterior(q.Mean, q.SD, q.MCSE, permeability.Lower, permeability.Upper)}, inferred.lines, []string{
		fmt.Sprintf("material 2 (log-permeability %v) is expected to fill %.0f%% of the domain, and material 1 (%v) the rest",
			inferred.level(levels, 1), 100*stat.Mean(probability, nil), inferred.level(levels, 0)),
		fmt.Sprintf("root mean square residual: %.3g times the noise", misfit),
	})
	histogram := figure.Histogram("effective permeability", q.Draws)
	histogram.Title = "Posterior of the effective permeability"
	r.plots = slices.Concat(r.plots, []figure.Plot{histogram}, inferred.plots)
	return outcome{levels, *permeability, jsonnum.To(&misfit), inferred}
}

func complement(probability []float64) []float64 {
	rest := make([]float64, len(probability))
	for i, p := range probability {
		rest[i] = 1 - p
	}
	return rest
}
