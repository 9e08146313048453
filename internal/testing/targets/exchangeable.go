package targets

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/spheremc/spheremc/sphmc"
)

// Clusters lie 10 standard deviations apart. In each of the k! modes it is then
// certain which component made which observation, and the posterior factorises.
const (
	clusterNoise    = 0.3
	clusterGap      = 3
	clusterVariance = 25 // of the prior on each mean
	maxClusters     = 6
)

// clusters returns groups of observations of the given sizes, from left to right.
func clusters(seed uint64, sizes ...int) (groups [][]float64) {
	rng := seeded(seed)
	for k, n := range sizes {
		y := scaled(clusterNoise, normals(n, rng))
		floats.AddConst(clusterGap*(float64(k)-0.4*float64(len(sizes))), y)
		groups = append(groups, y)
	}
	return groups
}

// A level is the posterior of the common mean of some normal observations.
type level struct{ mean, variance, logZ float64 }

// newLevel has the prior N(0, prior), and the likelihood Π exp(−(y − μ)²/(2·noise2)).
func newLevel(y []float64, noise2, prior float64) level {
	variance := 1 / (1/prior + float64(len(y))/noise2)
	mean := variance * floats.Sum(y) / noise2
	return level{mean, variance, (math.Log(variance/prior) + mean*mean/variance - floats.Dot(y, y)/noise2) / 2}
}

// normalMixture returns −Σ log Σₖ exp(aₖ − (y − μₖ)²/(2σₖ²))/σₖ, where logSD holds
// the log σₖ. Unless grad is nil, it adds the derivatives by μ, log σ and a to it.
func normalMixture(grad *[3][maxClusters]float64, data, means, logSD, logits []float64) (phi float64) {
	var inverse, z, share [maxClusters]float64
	for k := range means {
		inverse[k] = math.Exp(-logSD[k])
	}
	for _, y := range data {
		top, sum := math.Inf(-1), 0.0
		for k, mean := range means {
			z[k] = (y - mean) * inverse[k]
			share[k] = logits[k] - logSD[k] - z[k]*z[k]/2
			top = max(top, share[k])
		}
		for k := range means {
			share[k] = math.Exp(share[k] - top)
			sum += share[k]
		}
		phi -= top + math.Log(sum)
		for k := 0; grad != nil && k < len(means); k++ {
			s := share[k] / sum
			grad[0][k] -= s * z[k] * inverse[k]
			grad[1][k] -= s * (z[k]*z[k] - 1)
			grad[2][k] -= s
		}
	}
	return phi
}

// equalMixture has k components of equal weight and known spread, whose means
// are u[from:]. It observes the first of them, its square, the least and the greatest.
func equalMixture(k, from int) Case {
	groups := clusters(uint64(k), slices.Repeat([]int{12}, k)...)
	data, logSD := slices.Concat(groups...), slices.Repeat([]float64{math.Log(clusterNoise)}, k)
	c := Case{LogZ: logGamma(float64(k + 1)), Target: sphmc.Target{
		Prior:     isotropic(k, clusterVariance),
		Potential: func(u []float64) float64 { return normalMixture(nil, data, u[from:], logSD, logSD) },
		Gradient: func(grad, u []float64) {
			var g [3][maxClusters]float64
			normalMixture(&g, data, u[from:], logSD, logSD)
			clear(grad)
			copy(grad[from:], g[0][:k])
		},
	}}
	var means, squares []float64
	for _, y := range groups {
		l := newLevel(y, clusterNoise*clusterNoise, clusterVariance)
		c.LogZ, means, squares = c.LogZ+l.logZ, append(means, l.mean), append(squares, l.mean*l.mean+l.variance)
	}
	c.observe(coordinate(from), stat.Mean(means, nil))
	c.observe(product(from, from), stat.Mean(squares, nil))
	c.observe(sphmc.Observable{Name: "least mean", Func: func(u []float64) float64 { return slices.Min(u[from:]) }}, means[0])
	c.observe(sphmc.Observable{Name: "greatest mean", Func: func(u []float64) float64 { return slices.Max(u[from:]) }}, means[k-1])
	return c
}

// mixtureOfParameters has three means as Parameters, beside an x that no datum informs.
func mixtureOfParameters() Case {
	c := equalMixture(3, 1)
	c.Target.Prior = isotropic(1, 1)
	for k := range 3 {
		c.unknown(fmt.Sprint("mean ", k+1), sphmc.Normal(0, math.Sqrt(clusterVariance)), c.Truth[0])
	}
	return c
}

// fullMixture has five components, and x holds their means, then their log σ,
// which are N(−1.2, 0.3²), and then the logits of their weights, which are N(0, 1).
// Each mean is conjugate given its σ. The logits are independent given t, in
// (Σ exp aₖ)⁻ⁿ = ∫ exp(nt − Σ exp(aₖ + t)) dt/Γ(n).
func fullMixture() Case {
	const k, centre, spread2, n = 5, -1.2, 0.09, 100
	groups := clusters(22, 24, 12, 20, 16, 28)
	data := slices.Concat(groups...)
	blocks := func(values ...float64) (x []float64) {
		for _, v := range values {
			x = append(x, slices.Repeat([]float64{v}, k)...)
		}
		return x
	}
	c := Case{LogZ: logGamma(k + 1), Target: sphmc.Target{
		Prior: must(must(sphmc.NewDiagonalGaussian(blocks(clusterVariance, spread2, 1))).WithMean(blocks(0, centre, 0))),
		Potential: func(x []float64) float64 {
			return normalMixture(nil, data, x[:k], x[k:2*k], x[2*k:]) + n*floats.LogSumExp(x[2*k:])
		},
		Gradient: func(grad, x []float64) {
			var g [3][maxClusters]float64
			normalMixture(&g, data, x[:k], x[k:2*k], x[2*k:])
			total := floats.LogSumExp(x[2*k:])
			for j := range k {
				grad[j], grad[k+j], grad[2*k+j] = g[0][j], g[1][j], g[2][j]+n*math.Exp(x[2*k+j]-total)
			}
		},
	}}
	var means, logSDs []float64
	for _, y := range groups {
		given := func(s float64) level { return newLevel(y, math.Exp(2*s), clusterVariance) }
		m := midpoints(func(s float64) float64 {
			return logNormalDensity(s, centre, spread2) - float64(len(y))*s + given(s).logZ
		}, 200, -4, 2)
		c.LogZ += m.logZ
		means, logSDs = append(means, m.mean(func(s float64) float64 { return given(s).mean })), append(logSDs, m.moment(1))
	}
	logits := func(extra int) float64 { // log Z with so many more observations in the last cluster
		return midpoints(func(t float64) (sum float64) {
			for j, y := range groups {
				count := float64(len(y)) + float64(extra)*indicator(j == k-1)
				sum += midpoints(func(b float64) float64 { return logNormalDensity(b, t, 1) + count*b - math.Exp(b) }, 80, -1, 6).logZ
			}
			return sum
		}, 50, -2, 8).logZ - logGamma(float64(n+extra))
	}
	c.LogZ += logits(0)
	c.observe(coordinate(0), stat.Mean(means, nil))
	c.observe(coordinate(k), stat.Mean(logSDs, nil))
	c.observe(sphmc.Observable{Name: "log sd of the leftmost", Func: func(x []float64) float64 { return x[k+floats.MinIdx(x[:k])] }}, logSDs[0])
	c.observe(sphmc.Observable{Name: "weight of the rightmost", Func: func(x []float64) float64 {
		return math.Exp(x[2*k+floats.MaxIdx(x[:k])] - floats.LogSumExp(x[2*k:]))
	}}, math.Exp(logits(1)-logits(0)))
	return c
}
