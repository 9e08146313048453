package targets

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/spheremc/spheremc/sphmc"
)

// isotropic is the prior N(0, variance·I) on ℝᵈ.
func isotropic(d int, variance float64) *sphmc.Gaussian {
	return must(sphmc.NewDiagonalGaussian(slices.Repeat([]float64{variance}, d)))
}

func logNormalDensity(t, mean, variance float64) float64 {
	return -((t-mean)*(t-mean)/variance + math.Log(2*math.Pi*variance)) / 2
}

// midpoints is the midpoint rule for exp(logDensity), with n cells on each of
// the intervals whose ends are listed.
func midpoints(logDensity func(t float64) float64, n int, ends ...float64) marginal {
	var nodes, logWeights []float64
	for span := range slices.Chunk(ends, 2) {
		width := (span[1] - span[0]) / float64(n)
		for i := range n {
			t := span[0] + width*(float64(i)+0.5)
			nodes, logWeights = append(nodes, t), append(logWeights, logDensity(t)+math.Log(width))
		}
	}
	return newMarginal(nodes, logWeights)
}

// standard is the posterior of t ~ N(0, 1) under a smooth potential φ, whose peaks are wider than 0.01.
func standard(phi func(t float64) float64) marginal {
	return midpoints(func(t float64) float64 { return logNormalDensity(t, 0, 1) - phi(t) }, 4000, -20, 20)
}

// above is the mass beyond a level, which must be the edge of a cell or in a valley.
func (m marginal) above(level float64) float64 {
	return m.mean(func(t float64) float64 { return indicator(t > level) })
}

// reading is the potential of one measurement y ~ N(t, noise²), without its constant.
func reading(y, noise float64) profile {
	precision := 1 / (noise * noise)
	return profile{
		func(t float64) float64 { return precision * (t - y) * (t - y) / 2 },
		func(t float64) float64 { return precision * (t - y) },
	}
}

// summed has Φ = Σ φᵢ(uᵢ).
func summed(prior sphmc.Prior, phi []profile) sphmc.Target {
	return sphmc.Target{
		Prior: prior,
		Potential: func(u []float64) (sum float64) {
			for i, p := range phi {
				sum += p.value(u[i])
			}
			return sum
		},
		Gradient: func(grad, u []float64) {
			for i, p := range phi {
				grad[i] = p.slope(u[i])
			}
		},
	}
}

// separable has Φ = Σ φᵢ(xᵢ) under N(0, I). It also returns each coordinate's posterior.
func separable(phi []profile) (c Case, each []marginal) {
	c.Target = summed(isotropic(len(phi), 1), phi)
	for _, p := range phi {
		m := standard(p.value)
		c.LogZ, each = c.LogZ+m.logZ, append(each, m)
	}
	return c, each
}

// doubleWells has coordinates with peaks near ±1, valleys of a least depth and
// P(xᵢ > 0) between 0.17 and 0.88, so ten make 2¹⁰ unequal modes. Any further
// coordinates are read with noise 0.3.
func doubleWells(d, wells int, least float64) Case {
	var phi []profile
	for i, tilt := range floats.Span(make([]float64, wells), 1, -0.8) {
		depth := least + float64(2*i)
		phi = append(phi, profile{
			func(t float64) float64 { return depth*(t*t-1)*(t*t-1) - tilt*t },
			func(t float64) float64 { return 4*depth*t*(t*t-1) - tilt },
		})
	}
	for _, y := range normals(d-wells, seeded(20)) {
		phi = append(phi, reading(y, 0.3))
	}
	c, each := separable(phi)
	var positive float64
	for _, m := range each[:wells] {
		positive += m.above(0)
	}
	c.observe(above(0), each[0].above(0))
	c.observe(coordinate(d-1), each[d-1].moment(1))
	c.observe(product(1, wells-2), each[1].moment(1)*each[wells-2].moment(1))
	c.observe(sphmc.Observable{Name: "positive wells", Func: func(x []float64) (n float64) {
		for _, t := range x[:wells] {
			n += indicator(t > 0)
		}
		return n
	}}, positive)
	return c
}

// largeCount has x ~ N(0, 1), a Poisson count of n = 10⁸ with mean n·x², and a
// reading 0.5 ~ N(x, 1). Without the count's constant Φ is about −1.7·10⁹, and
// offset is added to that. Only the reading tells x from −x.
func largeCount(offset float64) Case {
	const n, y, reach = 1e8, 0.5, 1e-3
	c := Case{Peaks: [][]float64{{1}, {-1}}, Target: summed(isotropic(1, 1), []profile{{
		func(t float64) float64 { return n*t*t - n*math.Log(n*t*t) + (t-y)*(t-y)/2 + offset },
		func(t float64) float64 { return 2*n*(t-1/t) + t - y },
	}})}
	m := midpoints(func(t float64) float64 {
		return logNormalDensity(t, 0, 1) + n*(math.Log1p(t*t-1)-(t*t-1)) - (t-y)*(t-y)/2
	}, 200, -1-reach, -1+reach, 1-reach, 1+reach)
	c.LogZ, c.Weights = m.logZ+n*math.Log(n)-n-offset, []float64{m.above(0), 1 - m.above(0)}
	c.observe(above(0), m.above(0))
	c.observe(product(0, 0), m.moment(2))
	return c
}

// allRead measures each of d standard normal coordinates with noise 0.05.
func allRead(d int) Case {
	const noise2 = 0.05 * 0.05
	y := normals(d, seeded(21))
	mean, variance := scaled(1/(1+noise2), y), noise2/(1+noise2)
	c := Case{Weights: []float64{1}, Peaks: [][]float64{mean}, Target: sphmc.Target{
		Prior: isotropic(d, 1),
		Potential: func(x []float64) (sum float64) {
			for i, v := range x {
				sum += (v - y[i]) * (v - y[i])
			}
			return sum / (2 * noise2)
		},
		Gradient: func(grad, x []float64) { floats.Scale(1/noise2, floats.SubTo(grad, x, y)) },
	}}
	c.LogZ = (float64(d)*math.Log(variance) - floats.Dot(y, mean)) / 2
	c.observe(coordinate(0), mean[0])
	c.observe(product(d-1, d-1), mean[d-1]*mean[d-1]+variance)
	c.observe(sphmc.Observable{Name: "misfit", Func: c.Target.Potential}, (float64(d)+floats.Dot(mean, mean)*noise2*(1+noise2))/(2*(1+noise2)))
	return c
}

// rotated has Φ = Σ φᵢ(uᵢ) under N(0, I), where u = Qx for a random rotation Q.
func rotated(seed uint64, phi []profile) Case {
	c, each := separable(phi)
	q, last := frame(len(phi), seeded(seed)), len(phi)-1
	c.Target.Map = fromRows(q...)
	var mean float64
	for i, m := range each {
		mean += q[i][0] * m.moment(1)
	}
	c.observe(coordinate(0), mean)
	c.observe(along("u[1]", q[0]), each[0].moment(1))
	c.observe(squared(along("last u", q[last])), each[last].moment(2))
	return c
}

// squareLogistic is a logistic regression with n = d, whose rows are orthogonal and 1 to 12 long.
func squareLogistic(seed uint64, d int) Case {
	var phi []profile
	for _, a := range floats.Span(make([]float64, d), 12, 1) {
		phi = append(phi, profile{
			func(t float64) float64 { return max(0, -a*t) + math.Log1p(math.Exp(-math.Abs(a*t))) },
			func(t float64) float64 { return -a / (1 + math.Exp(a*t)) },
		})
	}
	return rotated(seed, phi)
}

// outliers reads each of d coordinates twice with Cauchy noise, a gap apart, and turns them.
func outliers(seed uint64, d int, gap, noise float64) Case {
	var phi []profile
	for _, centre := range scaled(0.3, normals(d, seeded(seed))) {
		a, b := centre-gap/2, centre+gap/2
		term := func(r float64) float64 { return noise*noise + r*r }
		phi = append(phi, profile{
			func(t float64) float64 { return math.Log(term(t-a) * term(t-b)) },
			func(t float64) float64 { return 2*(t-a)/term(t-a) + 2*(t-b)/term(t-b) },
		})
	}
	return rotated(seed, phi)
}

// combs has d coordinates, each under Φ = depth·(1 − cos(frequency·t − phase)) with its own phase.
func combs(seed uint64, d int, depth, frequency float64) Case {
	var phi []profile
	for _, phase := range normals(d, seeded(seed)) {
		phi = append(phi, profile{
			func(t float64) float64 { return depth * (1 - math.Cos(frequency*t-phase)) },
			func(t float64) float64 { return depth * frequency * math.Sin(frequency*t-phase) },
		})
	}
	c, each := separable(phi)
	c.observe(coordinate(0), each[0].moment(1))
	c.observe(product(1, d-1), each[1].moment(1)*each[d-1].moment(1))
	c.observe(product(d-1, d-1), each[d-1].moment(2))
	return c
}
