package targets

import (
	"math"

	"github.com/spheremc/spheremc/sphmc"
)

// A profile is a potential φ(t) of one number, with its derivative.
type profile struct{ value, slope func(t float64) float64 }

// on returns the target with Φ(u) = φ(uᵢ).
func (p profile) on(d, i int) sphmc.Target {
	return sphmc.Target{
		Prior:     uniform(d),
		Potential: func(u []float64) float64 { return p.value(u[i]) },
		Gradient: func(grad, u []float64) {
			clear(grad)
			grad[i] = p.slope(u[i])
		},
	}
}

// linear is φ = −κt.
func linear(kappa float64) profile {
	return profile{func(t float64) float64 { return -kappa * t }, func(float64) float64 { return -kappa }}
}

// quartic is φ = −at⁴.
func quartic(a float64) profile {
	return profile{func(t float64) float64 { return -a * t * t * t * t }, func(t float64) float64 { return -4 * a * t * t * t }}
}

// farPeak is exp(200·x₁) in d = 100, which lies far in the prior's tail.
func farPeak() Case {
	const d, kappa = 100, 200
	c := Case{Target: linear(kappa).on(d, 0), LogZ: logVMF(d, kappa), Weights: []float64{1}, Peaks: [][]float64{axis(d, 0)}}
	c.observe(coordinate(0), meanVMF(d, kappa))
	c.observe(product(1, 1), meanVMF(d, kappa)/kappa)
	return c
}

// narrowPhase is exp(320·x₁⁴) in d = 200. A broad phase near x₁ = 0 holds
// chains that start from the prior, but only e⁻⁴⁵ of the mass.
func narrowPhase() Case {
	const d = 200
	p := quartic(320)
	m := zonal(d, p.value)
	c := Case{Target: p.on(d, 0), LogZ: m.logZ, Weights: []float64{1}, Peaks: bothSigns(axis(d, 0))}
	c.observe(product(0, 0), m.moment(2))
	return c
}

const tailKappa = 10

// easyPeak is exp(10·x₃) on S², for observables that are the only difficulty.
func easyPeak() Case {
	return Case{Target: linear(tailKappa).on(3, 2), LogZ: logVMF(3, tailKappa), Weights: []float64{1}, Peaks: [][]float64{axis(3, 2)}}
}

// infiniteMean observes |x₂/x₁|, which is half-Cauchy.
func infiniteMean() Case {
	c := easyPeak()
	c.observe(sphmc.Observable{Name: "|x[2]/x[1]|", Func: func(x []float64) float64 { return math.Abs(x[1] / x[0]) }}, math.Inf(1))
	return c
}

// heavyTail observes exp(a(1 − x₃)), a truncated Pareto variable of index 10/a.
func heavyTail(a float64) Case {
	c := easyPeak()
	o := sphmc.Observable{Name: "exp(a(1-x[3]))", Func: func(x []float64) float64 { return math.Exp(a * (1 - x[2])) }}
	c.observe(o, math.Exp(a+logVMF(3, tailKappa-a)-c.LogZ))
	return c
}

// twoPhases is exp(a·x₁⁴) in d = 60, at a first-order transition: a broad phase
// around x₁ = 0, which is no mode of Φ, holds about as much mass as the peaks.
func twoPhases() Case {
	const d, divide = 60, 0.55
	p := quartic(72)
	m := zonal(d, p.value, -divide, divide)
	narrow := func(t float64) float64 { return indicator(math.Abs(t) > divide) }
	c := Case{Target: p.on(d, 0), LogZ: m.logZ, Peaks: bothSigns(axis(d, 0))}
	c.observe(product(0, 0), m.moment(2))
	c.observe(sphmc.Observable{Name: "narrow", Func: func(x []float64) float64 { return narrow(x[0]) }}, m.mean(narrow))
	return c
}

// oblique has Φ = φ(μᵀx), with μᵀ as its Map. Given t = μᵀx, the rest of x is
// isotropic: E x₁ = μ₁·E t and E x₁² = μ₁²·E t² + (1 − μ₁²)(1 − E t²)/(d − 1).
func oblique(mu []float64, p profile) Case {
	d := len(mu)
	m := zonal(d, p.value)
	c := Case{Target: p.on(d, 0), LogZ: m.logZ}
	c.Target.Map = fromRows(mu)
	c.observe(along("axis", mu), m.moment(1))
	c.observe(coordinate(0), mu[0]*m.moment(1))
	c.observe(product(0, 0), mu[0]*mu[0]*m.moment(2)+(1-mu[0]*mu[0])*(1-m.moment(2))/float64(d-1))
	return c
}

// ridge is one precise measurement y of μᵀx, which confines x to a small sphere.
func ridge(d int, y, noise float64) Case {
	return oblique(normalise(normals(d, seeded(8))), profile{
		func(t float64) float64 { return (t - y) * (t - y) / (2 * noise * noise) },
		func(t float64) float64 { return (t - y) / (noise * noise) },
	})
}

// tiltedBingham is exp(60t² + 0.1t) for t = μᵀx in d = 20: almost symmetric,
// with masses of about 0.54 and 0.46.
func tiltedBingham() Case {
	const d = 20
	mu := normalise(normals(d, seeded(9)))
	p := profile{func(t float64) float64 { return -60*t*t - 0.1*t }, func(t float64) float64 { return -120*t - 0.1 }}
	c := oblique(mu, p)
	upper := zonal(d, p.value, 0).mean(func(t float64) float64 { return indicator(t > 0) })
	c.Weights, c.Peaks = []float64{upper, 1 - upper}, bothSigns(mu)
	return c
}

// flat has Φ = 3 in d = 10: the posterior is the prior, and descent goes nowhere.
func flat() Case {
	const d, phi = 10, 3
	c := Case{Target: profile{func(float64) float64 { return phi }, func(float64) float64 { return 0 }}.on(d, 0), LogZ: -phi}
	c.observe(coordinate(0), 0)
	c.observe(product(0, 0), 1.0/d)
	return c
}
