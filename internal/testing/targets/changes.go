package targets

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/spheremc/spheremc/sphmc"
)

// series has stretches of 30 observations about each level in turn, with noise 1.
func series(seed uint64, levels ...float64) []float64 {
	y := normals(30*len(levels), seeded(seed))
	for i := range y {
		y[i] += levels[i/30]
	}
	return y
}

// changePoints fits to y a step function with one or two changes, and levels that
// are N(0, 1). Each change is at a time τ ~ Uniform(0, n), before which come ⌊τ⌋
// observations. The times follow the levels in u, in no order: as Parameters, or
// as coordinates whose normal distribution function is τ/n. The answers are sums over ⌊τ⌋.
func changePoints(y []float64, changes int, asParameters bool) Case {
	n := len(y)
	sums, squares := floats.CumSum(make([]float64, n+1), append([]float64{0}, y...)), floats.Dot(y, y)
	times := func(u []float64) (first, last float64) {
		first, last = u[changes+1], u[2*changes]
		if !asParameters {
			first, last = float64(n)*distuv.UnitNormal.CDF(first), float64(n)*distuv.UnitNormal.CDF(last)
		}
		return min(first, last), max(first, last)
	}
	edges := func(first, last int) [4]int {
		if changes == 1 {
			return [4]int{0, first, n}
		}
		return [4]int{0, first, last, n}
	}
	c := Case{Target: sphmc.Target{Prior: isotropic(2*changes+1, 1), Potential: func(u []float64) float64 {
		first, last := times(u)
		at, phi := edges(int(first), int(last)), squares/2
		for k, mean := range u[:changes+1] {
			phi += mean * (mean*float64(at[k+1]-at[k])/2 - sums[at[k+1]] + sums[at[k]])
		}
		return phi
	}}}

	var logWeights []float64
	var given [4][]float64 // the means of the quantities in each cell
	cells := int(math.Pow(float64(n), float64(changes)))
	for cell := range cells {
		a, b := cell%n, cell*n/cells
		first, last, tie := min(a, b), max(a, b), indicator(changes == 2 && a == b)/6
		at, logWeight, means := edges(first, last), -math.Log(float64(cells)), []float64(nil)
		for k := range changes + 1 {
			l := newLevel(y[at[k]:at[k+1]], 1, 1)
			logWeight, means = logWeight+l.logZ, append(means, l.mean)
		}
		logWeights = append(logWeights, logWeight)
		for i, v := range []float64{means[0], means[1], float64(first) + 0.5 - tie, float64(a) + 0.5} {
			given[i] = append(given[i], v)
		}
	}
	m := newMarginal(nil, logWeights)
	c.LogZ = m.logZ
	c.observe(coordinate(0), floats.Dot(m.weights, given[0]))
	c.observe(coordinate(1), floats.Dot(m.weights, given[1]))
	c.observe(sphmc.Observable{Name: "first change", Func: func(u []float64) float64 {
		first, _ := times(u)
		return first
	}}, floats.Dot(m.weights, given[2]))
	for k := 0; asParameters && k < changes; k++ {
		c.Target.Prior = isotropic(changes+1, 1)
		c.unknown(fmt.Sprint("τ", k+1), sphmc.Uniform(0, float64(n)), floats.Dot(m.weights, given[3]))
	}
	return c
}

// bump rises and falls back, so that a single change fits about as well at either
// end of it. The second half mirrors the first, but for a trend that favours one.
func bump() []float64 {
	y := series(23, 0, 2.5)
	back := slices.Clone(y)
	slices.Reverse(back)
	floats.AddConst(0.02, back)
	return append(y, back...)
}
