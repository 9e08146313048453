package sphmc_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/spheremc/spheremc/sphmc"
)

// unknownKappa has n von Mises–Fisher readings on S² with the given sum, a
// uniform mean direction and an unknown κ. Integrating out the direction leaves
// κ the weight c(κ)ⁿ/c(κR), where c(κ) = κ/sinh κ and R is the sum's length.
func unknownKappa(n float64, sum []float64, prior sphmc.ScalarPrior, logPrior func(float64) float64) (target sphmc.Target, kappa, cosine, logZ float64) {
	logC := func(k float64) float64 { return math.Log(2*k) - k - math.Log(-math.Expm1(-2*k)) }
	length := floats.Norm(sum, 2)
	var mass float64
	const h = 1e-4
	for y := -12.0; y < 8; y += h {
		k := math.Exp(y)
		weight := h * k * math.Exp(logPrior(k)+n*logC(k)-logC(k*length))
		mass, kappa, cosine = mass+weight, kappa+weight*k, cosine+weight*(1/math.Tanh(k*length)-1/(k*length))
	}
	return sphmc.Target{
		Prior: must(sphmc.NewDiagonalACG([]float64{1, 1, 1})), Map: mat.NewDense(1, 3, sum),
		Parameters: []sphmc.Parameter{{Name: "κ", Prior: prior}},
		Potential:  func(u []float64) float64 { return -u[1]*u[0] - n*logC(u[1]) },
		Gradient:   func(grad, u []float64) { grad[0], grad[1] = -u[1], -u[0]-n*(1/u[1]-1/math.Tanh(u[1])) },
	}, kappa / mass, cosine / mass, math.Log(mass)
}

func TestUnknownConcentrationAgreesWithQuadrature(t *testing.T) {
	cauchy := func(k float64) float64 { return -math.Log1p(k * k / 25) }
	for name, c := range map[string]struct {
		prior    sphmc.ScalarPrior
		logPrior func(float64) float64
	}{
		"log-normal":  {sphmc.LogNormal(1, 1.5), distuv.LogNormal{Mu: 1, Sigma: 1.5}.LogProb},
		"half-normal": {sphmc.HalfNormal(3), func(k float64) float64 { return math.Ln2 + distuv.Normal{Sigma: 3}.LogProb(k) }},
		"gamma":       {sphmc.Gamma(2, 0.1), distuv.Gamma{Alpha: 2, Beta: 0.1}.LogProb},
		"uniform":     {sphmc.Uniform(1, 9), distuv.Uniform{Min: 1, Max: 9}.LogProb},
		"half-Cauchy": {sphmc.OnInterval(0, math.Inf(1), cauchy), func(k float64) float64 { return cauchy(k) + math.Log(2/(5*math.Pi)) }},
	} {
		target, kappa, cosine, logZ := unknownKappa(12, []float64{0, 6.3, 8.4}, c.prior, c.logPrior)
		if err := sphmc.CheckGradient(target); err != nil {
			t.Errorf("%s: %v", name, err)
		}
		along := []sphmc.Observable{{Name: name + " cosine", Mapped: true, Func: func(u []float64) float64 { return u[0] / 10.5 }}}
		for _, k := range []sphmc.Kernel{sphmc.Auto{}, sphmc.PCN{}, sphmc.Slice{Informed: true}, sphmc.HMC{Informed: true}} {
			res := sample(t, target, k, sphmc.Settings{Warmup: 1500, Draws: 6000, Observe: along, Evidence: k == sphmc.Auto{}})
			checkMean(t, res.Quantities[0], cosine)
			checkMean(t, res.Quantities[1], kappa)
			if e := res.Evidence; e != nil && !(math.Abs(e.LogZ-logZ) <= tolerance*e.SE) {
				t.Errorf("%s: log Z is %v ± %v, want %v", name, e.LogZ, e.SE, logZ)
			}
		}
	}
}

func TestParametersFollowTheirPriors(t *testing.T) {
	priors := []struct {
		prior sphmc.ScalarPrior
		below float64 // a point
		share float64 // of the mass below it
	}{
		{sphmc.Normal(-3, 2), -1, distuv.UnitNormal.CDF(1)},
		{sphmc.Gamma(0.01, 0.01), 1e-20, distuv.Gamma{Alpha: 0.01, Beta: 0.01}.CDF(1e-20)},
		{sphmc.Gamma(1e6, 1), 1e6 + 500, distuv.Gamma{Alpha: 1e6, Beta: 1}.CDF(1e6 + 500)},
		{sphmc.HalfNormal(1e-30), 1e-30, 2*distuv.UnitNormal.CDF(1) - 1},
		{sphmc.Uniform(-1e6, 1-1e6), 0.25 - 1e6, 0.25},
		{sphmc.OnInterval(math.Inf(-1), 2, func(v float64) float64 { return v }), 1, 1 / math.E},
		{sphmc.OnInterval(0, 1, func(v float64) float64 { return -math.Log(v*(1-v)) / 2 }), 0.25, 1.0 / 3},
		{sphmc.OnInterval(math.Inf(-1), math.Inf(1), func(v float64) float64 { return -math.Log1p(1e4 * (v - 1000) * (v - 1000)) }), 1000.01, 0.75},
	}
	target, s := sphmc.Target{Prior: circle}, sphmc.Settings{Warmup: 500, Draws: 5000}
	for i, c := range priors {
		name := string(rune('a' + i))
		target.Parameters = append(target.Parameters, sphmc.Parameter{Name: name, Prior: c.prior})
		s.Observe = append(s.Observe, sphmc.Observable{Name: name + " below", Func: func(x []float64) float64 { return (1 + math.Copysign(1, c.below-x[2+i])) / 2 }})
	}
	s.Observe = append(s.Observe, x1Squared...)
	res := sample(t, target, sphmc.Slice{}, s)
	for i, c := range priors {
		checkMean(t, res.Quantities[i], c.share)
	}
	checkMean(t, res.Quantities[len(priors)], 2.0/3)
}

// A sign that is folded away must leave the parameter alone.
func TestParameterBesideASymmetry(t *testing.T) {
	const d = 12
	target := sphmc.Target{
		Prior: must(sphmc.NewDiagonalACG(powerLaw(d, 0))), Parameters: []sphmc.Parameter{{Name: "b", Prior: sphmc.Normal(0, 1)}},
		Potential: func(u []float64) float64 { return -60*u[0]*u[0] - 2*u[d] },
		Gradient:  func(grad, u []float64) { grad[0], grad[d] = -120*u[0], -2 },
	}
	for _, target.Symmetric = range []bool{false, true} {
		for _, k := range []sphmc.Kernel{sphmc.Auto{}, sphmc.HMC{Informed: true}} {
			checkMean(t, sample(t, target, k, sphmc.Settings{Draws: 2000, Observe: x1Squared}).Quantities[1], 2)
		}
	}
}

func TestBadParameters(t *testing.T) {
	flat := func(float64) float64 { return 0 }
	for phrase, p := range map[string]sphmc.Parameter{
		"has no Name":            {Prior: sphmc.Normal(0, 1)},
		"has no Prior":           {Name: "a"},
		"standard deviation -1":  {Name: "a", Prior: sphmc.LogNormal(0, -1)},
		"shape is 0":             {Name: "a", Prior: sphmc.Gamma(0, 1)},
		"is empty":               {Name: "a", Prior: sphmc.Uniform(2, 2)},
		"must be finite":         {Name: "a", Prior: sphmc.Uniform(0, math.Inf(1))},
		"no finite integral":     {Name: "a", Prior: sphmc.OnInterval(0, math.Inf(1), flat)},
		"has no finite integral": {Name: "a", Prior: sphmc.OnInterval(0, math.Inf(1), func(v float64) float64 { return -math.Log(v) })},
		"finite integral":        {Name: "a", Prior: sphmc.OnInterval(math.Inf(-1), math.Inf(1), flat)},
		"NaN":                    {Name: "a", Prior: sphmc.OnInterval(-1, 1, math.Log)},
		`named "x[1]"`:           {Name: "x[1]", Prior: sphmc.Normal(0, 1)},
	} {
		wantError(t, sphmc.Check(sphmc.Target{Prior: circle, Parameters: []sphmc.Parameter{p}}, nil, sphmc.Settings{}), phrase)
	}
	target := sphmc.Target{Prior: circle, Parameters: []sphmc.Parameter{{Name: "a", Prior: sphmc.HalfNormal(1)}}, Start: startAt(1, 0, -1)}
	wantError(t, sphmc.Check(target, sphmc.Geodesic{}, sphmc.Settings{}), "Parameters")
	_, err := sphmc.Sample(t.Context(), target, nil, sphmc.Settings{})
	wantError(t, err, `parameter "a" is -1`)
}

// A squared-exponential process with a mean, seen once with noise, is conjugate.
func TestSingularGaussianWithAMean(t *testing.T) {
	const d, seen, other, y, noise = 60, 20, 26, 4.0, 0.1
	cov, mean := mat.NewSymDense(d, nil), make([]float64, d)
	for i := range d {
		mean[i] = 3 + float64(i)/d
		for j := range d {
			cov.SetSym(i, j, 2*math.Exp(-float64((i-j)*(i-j))/200))
		}
	}
	row := mat.NewDense(1, d, nil)
	row.Set(0, seen, 1)
	target := sphmc.Target{
		Prior: must(must(sphmc.NewGaussian(cov)).WithMean(mean)), Map: row, Start: func(*rand.Rand) []float64 { return make([]float64, d) },
		Potential: func(u []float64) float64 { return (u[0] - y) * (u[0] - y) / (2 * noise) },
		Gradient:  func(grad, u []float64) { grad[0] = (u[0] - y) / noise },
	}
	gain := cov.At(other, seen) / (2 + noise)
	want := mean[other] + gain*(y-mean[seen])
	observe := []sphmc.Observable{
		{Name: "x", Func: func(x []float64) float64 { return x[other] }},
		{Name: "spread", Func: func(x []float64) float64 { return (x[other] - want) * (x[other] - want) }},
	}
	for _, k := range []sphmc.Kernel{sphmc.Auto{}, sphmc.Slice{}} {
		if k == (sphmc.Slice{}) {
			target.Start = nil
		}
		res := sample(t, target, k, sphmc.Settings{Draws: 5000, Observe: observe})
		checkMean(t, res.Quantities[0], want)
		checkMean(t, res.Quantities[1], 2-gain*cov.At(other, seen))
	}
	_, err := target.Prior.(*sphmc.Gaussian).WithMean(mean[1:])
	wantError(t, err, "length 59")
}
