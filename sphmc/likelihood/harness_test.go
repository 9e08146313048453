package likelihood_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/spheremc/spheremc/sphmc"
	"github.com/spheremc/spheremc/sphmc/likelihood"
)

// tolerance is in standard errors.
const tolerance = 4.5

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func checkMean(t *testing.T, q sphmc.Quantity, want float64) {
	t.Helper()
	if !(math.Abs(q.Mean-want) <= tolerance*q.MCSE) {
		t.Errorf("%s: mean %.5f ± %.5f, want %.5f", q.Name, q.Mean, q.MCSE, want)
	}
}

func checkClose(t *testing.T, what string, got, want, relative float64) {
	t.Helper()
	if got != want && !(math.Abs(got-want) <= relative*math.Abs(want) && !math.IsInf(want, 0)) {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

// powerLaw returns the variances 1/i^power.
func powerLaw(d int, power float64) []float64 {
	variances := make([]float64, d)
	for i := range variances {
		variances[i] = math.Pow(float64(i+1), -power)
	}
	return variances
}

func uniform(d int) *sphmc.ACG { return must(sphmc.NewDiagonalACG(powerLaw(d, 0))) }

// A family is a regression, with the plain formula of its likelihood.
type family struct {
	name    string
	target  func(prior sphmc.Prior, a mat.Matrix, y []float64, o likelihood.Options) (sphmc.Target, error)
	logProb func(y, eta float64) float64
	draw    func(eta float64, rng *rand.Rand) float64
}

const noise = 0.7

func binaryFamily(name string, target func(sphmc.Prior, mat.Matrix, []float64, likelihood.Options) (sphmc.Target, error), cdf func(float64) float64) family {
	return family{name, target, func(y, eta float64) float64 { return math.Log(cdf((2*y - 1) * eta)) }, func(eta float64, rng *rand.Rand) float64 {
		if rng.Float64() < cdf(eta) {
			return 1
		}
		return 0
	}}
}

var (
	logistic = binaryFamily("logistic", likelihood.Logistic, func(t float64) float64 { return 1 / (1 + math.Exp(-t)) })
	probit   = binaryFamily("probit", likelihood.Probit, distuv.UnitNormal.CDF)
	normal   = family{
		"normal",
		func(prior sphmc.Prior, a mat.Matrix, y []float64, o likelihood.Options) (sphmc.Target, error) {
			return likelihood.Normal(prior, a, y, likelihood.Known(noise), o)
		},
		func(y, eta float64) float64 { return distuv.Normal{Mu: eta, Sigma: noise}.LogProb(y) },
		func(eta float64, rng *rand.Rand) float64 { return eta + noise*rng.NormFloat64() },
	}
	poisson = family{
		"Poisson", likelihood.Poisson,
		func(y, eta float64) float64 { return distuv.Poisson{Lambda: math.Exp(eta)}.LogProb(y) },
		func(eta float64, rng *rand.Rand) float64 {
			return distuv.Poisson{Lambda: math.Exp(eta), Src: rng}.Rand()
		},
	}
	families = []family{logistic, probit, normal, poisson}
)

// simulate draws standard normal features, and responses to the direction of truth.
func (f family) simulate(n int, truth []float64, scale, intercept float64) (*mat.Dense, []float64) {
	rng := rand.New(rand.NewPCG(1, 2))
	a, y := mat.NewDense(n, len(truth), nil), make([]float64, n)
	for i := range y {
		row := a.RawRowView(i)
		for j := range row {
			row[j] = rng.NormFloat64()
		}
		y[i] = f.draw(scale*floats.Dot(row, truth)/floats.Norm(truth, 2)+intercept, rng)
	}
	return a, y
}

// readings draws directions about the first axis.
func readings(n, d int, kappa float64) *mat.Dense {
	mean := make([]float64, d)
	mean[0] = 1
	law, rng, rows := must(sphmc.NewVonMisesFisher(mean, kappa)), rand.New(rand.NewPCG(3, 4)), mat.NewDense(n, d, nil)
	for i := range n {
		rows.SetRow(i, law.Rand(rng))
	}
	return rows
}

func known(scale, intercept float64) likelihood.Options {
	return likelihood.Options{Scale: likelihood.Known(scale), Intercept: likelihood.Known(intercept)}
}

var (
	unknownScale     = likelihood.Unknown("β", sphmc.LogNormal(0.5, 0.5))
	unknownIntercept = likelihood.Unknown("b", sphmc.Normal(0, 1))
	unknownNoise     = likelihood.Unknown("σ", sphmc.LogNormal(0, 0.5))
	bothUnknown      = likelihood.Options{Scale: unknownScale, Intercept: unknownIntercept}
)
