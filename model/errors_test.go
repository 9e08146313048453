package model_test

import (
	"math"
	"regexp"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/model"
	"github.com/spheremc/spheremc/sphmc"
)

// Each mistake is an error that names its variable, its cause and the user's line.
func TestMistakes(t *testing.T) {
	type (
		M = *model.Model
		X = model.Expr
	)
	y, std, one := []float64{1, 2, 3}, model.Normal(0, 1), model.Const(1)
	for _, c := range []struct {
		write func(m M, s, v X) // s is a scalar, and v a vector of 2
		want  string
	}{
		{func(m M, _, v X) { m.Observe("y", model.Normal(v, 1), y) }, `observation "y".*vector of 3.*vector of 2`},
		{func(m M, _, v X) { m.Observe("y", model.Normal(v, 1), y[:1]) }, `"y".*a scalar.*vector of 2`},
		{func(m M, _, v X) { m.Derived("d", v.Add(v.T())) }, `"d".*Add with "v".*vector of 2 does not fit a 1 × 2 matrix`},
		{func(m M, _, v X) { m.Derived("d", m.Data("a", model.Column(y)).Times(v)) }, `Times with "a" and "v".*vector of 3 cannot multiply`},
		{func(m M, _, v X) { m.Vector("w", 3, model.Normal(v, 1)) }, `unknown "w".*vector of 3.*vector of 2`},
		{func(m M, _, v X) { m.Observe("y", model.Normal(v, y), y) }, `standard deviation is a vector of 3`},
		{func(m M, _, _ X) { m.Scalar("s", std) }, `unknown "s".*name is taken, at errors_test.go`},
		{func(m M, s, _ X) { m.Derived("v[1]", s) }, `square brackets`},
		{func(m M, s, _ X) { m.Observe("y", model.Poisson(s.Exp()), []float64{1, 2.5}) }, `"y".*whole number.*2.5 in row 2`},
		{func(m M, s, _ X) { m.Observe("y", model.Bernoulli(s.Logistic()), []float64{1, -1}) }, `0 or 1, but is -1 in row 2`},
		{func(m M, s, _ X) { m.Observe("y", model.Binomial([]int{3, 1, 3}, s.Logistic()), y) }, `trials less the successes.*row 2`},
		{func(m M, s, _ X) { m.Observe("y", model.LogNormal(s, 1), []float64{2, 1, 0}) }, `positive.*0 in row 3`},
		{func(m M, _, v X) { m.Observe("y", model.Categorical(v.Softmax()), y) }, `from 0 to 1, but is 2 in row 2`},
		{func(m M, _, v X) { m.Observe("y", model.Categorical(v.Logistic()), y[:1]) }, `sum of Categorical's probabilities must be 1`},
		{func(m M, s, _ X) { m.Observe("y", model.VonMises(s, 1), []float64{3, 270}) }, `radians.*270 in row 2`},
		{func(m M, _, v X) { m.ObserveRows("y", model.Watson(v, 1), mat.NewDense(2, 2, []float64{1, 0, 3, 4})) }, `length.*5 in row 2`},
		{func(m M, _, v X) { m.Observe("y", model.VonMisesFisher(v, 1), y) }, `directions in 2 dimensions, one in each row`},
		{func(m M, s, _ X) { m.Observe("y", model.Truncated(model.Normal(s, 1), 0, 2.5), y) }, `between its ends, but is 3 in row 3`},
		{func(m M, s, _ X) { m.Observe("y", model.Normal(s, 1), []float64{1, math.NaN()}) }, `NaN in row 2`},
		{func(m M, s, _ X) { m.Observe("y", model.Normal(s, 1), nil) }, `no values`},
		{func(m M, _, _ X) { m.Data("a", mat.NewDense(2, 2, []float64{1, 2, inf, 4})) }, `data "a".*Inf in row 2, column 1`},
		{func(m M, _, _ X) { m.Data("a", (*mat.Dense)(nil)) }, `no values`},
		{func(m M, s, _ X) { m.Observe("y", model.Normal(0, s), y) }, `"y".*standard deviation must be positive.*priors allow`},
		{func(m M, s, _ X) { m.Observe("y", model.Bernoulli(s), y[:1]) }, `probability must be from 0 to 1`},
		{func(m M, s, _ X) { m.Observe("y", model.Poisson(s.Exp().Mul(model.Const(1, -1, 1))), y) }, `mean must.*in row 2`},
		{func(m M, s, _ X) { m.Vector("w", 2, model.Normal(0, s)) }, `unknown "w".*standard deviation must be positive`},
		{func(m M, _, v X) { m.Term("t", v.Log()) }, `term "t".*Log is given -.*in row`},
		{func(m M, s, _ X) { m.Observe("y", model.Weighted(model.Normal(s, 1), []int{1, -1, 1}), y) }, `weight.*-1 in row 2`},
		{func(m M, s, _ X) { m.Observe("y", model.Censored(model.Normal(0, 1), s, inf), y) }, `limits of censoring must be known`},
		{func(m M, _, _ X) { m.Scalar("t", model.Truncated(std, 1, 0)) }, `upper end less the lower`},
		{func(m M, _, _ X) { m.Scalar("t", model.Gamma(0, 1)) }, `Gamma's shape must be positive`},
		{func(m M, _, _ X) { m.Scalar("t", sphmc.Gamma(0, 1)) }, `"t".*prior is invalid`},
		{func(m M, _, _ X) { m.Scalar("t", model.Poisson(1)) }, `must be continuous`},
		{func(m M, _, _ X) { m.Scalar("t", nil) }, `must be a Distribution`},
		{func(m M, _, _ X) { m.Scalar("t", model.Distribution{}) }, `not been given a value`},
		{func(m M, _, _ X) { m.Vector("t", 0, std) }, `0 × 1 entries`},
		{func(m M, _, _ X) { m.Simplex("p", 1, one) }, `at least 2`},
		{func(m M, _, _ X) { m.Sphere("x", std) }, `no law of directions`},
		{func(m M, _, _ X) { m.Sphere("x", model.Isotropic(1)) }, `at least 2 variances`},
		{func(m M, _, _ X) { m.Sphere("x", (*sphmc.ACG)(nil)) }, `on the sphere`},
		{func(m M, _, _ X) { m.Spheres("x", -1, model.Isotropic(3)) }, `3 × -1 entries`},
		{func(m M, _, _ X) { m.Frame("U", 4, model.Isotropic(3)) }, `no room for 4`},
		{func(m M, _, _ X) { m.Gaussian("g", nil) }, `no prior`},
		{func(m M, _, v X) { m.Derived("d", v.At(m.Groups("g", []int{1, 2}))) }, `group is 2 in row 2.*from 0 to 1`},
		{func(m M, _, v X) { m.Derived("d", v.Entry(2)) }, `count from 0`},
		{func(m M, _, v X) { m.Derived("d", v.Labelled("a", "b", "c")) }, `cannot take 3 labels`},
		{func(m M, s, _ X) { m.Derived("d", s.Add(X{})) }, `not been given a value`},
		{func(m M, _, _ X) { m.Derived("d", model.New().Scalar("s", std)) }, `another model`},
		{func(m M, _, v X) { m.Observe("y", model.Mixture(v.Softmax(), std, model.Poisson(1)), y) }, `different kinds`},
		{func(m M, _, v X) { m.Observe("y", model.Mixture(v.Softmax(), std), y) }, `1 parts has 2 weights`},
		{func(m M, s, _ X) { m.Term("t", s.Apply(func(x float64) (_, _ float64) { return -x * x, -x })) }, `derivative is not that of the function`},
	} {
		m := model.New()
		c.write(m, m.Scalar("s", std), m.Vector("v", 2, std))
		_, err := m.Fit(t.Context(), sphmc.Settings{Draws: 10})
		if err == nil || !regexp.MustCompile(c.want).MatchString(err.Error()) || !strings.Contains(err.Error(), "errors_test.go, line ") {
			t.Errorf("got %v, want %s", err, c.want)
		}
	}
	if _, err := model.New().Fit(t.Context(), sphmc.Settings{}); err == nil {
		t.Error("an empty model was fitted")
	}
}

// The data lead the chains to a fault that no draw from the prior meets.
func TestAFaultDuringTheRun(t *testing.T) {
	m := model.New()
	x := m.Scalar("x", model.Normal(0, 1))
	m.Observe("y", model.Normal(x, 0.3), []float64{6})
	m.Observe("count", model.Poisson(x.Scale(-1).Shift(5.5)), []float64{0})
	if _, err := m.Fit(t.Context(), sphmc.Settings{}); err == nil || !regexp.MustCompile(`"count": errors_test.go, line \d+: Poisson's mean must`).MatchString(err.Error()) {
		t.Errorf("got %v", err)
	}
}

type named struct {
	mat.Matrix
	names []string
}

func (n named) ColumnNames() []string { return n.names }

func TestMistakesInPredictions(t *testing.T) {
	m, a, two := model.New(), mat.NewDense(2, 2, []float64{1, 2, 3, 4}), model.Column{1, 2}
	mean := m.Data("a", named{a, []string{"age", "dose"}}).Times(m.Vector("b", 2, model.Normal(0, 1)))
	m.Observe("y", model.Normal(mean, m.Data("sd", two)), two)
	m.Observe("fixed", model.Normal(mean, []float64{1, 2}), two)
	m.Observe("latent", model.Normal(mean.Add(m.Vector("e", 2, model.Normal(0, 1))), 1), two)
	m.Observe("grouped", model.Normal(m.Simplex("p", 2, model.Const(1)).At(m.Groups("g", []int{0, 1})), 1), two)
	f := fit(t, m, sphmc.Settings{})
	quantity(f, "b[dose]")
	for _, c := range []struct {
		name string
		rows model.Rows
		want string
	}{
		{"z", nil, `no observation "z"; choose from`},
		{"y", model.Rows{"c": two}, `no data "c"`},
		{"y", model.Rows{"a": a}, `rows lack "sd"`},
		{"y", model.Rows{"a": two, "sd": two}, `1 columns`},
		{"y", model.Rows{"a": named{a, []string{"dose", "age"}}, "sd": two}, `has the columns`},
		{"y", model.Rows{"a": a, "sd": model.Column{1, 2, 3}}, `"a" has 2 rows, but "sd" has 3`},
		{"y", model.Rows{"a": a, "sd": model.Column{1}}, `"sd" has 1`},
		{"y", model.Rows{"a": a, "sd": model.Column{1, -2}}, `standard deviation must be positive.*row 2`},
		{"y", model.Rows{"a": a, "sd": model.Column{1, math.NaN()}}, `"sd".*NaN in row 2`},
		{"fixed", model.Rows{"a": a}, `belong to the old rows`},
		{"latent", model.Rows{"a": a}, `"e" has an entry for each of the old rows`},
		{"grouped", model.Rows{"g": model.Codes{2}}, `group 2 is new, but "p"`},
		{"grouped", model.Rows{"g": model.Codes{1 << 40}}, `the group is`},
	} {
		if _, err := f.Predict(c.name, c.rows); err == nil || !regexp.MustCompile(c.want).MatchString(err.Error()) {
			t.Errorf("got %v, want %s", err, c.want)
		}
	}
}
