package family

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/integrate/quad"

	g "github.com/spheremc/spheremc/internal/graph"
)

// confine returns 0 where lo ≤ y ≤ hi, and −∞ elsewhere. A known y outside known ends is an error.
func confine(name string, y, lo, hi *node) *node {
	outside := num(0)
	for _, gap := range []*node{g.Sub(lo, y), g.Sub(y, hi)} {
		if i := slices.IndexFunc(gap.Value, func(v float64) bool { return v > 0 }); i >= 0 {
			g.Fail("a value of %s must lie between its ends, but is %v%s", name, y.At(i), gap.Place(i))
		}
		if gap.Hi > 0 {
			outside = g.Add(outside, g.Where(gap, num(-inf), num(0)))
		}
	}
	return outside
}

// limit returns a copy of base that has the shape of two ends, which may be infinite.
func limit(how string, base *Distribution, lo, hi *node) *Distribution {
	d := *base
	d.Name = how + " " + base.Name
	for _, end := range []*node{lo, hi} {
		d.widen("end", end)
		g.Check(end, -inf, inf, "an end", "be a number, or infinite")
	}
	least := math.SmallestNonzeroFloat64
	if d.Support.Whole || lo.Value == nil || hi.Value == nil {
		least = 0
	}
	d.check = g.Add(d.check, g.Sum(g.Check(g.Sub(hi, lo), least, inf, "the upper end less the lower", "be positive")))
	return &d
}

// Truncated is base, given that lo ≤ Y ≤ hi.
func Truncated(base *Distribution, lo, hi *node) *Distribution {
	if base.quantile == nil || base.altered {
		g.Fail("%s cannot be truncated; truncate a plain family that has tails, and then mix, censor or weight it", base.Name)
	}
	d := limit("truncated", base, lo, hi)
	d.near = nil
	d.Support.Lo, d.Support.Hi = max(d.Support.Lo, lo.Lo), min(d.Support.Hi, hi.Hi)
	d.Support.open, d.Support.must = false, "lie between its ends"
	logP := base.logProbability(lo, hi)
	if i := slices.Index(logP.Value, -inf); i >= 0 {
		g.Fail("%s has no probability between the ends%s", base.Name, logP.Place(i))
	}
	d.logDensity = func(y *node) *node {
		return g.Add(g.Sub(base.logDensity(y), logP), confine(d.Name, y, lo, hi), base.Support.check("a value of "+d.Name, y))
	}
	d.logProbability = func(a, b *node) *node { return g.Sub(base.logProbability(g.Max(a, lo), g.Min(b, hi)), logP) }
	d.quantile = func(z, a, b *node) *node { return base.quantile(z, g.Max(a, lo), g.Min(b, hi)) }
	d.draw = func(rows, cols int) *node { return base.quantile(normals(rows, cols), lo, hi) }
	if base.partialMean != nil {
		d.partialMean = func(a, b *node) *node { return base.partialMean(g.Max(a, lo), g.Min(b, hi)) }
		d.mean = func() *node { return base.partialMean(lo, hi) }
		return d
	}
	d.mean = func() *node { // E quantile(Z), by Gauss–Hermite
		var at, weights [24]float64
		quad.Hermite{}.FixedLocations(at[:], weights[:], -inf, inf)
		mean := num(0)
		if d.Support.Hi-d.Support.Lo == inf { // it exists only if that of base does
			mean = g.Where(g.Abs(base.mean()), num(0), num(0))
		}
		for i, w := range weights {
			mean = g.Add(mean, g.Affine(base.quantile(num(math.Sqrt2*at[i]), lo, hi), w/math.SqrtPi, 0))
		}
		return mean
	}
	return d
}

// Censored is base, of which a value at or beyond an end is known only to be so.
// Its draws stop at the ends, and its mean is that of base.
func Censored(base *Distribution, lo, hi *node) *Distribution {
	if lo.Value == nil || hi.Value == nil {
		g.Fail("the limits of censoring must be known")
	}
	d := censor(limit("censored", base, lo, hi), base, func(*node) (_, _ *node) { return lo, hi })
	d.draw = func(rows, cols int) *node { return g.Min(g.Max(base.draw(rows, cols), lo), hi) }
	return d
}

// RightCensored is base, of which a value is only a lower bound where event is 0.
func RightCensored(base *Distribution, event *node) *Distribution {
	d := limit("censored", base, num(-inf), num(inf))
	d.include(parameter{"event", event, binary})
	return censor(d, base, func(y *node) (_, _ *node) { return num(-inf), g.Where(event, num(inf), y) })
}

func censor(d, base *Distribution, ends func(y *node) (lo, hi *node)) *Distribution {
	if base.logProbability == nil || base.altered {
		g.Fail("%s cannot be censored; censor a family that has tails, and then weight it", base.Name)
	}
	d.altered, d.Support = true, finite
	d.logDensity = func(y *node) *node {
		if y.Value == nil {
			g.Fail("censored values must be known")
		}
		lo, hi := ends(y)
		above, below := g.Sub(y, lo), g.Sub(hi, y) // each positive unless y is censored on that side
		exact := g.Where(g.Min(above, below), num(1), num(0))
		typical := y.At(max(0, slices.Index(exact.Value, 1)))
		term := base.logProbability(g.Where(below, num(-inf), hi), g.Where(above, num(inf), lo))
		if exact.Hi == 0 {
			return term
		}
		// A censored value need not be in the support, as a 0 for "not detected" is not.
		inside := g.Where(exact, y, num(typical))
		if base.Support.holdsAll(y) {
			inside = y
		}
		return g.Add(g.Mul(base.logDensity(inside), exact), term, base.Support.check("a value of "+d.Name, inside))
	}
	return d
}

// Weighted multiplies the log-density of each value by a known weight.
func Weighted(base *Distribution, weights *node) *Distribution {
	if weights.Value == nil {
		g.Fail("the weights must be known")
	}
	d := *base
	d.Name, d.altered = "weighted "+base.Name, true
	d.include(parameter{"weight", weights, nonNegative})
	d.logDensity = func(y *node) *node { return g.Mul(base.logDensity(y), weights) }
	return &d
}

// Mixture takes part k with the probability weights[k], which may differ by row.
func Mixture(weights *node, parts ...*Distribution) *Distribution {
	first := parts[0]
	d := begin("Mixture", first.Support)
	if d.Directions, d.Period = first.Directions, first.Period; d.Directions {
		d.Cols = first.Cols
	}
	c := d.choose("weights", weights)
	if c.p.Cols != len(parts) {
		g.Fail("a Mixture of %d parts has %d weights", len(parts), c.p.Cols)
	}
	hasTails := true
	for _, p := range parts {
		switch {
		case p.Directions != d.Directions || p.Period != d.Period || p.Support.Whole != d.Support.Whole || d.Directions && p.Cols != d.Cols || p.Categories != first.Categories:
			g.Fail("%s and %s cannot be mixed, as they are of different kinds of values", first.Name, p.Name)
		case p.altered || !p.Directions && p.Cols > 1:
			g.Fail("%s cannot be part of a Mixture, whose parts are of one value a row; censor or weight the whole", p.Name)
		}
		d.widen("part", g.Input(p.Rows, 1))
		if d.check, hasTails = g.Add(d.check, p.check), hasTails && p.logProbability != nil; p.Support != d.Support {
			d.Support = Domain{min(d.Support.Lo, p.Support.Lo), max(d.Support.Hi, p.Support.Hi), false, p.Support.Whole, "be one that some part can take"}
		}
	}
	mix := func(of func(p *Distribution) *node) *node {
		var terms []*node
		for k, p := range parts {
			terms = append(terms, g.Add(of(p), g.Col(c.logP, k)))
		}
		return g.LogSumExp(g.Columns(terms...))
	}
	d.logDensity = func(y *node) *node {
		if !d.Directions && y.Cols > 1 {
			g.Fail("a Mixture is of one value a row, but the values are %s", y.Shape())
		}
		return mix(func(p *Distribution) *node { return p.logDensityAnywhere(y) })
	}
	if hasTails {
		d.logProbability = func(lo, hi *node) *node {
			return mix(func(p *Distribution) *node { return p.logProbability(lo, hi) })
		}
	}
	d.Categories, d.mean = first.Categories, func() *node {
		mean := num(0)
		for k, p := range parts {
			mean = g.Add(mean, scaleRows(tile(p.mean(), d.Rows), g.Col(c.p, k)))
		}
		return mean
	}
	d.draw = func(rows, cols int) *node {
		chosen, value := g.Repeat(c.draw(rows), cols), first.draw(rows, cols)
		for k, p := range parts[1:] {
			value = g.Where(g.Affine(chosen, 1, -float64(k)), p.draw(rows, cols), value)
		}
		return value
	}
	return d
}

// logDensityAnywhere is −∞ at known values outside the support, as a part of a mixture needs.
func (d *Distribution) logDensityAnywhere(y *node) *node {
	if y.Value == nil || d.Support.holdsAll(y) {
		return d.logDensity(y)
	}
	first := slices.IndexFunc(y.Value, d.Support.holds)
	if first < 0 {
		return g.Fill(num(-inf), y.Rows, 1)
	}
	inside := ofKnown(y, func(v float64) float64 {
		if d.Support.holds(v) {
			return 1
		}
		return 0
	})
	return g.Add(d.logDensity(g.Where(inside, y, num(y.Value[first]))), g.Log(inside))
}
