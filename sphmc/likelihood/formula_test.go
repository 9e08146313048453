package likelihood_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/spheremc/spheremc/sphmc"
	"github.com/spheremc/spheremc/sphmc/likelihood"
)

// checkFormula compares the target at u with the log-likelihoods wanted, and its
// gradient with differences.
func checkFormula(t *testing.T, target sphmc.Target, u, want []float64) {
	t.Helper()
	potential, gradient := target.PerChain()
	checkClose(t, "Φ", potential(u), -floats.Sum(want), 1e-11)
	if got := target.Pointwise(u); !floats.EqualApprox(got, want, 1e-11) {
		t.Errorf("Pointwise gives %v, want %v", got, want)
	}
	grad := slices.Repeat([]float64{math.NaN()}, len(u))
	gradient(grad, u)
	for i, g := range grad {
		const h = 1e-5
		ahead, behind := slices.Clone(u), slices.Clone(u)
		ahead[i], behind[i] = u[i]+h, u[i]-h
		if slope := (potential(ahead) - potential(behind)) / (2 * h); !(math.Abs(g-slope) <= 1e-5*(1+math.Abs(slope))) {
			t.Errorf("entry %d of the gradient is %v, want %v", i, g, slope)
		}
	}
	if n := testing.AllocsPerRun(3, func() { potential(u); gradient(grad, u) }); n > 0 {
		t.Errorf("an evaluation allocates %v times", n)
	}
	if err := sphmc.CheckGradient(target); err != nil {
		t.Error(err)
	}
}

func priors(d int) []sphmc.Prior {
	gaussian := must(sphmc.NewDiagonalGaussian(powerLaw(d, 2)))
	return []sphmc.Prior{uniform(d), must(sphmc.NewVonMisesFisher(powerLaw(d, 1), 3)), gaussian, must(gaussian.WithMean(powerLaw(d, 1)))}
}

func TestRegressionsMatchTheirFormulas(t *testing.T) {
	const n, d = 37, 4
	for _, f := range families {
		a, y := f.simulate(n, powerLaw(d, 1), 1.5, 0.3)
		for name, c := range map[string]struct {
			options          likelihood.Options
			scale, intercept float64
			parameters       []float64
		}{
			"zero":      {likelihood.Options{}, 1, 0, nil},
			"known":     {known(2, -0.5), 2, -0.5, nil},
			"null":      {known(0, 0.5), 0, 0.5, nil},
			"scale":     {likelihood.Options{Scale: unknownScale}, 1.7, 0, []float64{1.7}},
			"intercept": {likelihood.Options{Scale: likelihood.Known(2), Intercept: unknownIntercept}, 2, 0.4, []float64{0.4}},
			"both":      {bothUnknown, 1.7, 0.4, []float64{1.7, 0.4}},
		} {
			t.Run(f.name+"/"+name, func(t *testing.T) {
				u, want := mat.Col(nil, 0, a), make([]float64, n)
				for i := range want {
					want[i] = f.logProb(y[i], c.scale*u[i]+c.intercept)
				}
				for _, prior := range priors(d) {
					target := must(f.target(prior, a, y, c.options))
					if !mat.Equal(target.Map, a) {
						t.Error("the Map is not the features")
					}
					checkFormula(t, target, slices.Concat(u, c.parameters), want)
				}
			})
		}
	}
}

func TestUnknownNoiseComesLast(t *testing.T) {
	a, y := normal.simulate(21, powerLaw(3, 1), 1.5, 0.3)
	u, want := mat.Col(nil, 0, a), make([]float64, len(y))
	for i := range want {
		want[i] = distuv.Normal{Mu: 1.7*u[i] + 0.4, Sigma: 0.3}.LogProb(y[i])
	}
	checkFormula(t, must(likelihood.Normal(uniform(3), a, y, unknownNoise, bothUnknown)), append(u, 1.7, 0.4, 0.3), want)
}

func TestReadingsMatchTheDistribution(t *testing.T) {
	for _, d := range []int{2, 3, 10, 80} {
		rows, x := readings(7, d, 20), powerLaw(d, 1)
		for _, kappa := range []float64{0.01, 4, 200} {
			t.Run(fmt.Sprint("d=", d, ",κ=", kappa), func(t *testing.T) {
				law, want := must(sphmc.NewVonMisesFisher(x, kappa)), make([]float64, 7)
				for i := range want {
					want[i] = law.LogDensity(rows.RawRowView(i))
				}
				for _, prior := range priors(d) {
					checkFormula(t, must(likelihood.VonMisesFisher(prior, rows, likelihood.Known(kappa))), x, want)
					checkFormula(t, must(likelihood.VonMisesFisher(prior, rows, unknownScale)), append(slices.Clone(x), kappa), want)
				}
			})
		}
	}
}

func TestReadingsThatCancel(t *testing.T) {
	target := must(likelihood.VonMisesFisher(uniform(3), mat.NewDense(2, 3, []float64{0, 1, 0, 0, -1, 0}), likelihood.Scalar{}))
	constant := math.Log(4 * math.Pi * math.Sinh(1))
	checkFormula(t, target, []float64{0.6, 0.8, 0}, []float64{0.8 - constant, -0.8 - constant})
}

func TestExtremeArguments(t *testing.T) {
	inf, logSqrt2Pi := math.Inf(1), math.Log(2*math.Pi)/2
	for _, c := range []struct {
		family
		y, eta, phi, slope float64
	}{
		{logistic, 1, 50, math.Exp(-50), -math.Exp(-50)},
		{logistic, 0, 800, 800, 1},
		{logistic, 1, -1e300, 1e300, -1},
		{logistic, 1, inf, 0, 0},
		{logistic, 0, inf, inf, 1},
		{probit, 1, 10, 7.619853024160526e-24, -7.69459862670642e-23},
		{probit, 0, 1e4, 5e7 + math.Log(1e4) + logSqrt2Pi + 1e-8, 1e4 + 1e-4},
		{probit, 1, -1e200, inf, -1e200},
		{probit, 1, inf, 0, 0},
		{normal, 0, 1e200, inf, 1e200 / noise / noise},
		{poisson, 0, -50, math.Exp(-50), math.Exp(-50)},
		{poisson, 2, -1e5, 2e5 + math.Ln2, -2},
		{poisson, 2, 800, inf, inf},
		{poisson, 2, inf, inf, inf},
		{poisson, 150, 5, -distuv.Poisson{Lambda: math.Exp(5)}.LogProb(150), math.Exp(5) - 150},
		{poisson, 1e15, math.Log(1e15), logSqrt2Pi + math.Log(1e15)/2, math.NaN()},
	} {
		target := must(c.target(uniform(2), mat.NewDense(1, 2, []float64{1, 0}), []float64{c.y}, likelihood.Options{}))
		potential, gradient := target.PerChain()
		u, grad, at := []float64{c.eta}, []float64{0}, fmt.Sprintf(" of %s for y = %v at %v", c.name, c.y, c.eta)
		checkClose(t, "Φ"+at, potential(u), c.phi, 1e-12)
		checkClose(t, "Pointwise"+at, target.Pointwise(u)[0], -c.phi, 1e-12)
		if gradient(grad, u); !math.IsNaN(c.slope) {
			checkClose(t, "the gradient"+at, grad[0], c.slope, 2e-6)
		}
	}
}

func TestExtremeScalars(t *testing.T) {
	row := mat.NewDense(1, 3, []float64{1, 0, 0})
	potential, _ := must(likelihood.Normal(uniform(3), row, []float64{0}, unknownNoise, likelihood.Options{})).PerChain()
	for _, sigma := range []float64{1e-250, 1e250} {
		checkClose(t, "normal Φ", potential([]float64{2 * sigma, sigma}), 2+math.Log(sigma*math.Sqrt(2*math.Pi)), 1e-14)
	}
	checkClose(t, "normal Φ without noise", potential([]float64{1, 0}), math.Inf(1), 0)

	potential, _ = must(likelihood.VonMisesFisher(uniform(3), row, unknownScale)).PerChain()
	checkClose(t, "Φ at an angle of 1e-10", potential([]float64{1, 1e-10, 0, 1e20}), 0.5+math.Log(2*math.Pi/1e20), 1e-14)
	checkClose(t, "Φ at κ = 0", potential([]float64{0, 1, 0, 0}), math.Log(4*math.Pi), 1e-14)
	checkClose(t, "Φ at the origin", potential([]float64{0, 0, 0, 1}), math.Inf(1), 0)
}

func TestLabelsMayBeSigns(t *testing.T) {
	a, u := mat.NewDense(2, 2, []float64{1, 2, 3, 4}), []float64{0.3, -2}
	for _, y := range [][]float64{{1, 0}, {1, -1}} {
		want := []float64{logistic.logProb(1, u[0]), logistic.logProb(0, u[1])}
		checkFormula(t, must(likelihood.Logistic(uniform(2), a, y, likelihood.Options{})), u, want)
		signs := must(likelihood.Signs(uniform(2), a, y))
		if !mat.Equal(signs.Map, mat.NewDense(2, 2, []float64{1, 2, -3, -4})) || a.At(1, 0) != 3 {
			t.Errorf("the walls are %v, and the features now %v", signs.Map, a)
		}
		if got := signs.Pointwise(u); !slices.Equal(got, []float64{0, math.Inf(-1)}) {
			t.Errorf("Pointwise gives %v", got)
		}
	}
}

func BenchmarkEvaluation(b *testing.B) {
	for _, f := range families {
		for _, n := range []int{1000, 5000} {
			a, y := f.simulate(n, powerLaw(2, 1), 1, 0)
			potential, gradient := must(f.target(uniform(2), a, y, known(4, 0))).PerChain()
			u, grad := mat.Col(nil, 0, a), make([]float64, n)
			b.Run(fmt.Sprint(f.name, "/value/n=", n), func(b *testing.B) {
				for b.Loop() {
					potential(u)
				}
			})
			b.Run(fmt.Sprint(f.name, "/gradient/n=", n), func(b *testing.B) {
				for b.Loop() {
					gradient(grad, u)
				}
			})
		}
	}
}
