package model

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/spheremc/spheremc/internal/summary"
)

// A Check sets an observation beside replicates: values for the same rows, drawn from a fit.
type Check struct {
	Name       string
	Prior      bool        // the replicates are from the prior
	Observed   []float64   // a matrix's column by column
	Replicates [][]float64 // a few of them
	Statistics []Statistic
	Reliable   bool // as the fit is
}

// A Statistic is a function of the values of an observation. Give its Name and Func; a check sets the rest.
type Statistic struct {
	Name string
	Func func(y []float64) float64

	Observed   float64
	Replicated []float64

	// P is the share of the replicates that exceed Observed, with ties halved. Near 0
	// or 1, the model cannot make data that are like the observed in this respect.
	P float64
}

// Check makes a posterior predictive check, or a prior one if the fit is from [Model.Prior].
// By default the statistics are the mean, spread, skewness, extremes and share of zeros of
// each of the first columns, or of the sine and cosine of angles. Weights are ignored, and
// so is RightCensored, which leaves the observed values too small.
func (f *Fit) Check(name string, statistics ...Statistic) (*Check, error) {
	v, err := f.model.named(name, observed)
	if err != nil {
		return nil, err
	}
	if len(statistics) == 0 {
		statistics = usualStatistics(v)
	}
	c := &Check{Name: name, Prior: f.prior, Observed: slices.Clone(v.value.node.Value), Statistics: slices.Clone(statistics), Reliable: f.Run.Reliable}
	if err := try(func() { f.evaluation().check(c, v) }); err != nil {
		return nil, fmt.Errorf("model: cannot check %q: %w", name, err)
	}
	return c, nil
}

func (e evaluation) check(c *Check, v *variable) {
	const replicates, kept, keptValues = 1000, 40, 1 << 22
	scratch := make([]float64, len(c.Observed))
	at := func(s *Statistic, y []float64) float64 { return s.Func(append(scratch[:0], y...)) }
	for i := range c.Statistics {
		s := &c.Statistics[i]
		if s.Func == nil {
			panic(failure{fmt.Errorf("the statistic %q has no Func", s.Name)})
		}
		s.Observed, s.Replicated, s.P = at(s, c.Observed), nil, 0
	}
	m, states := e.machine(e.node(replicate(v.law, v.value)), 0), e.draws(replicates)
	every := len(states)/max(1, min(kept, keptValues/len(scratch))) + 1
	for n, x := range states {
		y, err := run(m, x)
		if err != nil {
			panic(failure{err})
		}
		if n%every == 0 {
			c.Replicates = append(c.Replicates, slices.Clone(y))
		}
		for i := range c.Statistics {
			s := &c.Statistics[i]
			value := at(s, y)
			s.Replicated, s.P = append(s.Replicated, value), s.P+float64(1+cmp.Compare(value, s.Observed))/float64(2*len(states))
		}
	}
}

func usualStatistics(v *variable) (list []Statistic) {
	const mostColumns = 4
	y, law := v.value.node, v.law.family
	mean := func(f func(float64) float64) func([]float64) float64 {
		return func(y []float64) float64 {
			for i, v := range y {
				y[i] = f(v)
			}
			return stat.Mean(y, nil)
		}
	}
	kinds := []Statistic{
		{Name: "mean", Func: func(y []float64) float64 { return stat.Mean(y, nil) }},
		{Name: "sd", Func: func(y []float64) float64 { return stat.PopStdDev(y, nil) }},
		{Name: "skewness", Func: func(y []float64) float64 { return stat.Skew(y, nil) }},
		{Name: "least", Func: floats.Min}, {Name: "greatest", Func: floats.Max},
	}
	switch {
	case law.Period > 0:
		kinds = []Statistic{
			{Name: "mean cos", Func: mean(math.Cos)}, {Name: "mean sin", Func: mean(math.Sin)},
			{Name: "mean cos 2y", Func: mean(func(v float64) float64 { return math.Cos(2 * v) })},
			{Name: "mean sin 2y", Func: mean(func(v float64) float64 { return math.Sin(2 * v) })},
		}
	case law.Support.Whole && law.Support.Hi == 1:
		kinds = kinds[:1]
	case law.Support.Whole:
		kinds[3] = Statistic{Name: "share of zeros", Func: mean(func(v float64) float64 { return 1 - min(v, 1) })}
	case y.Cols > 1 || y.Rows < 3:
		kinds = kinds[:2]
	}
	for j := range min(y.Cols, mostColumns) {
		for _, kind := range kinds {
			s := Statistic{Name: kind.Name, Func: func(all []float64) float64 { return kind.Func(all[j*y.Rows:][:y.Rows]) }}
			if y.Cols > 1 {
				s.Name += fmt.Sprint(" of column ", j+1)
			}
			list = append(list, s)
		}
	}
	return list
}

// String returns the statistics as a table.
func (c *Check) String() string {
	const extreme = 0.01
	t := summary.Table{Caption: "posterior predictive check of " + c.Name, Header: []string{"statistic", "observed", "replicates: 2.5%", "97.5%", "P", ""}}
	if c.Prior {
		t.Caption = "prior predictive check of " + c.Name
	}
	for _, s := range c.Statistics {
		sorted, remark := slices.Sorted(slices.Values(s.Replicated)), ""
		if min(s.P, 1-s.P) < extreme {
			remark = "not reproduced"
		}
		cell := func(v float64) string { return summary.Number("%.4g", v) }
		t.Rows = append(t.Rows, []string{s.Name, cell(s.Observed), cell(sorted[len(sorted)/40]), cell(sorted[len(sorted)*39/40]), fmt.Sprintf("%.3f", s.P), remark})
	}
	return t.Text(fitVerdict(c.Reliable)...)
}
