// Package family writes each distribution as nodes of a graph: its log-density with
// all constants, its mean and its draws and, if it has tails, its probabilities
// and quantiles. Like the graph, it panics with a [graph.Error] if it is misused.
package family

import (
	"math"
	"math/rand/v2"
	"slices"

	g "github.com/spheremc/spheremc/internal/graph"
)

type node = g.Node

var (
	inf = math.Inf(1)
	num = g.Number
)

// A Distribution is a family at some parameters.
type Distribution struct {
	Name       string
	Rows, Cols int     // of its values, or 1 × 1 if any shape will do
	Directions bool    // each row is one unit vector, and Rows is 1 if any number will do
	Period     float64 // if it is of angles
	Categories int     // if its values are their codes
	SD         *node   // if it is the projection of a Gaussian, that of each coordinate
	Support    Domain

	check      *node // zero, unless a parameter is out of range
	logDensity func(y *node) *node
	mean       func() *node // for angles, the mean cosine and sine in two columns
	draw       func(rows, cols int) *node

	// These are nil if it has no tails. Both ends belong to an interval.
	logProbability func(lo, hi *node) *node
	quantile       func(z, lo, hi *node) *node // that at Φ(z), given the interval
	partialMean    func(lo, hi *node) *node    // E(Y | lo ≤ Y ≤ hi), for counts

	near func(z *node) (values, term *node) // nil unless it is quicker than the quantile

	altered bool // it is weighted or censored, and so is no law of an unknown
}

// A Domain is the set of values that mean something for a parameter or an observation.
type Domain struct {
	Lo, Hi      float64
	open, Whole bool
	must        string
}

var (
	finite      = Domain{Lo: -inf, Hi: inf, open: true, must: "be finite"}
	positive    = Domain{Hi: inf, open: true, must: "be positive and finite"}
	nonNegative = Domain{Hi: inf, must: "be finite and not negative"}
	probability = Domain{Hi: 1, must: "be from 0 to 1"}
	proportion  = Domain{Hi: 1, open: true, must: "be between 0 and 1, and neither of those"}
	count       = Domain{Hi: inf, Whole: true, must: "be a whole number that is not negative"}
	binary      = Domain{Hi: 1, Whole: true, must: "be 0 or 1"}
)

func (d Domain) holds(v float64) bool {
	return v >= d.Lo && v <= d.Hi && !math.IsInf(v, 0) && !(d.open && (v == d.Lo || v == d.Hi)) && (!d.Whole || v == math.Floor(v))
}

func (d Domain) holdsAll(x *node) bool {
	return !slices.ContainsFunc(x.Value, func(v float64) bool { return !d.holds(v) })
}

// check fails if a known x is outside the domain. For an unknown one it returns zero,
// or else NaN, and lets the ends pass, as they may be reached by rounding.
func (d Domain) check(what string, x *node) *node {
	if x.Value == nil && d.Whole {
		g.Fail("%s must be known, as it must %s", what, d.must)
	}
	for i, v := range x.Value {
		if !d.holds(v) {
			g.Fail("%s must %s, but is %v%s", what, d.must, v, x.Place(i))
		}
	}
	return g.Sum(g.Check(x, d.Lo, d.Hi, what, d.must))
}

type parameter struct {
	name   string
	value  *node
	domain Domain
}

// begin returns a family of numbers that has yet to be given its functions.
func begin(name string, support Domain, parameters ...parameter) *Distribution {
	d := &Distribution{Name: name, Support: support, Rows: 1, Cols: 1, check: num(0)}
	for _, p := range parameters {
		d.include(p)
	}
	return d
}

func (d *Distribution) include(p parameter) {
	d.check = g.Add(d.check, p.domain.check(d.Name+"'s "+p.name, p.value))
	d.widen(p.name, p.value)
}

// widen gives the distribution the shape of one of its arguments, unless that is a scalar.
func (d *Distribution) widen(name string, x *node) {
	rows, cols := x.Rows, x.Cols
	if d.Directions && cols == 1 {
		cols = d.Cols
	}
	switch own := g.Input(d.Rows, d.Cols); {
	case x.Len() == 1:
	case own.Len() == 1 || d.Directions && d.Rows == 1 && cols == d.Cols:
		d.Rows, d.Cols = rows, cols
	case rows != d.Rows || cols != d.Cols:
		g.Fail("%s's %s is %s, but its other arguments make %s; only a scalar is broadcast", d.Name, name, x.Shape(), own.Shape())
	}
}

// Fit fails unless the distribution can be that of values of y's shape.
func (d *Distribution) Fit(y *node) {
	own := g.Input(d.Rows, d.Cols)
	switch {
	case d.Directions && y.Cols != d.Cols:
		g.Fail("%s is of directions in %d dimensions, one in each row, but the values are %s", d.Name, d.Cols, y.Shape())
	case own.Len() == 1 || d.Directions && d.Rows == 1:
	case y.Rows != d.Rows || y.Cols != d.Cols:
		g.Fail("the values are %s, but %s's arguments make %s; only a scalar is broadcast", y.Shape(), d.Name, own.Shape())
	}
}

// LogDensity returns that of each entry of y, or of each direction.
func (d *Distribution) LogDensity(y *node) *node {
	if y.Len() > 1 || d.Directions {
		d.Fit(y)
	}
	check := d.Support.check("a value of "+d.Name, y)
	return g.Add(d.logDensity(y), check, d.check)
}

// Mean returns that of values of the given shape. It is NaN if there is none.
func (d *Distribution) Mean(rows, cols int) *node {
	mean := g.Add(d.mean(), d.check)
	if d.Period > 0 {
		if mean = g.Atan2(g.Col(mean, 1), g.Col(mean, 0)); mean.Len() > 1 {
			mean = g.Span(mean, 0, rows, cols)
		}
	}
	if d.Directions || d.Categories > 0 {
		return tile(mean, rows)
	}
	return g.Fill(mean, rows, cols)
}

// tile returns so many rows of x, which has those or just one.
func tile(x *node, rows int) *node {
	if x.Rows == rows {
		return x
	}
	return g.Gather(x, rows, x.Cols, func(_, j int) int { return j })
}

// Draw returns random values of the given shape.
func (d *Distribution) Draw(rows, cols int) *node { return g.Add(d.draw(rows, cols), d.check) }

// LogProbability returns that of lo ≤ Y ≤ hi.
func (d *Distribution) LogProbability(lo, hi *node) *node {
	if d.logProbability == nil {
		g.Fail("%s has no tails, and so no probability of an interval", d.Name)
	}
	return g.Add(d.logProbability(lo, hi), d.check)
}

// Check returns zero, or NaN if a parameter is out of range.
func (d *Distribution) Check() *node { return d.check }

// Quantile returns the values at Φ(z), which have the distribution if z is standard normal.
func (d *Distribution) Quantile(z *node) *node {
	switch d.Fit(z); {
	case d.Support.Whole:
		g.Fail("%s cannot be a prior, as unknowns must be continuous; sum over the cases with a Mixture", d.Name)
	case d.altered || d.quantile == nil:
		g.Fail("%s cannot be a prior of numbers; take a wide prior, and add the difference of the log-densities as a Term", d.Name)
	}
	return d.bounded(d.quantile(z, num(-inf), num(inf)))
}

func (d *Distribution) bounded(y *node) *node {
	return y.Within(max(y.Lo, d.Support.Lo), min(y.Hi, d.Support.Hi))
}

// Transport returns values that have the distribution if z is standard normal but for a
// term of the log-density. The term also checks the parameters.
func (d *Distribution) Transport(z *node) (values, term *node) {
	if d.near == nil || d.altered {
		return d.Quantile(z), d.check
	}
	d.Fit(z)
	values, term = d.near(z)
	return d.bounded(values), g.Add(term, d.check)
}

// Transports reports whether the family has quantiles, as [Distribution.Transport] needs.
func (d *Distribution) Transports() bool { return d.quantile != nil }

// random draws each entry of a shape, given that entry of each argument.
func random(rows, cols int, draw func(x []float64, rng *rand.Rand) float64, args ...*node) *node {
	for i, a := range args {
		args[i] = g.Concat(a)
	}
	column := g.Random(rows*cols, 1, func(row, x []float64, rng *rand.Rand) { row[0] = draw(x, rng) }, args...)
	return g.Span(column, 0, rows, cols)
}

func normals(rows, cols int) *node {
	return random(rows, cols, func(_ []float64, rng *rand.Rand) float64 { return rng.NormFloat64() })
}
