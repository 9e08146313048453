package plots

import (
	"fmt"
	"math"
	"slices"

	"github.com/spheremc/spheremc/densityest"
	"github.com/spheremc/spheremc/figure"
)

// Density draws an estimate and its 95% band over the histogram of its data.
// Very skewed data get a logarithmic axis, and then the density is that of their
// logarithm, so that areas are still probabilities.
func Density(est *densityest.Estimate) figure.Plot {
	if est == nil {
		return figure.Plot{Err: errNoResult}
	}
	h := est.Model.Histogram()
	p := densityFrame("Posterior density", []*densityest.Estimate{est}, []densityest.Histogram{h})
	bars := figure.Series{Name: "data", Style: figure.Bars, Colour: figure.Grey, X: h.Edges, Y: h.Density}
	if h.Outside > 0 {
		bars.Name = fmt.Sprintf("data (%.2g%% are off the axis)", 100*h.Outside)
	}
	for i := 0; h.Log && i < len(bars.Y); i++ {
		bars.Y[i] *= (h.Edges[i+1] - h.Edges[i]) / math.Log10(h.Edges[i+1]/h.Edges[i])
	}
	curve := densityCurve("posterior mean and pointwise 95% band", est, p.X)
	curve.Colour = figure.Blue
	p.Series = []figure.Series{bars, curve}
	return p
}

// Densities draws the estimates of several groups, with their bands, on one plot.
func Densities(names []string, ests []*densityest.Estimate) figure.Plot {
	if len(names) != len(ests) || len(ests) == 0 || slices.Contains(ests, nil) {
		return figure.Plot{Err: fmt.Errorf("there are %d names for %d estimates, and each needs one and must not be nil", len(names), len(ests))}
	}
	histograms := make([]densityest.Histogram, len(ests))
	for i, est := range ests {
		histograms[i] = est.Model.Histogram()
	}
	p := densityFrame("Posterior densities, with pointwise 95% bands", ests, histograms)
	for i, est := range ests {
		curve := densityCurve(names[i], est, p.X)
		if !est.Reliable {
			curve.Name, curve.Dashed = curve.Name+" (unreliable)", true
		}
		p.Series = append(p.Series, curve)
	}
	return p
}

// densityFrame returns a plot with no series, whose axes suit the histograms.
func densityFrame(title string, ests []*densityest.Estimate, histograms []densityest.Histogram) figure.Plot {
	x := figure.Axis{Dates: ests[0].Model.Options().Dates, Min: math.Inf(1), Max: math.Inf(-1)}
	domain := [2]float64{x.Min, x.Max}
	for i, h := range histograms {
		d := ests[i].Model.Domain()
		domain = [2]float64{min(domain[0], d[0]), max(domain[1], d[1])}
		x.Min, x.Max, x.Log = min(x.Min, h.Edges[0]), max(x.Max, h.Edges[len(h.Edges)-1]), x.Log || h.Log
	}
	y := figure.Axis{Label: "density", Max: math.Inf(1)}
	if x.Dates {
		y.Label = "density per year"
	}
	const margin = 0.08
	if x.Log = x.Log && x.Min > 0; x.Log {
		room := math.Pow(x.Max/x.Min, margin/2)
		x.Min, x.Max, y.Label = x.Min/room, x.Max*room, "density per factor of 10"
	} else {
		room := margin * (x.Max - x.Min)
		x.Min, x.Max = max(x.Min-room, domain[0]-room/8), min(x.Max+room, domain[1]+room/8)
	}
	if slices.ContainsFunc(ests, func(est *densityest.Estimate) bool { return !est.Reliable }) {
		title = "UNRELIABLE: " + title
	}
	return figure.Plot{Title: title, X: x, Y: y}
}

// densityCurve returns the part of the estimate that spans the axis.
func densityCurve(name string, est *densityest.Estimate, x figure.Axis) figure.Series {
	s := figure.Series{Name: name}
	first, _ := slices.BinarySearch(est.Grid, x.Min)
	last, _ := slices.BinarySearch(est.Grid, x.Max)
	for i := max(0, first-1); i <= min(last, len(est.Grid)-1); i++ {
		y, scale := est.Grid[i], 1.0
		if x.Log {
			scale = y * math.Ln10
		}
		if scale > 0 {
			s.X, s.Y = append(s.X, y), append(s.Y, scale*est.Density[i])
			s.Lower, s.Upper = append(s.Lower, scale*est.Lower[i]), append(s.Upper, scale*est.Upper[i])
		}
	}
	return s
}
