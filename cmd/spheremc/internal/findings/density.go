package findings

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"github.com/spheremc/spheremc/densityest"
	"github.com/spheremc/spheremc/figure"
	"github.com/spheremc/spheremc/internal/jsonnum"
	"github.com/spheremc/spheremc/internal/table"
)

type densityJSON struct {
	common
	Column  string       `json:"column"`
	Grid    []float64    `json:"grid"`
	Density []float64    `json:"density"`
	Lower   []float64    `json:"lower"`
	Upper   []float64    `json:"upper"`
	Prob    *probability `json:"prob,omitempty"`
}

type probability struct {
	Interval [2]float64 `json:"interval"`
	scalar
}

// A scalar is the posterior of one number, with its 95% credible interval.
type scalar struct {
	Mean  float64     `json:"mean"`
	SD    jsonnum.Ref `json:"sd"`
	MCSE  jsonnum.Ref `json:"mcse"`
	Lower float64     `json:"lower"`
	Upper float64     `json:"upper"`
}

// Density reports an estimate from the first column of data and, unless the
// interval is nil, the probability of that.
func Density(data *table.Data, e *densityest.Estimate, interval *[2]float64) (*Report, error) {
	source, domain := data.Columns[0], e.Model.Domain()
	r := &Report{
		name: "density", title: "Density of " + source.Name, run: e.Run,
		common:  newCommon(len(source.Values), domain, e.Model.Dim(), e.Run),
		columns: []column{{"grid", e.Grid}, {"density", e.Density}, {"lower", e.Lower}, {"upper", e.Upper}},
	}
	r.Reliable, r.Warnings = e.Reliable, append(r.Warnings, e.Warnings...)
	r.Notes = append(r.Notes, slices.Concat(data.Notes, e.Notes)...)
	r.summary = []string{fmt.Sprintf("%s of %q, on the domain [%v, %v], with %d cosines", counted(r.N, "value"), source.Name, domain[0], domain[1], r.Dim)}

	out := densityJSON{Column: source.Name, Grid: e.Grid, Density: e.Density, Lower: e.Lower, Upper: e.Upper}
	if interval != nil {
		p, err := e.Probability(interval[0], interval[1])
		if err != nil {
			return nil, err
		}
		r.Reliable, r.Warnings = p.Reliable, append(r.Warnings, p.Warnings...)
		r.summary = append(r.summary, fmt.Sprintf("probability of [%v, %v]: %s", interval[0], interval[1], posterior(p.Mean, p.SD, p.MCSE, p.Lower, p.Upper)))
		out.Prob = &probability{*interval, scalar{p.Mean, jsonnum.To(&p.SD), jsonnum.To(&p.MCSE), p.Lower, p.Upper}}
	}
	out.common = r.common
	r.marshal = func() ([]byte, error) { return json.Marshal(out) }
	r.plots = densityPlots(source, e.Bands, interval)
	return r, nil
}

// densityPlots draws the whole domain and, before it, the bulk of the data if
// a long tail would hide that.
func densityPlots(source table.Column, b densityest.Bands, interval *[2]float64) []figure.Plot {
	const maxTicks = 1000
	sorted := slices.Clone(source.Values)
	slices.Sort(sorted)
	ticks, tickName := sorted, "data"
	if len(sorted) > maxTicks {
		ticks, tickName = make([]float64, maxTicks), fmt.Sprintf("%d quantiles of the data", maxTicks)
		for i := range ticks {
			ticks[i] = sorted[i*(len(sorted)-1)/(maxTicks-1)]
		}
	}
	label := source.Name
	if source.Dates {
		label += " (decimal year)"
	}
	// draw shows the grid points from i to j, inclusive.
	draw := func(title string, i, j int) figure.Plot {
		lo, hi := b.Grid[i], b.Grid[j]
		within := func(values []float64) []float64 {
			return slices.DeleteFunc(slices.Clone(values), func(y float64) bool { return y < lo || y > hi })
		}
		p := figure.Plot{
			Title: title, X: figure.Axis{Label: label, Min: lo, Max: hi}, Y: figure.Axis{Label: "density", Max: math.Inf(1)},
			Series: []figure.Series{
				{Name: "posterior mean and pointwise 95% band", X: b.Grid[i : j+1], Y: b.Density[i : j+1], Lower: b.Lower[i : j+1], Upper: b.Upper[i : j+1]},
				{Name: tickName, Style: figure.Rug, Colour: figure.Black, X: within(ticks)},
			},
		}
		if interval != nil && len(within(interval[:])) > 0 {
			p.Series = append(p.Series, figure.Series{Name: "interval", Style: figure.Vertical, Dashed: true, X: within(interval[:])})
		}
		return p
	}

	last := len(b.Grid) - 1
	whole := draw("Posterior density", 0, last)
	lo, hi := sorted[len(sorted)/20], sorted[len(sorted)-1-len(sorted)/20]
	i, _ := slices.BinarySearch(b.Grid, lo-(hi-lo)/2)
	j, _ := slices.BinarySearch(b.Grid, hi+(hi-lo)/2)
	if j = min(j, last); j-i < 20 || 3*(b.Grid[j]-b.Grid[i]) > b.Grid[last]-b.Grid[0] {
		return []figure.Plot{whole}
	}
	whole.Title, whole.Y = "The whole domain, on a logarithmic scale", figure.Axis{Label: "density", Log: true}
	return []figure.Plot{draw("Posterior density where most of the data lie", i, j), whole}
}
