package model

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/spheremc/spheremc/internal/advice"
	"github.com/spheremc/spheremc/internal/pareto"
	"github.com/spheremc/spheremc/internal/summary"
	"github.com/spheremc/spheremc/sphmc"
	"github.com/spheremc/spheremc/sphmc/diag"
)

// LOO is leave-one-out cross-validation by Pareto-smoothed importance sampling (Vehtari,
// Gelman and Gabry 2017). A datum is a row of an observation, with all its weight.
type LOO struct {
	// ELPD is the sum of the data's log predictive densities, each given the others.
	// SE is its standard error over data sets, and P the effective number of parameters.
	ELPD, SE, P float64

	// Pointwise has each datum's term of ELPD, and K its Pareto shape k̂, for one
	// observation after another. A term whose k̂ is over Limit cannot be trusted.
	Pointwise, K []float64
	Limit        float64

	// Reliable is false if any k̂ is over the limit, or the fit is unreliable. Warnings says why.
	Reliable bool
	Warnings []string
	Doubts   []diag.Doubt // the same, as values
}

// LOO cross-validates all observations and likelihoods, on up to 4,000 of the draws.
// Its memory does not grow with their product with the rows.
func (f *Fit) LOO(ctx context.Context) (*LOO, error) {
	data := f.model.with(observed, likelihood)
	if len(data) == 0 || f.prior {
		return nil, errors.New("model: cross-validation needs a fit to observations")
	}
	draws := float64(min(usedDraws, f.Run.Draws*len(f.Run.Chains)))
	l, e := &LOO{Limit: min(0.7, 1-1/math.Log10(draws))}, f.evaluation()
	for _, v := range data {
		n := v.terms[0].node.Rows
		within, without, k := make([]float64, n), make([]float64, n), make([]float64, n)
		err := e.tabulate(ctx, v.terms[0], func(i int, draws, work []float64) { within[i], without[i], k[i] = pareto.LeaveOut(draws, work) })
		if err != nil {
			return nil, v.blame(fmt.Errorf("cross-validation stopped: %w", err))
		}
		l.Pointwise, l.K, l.P = append(l.Pointwise, without...), append(l.K, k...), l.P+floats.Sum(within)-floats.Sum(without)
		l.doubt(v.name, k)
	}
	l.ELPD, l.SE = floats.Sum(l.Pointwise), errorOfSum(l.Pointwise)
	if len(l.K) == 1 {
		l.Doubts = append(l.Doubts, diag.Doubt{Kind: diag.BadData, Finding: "the log-likelihood has one term for all the data", Advice: advice.To("give it an entry for each datum")})
	}
	if !f.Run.Reliable {
		l.Doubts = append(l.Doubts, diag.Doubt{Kind: diag.Unmixed, Finding: "the fit itself is unreliable"})
	}
	l.Reliable, l.Warnings = len(l.Doubts) == 0, diag.Warnings(l.Doubts)
	return l, nil
}

func errorOfSum(terms []float64) float64 {
	return math.Sqrt(float64(len(terms)) * stat.Variance(terms, nil))
}

func (l *LOO) doubt(name string, k []float64) {
	count, worst := 0, 0
	for i, v := range k {
		if !(v <= l.Limit) {
			if count++; count == 1 || v > k[worst] {
				worst = i
			}
		}
	}
	if count > 0 {
		l.Doubts = append(l.Doubts, diag.Doubt{
			Kind: diag.HeavyTail, Quantity: name, Value: k[worst], Limit: l.Limit,
			Finding: fmt.Sprintf("k̂ is over %.2f for %d of %d data, and %.2f in row %d: the fit leans on those too much to leave them out, so their terms may be far too high", l.Limit, count, len(k), k[worst], worst+1),
			Advice:  advice.To("fit again without them, or use a likelihood with longer tails"),
		})
	}
}

// String returns the estimate and its verdict.
func (l *LOO) String() string {
	s := fmt.Sprintf("LOO: elpd %.1f ± %s over %d data, with %.1f effective parameters; the largest k̂ is %.2f\nverdict: %s",
		l.ELPD, summary.Number("%.1f", l.SE), len(l.K), l.P, slices.Max(l.K), summary.Verdict(l.Reliable))
	for _, w := range l.Warnings {
		s += "\nwarning: " + w
	}
	return s
}

// A Comparison ranks models of the same data by cross-validation, the best first.
type Comparison []Rank

// A Rank is one model's place in a [Comparison].
type Rank struct {
	Name string
	LOO  *LOO

	// Difference is its ELPD less the best, and SE the standard error of that over data sets.
	Difference, SE float64

	Evidence *sphmc.Evidence // nil unless its settings asked for it
}

// Compare cross-validates each fit, and sets its evidence beside that. The fits must be of the same data, in the same order.
func Compare(ctx context.Context, fits map[string]*Fit) (c Comparison, err error) {
	if len(fits) < 2 {
		return nil, fmt.Errorf("model: a comparison needs two fits or more, and has %d", len(fits))
	}
	for _, name := range slices.Sorted(maps.Keys(fits)) {
		f, r := fits[name], Rank{Name: name}
		if f == nil {
			return nil, fmt.Errorf("model: the fit %q is nil", name)
		}
		if r.LOO, err = f.LOO(ctx); err != nil {
			return nil, fmt.Errorf("%w (in the fit %q)", err, name)
		}
		for _, other := range c {
			if a, b := fits[other.Name].Run.Data, f.Run.Data; len(other.LOO.K) != len(r.LOO.K) || a != b && a != "" && b != "" {
				return nil, fmt.Errorf("model: %q and %q were fitted to different data; give each the same rows, in the same order and units", other.Name, name)
			}
		}
		r.Evidence = f.Run.Evidence
		c = append(c, r)
	}
	slices.SortStableFunc(c, func(a, b Rank) int { return cmp.Compare(b.LOO.ELPD, a.LOO.ELPD) })
	for i := range c[1:] {
		gaps := floats.SubTo(make([]float64, len(c[0].LOO.K)), c[i+1].LOO.Pointwise, c[0].LOO.Pointwise)
		c[i+1].Difference, c[i+1].SE = floats.Sum(gaps), errorOfSum(gaps)
	}
	return c, nil
}

// String returns the ranking as a table.
func (c Comparison) String() string { return c.table().Text() }

func (c Comparison) table() summary.Table {
	t := summary.Table{Caption: "Models by leave-one-out cross-validation", Header: []string{"model", "elpd", "difference", "effective parameters", "largest k̂", "log Z", "verdict"}}
	for _, r := range c {
		l, logZ, reliable, warnings := r.LOO, "–", r.LOO.Reliable, r.LOO.Warnings
		if e := r.Evidence; e != nil {
			logZ, reliable, warnings = fmt.Sprintf("%.2f ± %.1g", e.LogZ, e.SE), reliable && e.Reliable, slices.Concat(warnings, e.Warnings)
		}
		t.Rows = append(t.Rows, []string{
			r.Name, fmt.Sprintf("%.1f ± %.1f", l.ELPD, l.SE), fmt.Sprintf("%.1f ± %.1f", r.Difference, r.SE),
			fmt.Sprintf("%.1f", l.P), fmt.Sprintf("%.2f", slices.Max(l.K)), logZ, summary.Verdict(reliable, warnings...),
		})
	}
	return t
}

func init() {
	summary.OfComparison = func(c fmt.Stringer) summary.Table { return c.(Comparison).table() }
}
