package model

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/spheremc/spheremc/internal/family"
	"github.com/spheremc/spheremc/internal/graph"
	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/internal/summary"
	"github.com/spheremc/spheremc/internal/variables"
)

// Rows replace the model's Data and Groups, by name. Give a slice as a [Column] or as [Codes].
type Rows map[string]mat.Matrix

// A Prediction is what a fit says of an observation or a derived quantity at some rows.
type Prediction struct {
	Name string

	// Mean is the derived quantity, or the mean of the observation. For a Categorical it has
	// the probability of each category in a column, and for a Watson the axis.
	Mean Spread

	// New is the predictive distribution of a new observation. It is empty for a derived quantity.
	New Spread

	// Observed has the values that were seen, if the rows are the model's own.
	Observed []float64

	Reliable bool // as the fit is
}

// A Spread summarises the draws of each entry of a vector, or of a matrix column by column.
// Angles are taken about their mean direction.
type Spread struct {
	Rows, Cols           int
	Mean, SD             []float64
	Lower, Median, Upper []float64 // the 2.5%, 50% and 97.5% quantiles

	// Draws[i] has all the entries at one of up to 4,000 draws. It is nil if they would take over 128 MB.
	Draws [][]float64
}

// Predict evaluates an observation or a derived quantity at new rows, or with nil at the
// model's own. All data that it takes row by row must be replaced. New values are neither
// weighted nor censored. The result is the same every time.
func (f *Fit) Predict(name string, rows Rows) (*Prediction, error) {
	v, err := f.model.named(name, observed, derived, latent)
	if err != nil {
		return nil, err
	}
	p, e := &Prediction{Name: name, Reliable: f.Run.Reliable}, f.evaluation()
	if err := try(func() { e.predict(p, v, rows) }); err != nil {
		return nil, fmt.Errorf("model: cannot predict %q: %w", name, err)
	}
	return p, nil
}

func (e evaluation) predict(p *Prediction, v *variable, rows Rows) {
	if v.role != observed {
		e.replace(rows, v.value)
		p.Mean = e.spread(v.value, v.value.period)
		return
	}
	law, period := v.law.unaltered(), v.law.family.Period
	n := e.replace(rows, law.recipe)
	if len(rows) == 0 {
		n, p.Observed = v.value.node.Rows, slices.Clone(v.value.node.Value)
	}
	// The values' shape, whose own rows a block of rows takes.
	shape := leaf("Const", func() *graph.Node { return graph.Fill(graph.Number(0), v.value.node.Rows, v.value.node.Cols) })
	e.bound[shape] = graph.Fill(graph.Number(0), n, v.value.node.Cols)
	p.Mean = e.spread(law.derive(".mean", func(d *family.Distribution, y nodes) *graph.Node {
		d.Fit(y[0])
		return d.Mean(y[0].Rows, y[0].Cols)
	}, shape), period)
	p.New = e.spread(replicate(law, shape), period)
}

// replicate returns a step that draws values of y's shape.
func replicate(law Distribution, y *expr) *expr {
	return law.derive(".draw", func(d *family.Distribution, y nodes) *graph.Node { return d.Draw(y[0].Rows, y[0].Cols) }, y)
}

// replace binds new data, and returns the number of rows of those that root takes row by row.
func (e evaluation) replace(rows Rows, root *expr) (n int) {
	for _, name := range slices.Sorted(maps.Keys(rows)) {
		v, err := e.model.named(name, data)
		if err != nil {
			panic(failure{errors.Unwrap(err)})
		}
		old, values := v.value, new(graph.Node)
		if err := try(func() { values = known(rows[name], true) }); err != nil {
			panic(failure{fmt.Errorf("the new %q: %w", name, err)})
		}
		switch names := columnNames(rows[name]); {
		case values.Cols != old.node.Cols:
			graph.Fail("the new %q has %d columns, and the model's has %d", name, values.Cols, old.node.Cols)
		case names != nil && old.colLabels != nil && old.op == "Data" && !slices.Equal(names, old.colLabels):
			graph.Fail("the new %q has the columns %q, and the model's has %q", name, names, old.colLabels)
		}
		e.bound[old], n = values, max(n, values.Rows)
	}
	if len(rows) == 0 {
		return 0
	}
	visit(map[*expr]bool{}, func(step *expr) {
		if step.op == "At" {
			const spare = 1000 // beyond which a code is a stray, and would ask for too many effects
			if groups := e.node(step.args[1]); groups.Hi < float64(step.args[0].node.Rows+groups.Rows+spare) {
				e.newGroups = max(e.newGroups, int(groups.Hi)+1)
			}
		}
	}, root)
	used := e.rowData(root, map[*expr]bool{})
	for _, d := range used {
		if n = e.bound[used[0]].Rows; e.bound[d].Rows != n {
			graph.Fail("the new %q has %d rows, but %q has %d", used[0].name, n, d.name, e.bound[d].Rows)
		}
	}
	return n
}

// rowData returns the new data that a step takes row by row. It fails if the step takes old
// values so, which would be wrong in silence whenever the new rows were as many.
func (e evaluation) rowData(step *expr, seen map[*expr]bool) (used []*expr) {
	switch scalar := step.node.Rows == 1; {
	case seen[step], scalar && step.perRow == nil && e.bound[step] == nil, scalar && step.unknown != nil:
	case step.unknown != nil:
		graph.Fail("%q has an entry for each of the old rows; index it by Groups, so that new rows can have their own", step.name)
	case step.name != "" && e.bound[step] == nil:
		graph.Fail("the rows lack %q", step.name)
	case step.name != "" && (!scalar || e.bound[step].Rows > 1):
		used = []*expr{step}
	case step.name == "" && step.build == nil:
		graph.Fail("%s: the values there belong to the old rows; make them Data, and replace them too", step.site)
	default:
		for i, perRow := range step.perRow {
			if perRow {
				used = append(used, e.rowData(step.args[i], seen)...)
			}
		}
	}
	seen[step] = true
	return used
}

func (e evaluation) spread(step *expr, period float64) Spread {
	const keptValues = 1 << 24
	if step.err != nil {
		panic(failure{step.err})
	}
	node := e.node(step)
	s, n := Spread{Rows: node.Rows, Cols: node.Cols}, node.Len()
	for _, list := range []*[]float64{&s.Mean, &s.SD, &s.Lower, &s.Median, &s.Upper} {
		*list = make([]float64, n)
	}
	if count := min(usedDraws, e.Run.Draws*len(e.Run.Chains)); n <= keptValues/count {
		s.Draws = slices.Collect(slices.Chunk(make([]float64, n*count), n))
	}
	err := e.tabulate(context.Background(), step, func(i int, draws, _ []float64) {
		for k := range s.Draws {
			s.Draws[k][i] = draws[k]
		}
		if s.Mean[i], s.SD[i] = stat.MeanStdDev(draws, nil); period > 0 {
			centred, mean, _ := variables.Centre(variables.Series{draws}, period)
			draws, s.Mean[i], s.SD[i] = centred[0], mean, stat.StdDev(centred[0], nil)
		}
		at := func(p float64) float64 { return simd.Select(draws, int(math.Round(p*float64(len(draws)-1)))) }
		s.Lower[i], s.Median[i], s.Upper[i] = at(0.025), at(0.5), at(0.975)
	})
	if err != nil {
		panic(failure{err})
	}
	return s
}

// String returns the first entries as a table.
func (p *Prediction) String() string {
	const most = 20
	t := summary.Table{Header: []string{p.Name, "mean", "2.5%", "97.5%"}}
	fresh := len(p.New.Mean) == len(p.Mean.Mean)
	if fresh {
		t.Header = append(t.Header, "new: 2.5%", "97.5%")
	}
	for i := range min(most, len(p.Mean.Mean)) {
		row, unit := []string{fmt.Sprint(i%p.Mean.Rows + 1)}, p.Mean.SD[i]/10
		if p.Mean.Cols > 1 {
			row[0] += fmt.Sprint(",", i/p.Mean.Rows+1)
		}
		cells := []float64{p.Mean.Mean[i], p.Mean.Lower[i], p.Mean.Upper[i]}
		if fresh {
			cells = append(cells, p.New.Lower[i], p.New.Upper[i])
		}
		for _, v := range cells {
			row = append(row, summary.Round(v, unit))
		}
		t.Rows = append(t.Rows, row)
	}
	var notes []string
	if n := len(p.Mean.Mean); n > most {
		notes = append(notes, fmt.Sprintf("%d of the %d entries are shown", most, n))
	}
	return t.Text(append(notes, fitVerdict(p.Reliable)...)...)
}

// fitVerdict returns a line if what is shown rests on an unreliable fit.
func fitVerdict(reliable bool) []string {
	if reliable {
		return nil
	}
	return []string{summary.Verdict(false, "so is the fit that this rests on")}
}
