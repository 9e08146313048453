package likelihood_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/spheremc/spheremc/sphmc"
	"github.com/spheremc/spheremc/sphmc/likelihood"
)

// A node belongs to a quadrature rule whose weights are prior probabilities.
type node struct {
	at     []float64
	weight float64
}

// circle is the uniform prior in two dimensions.
func circle(n int) (nodes []node) {
	for i := range n {
		sin, cos := math.Sincos(2 * math.Pi * (float64(i) + 0.5) / float64(n))
		nodes = append(nodes, node{[]float64{cos, sin}, 1 / float64(n)})
	}
	return nodes
}

// with adds a coordinate that is a function of a standard normal.
func with(nodes []node, h float64, value func(z float64) float64) (product []node) {
	for z := -5 + h/2; z < 5; z += h {
		for _, p := range nodes {
			product = append(product, node{append(p.at[:len(p.at):len(p.at)], value(z)), p.weight * h * distuv.UnitNormal.Prob(z)})
		}
	}
	return product
}

func standard(z float64) float64   { return z }
func scalePrior(z float64) float64 { return math.Exp(0.5 + 0.5*z) }

// plane is the standard Gaussian prior in two dimensions.
func plane(h float64) []node { return with(with([]node{{weight: 1}}, h, standard), h, standard) }

// checkPosterior compares the means of x and of the parameters, the evidence, and
// the pointwise log-likelihood with those of the plain formula.
func checkPosterior(t *testing.T, target sphmc.Target, nodes []node, logLikelihood func(state []float64) float64) {
	t.Helper()
	mass, means := 0.0, make([]float64, len(nodes[0].at))
	for _, p := range nodes {
		weight := p.weight * math.Exp(logLikelihood(p.at))
		mass += weight
		floats.AddScaled(means, weight, p.at)
	}
	res := must(sphmc.Sample(t.Context(), target, nil, sphmc.Settings{Seed: 1, Draws: 4000, Search: 40, Evidence: true, LogLikelihood: true}))
	for i, q := range res.Quantities {
		checkMean(t, q, means[i]/mass)
	}
	if e := res.Evidence; !(math.Abs(e.LogZ-math.Log(mass)) <= tolerance*e.SE) {
		t.Errorf("log Z is %v ± %v, want %v", e.LogZ, e.SE, math.Log(mass))
	}
	var state []float64
	for _, q := range res.Quantities {
		state = append(state, q.Draws[1][res.KeepEvery-1])
	}
	checkClose(t, "the pointwise sum", floats.Sum(res.Chains[1].LogLikelihood[0]), logLikelihood(state), 1e-9)
}

func sumOverRows(a *mat.Dense, x []float64, term func(i int, dot float64) float64) (sum float64) {
	for i := range a.RawMatrix().Rows {
		sum += term(i, floats.Dot(a.RawRowView(i), x[:2]))
	}
	return sum
}

func TestRegressionsAgreeWithQuadrature(t *testing.T) {
	for _, f := range families {
		a, y := f.simulate(12, []float64{3, 4}, 1, 0.3)
		t.Run(f.name+" on the circle", func(t *testing.T) {
			checkPosterior(t, must(f.target(uniform(2), a, y, bothUnknown)), with(with(circle(60), 0.25, scalePrior), 0.2, standard), func(s []float64) float64 {
				return sumOverRows(a, s, func(i int, dot float64) float64 { return f.logProb(y[i], s[2]*dot+s[3]) })
			})
		})
		t.Run(f.name+" on the plane", func(t *testing.T) {
			checkPosterior(t, must(f.target(must(sphmc.NewDiagonalGaussian([]float64{1, 1})), a, y, known(1.5, 0.3))), plane(0.1), func(s []float64) float64 {
				return sumOverRows(a, s, func(i int, dot float64) float64 { return f.logProb(y[i], 1.5*dot+0.3) })
			})
		})
	}
}

func TestUnknownNoiseAgreesWithQuadrature(t *testing.T) {
	a, y := normal.simulate(12, []float64{3, 4}, -2, 0)
	nodes := with(circle(200), 0.1, func(z float64) float64 { return math.Exp(z / 2) })
	checkPosterior(t, must(likelihood.Normal(uniform(2), a, y, unknownNoise, known(-2, 0))), nodes, func(s []float64) float64 {
		return sumOverRows(a, s, func(i int, dot float64) float64 { return distuv.Normal{Mu: -2 * dot, Sigma: s[2]}.LogProb(y[i]) })
	})
}

func TestReadingsAgreeWithQuadrature(t *testing.T) {
	rows := readings(9, 2, 3)
	logLikelihood := func(x []float64, kappa float64) float64 {
		mass := 0.0
		for _, p := range circle(64) {
			mass += 2 * math.Pi * p.weight * math.Exp(kappa*p.at[0])
		}
		return sumOverRows(rows, x, func(_ int, dot float64) float64 { return kappa*dot/math.Hypot(x[0], x[1]) - math.Log(mass) })
	}
	checkPosterior(t, must(likelihood.VonMisesFisher(uniform(2), rows, unknownScale)), with(circle(100), 0.2, scalePrior),
		func(s []float64) float64 { return logLikelihood(s, s[2]) })
	checkPosterior(t, must(likelihood.VonMisesFisher(must(sphmc.NewDiagonalGaussian([]float64{1, 1})), rows, likelihood.Known(0.5))), plane(0.05),
		func(s []float64) float64 { return logLikelihood(s, 0.5) })
}

// The signs leave the wedge between the angles 0 and π/4.
func TestSignsAgreeWithQuadrature(t *testing.T) {
	a, y := mat.NewDense(3, 2, []float64{0, 1, -1, 1, 1, 1}), []float64{1, 0, 1}
	wedge := func(s []float64) float64 {
		if s[1] > 0 && s[1] < s[0] {
			return 0
		}
		return math.Inf(-1)
	}
	nodes := circle(8000)
	checkPosterior(t, must(likelihood.Signs(uniform(2), a, y)), nodes, wedge)
	for _, p := range nodes {
		floats.Scale(math.Sqrt(math.Pi/2), p.at) // the mean length of a standard Gaussian
	}
	checkPosterior(t, must(likelihood.Signs(must(sphmc.NewDiagonalGaussian([]float64{1, 1})), a, y)), nodes, wedge)
}
