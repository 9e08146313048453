package family

import (
	"fmt"
	"math"
	"math/rand/v2"

	g "github.com/spheremc/spheremc/internal/graph"
	"github.com/spheremc/spheremc/internal/special"
)

// ofKnown applies f to the entries of a known node.
func ofKnown(x *node, f func(float64) float64) *node {
	return g.Map("", func(x, _ []float64) float64 { return f(x[0]) }, x)
}

// sizeBiased sets the partial mean of counts for which k·P(Y = k) = mean·P(B = k − 1).
func (d *Distribution) sizeBiased(l *law, shapes ...*node) *Distribution {
	b := new(Distribution).derive(l, identity, num(1), num(1), shapes...)
	d.partialMean = func(lo, hi *node) *node {
		return g.Mul(d.mean(), g.Exp(g.Sub(b.logProbability(lo, hi), d.logProbability(lo, hi))))
	}
	return d
}

// Bernoulli is 1 with probability p, and otherwise 0.
func Bernoulli(p *node) *Distribution {
	d := begin("Bernoulli", binary, parameter{"probability", p, probability})
	d.logDensity = func(y *node) *node { return g.LogEither(y, p) }
	d.mean = func() *node { return p }
	d.draw = func(rows, cols int) *node {
		return random(rows, cols, func(x []float64, rng *rand.Rand) float64 { return math.Ceil(x[0]-rng.Float64()) + 0 }, p)
	}
	return d
}

// Binomial counts the successes in n trials.
func Binomial(n, p *node) *Distribution {
	d := begin("Binomial", count, parameter{"number of trials", n, count}, parameter{"probability", p, probability})
	logP, logQ := g.Log(p), g.Log(complement(p))
	d.logDensity = func(y *node) *node {
		failures := g.Sub(n, y)
		g.Check(failures, 0, inf, "the number of trials less the successes", "not be negative")
		ways := g.Add(g.Log(g.Affine(n, 1, 1)), logBeta(g.Affine(y, 1, 1), g.Affine(failures, 1, 1)))
		return g.Sub(g.Add(g.Mul(logP, y), g.Mul(logQ, failures)), ways)
	}
	d.mean = func() *node { return g.Mul(n, p) }
	odds := g.Exp(g.Sub(logP, logQ))
	return d.derive(&binomial, identity, num(0), num(1), n, odds).sizeBiased(&binomial, g.Affine(n, 1, -1), odds)
}

// Poisson measures each term from its greatest value, where the mean is the count.
// The plain y·log mean − mean − log y! is a small difference of large numbers.
func Poisson(mean *node) *Distribution {
	d := begin("Poisson", count, parameter{"mean", mean, nonNegative})
	d.logDensity = func(y *node) *node {
		logRatio := g.Sub(g.Log(mean), g.Log(g.Max(y, num(1))))
		return g.Sub(g.Add(g.Mul(logRatio, y), g.Sub(y, mean)), ofKnown(y, special.PoissonFloor))
	}
	d.mean = func() *node { return mean }
	return d.derive(&poisson, identity, num(0), num(1), mean).sizeBiased(&poisson, mean)
}

// NegativeBinomial has the variance mean + mean²/shape.
func NegativeBinomial(mean, shape *node) *Distribution {
	d := begin("NegativeBinomial", count, parameter{"mean", mean, nonNegative}, parameter{"shape", shape, positive})
	d.logDensity = func(y *node) *node {
		counts, spread := distinct(y, shape)
		ways := g.Map("the rising factorial", func(x, slope []float64) float64 {
			if len(slope) > 0 {
				slope[0] = special.Digamma(x[0]+x[1]) - special.Digamma(x[0])
			}
			return special.LogRising(x[0], x[1])
		}, shape, counts)
		logOdds := g.Sub(g.Log(mean), g.Log(shape))
		kernel := g.Add(g.Mul(g.LogLogistic(g.Neg(logOdds)), shape), g.Mul(g.LogLogistic(logOdds), y))
		return g.Sub(g.Add(kernel, spread(ways)), g.LogGamma(g.Affine(y, 1, 1)))
	}
	d.mean = func() *node { return mean }
	more := g.Affine(shape, 1, 1)
	return d.derive(&negativeBinomial, identity, num(0), num(1), mean, shape).sizeBiased(&negativeBinomial, g.Mul(mean, g.Div(more, shape)), more)
}

// distinct returns the values of y once each, if they meet only a scalar, and the way back to y's shape.
func distinct(y, beside *node) (values *node, spread func(*node) *node) {
	if beside.Len() > 1 {
		return y, func(x *node) *node { return x }
	}
	places, list := map[float64]int{}, []float64{}
	for _, v := range y.Value {
		if _, seen := places[v]; !seen {
			places[v], list = len(list), append(list, v)
		}
	}
	return g.Known(len(list), 1, list), func(x *node) *node {
		return g.Gather(x, y.Rows, y.Cols, func(i, j int) int { return places[y.Value[j*y.Rows+i]] })
	}
}

// A choice is among categories, by the probabilities in a vector or in each row of a matrix.
type choice struct {
	p    *node // as rows
	logP *node
}

func (d *Distribution) choose(name string, p *node) choice {
	const rounding = 1e-6
	c := choice{p, g.Log(p)}
	if p.Cols == 1 {
		c = choice{g.Transpose(c.p), g.Transpose(c.logP)}
	}
	d.check = g.Add(d.check, probability.check(d.Name+"'s "+name, p))
	if !p.Normalised {
		d.check = g.Add(d.check, g.Sum(g.Check(g.RowSums(c.p), 1-rounding, 1+rounding, "the sum of "+d.Name+"'s "+name, "be 1")))
	}
	d.widen(name, g.Input(c.p.Rows, 1))
	return c
}

func (c choice) draw(rows int) *node {
	return g.Random(rows, 1, func(row, p []float64, rng *rand.Rand) {
		k := 0
		for u := rng.Float64(); k < len(p)-1 && u >= p[k]; k++ {
			u -= p[k]
		}
		row[0] = float64(k)
	}, c.p)
}

// Categorical is k with probability p[k], counting from 0. Its mean is not that of the
// codes, but has the probability of each in a column.
func Categorical(p *node) *Distribution {
	d := begin("Categorical", count)
	c := d.choose("probabilities", p)
	d.Support.Hi, d.Support.must = float64(c.p.Cols-1), fmt.Sprintf("be a whole number from 0 to %d", c.p.Cols-1)
	d.logDensity = func(y *node) *node {
		return g.Gather(c.logP, max(y.Rows, c.p.Rows), y.Cols, func(i, j int) int { return int(y.At(j*y.Rows+i))*c.p.Rows + min(i, c.p.Rows-1) })
	}
	d.mean, d.Categories = func() *node { return c.p }, c.p.Cols
	d.draw = func(rows, cols int) *node { return g.Span(c.draw(rows*cols), 0, rows, cols) }
	return d
}
