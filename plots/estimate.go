package plots

import (
	"fmt"

	"github.com/spheremc/spheremc/densityest"
	"github.com/spheremc/spheremc/figure"
)

// DensitySummary returns an estimate's verdict with its reasons, its [Density],
// and its notes on what was assumed.
func DensitySummary(est *densityest.Estimate) figure.Column {
	if est == nil {
		return figure.Column{figure.Plot{Err: errNoResult}}
	}
	reasons := []string{grounds(est.Run)[0], "the posterior accounts for the number of data in intervals of every size"}
	c := append(verdict(est.Reliable, reasons, est.Warnings), Density(est))
	for _, note := range est.Notes {
		c = append(c, figure.Paragraph(fmt.Sprintf("Note: %s.", note)))
	}
	return c
}
