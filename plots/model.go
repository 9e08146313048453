package plots

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/spheremc/spheremc/figure"
	"github.com/spheremc/spheremc/internal/summary"
	"github.com/spheremc/spheremc/model"
)

// drawnRows is the most rows of data that a plot draws.
const drawnRows = 2000

func flagged(reliable bool, title string) string {
	if reliable {
		return title
	}
	return "UNRELIABLE: " + title
}

// thinned returns up to most of a list's entries, evenly spaced, with the first and the last.
func thinned[T int | float64](list []T, most int) []T {
	if len(list) <= most {
		return list
	}
	some := make([]T, most)
	for i := range some {
		some[i] = list[i*(len(list)-1)/(most-1)]
	}
	return some
}

func pick(values []float64, places []int) []float64 {
	picked := make([]float64, len(places))
	for i, at := range places {
		picked[i] = values[at]
	}
	return picked
}

// binary reports whether the values are all 0 or 1, of which a mean says all there is.
func binary(values []float64) bool {
	return !slices.ContainsFunc(values, func(v float64) bool { return v != 0 && v != 1 })
}

// rising returns the places of the values, the least first.
func rising(values []float64) []int {
	places := make([]int, len(values))
	for i := range places {
		places[i] = i
	}
	slices.SortStableFunc(places, func(i, j int) int { return cmp.Compare(values[i], values[j]) })
	return places
}

// Prediction plots the mean with its 95% band against x, which has a value for each row
// and is labelled so. It adds the 95% interval of a new value, and any observed ones.
// With a nil x it plots them against the predicted mean, as suits many predictors.
func Prediction(p *model.Prediction, label string, x []float64) figure.Plot {
	const mostColumns = 8
	switch {
	case p == nil || len(p.Mean.Mean) == 0:
		return figure.Plot{Err: errors.New("there is no prediction")}
	case p.Mean.Cols > mostColumns:
		return figure.Plot{Err: fmt.Errorf("the prediction has %d columns, and a plot takes %d", p.Mean.Cols, mostColumns)}
	case x == nil:
		x, label = p.Mean.Mean[:p.Mean.Rows], cmp.Or(label, "predicted mean of "+p.Name)
	case len(x) != p.Mean.Rows:
		return figure.Plot{Err: fmt.Errorf("the prediction has %d rows, but there are %d values of %q", p.Mean.Rows, len(x), label)}
	}
	rows, single := thinned(rising(x), drawnRows), p.Mean.Cols == 1
	plot := figure.Plot{Title: flagged(p.Reliable, "Prediction of "+p.Name), X: figure.Axis{Label: label}, Y: figure.Axis{Label: p.Name}}
	if len(rows) < len(x) {
		plot.Title += fmt.Sprintf(", at %d of %d rows", len(rows), len(x))
	}
	style := figure.Line
	if len(rows) == 1 || slices.Min(x) == slices.Max(x) {
		style = figure.Points
	}
	if single && len(p.New.Mean) > 0 && !binary(slices.Concat(p.New.Lower, p.New.Upper)) {
		plot.Series = append(plot.Series, figure.Series{Name: "95% of new values", Colour: figure.Grey, X: pick(x, rows), Lower: pick(p.New.Lower, rows), Upper: pick(p.New.Upper, rows)})
	}
	if single && len(p.Observed) > 0 {
		plot.Series = append(plot.Series, figure.Series{Name: "observed", Style: figure.Points, Colour: figure.Orange, X: pick(x, rows), Y: pick(p.Observed, rows)})
	}
	for j := range p.Mean.Cols {
		at := j * p.Mean.Rows
		s := figure.Series{Name: "mean and 95%", Style: style, Colour: figure.Blue, X: pick(x, rows), Y: pick(p.Mean.Mean[at:], rows), Lower: pick(p.Mean.Lower[at:], rows), Upper: pick(p.Mean.Upper[at:], rows)}
		if !single {
			s.Name, s.Colour = fmt.Sprint("column ", j+1), figure.Auto
		}
		plot.Series = append(plot.Series, s)
	}
	return plot
}

// Check plots the distribution function of the observed values among those of replicates,
// and each statistic's observed value among its replicated ones.
func Check(c *model.Check) figure.Grid {
	const mostStatistics, points, panelWidth = 11, 200, 300
	if c == nil {
		return figure.Grid{Err: errors.New("there is no check")}
	}
	title := "Posterior predictive check of " + c.Name
	if c.Prior {
		title = "Prior predictive check of " + c.Name
	}
	curve := func(name string, colour figure.Colour, values []float64) figure.Series {
		s := figure.Series{Name: name, Style: figure.Steps, Colour: colour, X: thinned(slices.Sorted(slices.Values(values)), points)}
		for i := range s.X {
			s.Y = append(s.Y, float64(i+1)/float64(len(s.X)))
		}
		return s
	}
	all := figure.Plot{X: figure.Axis{Label: c.Name}, Y: figure.Axis{Label: "share at or below"}}
	for _, y := range c.Replicates {
		all.Series = append(all.Series, curve("replicates", figure.Grey, y))
	}
	all.Series = append(all.Series, curve("observed", figure.Orange, c.Observed))
	g := figure.Grid{Title: flagged(c.Reliable, title), Columns: 3, PanelHeight: 250}
	if !binary(c.Observed) {
		g.Panels = append(g.Panels, all)
	}
	for _, s := range c.Statistics[:min(len(c.Statistics), mostStatistics)] {
		p := figure.Histogram(s.Name, [][]float64{s.Replicated})
		for i := range p.Series {
			p.Series[i].Name, p.Series[i].Colour = "", figure.Grey
		}
		p.Title, p.Series = fmt.Sprintf("P = %.3f", s.P), append(p.Series, figure.Series{Style: figure.Vertical, Colour: figure.Orange, X: []float64{s.Observed}})
		g.Panels = append(g.Panels, p)
	}
	if more := len(c.Statistics) - mostStatistics; more > 0 {
		g.Title += fmt.Sprintf(", without %d more statistics", more)
	}
	g.Columns = min(g.Columns, len(g.Panels))
	g.Width = max(panelWidth*g.Columns, 3*panelWidth/2)
	return g
}

// LOO plots each datum's Pareto shape k̂. Above the line, its term cannot be trusted.
func LOO(l *model.LOO) figure.Plot {
	if l == nil || len(l.K) == 0 {
		return figure.Plot{Err: errors.New("there is no cross-validation")}
	}
	title, largest := fmt.Sprintf("Leave-one-out: elpd %.1f ± %.1f", l.ELPD, l.SE), rising(l.K)
	if len(largest) > drawnRows {
		title, largest = fmt.Sprintf("%s, with the %d largest of %d k̂", title, drawnRows, len(l.K)), largest[len(l.K)-drawnRows:]
	}
	const top = 3 // where an infinite k̂ is drawn
	data := figure.Series{Name: "datum", Style: figure.Points, Colour: figure.Blue}
	for _, i := range slices.Sorted(slices.Values(largest)) {
		k := l.K[i]
		if math.IsInf(k, 1) || math.IsNaN(k) {
			k = top
		}
		data.X, data.Y, data.Unreliable = append(data.X, float64(i+1)), append(data.Y, k), append(data.Unreliable, k > l.Limit)
	}
	limit := figure.Series{Name: "limit", Style: figure.Horizontal, Colour: figure.Grey, Dashed: true, Y: []float64{l.Limit}}
	return figure.Plot{Title: flagged(l.Reliable, title), X: figure.Axis{Label: "datum"}, Y: figure.Axis{Label: "Pareto shape k̂"}, Series: []figure.Series{data, limit}}
}

// Ranking shows a comparison by cross-validation as a table, with the evidence beside it, and as a plot.
func Ranking(c model.Comparison) figure.Column {
	if len(c) == 0 {
		return figure.Column{figure.Plot{Err: errors.New("there is no comparison")}}
	}
	s, p, reliable := figure.Series{Style: figure.Intervals, Colour: figure.Blue}, figure.Plot{X: figure.Axis{Label: "elpd less the best, ± 2 standard errors"}}, true
	for k, r := range c {
		p.Y.Ticks, p.Y.TickLabels, reliable = append(p.Y.Ticks, float64(-1-k)), append(p.Y.TickLabels, r.Name), reliable && r.LOO.Reliable
		s.X, s.Lower, s.Upper, s.Unreliable = append(s.X, r.Difference), append(s.Lower, r.Difference-2*r.SE), append(s.Upper, r.Difference+2*r.SE), append(s.Unreliable, !r.LOO.Reliable)
	}
	s.Y = p.Y.Ticks
	p.Title, p.Series = flagged(reliable, "Models by cross-validation"), []figure.Series{s}
	return figure.Column{figure.Table(summary.OfComparison(c)), p}
}
