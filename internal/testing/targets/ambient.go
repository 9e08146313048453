package targets

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/sphmc"
)

// decayingGaussian is the prior N(0, diag(1/i²)) on ℝᵈ.
func decayingGaussian(d int) *sphmc.Gaussian { return must(sphmc.NewDiagonalGaussian(decaying(d))) }

// gaussianMixture has the likelihood Σₖ exp(−‖x − mₖ‖²/(2σₖ²)), of three terms,
// under a Gaussian prior in d = 8. Each term is conjugate to the prior.
func gaussianMixture() Case {
	const d = 8
	var s logSum
	for _, p := range []struct{ sd, m1, m2 float64 }{{0.1, 1, 0.3}, {0.11, -1.2, 0.4}, {0.09, 0, -0.7}} {
		slope, precision := make([]float64, d), 1/(p.sd*p.sd)
		slope[0], slope[1] = precision*p.m1, precision*p.m2
		s = append(s, term{-precision * (p.m1*p.m1 + p.m2*p.m2) / 2, slope, precision})
	}
	return underPrior(decayingGaussian(d), s, func(t term) moments {
		m := moments{logZ: t.offset}
		for i, prior := range decaying(d) {
			variance := 1 / (1/prior + t.curvature)
			mean := variance * t.slope[i]
			m.logZ += (math.Log(variance/prior) + mean*t.slope[i]) / 2
			m.mean, m.square = append(m.mean, mean), append(m.square, variance+mean*mean)
		}
		return m
	})
}

// linearGaussian has Φ = ‖Ax − y‖²/2 and the prior N(0, C), C = diag(variances). The
// posterior is N(m, Σ), where Σ⁻¹ = C⁻¹ + AᵀA and m = ΣAᵀy, and
// 2·log Z = log det(ΣC⁻¹) − ‖Am − y‖² − mᵀC⁻¹m. It returns the case without
// observables, m and Σ.
func linearGaussian(a *mat.Dense, y, variances []float64) (c Case, mean []float64, cov *mat.SymDense) {
	n, _ := a.Dims()
	c.Target = sphmc.Target{
		Prior: must(sphmc.NewDiagonalGaussian(variances)),
		Map:   a,
		Potential: func(u []float64) (sum float64) {
			for i, v := range u {
				sum += (v - y[i]) * (v - y[i])
			}
			return sum / 2
		},
		Gradient: func(grad, u []float64) { floats.SubTo(grad, u, y) },
	}
	var precision mat.SymDense
	precision.SymOuterK(1, a.T())
	for i, v := range variances {
		precision.SetSym(i, i, precision.At(i, i)+1/v)
	}
	var chol mat.Cholesky
	var m, aty, fitted mat.VecDense
	chol.Factorize(&precision)
	aty.MulVec(a.T(), mat.NewVecDense(n, y))
	cov = new(mat.SymDense)
	if err := errors.Join(chol.SolveVecTo(&m, &aty), chol.InverseTo(cov)); err != nil {
		panic(err)
	}
	fitted.MulVec(a, &m)
	mean = m.RawVector().Data
	c.LogZ = -chol.LogDet()/2 - c.Target.Potential(fitted.RawVector().Data)
	for i, v := range variances {
		c.LogZ -= (math.Log(v) + mean[i]*mean[i]/v) / 2
	}
	c.Weights, c.Peaks = []float64{1}, [][]float64{mean}
	return c, mean, cov
}

// illConditioned measures 40 random orthogonal directions of a prior draw, with
// noise from 10⁻⁴ to 10.
func illConditioned() Case {
	const d = 40
	rng := seeded(11)
	x, q, a, y := normals(d, rng), frame(d, rng), mat.NewDense(d, d, nil), normals(d, rng)
	for i, v := range decaying(d) {
		x[i] *= math.Sqrt(v)
	}
	for k, noise := range floats.LogSpan(make([]float64, d), 1e-4, 10) {
		a.SetRow(k, scaled(1/noise, q[k]))
		y[k] += floats.Dot(q[k], x) / noise
	}
	c, mean, cov := linearGaussian(a, y, decaying(d))
	c.observe(coordinate(0), mean[0])
	c.observe(product(d-1, d-1), mean[d-1]*mean[d-1]+cov.At(d-1, d-1))
	c.observe(along("stiffest", q[0]), floats.Dot(q[0], mean))
	return c
}

// logNormal observes exp(k·x₁) after one linear measurement in d = 5, with k
// such that its logarithm has the posterior standard deviation sigma.
func logNormal(sigma float64) Case {
	c, mean, cov := linearGaussian(fromRows([]float64{2, 2, 2, 2, 2}), []float64{1}, decaying(5))
	k := sigma / math.Sqrt(cov.At(0, 0))
	o := sphmc.Observable{Name: "exp(k*x[1])", Func: func(x []float64) float64 { return math.Exp(k * x[0]) }}
	c.observe(o, math.Exp(k*mean[0]+sigma*sigma/2))
	return c
}

// banana measures x₂ − x₁² as −0.5 with noise 0.1, under N(0, diag(1, ¼)).
// Given x₁, x₂ is conjugate, which leaves a quadrature in x₁.
func banana() Case {
	const y, noise2, variance2, step = -0.5, 0.01, 0.25, 0.01
	misfit := func(x []float64) float64 { return x[1] - x[0]*x[0] - y }
	var nodes, logWeights []float64
	for i := -500; i <= 500; i++ {
		t := step * float64(i)
		nodes = append(nodes, t)
		logWeights = append(logWeights, math.Log(step*math.Sqrt(noise2/(noise2+variance2)/(2*math.Pi)))-t*t/2-(t*t+y)*(t*t+y)/(2*(noise2+variance2)))
	}
	m := newMarginal(nodes, logWeights)
	c := Case{LogZ: m.logZ, Target: sphmc.Target{
		Prior:     decayingGaussian(2),
		Potential: func(x []float64) float64 { return misfit(x) * misfit(x) / (2 * noise2) },
		Gradient: func(grad, x []float64) {
			grad[1] = misfit(x) / noise2
			grad[0] = -2 * x[0] * grad[1]
		},
	}}
	c.observe(coordinate(0), 0)
	c.observe(coordinate(1), (m.moment(2)+y)*variance2/(noise2+variance2))
	c.observe(product(0, 0), m.moment(2))
	return c
}
