package targets

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/sphmc"
)

// decaying returns the variances 1/i².
func decaying(d int) []float64 {
	variances := make([]float64, d)
	for i := range variances {
		variances[i] = 1 / float64((i+1)*(i+1))
	}
	return variances
}

// underPrior has the likelihood s. tilt(t) gives the moments of the prior times the term t.
func underPrior(prior sphmc.Prior, s logSum, tilt func(t term) moments) Case {
	var parts []moments
	c := Case{Target: s.target(prior)}
	for _, t := range s {
		parts = append(parts, tilt(t))
	}
	total, weights := pool(parts)
	c.LogZ, c.Weights = total.logZ, decreasing(weights)
	for _, p := range parts {
		peak := scaled(1, p.mean)
		if _, ambient := prior.(*sphmc.Gaussian); !ambient {
			normalise(peak)
		}
		c.Peaks = append(c.Peaks, peak)
	}
	c.observe(coordinate(0), total.mean[0])
	c.observe(product(1, 1), total.square[1])
	c.observe(s.share(len(s)-1), weights[len(s)-1])
	return c
}

// fisherBinghamPeaks has two equal peaks in d = 8, which the prior
// exp(5·x₁ − spread·Σ(i−1)xᵢ²) makes unequal. A spread of 0 gives a vMF prior.
func fisherBinghamPeaks(spread float64) Case {
	const d, kappa = 8, 5
	lambda, b := floats.Span(make([]float64, d), 0, spread*(d-1)), scaled(kappa, axis(d, 0))
	prior := must(sphmc.NewVonMisesFisher(b, kappa))
	if spread != 0 {
		prior = must(sphmc.NewFisherBingham(b, kappa, mat.NewDiagDense(d, lambda)))
	}
	s := sumOf([]peak{{0.5, 120, []float64{0.6, 0.8, 0, 0, 0, 0, 0, 0}}, {0.5, 120, []float64{0.48, -0.6, 0.64, 0, 0, 0, 0, 0}}})
	logNorm := fisherBingham(lambda, b).logZ
	return underPrior(prior, s, func(t term) moments {
		m := fisherBingham(lambda, floats.AddTo(make([]float64, d), b, t.slope))
		m.logZ += t.offset - logNorm
		return m
	})
}

// acgPeaks has two peaks in d = 12, written through a Map.
func acgPeaks() Case {
	const d, kappa = 12, 300
	centres := [][]float64{make([]float64, d), make([]float64, d)}
	copy(centres[0], []float64{0.8, 0.48, 0.36})
	copy(centres[1], []float64{-0.6, 0.8})
	s := sumOf([]peak{{0.5, kappa, centres[0]}, {0.5, kappa, centres[1]}})
	c := underACG(d, s)
	c.Target = logSum{{offset: s[0].offset, slope: []float64{kappa, 0}}, {offset: s[1].offset, slope: []float64{0, kappa}}}.target(c.Target.Prior)
	c.Target.Map = fromRows(centres...)
	return c
}

// hillOnPlain has a likelihood that is flat but for a hill where the prior is thin.
// Far from it, its slope is all but nothing beside the prior's.
func hillOnPlain() Case {
	const d, kappa = 12, 60
	centre := make([]float64, d)
	copy(centre, []float64{0, 0.48, 0, 0.6, 0, 0.64})
	c := underACG(d, append(logSum{{slope: make([]float64, d)}}, sumOf([]peak{{30, kappa, centre}})...))
	c.Weights, c.Peaks = nil, nil
	return c
}

// underACG has the likelihood s, and the prior ACG(diag(1/i²)).
// That is a scale mixture of Bingham densities: relative to the uniform law,
// it is det(C)^(−½)·q^(−d/2) for q = xᵀC⁻¹x, and q^(−d/2) = ∫ r^(d/2)·e^(−rq) d log r/Γ(d/2).
func underACG(d int, s logSum) Case {
	const step = 0.25
	variances := decaying(d)
	return underPrior(must(sphmc.NewDiagonalACG(variances)), s, func(t term) moments {
		var parts []moments
		for logR := -9.0; logR < 4; logR += step {
			lambda, logWeight := make([]float64, d), t.offset+float64(d)/2*logR+math.Log(step)-logGamma(float64(d)/2)
			for i, v := range variances {
				lambda[i] = math.Exp(logR) / v
				logWeight -= math.Log(v) / 2
			}
			m := fisherBingham(lambda, t.slope)
			m.logZ += logWeight
			parts = append(parts, m)
		}
		total, _ := pool(parts)
		return total
	})
}

// acgBearing has d = 30, the prior ACG(C) for C = diag(1/i²), and a dense Map M
// of two rows. The likelihood has two peaks in the direction of u = Mx alone,
// so each mode is a whole half-plane of x. That direction has the prior ACG(MCMᵀ).
func acgBearing() Case {
	const d, nodes = 30, 2000
	variances, m := decaying(d), mat.NewDense(2, d, normals(2*d, seeded(10)))
	var cov mat.Dense
	cov.Product(m, mat.NewDiagDense(d, variances), m.T())
	bearing := must(sphmc.NewACG(mat.NewSymDense(2, cov.RawMatrix().Data)))
	s := sumOf([]peak{{0.5, 200, axis(2, 0)}, {0.5, 200, []float64{-0.6, 0.8}}})
	logs := func(u []float64) (first, second, norm float64) {
		norm = math.Hypot(u[0], u[1])
		return s[0].offset + floats.Dot(s[0].slope, u)/norm, s[1].offset + floats.Dot(s[1].slope, u)/norm, norm
	}
	potential := func(u []float64) float64 {
		a, b, _ := logs(u)
		return -max(a, b) - math.Log1p(math.Exp(-math.Abs(a-b)))
	}
	gradient := func(grad, u []float64) {
		a, b, norm := logs(u)
		share := 1 / (1 + math.Exp(b-a))
		floats.ScaleTo(grad, -share/norm, s[0].slope)
		floats.AddScaled(grad, (share-1)/norm, s[1].slope)
		floats.AddScaled(grad, -floats.Dot(grad, u)/(norm*norm), u)
	}

	angles, logWeights := make([]float64, nodes), make([]float64, nodes)
	for i := range angles {
		angles[i] = 2 * math.Pi * float64(i) / nodes
		u := []float64{math.Cos(angles[i]), math.Sin(angles[i])}
		logWeights[i] = bearing.LogDensity(u) - potential(u) + math.Log(2*math.Pi/nodes)
	}
	angle := newMarginal(angles, logWeights)
	first := angle.mean(func(a float64) float64 { return indicator(math.Cos(a) > 0.4) })
	c := Case{LogZ: angle.logZ, Weights: decreasing([]float64{first, 1 - first})}
	c.Target = sphmc.Target{Prior: must(sphmc.NewDiagonalACG(variances)), Map: m, Potential: potential, Gradient: gradient}
	for i, name := range []string{"cos", "sin"} {
		o := sphmc.Observable{Name: name, Mapped: true, Func: func(u []float64) float64 { return u[i] / math.Hypot(u[0], u[1]) }}
		c.observe(o, angle.mean(func(a float64) float64 { return o.Func([]float64{math.Cos(a), math.Sin(a)}) }))
	}
	return c
}
