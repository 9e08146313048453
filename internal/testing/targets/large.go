package targets

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/spheremc/spheremc/sphmc"
	"github.com/spheremc/spheremc/sphmc/likelihood"
)

// A Regression has features that are AR(1) at 0.6 along each row, and outcomes
// made by a direction drawn from its prior, ACG(diag(1/i)).
type Regression struct {
	Prior     *sphmc.ACG
	Features  *mat.Dense
	Outcomes  []float64
	direction []float64
}

func newRegression(d, n int, outcome func(predictor float64, rng *rand.Rand) float64) Regression {
	const correlation = 0.6
	variances := make([]float64, d)
	for i := range variances {
		variances[i] = 1 / float64(i+1)
	}
	prior, rng := must(sphmc.NewDiagonalACG(variances)), rand.New(rand.NewPCG(uint64(d), uint64(n)))
	r := Regression{prior, mat.NewDense(n, d, nil), make([]float64, n), prior.Rand(rng)}
	for i := range n {
		row, last := r.Features.RawRowView(i), rng.NormFloat64()
		for j := range row {
			last = correlation*last + math.Sqrt(1-correlation*correlation)*rng.NormFloat64()
			row[j] = last
		}
		r.Outcomes[i] = outcome(floats.Dot(row, r.direction), rng)
	}
	return r
}

// answer adds the quantities of a regression, with stored answers or else NaN.
func (r Regression) answer(target sphmc.Target, stored []estimate) Case {
	if stored == nil {
		stored = slices.Repeat([]estimate{{math.NaN(), 0}}, 4+len(target.Parameters))
	}
	c := Case{Target: target, Weights: []float64{1}, Peaks: [][]float64{r.direction}}
	c.store(stored, coordinate(0), coordinate(len(r.direction)-1), along("towards the truth", r.direction))
	return c
}

const sharpness = 4

// LogisticData has n outcomes in d dimensions, with P(y = 1) = logistic(4·aᵀx).
func LogisticData(d, n int) Regression {
	return newRegression(d, n, func(predictor float64, rng *rand.Rand) float64 {
		return indicator(rng.Float64() < 1/(1+math.Exp(-sharpness*predictor)))
	})
}

// Logistic returns the ready-made model of [LogisticData].
func (r Regression) Logistic() sphmc.Target {
	return must(likelihood.Logistic(r.Prior, r.Features, r.Outcomes, likelihood.Options{Scale: likelihood.Known(sharpness)}))
}

func logistic(d, n int, stored []estimate) Case {
	r := LogisticData(d, n)
	return r.answer(r.Logistic(), stored)
}

// robust has 1,000 outcomes y ~ Student(4, 3·tanh(aᵀx) + b, s), with b ~ N(0, 1) and
// s ~ LogNormal(0, 1). It is written in plain loops, as a user would write it.
func robust(d int, stored []estimate) Case {
	const n, df = 1000, 4
	r := newRegression(d, n, func(predictor float64, rng *rand.Rand) float64 {
		return distuv.StudentsT{Mu: 3*math.Tanh(predictor) + 0.5, Sigma: 0.7, Nu: df, Src: rng}.Rand()
	})
	return r.answer(sphmc.Target{
		Prior:      r.Prior,
		Map:        r.Features,
		Parameters: []sphmc.Parameter{{Name: "b", Prior: sphmc.Normal(0, 1)}, {Name: "s", Prior: sphmc.LogNormal(0, 1)}},
		Potential: func(u []float64) (sum float64) {
			b, s := u[n], u[n+1]
			for i, y := range r.Outcomes {
				z := (y - 3*math.Tanh(u[i]) - b) / s
				sum += math.Log1p(z * z / df)
			}
			return (df+1)*sum/2 + n*math.Log(s)
		},
		Gradient: func(grad, u []float64) {
			b, s := u[n], u[n+1]
			grad[n], grad[n+1] = 0, n/s
			for i, y := range r.Outcomes {
				tanh := math.Tanh(u[i])
				z := (y - 3*tanh - b) / s
				pull := -(df + 1) * z / (s * (df + z*z))
				grad[i], grad[n], grad[n+1] = 3*pull*(1-tanh*tanh), grad[n]+pull, grad[n+1]+pull*z
			}
		},
	}, stored)
}

// blind takes the gradient away.
func blind(c Case) Case {
	c.Target.Gradient = nil
	return c
}

// linearRegression has n standard normal rows, noise 1 and the prior N(0, I).
func linearRegression(d, n int) Case {
	rng := seeded(25)
	x, a, y := normals(d, rng), mat.NewDense(n, d, normals(n*d, rng)), normals(n, rng)
	for i := range y {
		y[i] += floats.Dot(a.RawRowView(i), x)
	}
	c, mean, cov := linearGaussian(a, y, slices.Repeat([]float64{1}, d))
	c.Target = must(likelihood.Normal(c.Target.Prior, a, y, likelihood.Known(1), likelihood.Options{}))
	c.LogZ -= float64(n) * math.Log(2*math.Pi) / 2
	c.observe(coordinate(0), mean[0])
	c.observe(product(d-1, d-1), mean[d-1]*mean[d-1]+cov.At(d-1, d-1))
	c.observe(sphmc.Observable{Name: "squared distance from the mean", Func: func(x []float64) float64 {
		return math.Pow(floats.Distance(x[:d], mean, 2), 2)
	}}, cov.Trace())
	return c
}
