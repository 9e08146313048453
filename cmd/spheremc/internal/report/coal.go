package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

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
	b.coalClaims(results)
	return nil
}

// coalClaims holds pCN and the slice sampler against each other, at the least
// and the greatest dimension at which both ran.
func (b *builder) coalClaims(results []study.Result) {
	var pairs [][2]study.Result
	for _, r := range bySampler(results, "pcn") {
		for _, other := range bySampler(b.where(study.Coal, r.Job.Dim, r.Job.Dim), "slice") {
			pairs = append(pairs, [2]study.Result{r, other})
		}
	}
	for i, pair := range pairs {
		if i > 0 && i < len(pairs)-1 {
			continue
		}
		pcn, slice := pair[0], pair[1]
		verdict := estimate{pcn.Mean, math.Hypot(pcn.MCSE, slice.MCSE)}.against(slice.Mean, "slice")
		if !pcn.Reliable || !slice.Reliable {
			verdict = "✘ UNRELIABLE"
		}
		b.claim(fmt.Sprintf("coal, pcn, d = %d, P(1900–1916)", pcn.Job.Dim), "only plotted",
			estimate{pcn.Mean, pcn.MCSE}.String(), estimate{slice.Mean, slice.MCSE}.String(), verdict)
	}
}

// coalProbability gives the most precise reliable estimate at the greatest dimension that has one.
func (b *builder) coalProbability() string {
	const subject = "The probability that a coal-mine disaster falls in 1900–1916 "
	reliable := slices.DeleteFunc(b.where(study.Coal, 10, 800), func(r study.Result) bool { return !r.Reliable })
	if len(reliable) == 0 {
		return subject + "has no reliable estimate yet."
	}
	r := slices.MinFunc(reliable, func(a, b study.Result) int { return cmp.Or(b.Job.Dim-a.Job.Dim, cmp.Compare(a.MCSE, b.MCSE)) })
	text := fmt.Sprintf("%shas the posterior mean %v (%s, d = %d)", subject, estimate{r.Mean, r.MCSE}, r.Job.Sampler, r.Job.Dim)
	if r.Lower < r.Upper {
		text += fmt.Sprintf(", and the 95%% credible interval [%.3f, %.3f]", r.Lower, r.Upper)
	}
	byMean := func(a, b study.Result) int { return cmp.Compare(a.Mean, b.Mean) }
	return text + fmt.Sprintf(". The %d reliable runs, of every sampler and dimension, give %.4f to %.4f.",
		len(reliable), slices.MinFunc(reliable, byMean).Mean, slices.MaxFunc(reliable, byMean).Mean)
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
	b.add(b.plot("fig4.5-density", 1, p))
	return nil
}
