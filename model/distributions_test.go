package model

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/spheremc/spheremc/internal/family"
	"github.com/spheremc/spheremc/internal/graph"
	"github.com/spheremc/spheremc/sphmc"
)

// An oracle is an independent account of a law.
type oracle interface {
	LogProb(y float64) float64
	CDF(y float64) float64
}

// cut is an oracle given lo ≤ Y ≤ hi, where F(below) is the probability of Y < lo.
type cut struct {
	oracle
	below, hi float64
}

func (c cut) mass() float64             { return c.oracle.CDF(c.hi) - c.oracle.CDF(c.below) }
func (c cut) LogProb(y float64) float64 { return c.oracle.LogProb(y) - math.Log(c.mass()) }
func (c cut) CDF(y float64) float64 {
	return max(0, c.oracle.CDF(min(y, c.hi))-c.oracle.CDF(c.below)) / c.mass()
}

// counts is an oracle that has only its probabilities.
type counts func(k float64) float64

func (c counts) LogProb(k float64) float64 { return math.Log(c(k)) }
func (c counts) CDF(y float64) (sum float64) {
	for k := 0.0; k <= min(y, 150); k++ {
		sum += c(k)
	}
	return sum
}

type blend struct {
	weight float64
	a, b   oracle
}

func (m blend) LogProb(y float64) float64 {
	return math.Log(m.weight*math.Exp(m.a.LogProb(y)) + (1-m.weight)*math.Exp(m.b.LogProb(y)))
}
func (m blend) CDF(y float64) float64 { return m.weight*m.a.CDF(y) + (1-m.weight)*m.b.CDF(y) }

func pascal(mean, shape float64) counts {
	return func(k float64) float64 {
		p := math.Pow(shape/(shape+mean), shape)
		for j := 0.0; j < k; j++ {
			p *= (shape + j) / (j + 1) * mean / (shape + mean)
		}
		return p
	}
}

func listed(p ...float64) counts {
	return func(k float64) float64 { return append(p, 0)[min(int(k), len(p))] }
}

type lawCase struct {
	law    func(p func(int) Expr) Distribution
	at, y  []float64 // the parameters, and some values in increasing order
	oracle oracle
}

func laws() map[string]lawCase {
	type at = []float64
	type of = func(int) Expr
	signed, positive, share, whole := at{-2.5, 0.2, 1.3, 4}, at{0.05, 0.7, 1.3, 6}, at{0.02, 0.3, 0.6, 0.95}, at{0, 1, 3, 7}
	student, gamma, poisson := distuv.StudentsT{Nu: 3.5, Mu: 1, Sigma: 2}, distuv.Gamma{Alpha: 2.5, Beta: 1.5}, distuv.Poisson{Lambda: 2.5}
	weights := func(w Expr) Expr { return Concat(w, w.Scale(-1).Shift(1)) }
	return map[string]lawCase{
		"Normal":           {func(p of) Distribution { return Normal(p(0), p(1)) }, at{1, 2}, signed, distuv.Normal{Mu: 1, Sigma: 2}},
		"StudentT":         {func(p of) Distribution { return StudentT(p(0), p(1), p(2)) }, at{3.5, 1, 2}, signed, student},
		"LogNormal":        {func(p of) Distribution { return LogNormal(p(0), p(1)) }, at{0.3, 0.8}, positive, distuv.LogNormal{Mu: 0.3, Sigma: 0.8}},
		"HalfNormal":       {func(p of) Distribution { return HalfNormal(p(0)) }, at{2}, positive, cut{distuv.Normal{Sigma: 2}, 0, inf}},
		"HalfCauchy":       {func(p of) Distribution { return HalfCauchy(p(0)) }, at{2}, positive, cut{distuv.StudentsT{Nu: 1, Sigma: 2}, 0, inf}},
		"Exponential":      {func(p of) Distribution { return Exponential(p(0)) }, at{1.5}, positive, distuv.Exponential{Rate: 1.5}},
		"Gamma":            {func(p of) Distribution { return Gamma(p(0), p(1)) }, at{2.5, 1.5}, positive, gamma},
		"thin Gamma":       {func(p of) Distribution { return Gamma(p(0), p(1)) }, at{0.1, 0.2}, positive, distuv.Gamma{Alpha: 0.1, Beta: 0.2}},
		"narrow Gamma":     {func(p of) Distribution { return Gamma(p(0), p(1)) }, at{400, 100}, at{3.6, 3.9, 4.1, 4.5}, distuv.Gamma{Alpha: 400, Beta: 100}},
		"Weibull":          {func(p of) Distribution { return Weibull(p(0), p(1)) }, at{1.5, 2}, positive, distuv.Weibull{K: 1.5, Lambda: 2}},
		"Beta":             {func(p of) Distribution { return Beta(p(0), p(1)) }, at{0.6, 2.5}, share, distuv.Beta{Alpha: 0.6, Beta: 2.5}},
		"Uniform":          {func(p of) Distribution { return Uniform(p(0), p(1)) }, at{-3, 5}, signed, distuv.Uniform{Min: -3, Max: 5}},
		"Bernoulli":        {func(p of) Distribution { return Bernoulli(p(0)) }, at{0.3}, at{0, 1}, listed(0.7, 0.3)},
		"logit":            {func(p of) Distribution { return Bernoulli(p(0).Logistic()) }, at{0.3}, at{0, 1}, listed(logistic(-0.3), logistic(0.3))},
		"probit":           {func(p of) Distribution { return Bernoulli(p(0).NormalCDF()) }, at{-1}, at{0, 1}, listed(0.8413447460685429, 0.15865525393145707)},
		"Binomial":         {func(p of) Distribution { return Binomial(7, p(0)) }, at{0.3}, whole, distuv.Binomial{N: 7, P: 0.3}},
		"Poisson":          {func(p of) Distribution { return Poisson(p(0)) }, at{2.5}, whole, poisson},
		"NegativeBinomial": {func(p of) Distribution { return NegativeBinomial(p(0), p(1)) }, at{2.5, 1.7}, whole, pascal(2.5, 1.7)},
		"Categorical":      {func(p of) Distribution { return Categorical(Concat(p(0), p(1), p(2)).Softmax()) }, each(at{0.2, 0.5, 0.3}, math.Log), at{0, 1, 2}, listed(0.2, 0.5, 0.3)},

		"truncated Normal":   {func(p of) Distribution { return Truncated(Normal(p(0), p(1)), 0, inf) }, at{-1, 2}, positive, cut{distuv.Normal{Mu: -1, Sigma: 2}, 0, inf}},
		"truncated StudentT": {func(p of) Distribution { return Truncated(StudentT(p(0), p(1), p(2)), p(3), p(4)) }, at{3.5, 1, 2, -3, 5}, signed, cut{student, -3, 5}},
		"truncated Gamma":    {func(p of) Distribution { return Truncated(Gamma(p(0), p(1)), -inf, p(2)) }, at{2.5, 1.5, 7}, positive, cut{gamma, 0, 7}},
		"truncated Beta":     {func(p of) Distribution { return Truncated(Beta(p(0), p(1)), 0.01, 0.97) }, at{0.6, 2.5}, share, cut{distuv.Beta{Alpha: 0.6, Beta: 2.5}, 0.01, 0.97}},
		"truncated Poisson":  {func(p of) Distribution { return Truncated(Poisson(p(0)), 1, 7) }, at{2.5}, whole[1:], cut{poisson, 0, 7}},
		"truncated Binomial": {func(p of) Distribution { return Truncated(Binomial(7, p(0)), 1, inf) }, at{0.3}, whole[1:], cut{distuv.Binomial{N: 7, P: 0.3}, 0, 7}},
		"truncated Pascal":   {func(p of) Distribution { return Truncated(NegativeBinomial(p(0), p(1)), 1, inf) }, at{2.5, 1.7}, whole[1:], cut{pascal(2.5, 1.7), 0, inf}},

		"Mixture":       {func(p of) Distribution { return Mixture(weights(p(0)), Normal(p(1), 1), Exponential(p(2))) }, at{0.3, -1, 1.5}, signed, blend{0.3, distuv.Normal{Mu: -1, Sigma: 1}, distuv.Exponential{Rate: 1.5}}},
		"zero-inflated": {func(p of) Distribution { return Mixture(weights(p(0)), Poisson(0), Poisson(p(1))) }, at{0.3, 2.5}, whole, blend{0.3, listed(1), poisson}},
	}
}

// build gives the law its parameters as scalars, or each as a vector of n equal entries.
func (c lawCase) build(n int) (d Distribution, p Expr) {
	p = input(len(c.at), 1)
	return c.law(func(i int) Expr { return p.Entry(i).Like(Const(make([]float64, n)...)) }), p
}

func TestDensities(t *testing.T) {
	for name, c := range laws() {
		t.Run(name, func(t *testing.T) {
			d, p := c.build(1)
			want := each(c.y, c.oracle.LogProb)
			holds(t, d.LogDensity(Const(c.y...)), c.at, want, p)
			if d.family.Categories == 0 && d.family.Name != "Mixture" {
				long, p := c.build(len(c.y))
				holds(t, long.LogDensity(Const(c.y...)), c.at, want, p)
			}
			if y := input(len(c.y), 1); !d.family.Support.Whole && d.family.Name != "Mixture" {
				holds(t, d.LogDensity(y), slices.Concat(c.at, c.y), want, p, y)
			}
			weights := []float64{2, 0, 0.5, 1}[:len(c.y)]
			holds(t, Weighted(d, weights).LogDensity(Const(c.y...)), c.at, floats.MulTo(slices.Clone(want), want, weights), p)
		})
	}
}

func TestTails(t *testing.T) {
	for name, c := range laws() {
		d, p := c.build(1)
		if d.family.Categories > 0 || d.family.Name == "Bernoulli" {
			continue
		}
		t.Run(name, func(t *testing.T) {
			under := c.oracle.CDF // P(Y < y)
			if d.family.Support.Whole {
				under = func(y float64) float64 { return c.oracle.CDF(y - 1) }
			}
			n := len(c.y)
			lo, hi := c.y[0], c.y[n-1]
			below, above := math.Log(c.oracle.CDF(lo)), math.Log(1-under(hi))
			holds(t, d.LogProbability(Const(-inf, lo, hi), Const(lo, hi, inf)), c.at, []float64{below, math.Log(c.oracle.CDF(hi) - under(lo)), above}, p)

			want := each(c.y, c.oracle.LogProb)
			want[n-1] = above
			holds(t, RightCensored(d, append(slices.Repeat([]int{1}, n-1), 0)).LogDensity(Const(c.y...)), c.at, want, p)
			want[0] = below
			holds(t, Censored(d, lo, hi).LogDensity(Const(slices.Concat([]float64{lo - 10}, c.y[1:])...)), c.at, want, p)
		})
	}
}

// A prior is right if its function of a standard normal is the quantile at Φ.
func TestPriorsAreQuantiles(t *testing.T) {
	for name, c := range laws() {
		if d, p := c.build(1); d.family.Transports() && !d.family.Support.Whole {
			t.Run(name, func(t *testing.T) {
				z := input(len(c.y), 1)
				at := each(c.y, func(y float64) float64 { return distuv.UnitNormal.Quantile(c.oracle.CDF(y)) })
				holds(t, Expr{quantile(d, z.e)}, slices.Concat(c.at, at), c.y, p, z)
				holds(t, Expr{quantile(c.law(func(i int) Expr { return Const(c.at[i]) }), z.e)}, at, c.y, z)

				// Any other function needs a term, which makes up the difference of the densities.
				values, term := transport(d, z.e)
				of := func(e *expr, shift float64) []float64 {
					return valueOf(t, Expr{e}.Like(z), slices.Concat(c.at, each(at, func(v float64) float64 { return v + shift })), p, z)
				}
				const h = 1e-5
				want := of(values, 0)
				for i, y := range want {
					want[i] = c.oracle.LogProb(y) + math.Log((of(values, h)[i]-of(values, -h)[i])/(2*h)) - distuv.UnitNormal.LogProb(at[i])
				}
				if got := of(term, 0); !floats.EqualApprox(got, want, 1e-6) {
					t.Errorf("the term is %v, want %v", got, want)
				}
			})
		}
	}
}

const sampleSize = 20_000

// strays reports how many standard errors the mean of the values is from what is wanted.
func strays(values []float64, want float64) float64 {
	mean, sd := stat.MeanStdDev(values, nil)
	return math.Abs(mean-want) / (sd/math.Sqrt(float64(len(values))) + 1e-12)
}

func meanOf(t *testing.T, d Distribution, at []float64, inputs ...Expr) []float64 {
	return valueOf(t, Expr{d.derive("", func(d *family.Distribution, _ nodes) *graph.Node { return d.Mean(1, d.Cols) })}, at, inputs...)
}

func TestDraws(t *testing.T) {
	for name, c := range laws() {
		t.Run(name, func(t *testing.T) {
			d, p := c.build(1)
			draws := valueOf(t, Expr{replicate(d, Const(make([]float64, sampleSize)...).e)}, c.at, p)
			for _, y := range c.y {
				p := c.oracle.CDF(y)
				share := float64(floats.Count(func(v float64) bool { return v <= y }, draws)) / sampleSize
				if math.Abs(share-p) > 4.5*math.Sqrt(p*math.Abs(1-p)/sampleSize)+1e-9 {
					t.Errorf("%v of the draws are at most %v, want %v", share, y, p)
				}
			}
			switch mean := meanOf(t, d, c.at, p); {
			case name == "HalfCauchy" && math.IsNaN(mean[0]):
			case name == "Categorical" && floats.EqualApprox(mean, each(c.at, math.Exp), 1e-12):
			case !(strays(draws, mean[0]) < 4.5):
				t.Errorf("the mean is %v, and that of the draws %v", mean, stat.Mean(draws, nil))
			}
		})
	}
}

// The values are from R's distribution functions and densities, in logarithms.
func TestFarTails(t *testing.T) {
	above := func(d Distribution, y float64) Expr { return d.LogProbability(Const(y), Const(inf)) }
	below := func(d Distribution, y float64) Expr { return d.LogProbability(Const(-inf), Const(y)) }
	for name, c := range map[string]struct {
		y    Expr
		want float64
	}{
		"Normal":           {above(Normal(0, 1), 80), -3205.30112135689},
		"StudentT":         {below(StudentT(30, 0, 1), -1e20), -1333.1609640877},
		"Gamma above":      {above(Gamma(3, 1), 2000), -1985.49034226164},
		"Gamma below":      {below(Gamma(300, 1), 1), -1415.90252219177},
		"Beta":             {above(Beta(2, 900), 0.9), -2065.62831564053},
		"Poisson":          {above(Poisson(2), 400), -1725.23682581134},
		"a large Poisson":  {below(Poisson(1e8), 1e8-2e4), -3.78318433763783},
		"Binomial":         {below(Binomial(5000, 0.5), 3), -3441.97608249466},
		"NegativeBinomial": {above(NegativeBinomial(2, 5), 900), -1104.78816614101},
		"nearly Poisson":   {NegativeBinomial(3, 1e14).LogDensity(Const(5)), -2.2944302994415},
		"nearly normal":    {StudentT(1e15, 0, 1).LogDensity(Const(2)), -2.91893853320467},
	} {
		if got := valueOf(t, c.y, nil)[0]; !near(got, c.want, 1e-10) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
	eta := input(1, 1)
	holds(t, Bernoulli(eta.Logistic()).LogDensity(Const(0, 1)), []float64{800}, []float64{-800, 0}, eta)
	holds(t, Binomial(3, eta.Logistic()).LogDensity(Const(2)), []float64{-800}, []float64{math.Log(3) - 1600}, eta)
	holds(t, Poisson(eta.Exp().Mul(Const(2, 0))).LogDensity(Const(1, 0)), []float64{-800}, []float64{math.Ln2 - 800, 0}, eta)
	holds(t, Categorical(Concat(eta, Const(0)).Softmax()).LogDensity(Const(1, 0)), []float64{900}, []float64{-900, 0}, eta)
}

// Far out, a prior's value still has the tail that Φ has.
func TestPriorsFarOut(t *testing.T) {
	for _, d := range []Distribution{StudentT(5, 0, 1), HalfNormal(1), HalfCauchy(1), Exponential(1), Gamma(3, 2), Gamma(1e4, 1), Beta(200, 3000), Truncated(Normal(0, 1), 40, inf)} {
		for _, z := range []float64{-30, -9, 9, 30} {
			y := Expr{quantile(d, Const(z).e)}
			tail := d.LogProbability(y, Const(inf))
			if z < 0 {
				tail = d.LogProbability(Const(-inf), y)
			}
			if lo, _ := d.Support(); z < 0 && lo == 40 {
				continue // within rounding of its end
			}
			if got, want := valueOf(t, tail, nil)[0], math.Log(distuv.UnitNormal.CDF(-math.Abs(z))); !near(got, want, 1e-9) {
				t.Errorf("%s at z = %v is %v, with a tail of %v where Φ has %v", d.family.Name, z, y.e.node.Value, got, want)
			}
		}
	}
}

type directional interface {
	LogDensity(x []float64) float64
	Rand(rng *rand.Rand) []float64
}

func TestDirections(t *testing.T) {
	must := func(d directional, err error) directional {
		if err != nil {
			t.Fatal(err)
		}
		return d
	}
	watson := func(axis []float64, kappa float64) directional {
		a := mat.NewSymDense(len(axis), nil)
		a.SymRankOne(a, -kappa/floats.Dot(axis, axis), mat.NewVecDense(len(axis), axis))
		return must(sphmc.NewBingham(a))
	}
	rng := rand.New(rand.NewPCG(3, 4))
	for _, mu := range [][]float64{{0.6, -0.8}, {1, 2, 2}, slices.Repeat([]float64{1, -2}, 20)} {
		dim := len(mu)
		axis, kappa := input(dim, 1), input(1, 1)
		for _, c := range []struct {
			law    Distribution
			kappa  float64
			oracle directional
		}{
			{VonMisesFisher(axis, kappa), 0.3, must(sphmc.NewVonMisesFisher(mu, 0.3))},
			{VonMisesFisher(axis, kappa), 200, must(sphmc.NewVonMisesFisher(mu, 200))},
			{Watson(axis, kappa), 5, watson(mu, 5)},
			{Watson(axis, kappa), 300, watson(mu, 300)},
			{Watson(axis, kappa), -8, watson(mu, -8)},
			{Watson(axis, kappa), -300, watson(mu, -300)},
			{ACG(axis.Pow(2).Mul(kappa)), 2, must(sphmc.NewDiagonalACG(each(mu, func(v float64) float64 { return v * v })))},
		} {
			at, theirs := append(slices.Clone(mu), c.kappa), mat.NewDense(sampleSize/4, dim, nil)
			for i := range sampleSize / 4 {
				theirs.SetRow(i, c.oracle.Rand(rng))
			}
			want := []float64{c.oracle.LogDensity(theirs.RawRowView(0)), c.oracle.LogDensity(theirs.RawRowView(1))}
			holds(t, c.law.LogDensity(New().Data("y", theirs.Slice(0, 2, 0, dim))), at, want, axis, kappa)

			ours := mat.NewDense(dim, sampleSize/4, valueOf(t, Expr{replicate(c.law, New().Data("y", theirs).e)}, at, axis, kappa)).T()
			var a, b mat.VecDense
			a.MulVec(ours, mat.NewVecDense(dim, mu))
			b.MulVec(theirs, mat.NewVecDense(dim, mu))
			for _, power := range []float64{1, 2} {
				raise := func(v float64) float64 { return math.Pow(v, power) }
				if gap := strays(floats.SubTo(make([]float64, a.Len()), each(a.RawVector().Data, raise), each(b.RawVector().Data, raise)), 0); !(gap < 4.5) {
					t.Errorf("%s at κ = %v in %d dimensions: moment %v of the draws is %.1f errors off", c.law.family.Name, c.kappa, dim, power, gap)
				}
			}
			if mean := meanOf(t, c.law, at, axis, kappa); c.law.family.Name != "Watson" && !(strays(mat.Col(nil, 1, ours), mean[1]) < 4.5) {
				t.Errorf("%s at κ = %v in %d dimensions has the mean %v", c.law.family.Name, c.kappa, dim, mean)
			}
		}
	}
}

func TestVonMises(t *testing.T) {
	const mean, kappa = 2.8, 3
	oracle, _ := sphmc.NewVonMisesFisher([]float64{math.Cos(mean), math.Sin(mean)}, kappa)
	p, y, at := input(2, 1), []float64{-3, 0.5, 6}, []float64{mean, kappa}
	want := each(y, func(v float64) float64 { return oracle.LogDensity([]float64{math.Cos(v), math.Sin(v)}) })
	d := VonMises(p.Entry(0), p.Entry(1))
	holds(t, d.LogDensity(Const(y...)), at, want, p)
	holds(t, VonMises(p.Entry(0).Like(Const(y...)), p.Entry(1)).LogDensity(Const(y...)), at, want, p)

	const resultant = 0.809985293956505 // I₁(3)/I₀(3)
	draws := valueOf(t, Expr{replicate(d, Const(make([]float64, sampleSize)...).e)}, at, p)
	if cos, sin := strays(each(draws, math.Cos), resultant*math.Cos(mean)), strays(each(draws, math.Sin), resultant*math.Sin(mean)); !(max(cos, sin) < 4.5) {
		t.Errorf("the draws' mean cosine and sine are %.1f and %.1f errors off", cos, sin)
	}
	if got := meanOf(t, d, at, p)[0]; !near(got, mean, 1e-12) {
		t.Errorf("the mean direction is %v", got)
	}
}
