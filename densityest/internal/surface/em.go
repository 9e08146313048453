package surface

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
)

// A grower fits normal mixtures to bins by EM, each from the one before.
type grower struct {
	space      *Space
	bins       []bin
	rng        *rand.Rand
	components []component
}

// grow splits components until there are so many, and refits them all.
func (g *grower) grow(size int) []component {
	if g.components == nil {
		g.components = []component{g.space.component(1, g.bins[0].mean, isotropic(1))}
		g.step()
	}
	g.components = slices.Clone(g.components)
	for len(g.components) < size {
		// The heavy go first, but a light one may straddle two distant clusters.
		merit := func(c component) float64 { return c.weight * math.Sqrt(c.sd[0]) }
		top := slices.MaxFunc(g.components, func(a, b component) int { return cmp.Compare(merit(a), merit(b)) })
		halves := g.split(top)
		g.components[slices.Index(g.components, top)] = halves[0]
		g.components = append(g.components, halves[1])
	}
	const steps, tolerance = 30, 5e-4
	for i, before := 0, math.Inf(-1); i < steps; i++ {
		score := g.step()
		if score-before < tolerance && i >= 8 {
			break
		}
		before = score
	}
	return g.components
}

// split parts a component at random, most often along its length, so that fits differ.
func (g *grower) split(c component) (halves [2]component) {
	sin, cos := math.Sincos(0.5 * g.rng.NormFloat64())
	step := c.axes[0].times(0.7*cos*c.sd[0]).plus(0.7*sin*c.sd[1], c.axes[1])
	rest := outer(c.axes[0].times(c.sd[0])).plus(1, outer(c.axes[1].times(c.sd[1]))).plus(-1, outer(step))
	for i, sign := range []float64{1, -1} {
		halves[i] = g.space.component(c.weight/2, c.centre.plus(sign, step), rest)
	}
	return halves
}

// step is one of EM, and returns the mean log-density before it.
func (g *grower) step() (score float64) {
	// A component counts the scale around its data as so many more of them, which
	// keeps it from collapsing on one or two, at whatever scale they lie.
	const priorCount, negligible = 3, 8
	size := len(g.components)
	sums, around := make([]moments, size), make([]scatter, size)
	logHeights, shares := make([]float64, size), make([]float64, size)
	for k, c := range g.components {
		sums[k].origin, logHeights[k] = c.centre, math.Log(c.height)
	}
	var near []int
	total := 0.0
	for i := range g.bins {
		b, top, sum := &g.bins[i], math.Inf(-1), 0.0
		for k := range g.components {
			if shares[k] = logHeights[k] - g.components[k].squared(&b.mean)/2; shares[k] > top {
				top = shares[k]
			}
		}
		near = near[:0]
		for k, share := range shares {
			if share > top-negligible {
				shares[k], near = math.Exp(share-top), append(near, k)
				sum += shares[k]
			}
		}
		for _, k := range near {
			count := b.count * shares[k] / sum
			sums[k].add(count, &b.mean, &b.within)
			around[k].add(count/b.count, &b.around)
		}
		score, total = score+b.count*(top+math.Log(sum)), total+b.count
	}
	g.components = g.components[:0]
	kept := 0.0
	for k := range sums {
		if sums[k].count > 0.1 {
			kept += sums[k].count
		}
	}
	for k := range sums {
		if sums[k].count > 0.1 {
			b := sums[k].bin()
			g.components = append(g.components, g.space.component(b.count/kept, b.mean, b.within.plus(priorCount/(b.count*b.count), around[k])))
		}
	}
	return score / total
}
