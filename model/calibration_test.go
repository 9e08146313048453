package model_test

import (
	"math"
	"math/rand/v2"
	"os"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/spheremc/spheremc/model"
	"github.com/spheremc/spheremc/sphmc"
)

// A simulation draws a truth and its data without the package, and returns the model with
// the true values of some entries. The model takes the noise for so many times its size.
type simulation func(rng *rand.Rand, misjudge float64) (*model.Model, map[string]float64)

// misfit names the sum of squared residuals, which is sensitive where single unknowns are not (Modrák et al. 2023).
func misfit(m *model.Model, mean model.Expr, y []float64) {
	m.Derived("misfit", mean.Sub(model.Const(y...)).Pow(2).Sum())
}

func noisy(means []float64, sd float64, rng *rand.Rand) (y []float64, squares float64) {
	y = generate(len(means), func(i int) float64 { return means[i] + sd*rng.NormFloat64() })
	return y, math.Pow(floats.Distance(y, means, 2), 2)
}

func twoSpheres(rng *rand.Rand, misjudge float64) (*model.Model, map[string]float64) {
	const n = 12
	acg, vmf := must(sphmc.NewDiagonalACG(powerLaw(8, 2))), must(sphmc.NewVonMisesFisher([]float64{1, 1, 0}, 2))
	a, b, u, v, s := design(n, 8, rng), design(n, 3, rng), acg.Rand(rng), vmf.Rand(rng), math.Exp(0.3*rng.NormFloat64()-1)
	y, squares := noisy(generate(n, func(i int) float64 { return floats.Dot(a.RawRowView(i), u) + math.Tanh(floats.Dot(b.RawRowView(i), v)) }), s, rng)
	m := model.New()
	mean := m.Data("a", a).Times(m.Sphere("u", acg)).Add(m.Data("b", b).Times(m.Sphere("v", vmf)).Tanh())
	m.Observe("y", model.Normal(mean, m.Scalar("s", model.LogNormal(-1, 0.3)).Scale(misjudge)), y)
	misfit(m, mean, y)
	return m, map[string]float64{"u[1]": u[0], "u[8]": u[7], "v[1]": v[0], "v[3]": v[2], "s": s, "misfit": squares}
}

func frame(rng *rand.Rand, misjudge float64) (*model.Model, map[string]float64) {
	const n, d, s = 10, 5, 0.4
	var svd mat.SVD // whose polar factor is a uniform frame
	var left, right, u, product mat.Dense
	svd.Factorize(design(d, 2, rng), mat.SVDThin)
	svd.UTo(&left)
	svd.VTo(&right)
	u.Mul(&left, right.T())
	a, weights := design(n, d, rng), design(n, 2, rng)
	product.Mul(a, &u)
	y, squares := noisy(generate(n, func(i int) float64 { return floats.Dot(product.RawRowView(i), weights.RawRowView(i)) }), s, rng)
	m := model.New()
	mean := m.Data("a", a).Times(m.Frame("U", 2, model.Isotropic(d))).Mul(m.Data("weights", weights)).RowSums()
	m.Observe("y", model.Normal(mean, s*misjudge), y)
	misfit(m, mean, y)
	return m, map[string]float64{"U[1,1]": u.At(0, 0), "U[1,2]": u.At(0, 1), "U[5,2]": u.At(4, 1), "misfit": squares}
}

func hierarchy(rng *rand.Rand, misjudge float64) (*model.Model, map[string]float64) {
	const groups, n = 10, 25
	mu, tau, s := 2*rng.NormFloat64(), math.Abs(rng.NormFloat64()), distuv.Gamma{Alpha: 10, Beta: 10, Src: rng}.Rand()
	effects, codes := generate(groups, func(int) float64 { return distuv.StudentsT{Nu: 5, Mu: mu, Sigma: tau, Src: rng}.Rand() }), make([]int, n)
	y, squares := noisy(generate(n, func(i int) float64 { codes[i] = rng.IntN(groups); return effects[codes[i]] }), s, rng)
	m := model.New()
	mean := m.Vector("effect", groups, model.StudentT(5, m.Scalar("mu", model.Normal(0, 2)), m.Scalar("tau", model.HalfNormal(1)))).At(m.Groups("group", codes))
	m.Observe("y", model.Normal(mean, m.Scalar("s", model.Gamma(10, 10)).Scale(misjudge)), y)
	misfit(m, mean, y)
	return m, map[string]float64{"mu": mu, "tau": tau, "s": s, "effect[1]": effects[0], "misfit": squares}
}

// calibrate returns how far the truths' ranks among the draws are from uniform (Talts et al.
// 2018): the worst error, in standard errors, of the mean or the variance of their normal scores.
func calibrate(t *testing.T, simulate simulation, runs int, misjudge float64) (worst float64) {
	scores, reliable := map[string][]float64{}, 0
	for run := range runs {
		m, truths := simulate(seeded(uint64(run)), misjudge)
		f := must(m.Fit(t.Context(), sphmc.Settings{Seed: uint64(run), Search: 48, Workers: 1}))
		if f.Run.Reliable {
			reliable++
		}
		for name, truth := range truths {
			below, total := 0.5, 1.0
			for _, chain := range quantity(f, name).Draws {
				below, total = below+float64(floats.Count(func(v float64) bool { return v < truth }, chain)), total+float64(len(chain))
			}
			scores[name] = append(scores[name], distuv.UnitNormal.Quantile(below/total))
		}
	}
	for _, z := range scores {
		mean, variance := stat.MeanVariance(z, nil)
		worst = max(worst, math.Abs(mean)*math.Sqrt(float64(runs)), math.Abs(variance-1)*math.Sqrt(float64(runs)/2))
	}
	t.Logf("with the noise taken for %v times its size, %d of %d runs are reliable, and the worst error is %.1f", misjudge, reliable, runs, worst)
	if misjudge == 1 && 10*reliable < 9*runs {
		t.Error("under nine runs in ten are reliable")
	}
	return worst
}

func TestCalibrationBattery(t *testing.T) {
	if os.Getenv("SPHEREMC_BATTERY") == "" {
		t.Skip("set SPHEREMC_BATTERY=1 to run simulation-based calibration")
	}
	for name, simulate := range map[string]simulation{"two spheres": twoSpheres, "a frame": frame, "a hierarchy": hierarchy} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			if calibrate(t, simulate, 150, 1) > 4 {
				t.Error("the ranks are not uniform")
			}
			if calibrate(t, simulate, 30, 2) < 4 {
				t.Error("a wrong posterior passes")
			}
		})
	}
}
