package model_test

import (
	"math"
	"math/rand/v2"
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
	"github.com/spheremc/spheremc/sphmc/likelihood"
)

var inf = math.Inf(1)

// tolerance is in Monte Carlo standard errors.
const tolerance = 4.5

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func generate(n int, f func(i int) float64) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = f(i)
	}
	return v
}

func seeded(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 20)) }

func design(n, d int, rng *rand.Rand) *mat.Dense {
	return mat.NewDense(n, d, generate(n*d, func(int) float64 { return rng.NormFloat64() }))
}

func powerLaw(d int, p float64) []float64 {
	return generate(d, func(i int) float64 { return math.Pow(float64(i+1), -p) })
}

func fit(t *testing.T, m *model.Model, s sphmc.Settings) *model.Fit {
	t.Helper()
	f, err := m.Fit(t.Context(), s)
	if err != nil {
		t.Fatal(err)
	}
	if !f.Run.Reliable {
		t.Fatal(f)
	}
	return f
}

func quantity(f *model.Fit, name string) sphmc.Quantity {
	return f.Run.Quantities[slices.IndexFunc(f.Run.Quantities, func(q sphmc.Quantity) bool { return q.Name == name })]
}

// agrees holds means, and log Z unless it is NaN, to exact values.
func agrees(t *testing.T, m *model.Model, logZ float64, means map[string]float64) *model.Fit {
	t.Helper()
	f := fit(t, m, sphmc.Settings{Seed: 1, ESS: 3000, Evidence: !math.IsNaN(logZ)})
	for name, want := range means {
		if q := quantity(f, name); !(math.Abs(q.Mean-want) <= tolerance*q.MCSE) {
			t.Errorf("%s has the mean %v ± %.2g, want %v", name, q.Mean, q.MCSE, want)
		}
	}
	if e := f.Run.Evidence; e != nil && (!e.Reliable || !(math.Abs(e.LogZ-logZ) <= tolerance*e.SE+1e-6)) {
		t.Errorf("log Z is %v ± %.2g, want %v: %v", e.LogZ, e.SE, logZ, e.Warnings)
	}
	return f
}

func lgamma(x float64) float64 {
	v, _ := math.Lgamma(x)
	return v
}

// These are ways in which other libraries have given wrong answers. The values are by quadrature.
func TestKnownFailures(t *testing.T) {
	for name, c := range map[string]struct {
		prior   model.Distribution
		observe func(m *model.Model, x model.Expr)
		mean    float64
	}{
		"a hinge": {model.Normal(0, 1), func(m *model.Model, x model.Expr) {
			m.Term("hinge", x.Max(model.Const(0)).Pow(1.5).Scale(-1))
		}, -0.340335},
		"censored at 16": {model.Normal(0, 1), func(m *model.Model, x model.Expr) {
			m.Observe("y", model.Censored(model.Normal(x, 1), -inf, 16), []float64{16})
		}, 8.061560},
		"censored at 80": {model.Normal(0, 1), func(m *model.Model, x model.Expr) {
			m.Observe("y", model.RightCensored(model.Normal(x, 1), 0), []float64{80})
		}, 40.012492},
		"truncated": {model.Normal(0, 10), func(m *model.Model, x model.Expr) {
			m.Observe("y", model.Truncated(model.Normal(x, 1), 0, inf), []float64{0.05, 0.1, 0.2})
		}, -8.456830},
		"softplus": {model.Normal(0, 1000), func(m *model.Model, x model.Expr) {
			m.Observe("y", model.Normal(x.Softplus(), 50), []float64{800})
		}, 798.004988},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			m := model.New()
			c.observe(m, m.Scalar("x", c.prior))
			agrees(t, m, math.NaN(), map[string]float64{"x": c.mean})
		})
	}
}

func TestConjugateModels(t *testing.T) {
	logBeta := func(a, b float64) float64 { return lgamma(a) + lgamma(b) - lgamma(a+b) }
	for name, build := range map[string]func(m *model.Model) (logZ float64, means map[string]float64){
		"gamma and Poisson": func(m *model.Model) (float64, map[string]float64) {
			m.Observe("y", model.Poisson(m.Scalar("rate", model.Gamma(0.5, 2))), []float64{0, 3, 1})
			return 0.5*math.Ln2 - lgamma(0.5) + lgamma(4.5) - 4.5*math.Log(5) - math.Log(6), map[string]float64{"rate": 4.5 / 5}
		},
		"a prior of sphmc": func(m *model.Model) (float64, map[string]float64) {
			m.Observe("y", model.Exponential(m.Scalar("rate", sphmc.Gamma(3, 2))), []float64{0.5, 2})
			return 3*math.Ln2 - lgamma(3) + lgamma(5) - 5*math.Log(4.5), map[string]float64{"rate": 5 / 4.5}
		},
		"beta and binomial": func(m *model.Model) (float64, map[string]float64) {
			m.Observe("y", model.Binomial([]int{10, 4}, m.Vector("p", 2, model.Beta([]float64{2, 0.5}, 3))), []float64{7, 0})
			return math.Log(120) + logBeta(9, 6) - logBeta(2, 3) + logBeta(0.5, 7) - logBeta(0.5, 3), map[string]float64{"p[1]": 0.6, "p[2]": 0.5 / 7.5}
		},
		"Dirichlet and categories": func(m *model.Model) (float64, map[string]float64) {
			m.Observe("y", model.Weighted(model.Categorical(m.Simplex("p", 3, model.Const(1, 2, 0.5))), []int{3000, 1000}), []float64{0, 1})
			return lgamma(3.5) - lgamma(4003.5) + lgamma(3001) + lgamma(1002), map[string]float64{"p[1]": 3001 / 4003.5, "p[3]": 0.5 / 4003.5}
		},
		"correlated Gaussian": func(m *model.Model) (float64, map[string]float64) {
			x := m.Gaussian("x", must(must(sphmc.NewGaussian(mat.NewSymDense(2, []float64{4, 1, 1, 2}))).WithMean([]float64{1, -1})))
			m.Observe("y", model.Normal(m.Data("a", mat.NewDense(1, 2, []float64{1, 1})).Times(x), 1), []float64{3})
			return distuv.Normal{Sigma: 3}.LogProb(3), map[string]float64{"x[1]": 1 + 5.0/3, "x[2]": 0}
		},
		"an angle at the seam": func(m *model.Model) (float64, map[string]float64) {
			m.Observe("y", model.VonMises(m.Scalar("mu", model.VonMises(0, 0)), 5), []float64{3, -2.9})
			logI0 := func(k float64) float64 {
				return k - must(sphmc.NewVonMisesFisher([]float64{1, 0}, k)).LogDensity([]float64{1, 0})
			}
			return logI0(-10*math.Cos(2.95)) - 2*logI0(5) - math.Log(2*math.Pi), map[string]float64{"mu": math.Pi + 0.05}
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			m := model.New()
			logZ, means := build(m)
			agrees(t, m, logZ, means)
		})
	}
}

// Without data, an unknown whose prior has unknown arguments must keep that prior, and Z is 1.
func TestHierarchicalPriors(t *testing.T) {
	t.Parallel()
	m := model.New()
	a := m.Scalar("a", model.Uniform(2, 4))
	m.Vector("gamma", 2, model.Gamma(a, 2))
	m.Derived("product", m.Scalar("beta", model.Beta(a, 1)).Mul(a.Shift(1)))
	m.Derived("square", m.Scalar("t", model.StudentT(a.Shift(10), 0, 1)).Pow(2).Mul(a.Shift(8)))
	m.Scalar("above", model.Truncated(model.Exponential(1), a, inf))
	m.Derived("share", m.Simplex("p", 2, model.Concat(a, model.Const(1))).Entry(1).Mul(a.Shift(1)))
	agrees(t, m, 0, map[string]float64{"a": 3, "gamma[2]": 1.5, "product": 3, "square": 13, "above": 4, "share": 1})
}

// A von Mises–Fisher prior and readings give a posterior of that family, for each of several spheres.
func TestSeveralSpheres(t *testing.T) {
	t.Parallel()
	m, logZ, means := model.New(), 0.0, map[string]float64{}
	logMass := func(d int, kappa float64) float64 {
		pole := append([]float64{1}, make([]float64, d-1)...)
		return kappa - must(sphmc.NewVonMisesFisher(pole, kappa)).LogDensity(pole)
	}
	for _, c := range []struct {
		name         string
		d            int
		prior, kappa float64
	}{{"u", 3, 0, 400}, {"v", 3, 2, 1}, {"w", 30, 20, 50}} {
		first, second := make([]float64, c.d), make([]float64, c.d)
		first[0], second[1] = 1, 1
		prior := map[string]model.DirectionPrior{"u": model.Isotropic(c.d), "v": model.VonMisesFisher(first, c.prior), "w": must(sphmc.NewVonMisesFisher(first, c.prior))}[c.name]
		m.ObserveRows("y"+c.name, model.VonMisesFisher(m.Sphere(c.name, prior), c.kappa), mat.NewDense(1, c.d, second))
		total := math.Hypot(c.prior, c.kappa)
		resultant := (logMass(c.d, total+1e-4) - logMass(c.d, total-1e-4)) / 2e-4
		logZ += logMass(c.d, total) - logMass(c.d, c.prior) - logMass(c.d, c.kappa)
		means[c.name+"[1]"], means[c.name+"[2]"] = resultant*c.prior/total, resultant*c.kappa/total
	}
	f := agrees(t, m, logZ, means)
	// At κ = 400, κ·(1 − cos) is exponential.
	if d, want := f.Run.Directions[0], math.Acos(1+math.Log(0.05)/400)*180/math.Pi; d.Axial || d.Mean[1] < 0.9999 || math.Abs(d.Cone/want-1) > 0.06 {
		t.Errorf("the direction is %+v, want a cone of %.2f°", d, want)
	}
}

// Each column of a uniform frame is a uniform direction, and a sum of terms factorises over its first.
func TestFrameIsUniform(t *testing.T) {
	t.Parallel()
	m := model.New()
	u := m.Frame("U", 2, model.Isotropic(3))
	m.Term("pull", u.Col(1).Entry(0).Scale(3))
	m.Derived("across", u.Col(0).Entry(0).Pow(2))
	m.Derived("inner", u.T().Times(u).Sub(model.Columns(model.Const(1, 0), model.Const(0, 1))).Norm().Shift(1))
	mean := 1/math.Tanh(3) - 1.0/3
	f := agrees(t, m, math.Log(math.Sinh(3)/3), map[string]float64{"U[1,2]": mean, "across": mean / 3})
	if q := quantity(f, "inner"); !q.Constant || math.Abs(q.Mean-1) > 1e-12 {
		t.Errorf("the columns are not orthonormal: %+v", q.Summary)
	}
	if d := f.Run.Directions; len(d) != 2 || !d[0].Axial || d[1].Axial {
		t.Errorf("only the first column is an axis, but they are %+v", d)
	}
}

func TestAnAxis(t *testing.T) {
	t.Parallel()
	rng, rows := seeded(1), mat.NewDense(30, 3, nil)
	for i := range 30 {
		rows.SetRow(i, must(sphmc.NewBingham(mat.NewDiagDense(3, []float64{20, 0, 20}))).Rand(rng))
	}
	m := model.New()
	m.ObserveRows("y", model.Watson(m.Sphere("x", model.Isotropic(3)), 20), rows)
	f := fit(t, m, sphmc.Settings{})
	d, second := f.Run.Directions[0], quantity(f, "x[2]")
	if !d.Axial || d.Mean[1] < 0.99 || d.Cone > 6 || second.Lower < 0.98 || !strings.Contains(f.String(), "x: an axis") {
		t.Errorf("got %+v in\n%v", d, f)
	}
	if s := diag.Summarize(second.Draws); math.Abs(s.Mean) > tolerance*s.MCSE {
		t.Errorf("the draws themselves have lost their random signs: the mean is %v", s.Mean)
	}
}

func logisticModel(a mat.Matrix, y []float64, prior model.DirectionPrior) *model.Model {
	m := model.New()
	eta := m.Data("a", a).Times(m.Sphere("x", prior)).Mul(m.Scalar("scale", model.LogNormal(1, 1))).Add(m.Scalar("b", model.Normal(0, 2)))
	m.Observe("y", model.Bernoulli(eta.Logistic()), y)
	return m
}

func logisticData(n, d int) (a *mat.Dense, y []float64) {
	rng := seeded(2)
	a = design(n, d, rng)
	return a, generate(n, func(i int) float64 { return math.Floor(rng.Float64() + 1/(1+math.Exp(a.At(i, 1)-2*a.At(i, 0)-0.5))) })
}

func TestAgreesWithTheReadyMadeModel(t *testing.T) {
	t.Parallel()
	a, y := logisticData(200, 12)
	prior, s := must(sphmc.NewDiagonalACG(powerLaw(12, 1))), sphmc.Settings{ESS: 3000, Evidence: true}
	theirs := must(sphmc.Sample(t.Context(), must(likelihood.Logistic(prior, a, y, likelihood.Options{
		Scale: likelihood.Unknown("scale", sphmc.LogNormal(1, 1)), Intercept: likelihood.Unknown("b", sphmc.Normal(0, 2)),
	})), nil, s))
	s.Seed = 1
	m := logisticModel(a, y, prior)
	ours := fit(t, m, s)
	for _, want := range theirs.Quantities {
		if q := quantity(ours, want.Name); math.Abs(q.Mean-want.Mean) > tolerance*math.Hypot(q.MCSE, want.MCSE) {
			t.Errorf("%s has the mean %v, want %v", q.Name, q.Mean, want.Mean)
		}
	}
	if e, want := ours.Run.Evidence, theirs.Evidence; math.Abs(e.LogZ-want.LogZ) > tolerance*math.Hypot(e.SE, want.SE) || ours.Run.Data != theirs.Data {
		t.Errorf("log Z is %v for the data %s, want %v for %s", e.LogZ, ours.Run.Data, want.LogZ, theirs.Data)
	}
	if target := must(m.Target()); target.Map == nil || target.Prior != prior || sphmc.CheckGradient(target) != nil {
		t.Errorf("the leading product is not the Map of a sound target on the sphere: %v", sphmc.CheckGradient(target))
	}
}

// The Map takes in a prior's mean and spread, a second block and the groups' effects.
func TestLinearFront(t *testing.T) {
	t.Parallel()
	const n = 40
	rng, m := seeded(3), model.New()
	a, groups, y := design(n, 6, rng), make([]int, n), generate(n, func(int) float64 { return 1e4 + rng.NormFloat64() })
	all := mat.NewDense(n, 8, nil)
	for i := range n {
		groups[i] = i % 2
		copy(all.RawRowView(i), a.RawRowView(i))
		all.Set(i, 6+i%2, 1)
	}
	sd := []float64{1, 3, 0.5, 2, 2, 0.1, 1, 1}
	mean := m.Data("a", a).Times(m.Vector("b", 6, model.Normal(0, sd[:6]))).Add(m.Vector("g", 2, model.Normal(1e4, 1)).At(m.Groups("groups", groups)))
	m.Observe("y", model.Normal(mean, 1), y)
	if must(m.Target()).Map == nil {
		t.Error("the target has no Map")
	}
	var precision mat.Dense
	var pull, want mat.VecDense
	precision.Mul(all.T(), all)
	for j, s := range sd {
		precision.Set(j, j, precision.At(j, j)+1/(s*s))
	}
	pull.MulVec(all.T(), mat.NewVecDense(n, generate(n, func(i int) float64 { return y[i] - 1e4 })))
	if err := want.SolveVec(&precision, &pull); err != nil {
		t.Fatal(err)
	}
	agrees(t, m, math.NaN(), map[string]float64{"b[2]": want.AtVec(1), "b[6]": want.AtVec(5), "g[2]": 1e4 + want.AtVec(7)})
}

// A half-Cauchy scale that the data do not touch has no mean, but the fit is sound.
func TestEntriesWithoutAMean(t *testing.T) {
	t.Parallel()
	m := model.New()
	m.Vector("scale", 30, model.HalfCauchy(1))
	f := fit(t, m, sphmc.Settings{})
	q := quantity(f, "scale[3]")
	if !math.IsNaN(q.MCSE) || math.Abs(math.Log(q.Median)) > tolerance*math.Pi/2/math.Sqrt(q.BulkESS/2) || f.Run.Draws > 20_000 {
		t.Errorf("after %d draws, got %+v", f.Run.Draws, q.Summary)
	}
	if text := f.String(); !strings.Contains(text, "scale: 8 of its 30 entries are shown") || strings.Count(text, "warning:") > 2 || !strings.Contains(text, "go by its quantiles") {
		t.Error(text)
	}
}

func TestDrawsAreJoint(t *testing.T) {
	t.Parallel()
	m := model.New()
	s := m.Scalar("s", model.HalfNormal(1))
	x := m.Vector("x", 3, model.Normal(0, s))
	m.Derived("long", x.Sum().Div(s).Like(model.Const(make([]float64, 5000)...)))
	f := fit(t, m, sphmc.Settings{Draws: 500})
	scales, vectors, long := must(f.Draws("s")), must(f.Draws("x")), must(f.Draws("long"))
	ratios := generate(len(long), func(i int) float64 { return long[i][4999] * scales[i][0] / floats.Sum(vectors[i]) })
	if mean, sd := stat.MeanStdDev(ratios, nil); len(long) != 2000 || math.Abs(mean-1) > 1e-9 || sd > 1e-9 || scales[500][0] != quantity(f, "s").Draws[1][0] {
		t.Errorf("%d draws give %v ± %v for 1", len(long), mean, sd)
	}
}

// A search scans a scalar to the end of its prior, where rounding error must make no peak.
func TestVastShapes(t *testing.T) {
	t.Parallel()
	m := model.New()
	shape := m.Scalar("log shape", model.Normal(2, 2)).Exp()
	m.Vector("beta", 5, model.Beta(shape, shape.Scale(3)))
	m.Vector("gamma", 5, model.Gamma(shape, shape))
	m.Vector("t", 5, model.StudentT(shape, 0, 1))
	m.Simplex("p", 5, shape)
	target := must(m.Target())
	for z := 5.0; z < 38; z++ {
		if phi := target.Potential(append(slices.Repeat([]float64{0.7}, 20), z)); !(math.Abs(phi) < 0.1) {
			t.Errorf("the potential is %v at a shape of %.3g", phi, math.Exp(2+2*z))
		}
	}
}

func TestASurfaceDensityWithoutAGradient(t *testing.T) {
	t.Parallel()
	m := model.New()
	m.Sphere("x", must(sphmc.NewSurfaceDensity(must(sphmc.NewDiagonalACG([]float64{2, 1, 1})), func(x []float64) float64 { return 3*x[1] + 7 }, nil)))
	agrees(t, m, math.NaN(), map[string]float64{"x[1]": 0, "x[2]": 1/math.Tanh(3) - 1.0/3})
	if err := sphmc.CheckGradient(must(m.Target())); err != nil {
		t.Error(err)
	}
	if _, err := m.Fit(t.Context(), sphmc.Settings{Evidence: true}); err == nil {
		t.Error("a prior of unknown mass has an evidence")
	}
}

func TestATargetAllocatesNothing(t *testing.T) {
	target := must(assorted(0.5, func() {}).Target())
	u := generate(target.Prior.Dim()+len(target.Parameters), func(i int) float64 { return math.Sin(float64(i * i)) })
	grad := slices.Clone(u)
	if n := testing.AllocsPerRun(100, func() { target.Gradient(grad, u); target.Potential(u) }); n > 0 {
		t.Errorf("a gradient and a value allocate %v times", n)
	}
}

// Predictors in large units leave a valley so narrow that descents stall in it, with the noise far too high.
func TestPredictorsInLargeUnitsNeedNoLongRun(t *testing.T) {
	const n, d = 100, 5
	for seed := range uint64(6) {
		rng := seeded(seed)
		a, shared := design(n, d, rng), design(n, 1, rng)
		a.Apply(func(i, _ int, v float64) float64 { return 100*v + 200*shared.At(i, 0) }, a)
		y, _ := noisy(generate(n, func(i int) float64 { return floats.Sum(a.RawRowView(i)) }), 1, rng)
		m := model.New()
		m.Observe("y", model.Normal(m.Data("a", a).Times(m.Vector("b", d, model.Normal(0, 10))), m.Scalar("s", model.HalfNormal(10))), y)
		if f := must(m.Fit(t.Context(), sphmc.Settings{Seed: seed, ESS: 2000, MaxDraws: 5000})); !f.Run.Reliable {
			t.Errorf("data set %d:\n%v", seed, f)
		}
	}
}
