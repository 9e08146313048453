package sphmc_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/spheremc/spheremc/internal/quadrature"
	"github.com/spheremc/spheremc/sphmc"
)

type distribution interface {
	Rand(*rand.Rand) []float64
	LogDensity([]float64) float64
}

func checkIID(t *testing.T, name string, n int, draw func() float64, want float64) {
	t.Helper()
	values := make([]float64, n)
	for i := range values {
		values[i] = draw()
	}
	mean, sd := stat.MeanStdDev(values, nil)
	if se := sd / math.Sqrt(float64(n)); !(math.Abs(mean-want) <= tolerance*se) {
		t.Errorf("%s: mean %.6f ± %.6f, want %.6f", name, mean, se, want)
	}
}

func TestDrawsAndDensitiesOnS2(t *testing.T) {
	rng := rand.New(rand.NewPCG(10, 10))
	for name, p := range map[string]distribution{
		"diagonal ACG":            must(sphmc.NewDiagonalACG([]float64{0.5, 3, 1})),
		"dense ACG":               must(sphmc.NewACG(denseC)),
		"diagonal Bingham":        must(sphmc.NewBingham(mat.NewDiagDense(3, []float64{4, -9, 30}))),
		"dense Bingham":           must(sphmc.NewBingham(denseC)),
		"von Mises–Fisher":        must(sphmc.NewVonMisesFisher([]float64{1, -2, 2}, 7)),
		"mean on the first axis":  must(sphmc.NewVonMisesFisher([]float64{1, 0, 0}, 2)),
		"mean against it":         must(sphmc.NewVonMisesFisher([]float64{-1, 0, 0}, 2)),
		"uniform":                 must(sphmc.NewVonMisesFisher([]float64{0, 1, 0}, 0)),
		"dense Fisher–Bingham":    must(sphmc.NewFisherBingham([]float64{1, 1, 0}, 5, denseC)),
		"diagonal Fisher–Bingham": must(sphmc.NewFisherBingham([]float64{0, 1, 0.2}, 12, mat.NewDiagDense(3, []float64{0, 20, 3}))),
	} {
		average, _ := quadrature.Moments(50_000, func(x []float64) (float64, float64) { return 0, math.Exp(p.LogDensity(x)) })
		if mass := 4 * math.Pi * average; math.Abs(mass-1) > 1e-4 {
			t.Errorf("%s: the density integrates to %v", name, mass)
		}
		for _, o := range moments {
			want, _ := quadrature.Moments(20_000, func(x []float64) (float64, float64) { return p.LogDensity(x), o.Func(x) })
			checkIID(t, name+": "+o.Name, 20_000, func() float64 { return o.Func(p.Rand(rng)) }, want)
		}
	}
}

// zonal returns log ∫exp(h(x₁)) over the sphere in ℝᵈ, and the mean of x₁².
func zonal(d int, h func(cosine float64) float64) (logMass, meanSquare float64) {
	const n = 200_000
	logs, weighted := make([]float64, n), make([]float64, n)
	for i := range n {
		sin, cos := math.Sincos(math.Pi * (float64(i) + 0.5) / n)
		logs[i] = h(cos) + float64(d-2)*math.Log(sin)
		weighted[i] = logs[i] + math.Log(cos*cos)
	}
	logGamma, _ := math.Lgamma(float64(d-1) / 2)
	total := floats.LogSumExp(logs)
	return total + math.Log(2*math.Pi/n) + float64(d-1)/2*math.Log(math.Pi) - logGamma, math.Exp(floats.LogSumExp(weighted) - total)
}

func TestConcentratedAndHighDimensional(t *testing.T) {
	rng := rand.New(rand.NewPCG(11, 11))
	for _, c := range []struct {
		d            int
		kappa, theta float64 // the density is exp(κx₁ − θx₁²)
	}{{2, 1e4, 0}, {3, 1e4, 0}, {300, 300, 0}, {300, 1e4, 0}, {300, 0, -400}, {2, 0, 1e3}, {50, 60, 80}} {
		axis, diagonal := make([]float64, c.d), make([]float64, c.d)
		axis[0], diagonal[0] = 1, c.theta
		p := must(sphmc.NewFisherBingham(axis, c.kappa, mat.NewDiagDense(c.d, diagonal)))
		logMass, meanSquare := zonal(c.d, func(x float64) float64 { return c.kappa*x - c.theta*x*x })
		if got, want := p.LogDensity(axis), c.kappa-c.theta-logMass; !(math.Abs(got-want) < 1e-6) {
			t.Errorf("%+v: the log-density on the axis is %v, want %v", c, got, want)
		}
		checkIID(t, "x₁²", 1000, func() float64 { return x1Squared[0].Func(p.Rand(rng)) }, meanSquare)

		res := sample(t, sphmc.Target{Prior: p, Symmetric: c.kappa == 0}, nil, sphmc.Settings{Draws: 4000, Seed: 11, Observe: x1Squared})
		if checkMean(t, res.Quantities[0], meanSquare); !res.Reliable {
			t.Errorf("%+v: %v", c, res)
		}
	}
}

func TestScaleOfCChangesNothing(t *testing.T) {
	const d = 640
	x := slices.Repeat([]float64{1}, d)
	var density float64
	var draws []float64
	for _, scale := range []float64{1, 1e100, 1e-100} {
		variances := powerLaw(d, 4)
		floats.Scale(scale, variances)
		prior := must(sphmc.NewDiagonalACG(variances))
		target := sphmc.Target{Prior: prior, Potential: func(x []float64) float64 { return x[0] }}
		res := sample(t, target, sphmc.PCN{Step: 0.5}, sphmc.Settings{Chains: 1, Warmup: 1, Draws: 100})
		if scale == 1 {
			density, draws = prior.LogDensity(x), res.Quantities[0].Draws[0]
		}
		if got := prior.LogDensity(x); !(math.Abs(got-density) < 1e-8) || !floats.EqualApprox(draws, res.Quantities[0].Draws[0], 1e-9) {
			t.Errorf("scale %v: the log-density is %v against %v, or the draws differ", scale, got, density)
		}
		var dense mat.SymDense
		dense.ScaleSym(scale, denseC)
		if got, want := must(sphmc.NewACG(&dense)).LogDensity(x[:3]), must(sphmc.NewACG(denseC)).LogDensity(x[:3]); math.Abs(got-want) > 1e-10 {
			t.Errorf("scale %v: the dense log-density is %v, want %v", scale, got, want)
		}
	}
}

// Lifting an ACG draw gives N(0, C) back.
func TestLift(t *testing.T) {
	rng, prior := rand.New(rand.NewPCG(12, 12)), must(sphmc.NewACG(denseC))
	checkIID(t, "x₁·x₃", 50_000, func() float64 { return moments[4].Func(prior.Lift(prior.Rand(rng), rng)) }, denseC.At(0, 2))
	if !mat.EqualApprox(prior.Covariance(), denseC, 1e-12) {
		t.Errorf("Covariance gives %v", mat.Formatted(prior.Covariance()))
	}
}

func TestFitACG(t *testing.T) {
	const n = 20_000
	rng, truth := rand.New(rand.NewPCG(13, 13)), must(sphmc.NewACG(denseC))
	points := make([][]float64, n)
	for i := range points {
		points[i] = truth.Rand(rng)
	}
	fit := must(sphmc.FitACG(points))
	// By Wilks' theorem, twice the gain in likelihood is χ² with 5 degrees of freedom.
	gain := 0.0
	for _, x := range points {
		gain += 2 * (fit.LogDensity(x) - truth.LogDensity(x))
	}
	if gain < 0 || gain > 5+tolerance*math.Sqrt(10) || math.Abs(fit.Covariance().Trace()-3) > 1e-12 {
		t.Errorf("the likelihood ratio statistic is %v, and the trace %v", gain, fit.Covariance().Trace())
	}

	for phrase, points := range map[string][][]float64{
		"no points":          nil,
		"needs more than 2":  {{1, 0}, {0, 1}},
		"index 1 has length": {{1, 0}, {1}, {0, 1}},
		"index 2 is zero":    {{1, 0}, {0, 1}, {0, 0}},
		"one subspace":       {{1, 0}, {2, 0}, {-1, 0}, {1, 1}},
	} {
		_, err := sphmc.FitACG(points)
		wantError(t, err, phrase)
	}
}

func TestBadDistributions(t *testing.T) {
	failure := func(_ sphmc.Prior, err error) error { return err }
	for phrase, err := range map[string]error{
		"variance at index 1 is 0":   failure(sphmc.NewDiagonalACG([]float64{1, 0})),
		"variance at index 0 is NaN": failure(sphmc.NewDiagonalACG([]float64{math.NaN(), 1})),
		"dimension is 1":             failure(sphmc.NewDiagonalACG([]float64{1})),
		"dimension is 0":             failure(sphmc.NewDiagonalGaussian(nil)),
		"over the limit":             failure(sphmc.NewDiagonalACG(make([]float64, 100_001))),
		"not positive definite":      failure(sphmc.NewACG(mat.NewSymDense(2, []float64{1, 2, 2, 1}))),
		"working precision":          failure(sphmc.NewACG(mat.NewSymDense(2, []float64{1, 1, 1, 1}))),
		"is +Inf at (0, 1)":          failure(sphmc.NewACG(mat.NewSymDense(2, []float64{1, math.Inf(1), 0, 1}))),
		"covariance is nil":          failure(sphmc.NewACG(nil)),
		"κ is -1":                    failure(sphmc.NewVonMisesFisher([]float64{1, 0}, -1)),
		"no direction":               failure(sphmc.NewVonMisesFisher([]float64{0, 0}, 1)),
		"mean has length 2":          failure(sphmc.NewFisherBingham([]float64{1, 0}, 1, denseC)),
		"no reference":               failure(sphmc.NewSurfaceDensity(nil, floats.Max, nil)),
	} {
		wantError(t, err, phrase)
	}
}
