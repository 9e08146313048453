package sphmc_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/internal/quadrature"
	"github.com/spheremc/spheremc/sphmc"
)

// tolerance is in Monte Carlo standard errors. The package makes about a
// thousand comparisons, which a right sampler then all passes 99 times in 100.
const tolerance = 4.5

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func sample(t *testing.T, target sphmc.Target, k sphmc.Kernel, s sphmc.Settings) *sphmc.Result {
	t.Helper()
	res, err := sphmc.Sample(t.Context(), target, k, s)
	if err != nil {
		t.Fatal(err)
	}
	return res
}

func checkMean(t *testing.T, q sphmc.Quantity, want float64) {
	t.Helper()
	if !(math.Abs(q.Mean-want) <= tolerance*q.MCSE) {
		t.Errorf("%s: mean %.5f ± %.5f, want %.5f", q.Name, q.Mean, q.MCSE, want)
	}
}

var (
	diagonalC = mat.NewSymDense(3, []float64{0.1, 0, 0, 0, 3, 0, 0, 0, 1})
	// denseC is the covariance of the paper's Figure 3.2.
	denseC = mat.NewSymDense(3, []float64{1.25, 0.33, -1.62, 0.33, 0.42, -0.09, -1.62, -0.09, 2.85})
)

// ambientPCN is a user's kernel: Algorithm 1, written from scratch.
type ambientPCN struct {
	root *mat.TriDense
	step float64
}

func newAmbientPCN(c mat.Symmetric, step float64) ambientPCN {
	var chol mat.Cholesky
	chol.Factorize(c)
	k := ambientPCN{new(mat.TriDense), step}
	chol.LTo(k.root)
	return k
}

func (k ambientPCN) Step(x []float64, potential func([]float64) float64, rng *rand.Rand) {
	y := make([]float64, len(x))
	floats.ScaleTo(y, math.Sqrt(1-k.step*k.step), x)
	for j := range x {
		noise := k.step * rng.NormFloat64()
		for i := j; i < len(x); i++ {
			y[i] += k.root.At(i, j) * noise
		}
	}
	if rng.Float64() < math.Exp(potential(x)-potential(y)) {
		copy(x, y)
	}
}

var builtInKernels = []sphmc.Kernel{
	sphmc.PCN{}, sphmc.Slice{}, sphmc.Geodesic{}, sphmc.Tangent{}, sphmc.GeoSlice{}, sphmc.HMC{},
	sphmc.PCN{Informed: true}, sphmc.Slice{Informed: true}, sphmc.HMC{Informed: true}, sphmc.Auto{},
}

// allKernels adds the reprojection of a user's kernel for the prior ACG(c).
func allKernels(c mat.Symmetric) []sphmc.Kernel {
	return append([]sphmc.Kernel{sphmc.Reprojected{Ambient: newAmbientPCN(c, 0.7)}}, builtInKernels...)
}

// A trial is a target on S², with its log-density written out independently.
type trial struct {
	name       string
	target     sphmc.Target
	kernels    []sphmc.Kernel
	logDensity func(x []float64) float64
}

func quadraticForm(a mat.Matrix, x []float64) float64 {
	v := mat.NewVecDense(len(x), x)
	return mat.Inner(v, a, v)
}

// likelihoods act on u = Ax.
var likelihoods = []struct {
	name      string
	symmetric bool
	potential func(u []float64) float64
	gradient  func(grad, u []float64)
}{
	{
		name:      "asymmetric",
		potential: func(u []float64) float64 { return 2*(u[0]-0.6)*(u[0]-0.6) - math.Sin(2*u[1]) },
		gradient:  func(grad, u []float64) { grad[0], grad[1] = 4*(u[0]-0.6), -2*math.Cos(2*u[1]) },
	},
	{
		name:      "two unequal modes",
		potential: func(u []float64) float64 { return -3*u[0]*u[0] - 0.5*u[0] },
		gradient:  func(grad, u []float64) { grad[0], grad[1] = -6*u[0]-0.5, 0 },
	},
	{
		name:      "symmetric",
		symmetric: true,
		potential: func(u []float64) float64 { return -4*u[0]*u[0] + 3*u[0]*u[1] },
		gradient:  func(grad, u []float64) { grad[0], grad[1] = -8*u[0]+3*u[1], 3*u[0] },
	},
}

func trials() []trial {
	a := mat.NewDense(2, 3, []float64{0.8, 0.3, -0.4, -0.2, 1, 0.5})
	apply := func(x []float64) []float64 {
		return []float64{floats.Dot(a.RawRowView(0), x), floats.Dot(a.RawRowView(1), x)}
	}
	var all []trial
	for _, l := range likelihoods {
		for i, c := range []*mat.SymDense{diagonalC, denseC} {
			var precision mat.Dense
			if err := precision.Inverse(c); err != nil {
				panic(err)
			}
			all = append(all, trial{
				name:    l.name + []string{", diagonal prior", ", dense prior"}[i],
				target:  sphmc.Target{Prior: must(sphmc.NewACG(c)), Map: a, Potential: l.potential, Gradient: l.gradient, Symmetric: l.symmetric},
				kernels: allKernels(c),
				logDensity: func(x []float64) float64 {
					return -l.potential(apply(x)) - 1.5*math.Log(quadraticForm(&precision, x))
				},
			})
		}
	}
	l, mu := likelihoods[0], []float64{0, 0.6, 0.8}
	return append(all, trial{
		name:    "Fisher–Bingham prior",
		target:  sphmc.Target{Prior: must(sphmc.NewFisherBingham(mu, 3, denseC)), Map: a, Potential: l.potential, Gradient: l.gradient},
		kernels: builtInKernels,
		logDensity: func(x []float64) float64 {
			return -l.potential(apply(x)) + 3*floats.Dot(mu, x) - quadraticForm(denseC, x)
		},
	}, trial{
		name: "surface density without a map",
		target: sphmc.Target{
			Prior: must(sphmc.NewSurfaceDensity(must(sphmc.NewACG(diagonalC)),
				func(x []float64) float64 { return math.Cos(3 * x[2]) },
				func(grad, x []float64) { grad[2] = -3 * math.Sin(3*x[2]) })),
			Potential: l.potential, Gradient: l.gradient,
		},
		kernels:    builtInKernels,
		logDensity: func(x []float64) float64 { return math.Cos(3*x[2]) - l.potential(x) },
	})
}

var moments = []sphmc.Observable{
	{Name: "x1", Func: func(x []float64) float64 { return x[0] }},
	{Name: "x2", Func: func(x []float64) float64 { return x[1] }},
	{Name: "x2²", Func: func(x []float64) float64 { return x[1] * x[1] }},
	{Name: "x3²", Func: func(x []float64) float64 { return x[2] * x[2] }},
	{Name: "x1·x3", Func: func(x []float64) float64 { return x[0] * x[2] }},
}

func (tr trial) exactMoments() []float64 {
	exact := make([]float64, len(moments))
	for i, o := range moments {
		exact[i], _ = quadrature.Moments(20_000, func(x []float64) (float64, float64) { return tr.logDensity(x), o.Func(x) })
	}
	return exact
}

// examine is the harness. It returns the kernel's result and its errors beyond the tolerance.
func examine(t *testing.T, tr trial, exact []float64, k sphmc.Kernel) (*sphmc.Result, []string) {
	draws := 30_000
	if strings.HasSuffix(k.String(), "hmc") {
		draws = 8_000
	}
	res := sample(t, tr.target, k, sphmc.Settings{Warmup: 2000, Draws: draws, Seed: 1, Observe: moments})
	var wrong []string
	for i, q := range res.Quantities {
		if !(math.Abs(q.Mean-exact[i]) <= tolerance*q.MCSE) {
			wrong = append(wrong, fmt.Sprintf("%s is %.4f ± %.4f, want %.4f", q.Name, q.Mean, q.MCSE, exact[i]))
		}
	}
	return res, wrong
}

func TestKernelsAgreeWithQuadrature(t *testing.T) {
	for _, tr := range trials() {
		exact := tr.exactMoments()
		if err := sphmc.CheckGradient(tr.target); err != nil {
			t.Errorf("%s: %v", tr.name, err)
		}
		for _, k := range tr.kernels {
			t.Run(tr.name+"/"+k.String(), func(t *testing.T) {
				res, wrong := examine(t, tr, exact, k)
				if len(wrong) > 0 {
					t.Error(wrong)
				}
				for _, q := range res.Quantities {
					if !(q.ESS > 200) { // a wide error bar would pass anything
						t.Errorf("%s has an ESS of only %.0f", q.Name, q.ESS)
					}
				}
			})
		}
	}
}

func TestHarnessCatchesNaiveReprojection(t *testing.T) {
	for i, c := range []*mat.SymDense{diagonalC, denseC} {
		tr := trials()[i]
		res, wrong := examine(t, tr, tr.exactMoments(), sphmc.Naive{Ambient: newAmbientPCN(c, 0.7)})
		if len(wrong) == 0 || res.Reliable {
			t.Errorf("%s: the naive kernel passed:\n%v", tr.name, res)
		}
	}
}

// Folding x onto −x is right only for a symmetric target.
func TestFalseSymmetryIsRefused(t *testing.T) {
	target := trials()[2].target
	target.Symmetric = true
	_, err := sphmc.Sample(t.Context(), target, nil, sphmc.Settings{})
	wantError(t, err, "declared Symmetric")
}

// With a Gaussian prior and a linear observation, the posterior is known.
func TestAmbientKernelsOnConjugateGaussian(t *testing.T) {
	const y, noise = 1.5, 0.25 // the observation of x₁ + x₂, and its variance
	a := []float64{1, 1, 0}
	for _, c := range []*mat.SymDense{diagonalC, denseC} {
		gain := c.At(0, 0) + c.At(0, 1)
		total := quadraticForm(c, a) + noise
		mean, variance := gain*y/total, c.At(0, 0)-gain*gain/total
		target := sphmc.Target{
			Prior: must(sphmc.NewGaussian(c)), Map: mat.NewDense(1, 3, a),
			Potential: func(u []float64) float64 { return (u[0] - y) * (u[0] - y) / (2 * noise) },
			Gradient:  func(grad, u []float64) { grad[0] = (u[0] - y) / noise },
		}
		observe := []sphmc.Observable{moments[0], {Name: "x1²", Func: func(x []float64) float64 { return x[0] * x[0] }}}
		for _, k := range builtInKernels {
			res, err := sphmc.Sample(t.Context(), target, k, sphmc.Settings{Warmup: 1000, Draws: 8000, Seed: 2, Observe: observe})
			switch k.(type) {
			case sphmc.Geodesic, sphmc.Tangent, sphmc.GeoSlice:
				wantError(t, err, "needs a prior on the sphere")
				continue
			}
			if err != nil {
				t.Fatal(err)
			}
			checkMean(t, res.Quantities[0], mean)
			checkMean(t, res.Quantities[1], variance+mean*mean)
		}
	}
}

// Beyond the fitted and forced coordinates, an informed kernel relies on the
// prior. Here the posterior is an ACG, whose moments are known.
func TestInformedKernelsInHighDimension(t *testing.T) {
	// Φ = (d/2)·log(xᵀC₂⁻¹x / xᵀC₁⁻¹x) turns the prior ACG(C₁) into ACG(C₂).
	const d = 60
	c1, c2 := make([]float64, d), make([]float64, d)
	for i := range d {
		c1[i] = 1 / float64((i+1)*(i+1))
		c2[i] = c1[i] / (1 + 20/math.Pow(float64(i+1), 2))
	}
	norms := func(x []float64) (q1, q2 float64) {
		for i, v := range x {
			q1 += v * v / c1[i]
			q2 += v * v / c2[i]
		}
		return q1, q2
	}
	target := sphmc.Target{
		Prior:     must(sphmc.NewDiagonalACG(c1)),
		Potential: func(x []float64) float64 { q1, q2 := norms(x); return d / 2 * math.Log(q2/q1) },
		Gradient: func(grad, x []float64) {
			q1, q2 := norms(x)
			for i, v := range x {
				grad[i] = d * v * (1/(c2[i]*q2) - 1/(c1[i]*q1))
			}
		},
	}
	axes := []int{0, 5, 40}
	var observe []sphmc.Observable
	for _, i := range axes {
		observe = append(observe, sphmc.Observable{Name: fmt.Sprint("x", i), Func: func(x []float64) float64 { return x[i] * x[i] }})
	}
	for _, target.Symmetric = range []bool{false, true} {
		for _, k := range []sphmc.Kernel{sphmc.PCN{Informed: true}, sphmc.Slice{Informed: true}, sphmc.HMC{Informed: true}} {
			res := sample(t, target, k, sphmc.Settings{Warmup: 3000, Draws: 8000, Seed: 3, Observe: observe})
			for j, i := range axes {
				checkMean(t, res.Quantities[j], acgSecondMoment(c2, i))
			}
		}
	}
}

// acgSecondMoment is E[xᵢ²] = ∫₀^∞ λᵢ/(1+2λᵢt) · Π(1+2λⱼt)^(−½) dt under ACG(diag λ).
func acgSecondMoment(lambda []float64, i int) (sum float64) {
	const h = 0.05
	for u := -30.0; u < 60; u += h {
		s := math.Exp(u)
		term := s * lambda[i] / (1 + 2*lambda[i]*s)
		for _, l := range lambda {
			term /= math.Sqrt(1 + 2*l*s)
		}
		sum += h * term
	}
	return sum
}

// In Neal's funnel no one step suits both mouth and neck, so HMC must refine
// its trajectories, and stays exact only by checking the way back.
func TestHMCInAFunnel(t *testing.T) {
	const pull = 3.5
	squares := func(x []float64) float64 { return floats.Dot(x[1:], x[1:]) / 2 * math.Exp(2-x[0]) }
	target := sphmc.Target{
		Prior:     must(sphmc.NewDiagonalGaussian([]float64{9, 1, 1, 1, 1, 1, 1, 1, 1, 1})),
		Potential: func(x []float64) float64 { return squares(x) + pull*x[0] },
		Gradient: func(grad, x []float64) {
			floats.ScaleTo(grad, math.Exp(2-x[0]), x)
			grad[0] = pull - squares(x)
		},
	}
	var mass, moment float64 // of the marginal of x₁
	for u := -40.0; u < 40; u += 0.01 {
		density := math.Exp(-u*u/18-pull*u) * math.Pow(1+math.Exp(2-u), -4.5)
		mass, moment = mass+density, moment+u*density
	}
	for _, k := range []sphmc.Kernel{sphmc.HMC{Step: 1}, sphmc.HMC{Informed: true}} {
		checkMean(t, sample(t, target, k, sphmc.Settings{Draws: 20_000, Observe: moments[:1]}).Quantities[0], moment/mass)
	}
}
