package likelihood_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/spheremc/spheremc/sphmc"
	"github.com/spheremc/spheremc/sphmc/likelihood"
)

// weighted returns draws from a Student proposal that has adapted to a density
// over a few rounds, and their weights, which add up to n.
func weighted(logDensity func(v []float64) float64, centre []float64, n int) (*mat.Dense, []float64) {
	const rounds, df, firstVariance = 4, 8, 0.03
	k, rng := len(centre), rand.New(rand.NewPCG(5, 6))
	draws, weights, spread := mat.NewDense(n, k, nil), make([]float64, n), mat.NewSymDense(k, nil)
	for i := range k {
		spread.SetSym(i, i, firstVariance)
	}
	for range rounds {
		var chol mat.Cholesky
		var root mat.TriDense
		chol.Factorize(spread)
		chol.LTo(&root)
		for i := range n {
			v, white := draws.RawRowView(i), mat.NewVecDense(k, nil)
			scale := math.Sqrt(df / distuv.ChiSquared{K: df, Src: rng}.Rand())
			for j := range k {
				white.SetVec(j, scale*rng.NormFloat64())
			}
			mat.NewVecDense(k, v).MulVec(&root, white)
			floats.Add(v, centre)
			weights[i] = logDensity(v) + float64(df+k)/2*math.Log1p(mat.Dot(white, white)/df)
		}
		total := floats.LogSumExp(weights)
		for i, w := range weights {
			weights[i] = float64(n) * math.Exp(w-total)
		}
		for j := range centre {
			centre[j] = stat.Mean(mat.Col(nil, j, draws), weights)
		}
		stat.CovarianceMatrix(spread, draws, weights)
	}
	return draws, weights
}

// Ten unknowns are too many for quadrature. The importance sampler works in x₂/x₁, …,
// x₈/x₁, log β and b, where ACG(C) has the density (yᵀC⁻¹y)^(−d/2) at y = x/x₁.
func TestLogisticAgreesWithImportanceSampling(t *testing.T) {
	const d, n = 8, 10_000
	truth := []float64{3, -2, 1, 1, 0, 0, -1, 0}
	a, y := logistic.simulate(200, truth, 3, -0.7)
	unknowns := func(v []float64) []float64 {
		x := slices.Concat([]float64{1}, v[:d-1])
		floats.Scale(1/floats.Norm(x, 2), x)
		return append(x, math.Exp(v[d-1]), v[d])
	}
	draws, weights := weighted(func(v []float64) float64 {
		form, u := 1.0, unknowns(v)
		for i, ratio := range v[:d-1] {
			form += float64(i+2) * ratio * ratio
		}
		sum := -d*math.Log(form)/2 - 2*(v[d-1]-0.5)*(v[d-1]-0.5) - v[d]*v[d]/2
		for i, label := range y {
			sum += logistic.logProb(label, u[d]*floats.Dot(a.RawRowView(i), u[:d])+u[d+1])
		}
		return sum
	}, append(floats.ScaleTo(make([]float64, d-1), 1/truth[0], truth[1:]), 1, -1), n)

	target := must(likelihood.Logistic(must(sphmc.NewDiagonalACG(powerLaw(d, 1))), a, y, bothUnknown))
	res := must(sphmc.Sample(t.Context(), target, nil, sphmc.Settings{Seed: 1, ESS: n}))
	if !res.Reliable || len(res.Quantities) != d+2 {
		t.Fatalf("the run gave\n%v", res)
	}
	for j, q := range res.Quantities {
		values := make([]float64, n)
		for i := range values {
			values[i] = unknowns(draws.RawRowView(i))[j]
		}
		mean := stat.Mean(values, weights)
		floats.AddConst(-mean, values)
		floats.Mul(values, weights)
		se := floats.Norm(values, 2) / n
		t.Logf("%s: %.4f ± %.4f, against %.4f ± %.4f", q.Name, q.Mean, q.MCSE, mean, se)
		q.MCSE = math.Hypot(q.MCSE, se)
		checkMean(t, q, mean)
	}
}
