package report

import (
	"math"

	"github.com/spheremc/spheremc/densityest"
	"github.com/spheremc/spheremc/figure"
	"github.com/spheremc/spheremc/study"
	"github.com/spheremc/spheremc/study/plots"
)

func (b *builder) coalSection() error {
	b.add(figure.Heading("Figure 4.5: the density of coal-mine disasters"),
		figure.Paragraph("The data are the dates of 191 British coal-mine disasters (Jarrett 1979; Hand et al. 1994, data set 204). "+
			"The square root of the density can change sign in a gap of the data, which makes minor modes, so the chains start near the flat density."))
	for _, r := range bySampler(b.where(study.Coal, 30, 30), "slice") {
		if err := b.densityFigure(r); err != nil {
			return err
		}
	}
	results := b.where(study.Coal, 10, 800)
	b.add(figure.Paragraph("The quantity of interest is the probability of 1900–1916. The slice sampler’s long jumps are mostly from x to −x, " +
		"which is the same density, so the jump distance is also shown with the two identified."))
	b.sweeps("fig4.5", results, plots.Mean, plots.IACT, plots.RMSJD, plots.AxialRMSJD)
	b.dimensionClaims("coal", results)
	return nil
}

func (b *builder) densityFigure(r study.Result) error {
	m, _, err := densityest.Paper(r.Job.Dim)
	if err != nil {
		return err
	}
	bands, err := m.Bands(r.States, 0.95)
	if err != nil {
		return err
	}
	p := figure.Plot{
		Title: "Posterior density at d = 30",
		X:     figure.Axis{Label: "year", Min: 1850, Max: 1965}, Y: figure.Axis{Label: "density, per year", Max: math.Inf(1)},
		Series: []figure.Series{
			{Name: "mean and 95% band (slice)", Colour: plots.Colour("slice"), X: bands.Grid, Y: bands.Density, Lower: bands.Lower, Upper: bands.Upper},
			{Name: "disasters", Style: figure.Rug, Colour: figure.Black, X: densityest.Coal()},
			{Name: "1900–1916", Style: figure.Vertical, Dashed: true, X: []float64{1900, 1916}},
		},
	}
	if !r.Reliable {
		p.Title += ": UNRELIABLE"
	}
	b.add(b.plot("fig4.5-density", p))
	return nil
}
