package plots

import (
	"fmt"

	"github.com/spheremc/spheremc/densityest"
	"github.com/spheremc/spheremc/figure"
	"github.com/spheremc/spheremc/internal/summary"
	"github.com/spheremc/spheremc/sphmc"
)

// DensitySummary returns an estimate's verdict with its reasons, its [Density],
// and its notes on what was assumed.
func DensitySummary(est *densityest.Estimate) figure.Column {
	if est == nil {
		return figure.Column{figure.Plot{Err: errNoResult}}
	}
	return withVerdict(est.Run, est.Reliable, est.Warnings, est.Notes, Density(est))
}

// PointsSummary is the same with [Points], and on the sphere [PointsGlobe] too.
func PointsSummary(est *densityest.Estimate2D) figure.Column {
	if est == nil {
		return figure.Column{figure.Plot{Err: errNoResult}}
	}
	maps := figure.Column{Points(est)}
	if est.Model.Options().Sphere {
		maps = figure.Column{PointsGlobe(est), maps[0]}
	}
	return withVerdict(est.Run, est.Reliable, est.Warnings, est.Notes, maps)
}

func withVerdict(run *sphmc.Result, reliable bool, warnings, notes []string, picture figure.Block) figure.Column {
	l := summary.Of(run)
	reasons := append(l.Grounds, "the posterior accounts for the number of data in regions of every size")
	c := append(verdict(reliable, reasons, warnings), picture)
	for _, line := range l.Findings {
		c = append(c, figure.Paragraph(line))
	}
	for _, note := range notes {
		c = append(c, figure.Paragraph(fmt.Sprintf("Note: %s.", note)))
	}
	return c
}
