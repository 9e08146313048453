package model

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/spheremc/spheremc/internal/family"
	"github.com/spheremc/spheremc/internal/graph"
)

// A Distribution is the law of an observation or the prior of an unknown. Its arguments
// are scalars, or have one entry for each value. Its log-density keeps all constants.
type Distribution struct {
	recipe *expr // its name, arguments and error
	build  func(args nodes) *family.Distribution
	family *family.Distribution // as first built
	plain  *Distribution        // without its weights and censoring, if it has any
}

func distribution(name string, build func(args nodes) *family.Distribution, args ...*expr) Distribution {
	d := Distribution{build: build}
	d.recipe = entrywise(name, func(a nodes) *graph.Node {
		d.family = build(a)
		return graph.Number(0)
	}, args...)
	return d
}

// shared says that the first argument, if it is a vector, holds for every row as a whole.
func (d Distribution) shared() Distribution {
	d.recipe.perRow[0] = !d.recipe.args[0].isVector()
	return d
}

func (d Distribution) get() Distribution {
	if d.recipe == nil {
		d.recipe = &expr{err: fmt.Errorf("%s: a Distribution is used that has not been given a value", site())}
	}
	return d
}

// derive returns the step that f makes of the distribution and of more arguments.
func (d Distribution) derive(op string, f func(d *family.Distribution, more nodes) *graph.Node, more ...*expr) *expr {
	r := d.get().recipe
	if r.err != nil {
		return &expr{err: r.err}
	}
	n := len(r.args)
	e := entrywise(r.op+op, func(a nodes) *graph.Node { return f(d.build(a[:n]), a[n:]) }, slices.Concat(r.args, more)...)
	copy(e.perRow, r.perRow)
	return e
}

// compose returns the distribution that f makes of others, and of more arguments.
func compose(name string, parts []Distribution, f func(parts []*family.Distribution, more nodes) *family.Distribution, more ...*expr) Distribution {
	args, perRow, counts := slices.Clone(more), slices.Repeat([]bool{true}, len(more)), []int{}
	for _, p := range parts {
		r := p.get().recipe
		if r.err != nil {
			return Distribution{recipe: r}
		}
		name, args, perRow, counts = name+"("+r.op+")", append(args, r.args...), append(perRow, r.perRow...), append(counts, len(r.args))
	}
	d := distribution(name, func(a nodes) *family.Distribution {
		built, rest := []*family.Distribution{}, a[len(more):]
		for i, n := range counts {
			built, rest = append(built, parts[i].build(rest[:n])), rest[n:]
		}
		return f(built, a[:len(more)])
	}, args...)
	d.recipe.perRow = perRow
	return d
}

func of1(name string, f func(a *graph.Node) *family.Distribution, a *expr) Distribution {
	return distribution(name, func(n nodes) *family.Distribution { return f(n[0]) }, a)
}

func of2(name string, f func(a, b *graph.Node) *family.Distribution, a, b *expr) Distribution {
	return distribution(name, func(n nodes) *family.Distribution { return f(n[0], n[1]) }, a, b)
}

// Normal returns N(mean, sd²).
func Normal[M, S Operand](mean M, sd S) Distribution {
	return of2("Normal", family.Normal, operand(mean), operand(sd))
}

// StudentT returns the law of location + scale·T, for T with nu degrees of freedom. Cauchy's has 1.
func StudentT[N, M, S Operand](nu N, location M, scale S) Distribution {
	return distribution("StudentT", func(n nodes) *family.Distribution { return family.StudentT(n[0], n[1], n[2]) }, operand(nu), operand(location), operand(scale))
}

// LogNormal returns the law of Y for log Y ~ N(mean, sd²).
func LogNormal[M, S Operand](mean M, sd S) Distribution {
	return of2("LogNormal", family.LogNormal, operand(mean), operand(sd))
}

// HalfNormal returns the law of |Y| for Y ~ N(0, scale²).
func HalfNormal[S Operand](scale S) Distribution {
	return of1("HalfNormal", family.HalfNormal, operand(scale))
}

// HalfCauchy returns the law of scale·|Y| for a standard Cauchy Y.
func HalfCauchy[S Operand](scale S) Distribution {
	return of1("HalfCauchy", family.HalfCauchy, operand(scale))
}

// Exponential returns the law with density rate·exp(−rate·y).
func Exponential[R Operand](rate R) Distribution {
	return of1("Exponential", family.Exponential, operand(rate))
}

// Gamma returns the law with density proportional to y^(shape−1)·exp(−rate·y).
func Gamma[A, R Operand](shape A, rate R) Distribution {
	return of2("Gamma", family.Gamma, operand(shape), operand(rate))
}

// Weibull returns the law with P(Y > y) = exp(−(y/scale)^shape).
func Weibull[A, S Operand](shape A, scale S) Distribution {
	return of2("Weibull", family.Weibull, operand(shape), operand(scale))
}

// Beta returns the law with density proportional to y^(a−1)·(1 − y)^(b−1).
func Beta[A, B Operand](a A, b B) Distribution {
	return of2("Beta", family.Beta, operand(a), operand(b))
}

// Uniform returns the flat law between lo and hi.
func Uniform[L, H Operand](lo L, hi H) Distribution {
	return of2("Uniform", family.Uniform, operand(lo), operand(hi))
}

// Bernoulli returns the law of 1 with probability p, and otherwise 0. For a regression,
// p is the predictor's Logistic or NormalCDF.
func Bernoulli[P Operand](p P) Distribution { return of1("Bernoulli", family.Bernoulli, operand(p)) }

// Binomial returns the law of the successes in a known number of trials.
func Binomial[N, P Operand](trials N, p P) Distribution {
	return of2("Binomial", family.Binomial, operand(trials), operand(p))
}

// Categorical returns the law of k with probability p[k], counting from 0. If p is a
// matrix, such as a Softmax, each value has its own row.
func Categorical[P Operand](p P) Distribution {
	return of1("Categorical", family.Categorical, operand(p)).shared()
}

// Poisson returns the law of counts with this mean. For a regression, it is the predictor's Exp.
func Poisson[M Operand](mean M) Distribution { return of1("Poisson", family.Poisson, operand(mean)) }

// NegativeBinomial returns the law of counts with this mean, and the variance mean + mean²/shape.
func NegativeBinomial[M, A Operand](mean M, shape A) Distribution {
	return of2("NegativeBinomial", family.NegativeBinomial, operand(mean), operand(shape))
}

// VonMises returns the law of angles, in radians, with density proportional to
// exp(κ·cos(y − mean)). At κ = 0 it is uniform on the circle, which has no ends.
func VonMises[M, K Operand](mean M, kappa K) Distribution {
	return of2("VonMises", family.VonMises, operand(mean), operand(kappa))
}

// VonMisesFisher returns the law of directions with density proportional to exp(κ·μᵀy),
// with respect to surface measure. μ is the direction of mean: a vector, or a matrix with a row for each value.
func VonMisesFisher[M, K Operand](mean M, kappa K) Distribution {
	return of2("VonMisesFisher", family.VonMisesFisher, operand(mean), operand(kappa)).shared()
}

// Watson is as [VonMisesFisher] with exp(κ·(μᵀy)²), for axes. A negative κ makes a girdle.
func Watson[M, K Operand](axis M, kappa K) Distribution {
	return of2("Watson", family.Watson, operand(axis), operand(kappa)).shared()
}

// ACG returns the angular central Gaussian law: that of X/‖X‖ for X ~ N(0, diag(variances)).
func ACG[V Operand](variances V) Distribution {
	return of1("ACG", family.ACG, operand(variances)).shared()
}

// Isotropic returns the uniform law of directions with d coordinates.
func Isotropic(d int) Distribution {
	return ACG(Expr{leaf("Const", func() *graph.Node { return graph.Fill(graph.Number(1), graph.Input(d, 1).Rows, 1) })})
}

// Mixture returns the law that is part k with probability weights[k]. The weights are a
// simplex, or a matrix with a row for each value. Poisson(0) is a part that is always 0.
func Mixture[W Operand](weights W, part Distribution, others ...Distribution) Distribution {
	d := compose("Mixture", slices.Concat([]Distribution{part}, others), func(parts []*family.Distribution, more nodes) *family.Distribution {
		return family.Mixture(more[0], parts...)
	}, operand(weights))
	if d.recipe.err != nil {
		return d
	}
	return d.shared()
}

// Truncated returns d given that lo ≤ Y ≤ hi. Either end may be infinite.
func Truncated[L, H Operand](d Distribution, lo L, hi H) Distribution {
	return compose("Truncated", []Distribution{d}, func(d []*family.Distribution, more nodes) *family.Distribution {
		return family.Truncated(d[0], more[0], more[1])
	}, operand(lo), operand(hi))
}

// Censored returns d with known limits of detection, either of which may be infinite.
// A value at or beyond a limit says only that Y was.
func Censored[L, H Operand](d Distribution, lo L, hi H) Distribution {
	return d.alter("Censored", func(d *family.Distribution, more nodes) *family.Distribution {
		return family.Censored(d, more[0], more[1])
	}, operand(lo), operand(hi))
}

// RightCensored returns d for survival times. Where event is 0 and not 1, the value says only that Y was at least that.
func RightCensored[E Operand](d Distribution, event E) Distribution {
	return d.alter("RightCensored", func(d *family.Distribution, more nodes) *family.Distribution { return family.RightCensored(d, more[0]) }, operand(event))
}

// Weighted returns d with the log-density of each value multiplied by a known weight,
// such as the number of times that it was seen.
func Weighted[W Operand](d Distribution, weights W) Distribution {
	return d.alter("Weighted", func(d *family.Distribution, more nodes) *family.Distribution { return family.Weighted(d, more[0]) }, operand(weights))
}

// alter is compose for what belongs to the observed rows, and not to new ones.
func (d Distribution) alter(name string, f func(d *family.Distribution, more nodes) *family.Distribution, more ...*expr) Distribution {
	altered := compose(name, []Distribution{d}, func(d []*family.Distribution, more nodes) *family.Distribution { return f(d[0], more) }, more...)
	altered.plain = cmp.Or(d.plain, &d)
	return altered
}

// LogDensity returns that of each entry of y. Directions are the rows of y, or y itself if it is a vector.
func (d Distribution) LogDensity(y Expr) Expr {
	if d.family != nil && d.family.Directions && y.get().isVector() {
		y = y.T()
	}
	return Expr{d.derive("", func(d *family.Distribution, y nodes) *graph.Node { return d.LogDensity(y[0]) }, y.get())}
}

// LogProbability returns that of lo ≤ Y ≤ hi, as binned values and ordered categories need.
func (d Distribution) LogProbability(lo, hi Expr) Expr {
	return Expr{d.derive(".LogProbability", func(d *family.Distribution, ends nodes) *graph.Node { return d.LogProbability(ends[0], ends[1]) }, lo.get(), hi.get())}
}

// Support returns the ends of the interval that its values lie in, or NaN after a mistake.
func (d Distribution) Support() (lo, hi float64) {
	if d.family == nil {
		return math.NaN(), math.NaN()
	}
	return d.family.Support.Lo, d.family.Support.Hi
}

// Dim returns the number of coordinates of its directions, or 0 if it is not of directions.
func (d Distribution) Dim() int {
	if d.family == nil || !d.family.Directions {
		return 0
	}
	return d.family.Cols
}

func (d Distribution) unaltered() Distribution { return *cmp.Or(d.plain, &d) }
