// Package plots shows the results of a study as figures and tables, with one
// colour per sampler throughout and unreliable estimates marked.
package plots

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/spheremc/spheremc/figure"
	"github.com/spheremc/spheremc/sphmc/diag"
	"github.com/spheremc/spheremc/study"
)

var colours = map[string]figure.Colour{
	"pcn": figure.Blue, "slice": figure.Green, "geodesic": figure.Vermilion, "tangent": figure.Orange,
	"geoslice": figure.Purple, "hmc": figure.Olive, "informed-pcn": figure.Sky, "informed-slice": figure.Indigo,
	"informed-hmc": figure.Wine, "auto": figure.Black,
}

// Colour returns the colour of the named sampler.
func Colour(sampler string) figure.Colour { return colours[sampler] }

// A Measure is what a sweep plots against the dimension.
type Measure int

// The measures.
const (
	Mean         Measure = iota // with its 95% Monte Carlo interval
	IACT                        // the integrated autocorrelation time
	RMSJD                       // the root mean squared jump distance
	AxialRMSJD                  // the same with x and −x identified
	ESSPerSecond                // effective samples per second of sampling
)

func (m Measure) of(r study.Result) (label string, value float64) {
	switch m {
	case IACT:
		return "integrated autocorrelation time", r.IACT
	case RMSJD:
		return "root mean squared jump distance", r.RMSJD
	case AxialRMSJD:
		return "RMSJD, with x and −x identified", r.AxialRMSJD
	case ESSPerSecond:
		return "effective samples per second", r.ESS / r.SamplingTime.Seconds()
	}
	if r.Job.Problem == study.Coal {
		return "posterior mean of P(1900–1916)", r.Mean
	}
	return "posterior mean of the permeability", r.Mean
}

// Sweep plots a measure against the dimension for the results of one problem.
// It draws a line for each sampler, or only points if several results share a
// dimension.
func Sweep(results []study.Result, measure Measure) figure.Plot {
	p := figure.Plot{X: figure.Axis{Label: "dimension d", Log: true}, Y: figure.Axis{Log: measure != Mean}}
	byDim := func(a, b study.Result) int { return cmp.Compare(a.Job.Dim, b.Job.Dim) }
	for _, r := range slices.SortedStableFunc(slices.Values(results), byDim) {
		i := slices.IndexFunc(p.Series, func(s figure.Series) bool { return s.Name == r.Job.Sampler })
		if i < 0 {
			i = len(p.Series)
			p.Series = append(p.Series, figure.Series{Name: r.Job.Sampler, Style: figure.LinePoints, Colour: Colour(r.Job.Sampler)})
		}
		s, d := &p.Series[i], float64(r.Job.Dim)
		if slices.Contains(s.X, d) {
			s.Style = figure.Points
		}
		var value float64
		p.Y.Label, value = measure.of(r)
		s.X, s.Y, s.Unreliable = append(s.X, d), append(s.Y, value), append(s.Unreliable, !r.Reliable)
		if measure == Mean {
			s.Lower, s.Upper = append(s.Lower, r.MeanLower), append(s.Upper, r.MeanUpper)
		}
	}
	return p
}

// Table lists results, each with its verdict and the first reason against it.
// It has the median and the credible interval if any result does.
func Table(results []study.Result) figure.Table {
	posterior := func(cells ...string) []string {
		if slices.ContainsFunc(results, func(r study.Result) bool { return r.Lower < r.Upper }) {
			return cells
		}
		return nil
	}
	t := figure.Table{Header: slices.Concat(
		[]string{"d", "sampler", "seed", "mean", "± (95%)"}, posterior("median", "95% credible"),
		[]string{"IACT", "ESS", "R-hat", "acceptance", "RMSJD", "axial RMSJD", "evaluations a step", "verdict"},
	)}
	for _, r := range results {
		median, interval := "–", "–"
		if !math.IsNaN(r.Median) {
			median, interval = fixed(r.Median, 4), "["+fixed(r.Lower, 3)+", "+fixed(r.Upper, 3)+"]"
		}
		t.Rows = append(t.Rows, slices.Concat(
			[]string{strconv.Itoa(r.Job.Dim), r.Job.Sampler, strconv.FormatUint(r.Job.Seed, 10), fixed(r.Mean, 5), fixed(r.MeanUpper-r.Mean, 5)},
			posterior(median, interval),
			[]string{
				fixed(r.IACT, 1), fixed(r.ESS, 0), fixed(r.RHat, 3),
				fixed(r.Acceptance, 2), fixed(r.RMSJD, 5), fixed(r.AxialRMSJD, 5), fixed(r.EvalsPerStep, 1), verdict(r),
			},
		))
	}
	return t
}

func verdict(r study.Result) string {
	switch {
	case r.Constant:
		return "constant"
	case r.Reliable:
		return "✔ reliable"
	case len(r.Warnings) == 0:
		return "✘ UNRELIABLE"
	}
	reason := r.Warnings[0]
	if len(r.Doubts) > 0 { // whose advice would not fit
		reason = diag.Doubt{Quantity: r.Doubts[0].Quantity, Finding: r.Doubts[0].Finding}.String()
	}
	if more := len(r.Warnings) - 1; more > 0 {
		reason += " (and " + strconv.Itoa(more) + " more)"
	}
	return "✘ UNRELIABLE: " + reason
}

func fixed(v float64, decimals int) string {
	if math.IsNaN(v) {
		return "undefined"
	}
	return strconv.FormatFloat(v, 'f', decimals, 64)
}
