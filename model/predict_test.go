package model_test

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/spheremc/spheremc/model"
	"github.com/spheremc/spheremc/sphmc"
	"github.com/spheremc/spheremc/sphmc/diag"
)

// isNormal holds entry i of a spread to a normal law, by its mean and variance.
func isNormal(t *testing.T, what string, s model.Spread, i int, mean, variance float64) {
	t.Helper()
	for power, want := range map[float64]float64{1: 0, 2: variance} {
		got := diag.Summarize([][]float64{generate(len(s.Draws), func(n int) float64 { return math.Pow(s.Draws[n][i]-mean, power) })})
		if !(math.Abs(got.Mean-want) < tolerance*got.MCSE) {
			t.Errorf("%s: moment %v about %v is %v ± %.2g, want %v", what, power, mean, got.Mean, got.MCSE, want)
		}
	}
	if sd := math.Sqrt(variance); math.Abs(s.Mean[i]-mean) > 0.15*sd || math.Abs(s.Upper[i]-mean-1.96*sd) > 0.3*sd || math.Abs(s.Lower[i]-mean+1.96*sd) > 0.3*sd {
		t.Errorf("%s is summarised as %v, from %v to %v", what, s.Mean[i], s.Lower[i], s.Upper[i])
	}
}

func TestANewGroupIsDrawnAfresh(t *testing.T) {
	t.Parallel()
	for name, means := range map[string]func(m *model.Model, mu model.Expr, groups model.Expr) model.Expr{
		"centred": func(m *model.Model, mu, groups model.Expr) model.Expr {
			return m.Vector("a", 2, model.Normal(mu, 1)).At(groups)
		},
		"by hand": func(m *model.Model, mu, groups model.Expr) model.Expr {
			return m.Vector("a", 2, model.Normal(0, 2)).Scale(0.5).Add(mu).At(groups)
		},
	} {
		m := model.New()
		m.Observe("y", model.Normal(means(m, m.Scalar("mu", model.Normal(0, 1)), m.Groups("g", []int{0, 1}, "Ely", "Rye")), 1), []float64{1, 3})
		f := fit(t, m, sphmc.Settings{ESS: 4000})
		p := must(f.Predict("y", model.Rows{"g": model.Codes{2, 1, 2, 3}}))
		isNormal(t, name+": a new group's mean", p.Mean, 0, 1, 1.5)
		isNormal(t, name+": a value in it", p.New, 0, 1, 2.5)
		isNormal(t, name+": an old group's mean", p.Mean, 1, 2, 0.625)
		if d := p.Mean.Draws[7]; d[0] != d[2] || d[0] == d[3] || quantity(f, "a[Rye]").Name == "" {
			t.Errorf("%s: rows of one new group must share its effect, and no others: %v", name, d)
		}
	}
}

// slope has a slope and noise that are N(0, 1).
func slope(a, y []float64) *model.Model {
	m := model.New()
	mean := m.Derived("mean", m.Data("a", model.Column(a)).Mul(m.Scalar("slope", model.Normal(0, 1))))
	m.Observe("y", model.Normal(mean, 1), y)
	return m
}

// exactLOO returns each datum's log-density under slope, given the others.
func exactLOO(a, y []float64) []float64 {
	aa, ay := 1+floats.Dot(a, a), floats.Dot(a, y)
	return generate(len(a), func(i int) float64 {
		precision := aa - a[i]*a[i]
		return distuv.Normal{Mu: a[i] * (ay - a[i]*y[i]) / precision, Sigma: math.Sqrt(1 + a[i]*a[i]/precision)}.LogProb(y[i])
	})
}

func TestPredictionAndLOOInBlocks(t *testing.T) {
	t.Parallel()
	const n = 1201 // three blocks
	rng := seeded(4)
	a := generate(n, func(int) float64 { return rng.NormFloat64() })
	y := generate(n, func(i int) float64 { return 0.7*a[i] + rng.NormFloat64() })
	f := fit(t, slope(a, y), sphmc.Settings{ESS: 4000})
	precision := 1 + floats.Dot(a, a)
	mean := floats.Dot(a, y) / precision

	own := must(f.Predict("y", nil))
	for _, i := range []int{0, 600, n - 1} {
		isNormal(t, "a fitted mean", own.Mean, i, mean*a[i], a[i]*a[i]/precision)
		isNormal(t, "a replicate", own.New, i, mean*a[i], 1+a[i]*a[i]/precision)
	}
	isNormal(t, "a derived quantity at one new row", must(f.Predict("mean", model.Rows{"a": model.Column{100}})).Mean, 0, 100*mean, 1e4/precision)
	isNormal(t, "a new value", must(f.Predict("y", model.Rows{"a": model.Column{0, 100}})).New, 1, 100*mean, 1+1e4/precision)
	if alone := fit(t, slope(a, y), sphmc.Settings{ESS: 4000, Workers: 1}); !slices.Equal(own.Observed, y) || !reflect.DeepEqual(own, must(alone.Predict("y", nil))) {
		t.Error("a prediction depends on the workers, or lacks the observed values")
	}

	// A term's Monte Carlo error is about its spread over the root of the draws.
	loo, want := must(f.LOO(t.Context())), exactLOO(a, y)
	for i, got := range loo.Pointwise {
		if spread := math.Abs(a[i]) * (math.Abs(y[i]-mean*a[i]) + 0.1) / math.Sqrt(precision); math.Abs(got-want[i]) > tolerance*spread/math.Sqrt(2000) {
			t.Fatalf("datum %d has %v, want %v", i, got, want[i])
		}
	}
	if !loo.Reliable || math.Abs(loo.P-1) > 0.25 || math.Abs(loo.SE/math.Sqrt(n*stat.Variance(want, nil))-1) > 0.01 {
		t.Error(loo)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := f.LOO(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled LOO gives %v", err)
	}
}

func TestLOOFlagsAnInfluentialDatum(t *testing.T) {
	t.Parallel()
	a, y := []float64{-1, -0.5, 0, 0.5, 1, 10}, []float64{-1, -0.5, 0, 0.5, 1, 0}
	if sum := floats.Sum(exactLOO(a, y)); math.Abs(sum+9.282036) > 1e-6 {
		t.Fatalf("the exact LOO is %v", sum)
	}
	loo := must(fit(t, slope(a, y), sphmc.Settings{ESS: 4000}).LOO(t.Context()))
	if loo.Reliable || loo.K[5] < 0.7 || slices.Max(loo.K[:5]) > 0.5 || !strings.Contains(loo.String(), "in row 6") {
		t.Errorf("got %v with k̂ %v", loo, loo.K)
	}
}

// Counts that are overdispersed fail a Poisson model's check, and lose its comparison.
func TestCheckAndCompare(t *testing.T) {
	t.Parallel()
	rng := seeded(5)
	y := generate(150, func(int) float64 { return distuv.Poisson{Lambda: 4 * rng.ExpFloat64(), Src: rng}.Rand() })
	build := func(wide bool, y []float64) *model.Model {
		m := model.New()
		mean := m.Scalar("mean", model.Exponential(0.2))
		if wide {
			m.Observe("y", model.NegativeBinomial(mean, m.Scalar("shape", model.LogNormal(0, 1))), y)
		} else {
			m.Observe("y", model.Poisson(mean), y)
		}
		return m
	}
	s := sphmc.Settings{Evidence: true}
	fits := map[string]*model.Fit{"narrow": fit(t, build(false, y), s), "wide": fit(t, build(true, y), s)}
	for name, f := range fits {
		if c := must(f.Check("y")); strings.Contains(c.String(), "not reproduced") != (name == "narrow") || len(c.Replicates[0]) != len(y) {
			t.Errorf("%s:\n%v", name, c)
		}
	}
	c := must(model.Compare(t.Context(), fits))
	if c[0].Name != "wide" || c[1].Difference > -3*c[1].SE || c[0].Evidence.LogZ < c[1].Evidence.LogZ || !strings.Contains(c.String(), "log Z") {
		t.Error(c)
	}
	fits["other"] = fit(t, build(false, slices.Concat(y[1:], y[:1])), s)
	if _, err := model.Compare(t.Context(), fits); err == nil || !strings.Contains(err.Error(), "different data") {
		t.Errorf("fits of other rows give %v", err)
	}

	// Under the prior a count is geometric, and 0 one time in six.
	prior := must(build(false, y).Prior(t.Context(), sphmc.Settings{ESS: 2000}))
	check := must(prior.Check("y", model.Statistic{Name: "first is 0", Func: func(y []float64) float64 { return 1 - min(y[0], 1) }}))
	if got := diag.Summarize([][]float64{check.Statistics[0].Replicated}); !check.Prior || math.Abs(got.Mean-1.0/6) > tolerance*got.MCSE {
		t.Errorf("the prior gives zeros %v of the time", got.Mean)
	}
	if _, err := prior.LOO(t.Context()); err == nil {
		t.Error("the prior was cross-validated")
	}
}

func TestPredictionsOfOtherShapes(t *testing.T) {
	t.Parallel()
	rng, m := seeded(6), model.New()
	a := design(30, 2, rng)
	x, weights := m.Data("a", a), generate(30, func(i int) float64 { return float64(1 + i%2) })
	m.Observe("class", model.Weighted(model.Categorical(x.Times(m.Matrix("B", 2, 3, model.Normal(0, 1))).Softmax()), weights), generate(30, func(i int) float64 { return float64(i % 3) }))
	m.ObserveRows("way", model.VonMisesFisher(x, 1e6), mat.NewDense(30, 2, generate(60, func(i int) float64 { return a.At(i/2, i%2) / math.Hypot(a.At(i/2, 0), a.At(i/2, 1)) })))
	m.Observe("angle", model.VonMises(math.Pi, 50), []float64{3.1, -3.1})
	m.Observe("level", model.Censored(model.Normal(x.Col(0), 1), 0, inf), generate(30, func(i int) float64 { return max(0, a.At(i, 0)) }))
	f, rows := fit(t, m, sphmc.Settings{}), model.Rows{"a": mat.NewDense(2, 2, []float64{-3, 4, 0, 0.1})}
	if p := must(f.Predict("class", rows)); p.Mean.Cols != 3 || p.New.Cols != 1 || math.Abs(p.Mean.Mean[1]+p.Mean.Mean[3]+p.Mean.Mean[5]-1) > 1e-9 || p.New.Upper[1] != 2 {
		t.Errorf("classes: %v", p)
	}
	if p := must(f.Predict("way", rows)); !floats.EqualApprox(p.New.Mean, []float64{-0.6, 0, 0.8, 1}, 1e-3) {
		t.Errorf("directions: %v", p)
	}
	if p := must(f.Predict("angle", nil)); math.Abs(p.New.Mean[0]-math.Pi) > 0.02 || p.New.Upper[0]-p.New.Lower[0] > 0.7 {
		t.Errorf("angles: %v", p)
	}
	isNormal(t, "a new value, which is not censored", must(f.Predict("level", rows)).New, 0, -3, 1)
	if c := must(f.Check("level")); slices.Min(c.Replicates[0]) != 0 {
		t.Errorf("replicates are not censored: %v", c.Replicates[0])
	}
}
