package findings

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"github.com/spheremc/spheremc/densityest"
	"github.com/spheremc/spheremc/figure"
	"github.com/spheremc/spheremc/internal/amend"
	"github.com/spheremc/spheremc/internal/calendar"
	"github.com/spheremc/spheremc/internal/jsonnum"
	"github.com/spheremc/spheremc/internal/table"
	"github.com/spheremc/spheremc/plots"
	"github.com/spheremc/spheremc/sphmc"
	"github.com/spheremc/spheremc/sphmc/diag"
)

// A DensityFit is the estimate from some rows of a file, with its answers.
type DensityFit struct {
	Label string // of their group, if there are groups
	Rows  int

	estimate    *densityest.Estimate
	questions   DensityQuestions
	probability densityest.Probability
	quantiles   []densityest.Quantile
}

// DensityQuestions are what the user asks of each estimate.
type DensityQuestions struct {
	Interval  *[2]float64 // whose probability is wanted, or nil
	Quantiles []float64
}

// AskDensity answers the questions, and adds their doubts and the file's to e's
// run, which is then fit to export. The interval is valid, but may miss e's domain.
func AskDensity(data *table.Data, e *densityest.Estimate, q DensityQuestions) (*DensityFit, error) {
	fit := &DensityFit{estimate: e, questions: q}
	if q.Interval != nil {
		p, err := e.Probability(q.Interval[0], q.Interval[1])
		if err != nil {
			p = densityest.Probability{Reliable: true, Notes: []string{"the interval lies outside the domain, where the density is taken as 0; --domain can widen that"}}
		}
		fit.probability = p
		addAnswer(e.Run, p.Reliable, p.Doubts)
	}
	for _, p := range q.Quantiles {
		s, err := e.Quantile(p)
		if err != nil {
			return nil, err
		}
		fit.quantiles = append(fit.quantiles, s)
		addAnswer(e.Run, s.Reliable, s.Doubts)
	}
	distrustFile(e.Run, data)
	return fit, nil
}

// addAnswer counts an answer towards the run's verdict. Its doubts spoil no other quantity.
func addAnswer(run *sphmc.Result, reliable bool, doubts []diag.Doubt) {
	run.Reliable, run.Doubts = run.Reliable && reliable, slices.Concat(run.Doubts, doubts)
	run.Warnings = diag.Warnings(run.Doubts)
}

// distrustFile puts the reader's warnings first among the run's.
func distrustFile(run *sphmc.Result, data *table.Data) {
	var doubts []diag.Doubt
	for _, w := range data.Warnings {
		doubts = append(doubts, diag.Doubt{Kind: diag.BadData, Finding: w})
	}
	*run = *amend.Distrust(run, doubts...)
}

type densityJSON struct {
	Label *string `json:"label,omitempty"`
	common
	Column    string       `json:"column"`
	Periodic  bool         `json:"periodic"`
	Grid      []float64    `json:"grid"`
	Density   []float64    `json:"density"`
	Lower     []float64    `json:"lower"`
	Upper     []float64    `json:"upper"`
	Prob      *probability `json:"prob,omitempty"`
	Quantiles []quantile   `json:"quantiles,omitempty"`
}

type probability struct {
	Interval [2]jsonnum.Ref `json:"interval"` // an infinite end is null
	scalar
}

type quantile struct {
	P float64 `json:"p"`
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

// Density reports estimates from the first column of data: one for each of the
// labels, or a single one if those are nil. Its notes begin with the data's.
func Density(data *table.Data, labels *table.Column, fits []*DensityFit) *Report {
	if labels != nil {
		return densityGroups(data, labels.Name, fits)
	}
	r, _ := oneDensity(data, fits[0])
	return r
}

// judged returns the estimate with the verdict that its run has come to.
func (fit *DensityFit) judged() *densityest.Estimate {
	e := *fit.estimate
	e.Reliable, e.Warnings = e.Run.Reliable, e.Run.Warnings
	return &e
}

func oneDensity(data *table.Data, fit *DensityFit) (*Report, *densityJSON) {
	source, e, q := data.Columns[0], fit.judged(), fit.questions
	domain, periodic := e.Model.Domain(), e.Model.Options().Periodic
	r := &Report{
		name: "density", title: "Density of " + source.Name, run: e.Run,
		common:  newCommon(fit.Rows, domain, e.Model.Dim(), e.Run),
		columns: []column{{"grid", e.Grid}, {"density", e.Density}, {"lower", e.Lower}, {"upper", e.Upper}},
		plots:   densityPlots(source, e, q.Interval),
	}
	r.Reliable, r.Warnings = e.Reliable, append(r.Warnings, e.Warnings...)
	r.Notes = append(r.Notes, slices.Concat(data.Notes, e.Notes, fit.probability.Notes)...)
	kind, functions := "domain", "cosines"
	if periodic {
		kind, functions = "periodic domain", "sines and cosines"
	}
	r.summary = []string{fmt.Sprintf("%s of %q, on the %s %s, with %d %s",
		counted(r.N, "value"), source.Name, kind, showInterval(source, domain, (domain[1]-domain[0])/1000), r.Dim, functions)}

	out := &densityJSON{Column: source.Name, Periodic: periodic, Grid: e.Grid, Density: e.Density, Lower: e.Lower, Upper: e.Upper}
	if p := fit.probability; q.Interval != nil {
		r.summary = append(r.summary, fmt.Sprintf("probability of %s: %s", showInterval(source, *q.Interval, 0), posterior(p.Mean, p.SD, p.MCSE, p.Lower, p.Upper)))
		out.Prob = &probability{[2]jsonnum.Ref(jsonnum.Each(q.Interval[:])), scalar{p.Mean, jsonnum.To(&p.SD), jsonnum.To(&p.MCSE), p.Lower, p.Upper}}
	}
	for i, s := range fit.quantiles {
		p := q.Quantiles[i]
		r.summary = append(r.summary, fmt.Sprintf("quantile %v: %s", p, showQuantile(source, s)))
		out.Quantiles = append(out.Quantiles, quantile{p, scalar{s.Mean, jsonnum.To(&s.SD), jsonnum.To(&s.MCSE), s.Lower, s.Upper}})
	}
	out.common = r.common
	r.marshal = func() ([]byte, error) { return json.Marshal(out) }
	return r, out
}

// showInterval writes numbers exactly, and dates to within the tolerance.
func showInterval(source table.Column, ends [2]float64, tolerance float64) string {
	if source.Dates {
		return fmt.Sprintf("[%s, %s]", calendar.Date(ends[0], tolerance), calendar.Date(ends[1], tolerance))
	}
	return fmt.Sprintf("[%v, %v]", ends[0], ends[1])
}

// showQuantile gives as many digits as tell the ends of the credible interval apart.
func showQuantile(source table.Column, q densityest.Quantile) string {
	digits := 4
	if q.SD > 0 && q.Mean != 0 {
		digits = max(digits, int(math.Log10(math.Abs(q.Mean)/q.SD))+3)
	}
	if size := math.Abs(q.Upper); size >= 1 && size < 1e15 { // which keeps an exponent away
		digits = max(digits, int(math.Log10(size))+1)
	}
	show, mcse := func(y float64) string { return number(y, digits) }, number(q.MCSE, 2)
	if source.Dates {
		show, mcse = func(y float64) string { return calendar.Date(y, q.SD/10) }, calendar.Span(q.MCSE)
	}
	return fmt.Sprintf("%s (MCSE %s), 95%% credible interval %s to %s", show(q.Mean), mcse, show(q.Lower), show(q.Upper))
}

// densityPlots draws the estimate over its data and then, if that hides a long
// tail or changes the scale, the whole of it.
func densityPlots(source table.Column, e *densityest.Estimate, interval *[2]float64) []figure.Plot {
	p := annotate(plots.Density(e), source, interval)
	if !p.X.Log && e.Model.Histogram().Outside == 0 {
		return []figure.Plot{p}
	}
	return []figure.Plot{p, {
		Title: "The whole domain, on a logarithmic scale",
		X:     figure.Axis{Label: p.X.Label, Dates: p.X.Dates, Log: p.X.Log}, Y: figure.Axis{Label: "density", Log: true},
		Series: []figure.Series{{Name: p.Series[1].Name, X: e.Grid, Y: e.Density, Lower: e.Lower, Upper: e.Upper}},
	}}
}

// annotate names the axis, and marks the ends of the interval.
func annotate(p figure.Plot, source table.Column, interval *[2]float64) figure.Plot {
	if p.X.Label = source.Name; source.Unit != "" {
		p.X.Label += " (" + source.Unit + ")"
	}
	if interval != nil {
		if ends := slices.DeleteFunc(slices.Clone(interval[:]), func(y float64) bool { return y < p.X.Min || y > p.X.Max }); len(ends) > 0 {
			p.Series = append(p.Series, figure.Series{Name: "interval", Style: figure.Vertical, Colour: figure.Black, Dashed: true, X: ends})
		}
	}
	return p
}
