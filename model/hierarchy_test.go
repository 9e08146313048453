package model_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distmv"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/spheremc/spheremc/model"
)

// overScale returns log E f(τ) and E τ·f(τ)/E f(τ) for log τ ~ N(0, 1), by the trapezoidal rule.
func overScale(logF func(tau float64) float64) (logZ, mean float64) {
	const h = 0.02
	top, mass := logF(1), 0.0
	for z := -7.0; z < 7; z += h {
		w := h * math.Exp(distuv.UnitNormal.LogProb(z)+logF(math.Exp(z))-top)
		mass, mean = mass+w, mean+w*math.Exp(z)
	}
	return top + math.Log(mass), mean / mass
}

// Each way of centring leaves the posterior exact, and makes a step worth nearly a draw, however strong the data.
func TestHierarchiesAreExactAndQuick(t *testing.T) {
	const n, d, noise = 36, 12, 0.05
	rng := seeded(7)
	groups, walk := mat.NewDense(n, d, nil), mat.NewDense(n, d, nil)
	for i := range n {
		groups.Set(i, i%d, 1)
		copy(walk.RawRowView(i), generate(1+i%d, func(int) float64 { return 1 }))
	}
	for name, c := range map[string]struct {
		a      *mat.Dense
		decay  float64
		byHand bool
	}{"groups": {groups, 0, false}, "a random walk": {walk, 0, false}, "unequal scales": {design(n, d, rng), 0.5, false}, "by hand": {groups, 0.5, true}} {
		rng := seeded(8)
		sd := powerLaw(d, c.decay)
		var y mat.VecDense
		y.MulVec(c.a, mat.NewVecDense(d, generate(d, func(j int) float64 { return 0.5 + 2*sd[j]*rng.NormFloat64() })))
		y.AddScaledVec(&y, noise, design(n, 1, rng).ColView(0))
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			logZ, mean := overScale(func(tau float64) float64 {
				root, cov := mat.NewDense(n, d+1, nil), new(mat.SymDense)
				root.Apply(func(i, j int, _ float64) float64 {
					if j == d {
						return mat.Sum(c.a.RowView(i))
					}
					return tau * sd[j] * c.a.At(i, j)
				}, root)
				cov.SymOuterK(1, root)
				for i := range n {
					cov.SetSym(i, i, cov.At(i, i)+noise*noise)
				}
				law, _ := distmv.NewNormal(make([]float64, n), cov, nil)
				return law.LogProb(y.RawVector().Data)
			})
			m := model.New()
			scale := m.Scalar("tau", model.LogNormal(0, 1))
			if c.decay > 0 {
				scale = scale.Mul(model.Const(sd...))
			}
			mu := m.Scalar("mu", model.Normal(0, 1))
			var b model.Expr
			if c.byHand {
				b = m.Vector("z", d, model.Normal(0, 2)).Scale(0.5).Mul(scale).Add(mu)
			} else {
				b = m.Vector("b", d, model.Normal(mu, scale))
			}
			m.Observe("y", model.Normal(m.Data("a", c.a).Times(b), noise), y.RawVector().Data)
			f := agrees(t, m, logZ, map[string]float64{"tau": mean})
			if cost := quantity(f, "tau").IACT * f.Run.EvalsPerStep; cost > 15 { // and in the hundreds without centring
				t.Errorf("an effective draw takes %.0f evaluations", cost)
			}
		})
	}
}

// With a reading for each coefficient and no global scale, a sparse model's posterior is a product.
func TestLocalScales(t *testing.T) {
	t.Parallel()
	y := generate(70, func(i int) float64 { return []float64{0.1, -1, 12}[i%3] })
	m := model.New()
	m.Observe("y", model.Normal(m.Vector("b", len(y), model.Normal(0, m.Vector("scale", len(y), model.LogNormal(0, 1)))), 0.5), y)
	means := map[string]float64{}
	for i, name := range []string{"scale[1]", "scale[2]", "scale[3]"} {
		_, means[name] = overScale(func(tau float64) float64 { return distuv.Normal{Sigma: math.Hypot(tau, 0.5)}.LogProb(y[i]) })
	}
	if f := agrees(t, m, math.NaN(), means); len(f.Run.Modes) > 0 {
		t.Error("it searched for modes")
	}
}
