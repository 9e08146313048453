package targets

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/spheremc/spheremc/sphmc"
)

// hierarchy has a reading yⱼ ~ N(μ + τ·ηⱼ, noise²) for each group, and x holds μ, log τ
// and the ηⱼ, all N(0, 1). Given τ, everything is conjugate, which leaves a quadrature.
func hierarchy(seed uint64, groups int, spread, noise float64) Case {
	y := scaled(math.Hypot(spread, noise), normals(groups, seeded(seed)))
	floats.AddConst(0.5, y)
	c := Case{Target: sphmc.Target{
		Prior: isotropic(groups+2, 1),
		Potential: func(x []float64) (sum float64) {
			tau := math.Exp(x[1])
			for j, eta := range x[2:] {
				r := x[0] + tau*eta - y[j]
				sum += r * r
			}
			return sum / (2 * noise * noise)
		},
		Gradient: func(grad, x []float64) {
			tau := math.Exp(x[1])
			grad[0], grad[1] = 0, 0
			for j, eta := range x[2:] {
				pull := (x[0] + tau*eta - y[j]) / (noise * noise)
				grad[0], grad[1], grad[2+j] = grad[0]+pull, grad[1]+pull*tau*eta, pull*tau
			}
		},
	}}
	shrinkage := func(t float64) float64 { return noise * noise / (noise*noise + math.Exp(2*t)) }
	given := func(t float64) level { return newLevel(y, noise*noise/shrinkage(t), 1) }
	m := standard(func(t float64) float64 { return -given(t).logZ - float64(groups)*math.Log(shrinkage(t))/2 })
	c.LogZ = m.logZ
	c.observe(coordinate(0), m.mean(func(t float64) float64 { return given(t).mean }))
	c.observe(coordinate(1), m.moment(1))
	c.observe(sphmc.Observable{Name: "first group", Func: func(x []float64) float64 { return x[0] + math.Exp(x[1])*x[2] }},
		m.mean(func(t float64) float64 { return y[0] + shrinkage(t)*(given(t).mean-y[0]) }))
	return c
}

// sparseMeans has readings yᵢ ~ N(βᵢ, 1), of which a few lie at signal. Each βᵢ = zᵢ·exp(wᵢ − 1)
// has a scale of its own, as under a horseshoe prior, and x holds the zᵢ and then the wᵢ.
func sparseMeans(seed uint64, n, few int, signal float64) Case {
	y := normals(n, seeded(seed))
	floats.AddConst(signal, y[:few])
	beta := func(x []float64, i int) float64 { return x[i] * math.Exp(x[n+i]-1) }
	c := Case{Target: sphmc.Target{
		Prior: isotropic(2*n, 1),
		Potential: func(x []float64) (sum float64) {
			for i := range n {
				r := beta(x, i) - y[i]
				sum += r * r
			}
			return sum / 2
		},
		Gradient: func(grad, x []float64) {
			for i := range n {
				scale := math.Exp(x[n+i] - 1)
				r := x[i]*scale - y[i]
				grad[i], grad[n+i] = r*scale, r*scale*x[i]
			}
		},
	}}
	variance := func(w float64) float64 { return 1 + math.Exp(2*w-2) }
	for i := range n {
		m := standard(func(w float64) float64 { return (y[i]*y[i]/variance(w) + math.Log(variance(w))) / 2 })
		if c.LogZ += m.logZ; i == 0 || i == n-1 {
			o := coordinate(n + i)
			c.observe(o, m.moment(1))
			o = sphmc.Observable{Name: "β of " + o.Name, Func: func(x []float64) float64 { return beta(x, i) }}
			c.observe(o, m.mean(func(w float64) float64 { return y[i] * (1 - 1/variance(w)) }))
		}
	}
	return c
}

// twoSpheres has N(0, I) as its prior, and a von Mises–Fisher likelihood for the
// direction of each of two blocks of x.
func twoSpheres(first, second int, kappa float64) Case {
	cos := func(z []float64) float64 { return floats.Sum(z) / math.Sqrt(float64(len(z))*floats.Dot(z, z)) }
	slope := func(grad, z []float64) {
		zz := floats.Dot(z, z)
		floats.ScaleTo(grad, kappa*cos(z)/zz, z)
		floats.AddConst(-kappa/math.Sqrt(float64(len(z))*zz), grad)
	}
	c := Case{LogZ: logVMF(first, kappa) + logVMF(second, kappa), Weights: []float64{1}, Target: sphmc.Target{
		Prior:     isotropic(first+second, 1),
		Potential: func(x []float64) float64 { return -kappa * (cos(x[:first]) + cos(x[first:])) },
		Gradient: func(grad, x []float64) {
			slope(grad[:first], x[:first])
			slope(grad[first:], x[first:])
		},
	}}
	c.observe(sphmc.Observable{Name: "first cosine", Func: func(x []float64) float64 { return cos(x[:first]) }}, meanVMF(first, kappa))
	c.observe(sphmc.Observable{Name: "second cosine", Func: func(x []float64) float64 { return cos(x[first:]) }}, meanVMF(second, kappa))
	return c
}
