package surface

import (
	"math"
	"math/rand/v2"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// A fold is the data less some that are held out.
type fold struct {
	grower
	coarse []bin
	held   []Point
}

func (f *fold) binsFor(coarse bool) []bin {
	if coarse {
		return f.coarse
	}
	return f.bins
}

// A candidate is a way to estimate the density, tried on every fold.
type candidate struct {
	fits    [][]component      // by fold
	kernel  func(*bin) scatter // if it is a kernel estimate, which is made again from all the data
	coarse  bool
	heldOut []float64 // the density at the held points, fold after fold
}

const (
	maxBins       = 3000
	coarseBins    = 250  // for wide kernels, which need no more, and reach many points
	maxHeld       = 4000 // points a fold
	maxComponents = 200
)

func newFolds(s *Space, points []Point) []*fold {
	parts, repeats := 5, 1
	switch n := len(points); {
	case n < 400: // whose fits vary most, and cost least
		repeats = 3
	case n > 20_000:
		parts = 4
	}
	rng := rand.New(rand.NewPCG(1, 1))
	var folds []*fold
	var training [][]Point
	for range repeats {
		order := slices.Clone(points)
		rng.Shuffle(len(order), func(i, j int) { order[i], order[j] = order[j], order[i] })
		for k := range parts {
			from, to := k*len(order)/parts, (k+1)*len(order)/parts
			folds = append(folds, &fold{grower{space: s, rng: rand.New(rand.NewPCG(rng.Uint64(), 0))}, nil, order[from:min(to, from+maxHeld)]})
			training = append(training, slices.Concat(order[:from], order[to:]))
		}
	}
	each(len(folds), func(f int) {
		folds[f].bins, folds[f].coarse = newBins(training[f], maxBins), newBins(training[f], coarseBins)
	})
	return folds
}

// each makes the calls at once. None may depend on another.
func each(n int, call func(i int)) {
	var group sync.WaitGroup
	for i := range n {
		group.Go(func() { call(i) })
	}
	group.Wait()
}

func try(folds []*fold, fit func(*fold) []component) *candidate {
	c, values := &candidate{fits: make([][]component, len(folds))}, make([][]float64, len(folds))
	each(len(folds), func(i int) {
		f := folds[i]
		c.fits[i] = fit(f)
		m := f.space.mixture(c.fits[i], 0)
		for _, p := range f.held {
			values[i] = append(values[i], m.at(p))
		}
	})
	c.heldOut = slices.Concat(values...)
	return c
}

// A contest has the candidates, and the shares in which they and a flat density
// best predict held-out data (stacking; Smyth and Wolpert 1999).
type contest struct {
	space      *Space
	folds      []*fold
	candidates []*candidate
	shares     []float64
	floor      float64
}

func newContest(s *Space, points []Point) *contest {
	c, flat := &contest{space: s, folds: newFolds(s, points)}, 1/s.area(s.Domain)
	c.candidates = slices.Concat(tryMixtures(c.folds, flat), tryKernels(s, c.folds, points))
	c.shares, c.floor = stack(c.candidates, flat, float64(len(points)))
	blended, none := stat.Mean(c.scores(), nil), &contest{space: s, folds: c.folds, floor: 1}
	// The shares were fitted to the held points, so a gain this small in all of them together may be chance.
	if (blended-stat.Mean(none.scores(), nil))*float64(len(points)) < 1 {
		return none
	}
	return c
}

// scores returns the blend's log-density at each held point, in the data's units.
func (c *contest) scores() (scores []float64) {
	for _, f := range c.folds {
		for _, p := range f.held {
			density := c.floor / c.space.area(c.space.Domain)
			for k, candidate := range c.candidates {
				density += c.shares[k] * candidate.heldOut[len(scores)]
			}
			scores = append(scores, math.Log(density/c.space.unitArea(p)))
		}
	}
	return scores
}

// pilot returns the blend for all the points, and its effective number of parameters.
func (c *contest) pilot(points []Point) (pilot *mixture, freedom float64) {
	s, candidates, shares, floor := c.space, c.candidates, c.shares, c.floor
	blend := func(fitOf func(*candidate) [][]component) *mixture {
		var components []component
		for i, c := range candidates {
			if shares[i] == 0 {
				continue
			}
			fits := fitOf(c)
			for _, part := range slices.Concat(fits...) {
				share := shares[i] / float64(len(fits))
				part.weight, part.height = part.weight*share, part.height*share
				components = append(components, part)
			}
		}
		return s.mixture(components, floor)
	}
	whole := fold{grower: grower{bins: newBins(points, maxBins)}, coarse: newBins(points, coarseBins)}
	pilot = blend(func(c *candidate) [][]component {
		if c.kernel != nil {
			return [][]component{s.kernels(whole.binsFor(c.coarse), c.kernel)}
		}
		return c.fits // their mean varies less than any one of them
	})
	return pilot, jackknife(pilot, float64(len(points)), len(c.folds), func(f int) *mixture {
		return blend(func(c *candidate) [][]component { return c.fits[f : f+1] })
	})
}

// jackknife returns n times the variance of the log-density, which for a fit of
// p parameters is p. The fits of a run of folds each lack one part of the data.
func jackknife(pilot *mixture, n float64, folds int, without func(f int) *mixture) float64 {
	nodes, parts := pilot.nodes(600), float64(min(folds, 5))
	whole := pilot.atEach(nodes)
	roots := make([][]float64, folds)
	each(folds, func(f int) {
		m := without(f)
		for i, p := range nodes {
			roots[f] = append(roots[f], 2*math.Sqrt(m.at(p)/whole[i])) // which varies as the logarithm does, but is bounded below
		}
	})
	sum, values := 0.0, make([]float64, folds)
	for i := range nodes {
		for f := range values {
			values[f] = roots[f][i]
		}
		sum += stat.PopVariance(values, nil)
	}
	return n * (parts - 1) * sum / float64(len(nodes))
}

// tryMixtures adds components until a few sizes in a row have predicted no better.
func tryMixtures(folds []*fold, flat float64) (candidates []*candidate) {
	const patience, outliers = 3, 0.002
	best, misses := math.Inf(-1), 0
	for size := 1; size <= max(1, min(maxComponents, len(folds[0].bins)/5)) && misses < patience; size += 1 + size/3 {
		c, score := try(folds, func(f *fold) []component { return f.grow(size) }), 0.0
		for _, v := range c.heldOut {
			score += math.Log(v + outliers*flat)
		}
		if candidates, misses = append(candidates, c), misses+1; score > best {
			best, misses = score, 0
		}
	}
	return candidates
}

// tryKernels tries some with the width of the data around each point, the widest
// of which give heavy tails, and some with one width throughout.
func tryKernels(s *Space, folds []*fold, points []Point) (candidates []*candidate) {
	add := func(coarse bool, kernel func(*bin) scatter) {
		c := try(folds, func(f *fold) []component { return s.kernels(f.binsFor(coarse), kernel) })
		c.kernel, c.coarse, candidates = kernel, coarse, append(candidates, c)
	}
	for _, factor := range []float64{0.25, 1, 3, 16} {
		add(factor > 1, func(b *bin) scatter { return scatter{}.plus(factor, b.around) })
	}
	whole := binOf(points).within
	if s.Sphere {
		whole = isotropic(whole.trace() / 2)
	}
	for _, factor := range []float64{0.03, 0.12, 0.5} {
		width := scatter{}.plus(factor/math.Cbrt(float64(len(points))), whole) // Scott's rule is a factor of 1
		add(factor > 0.2, func(*bin) scatter { return width })
	}
	return candidates
}

// stack returns the share of each candidate and of a flat density, by EM. It
// stops early, since a blend of near equals is safer than the best of them.
func stack(candidates []*candidate, flat, n float64) (shares []float64, floor float64) {
	const steps, pruned, leastFloor = 120, 100, 0.3 // the last in data
	shares = slices.Repeat([]float64{1 / float64(len(candidates)+1)}, len(candidates))
	floor, held := shares[0], len(candidates[0].heldOut)
	blend := make([]float64, held)
	for step := range steps {
		for i := range blend {
			blend[i] = floor * flat
		}
		for k, c := range candidates {
			floats.AddScaled(blend, shares[k], c.heldOut)
		}
		for i := range blend {
			blend[i] = 1 / blend[i] / float64(held)
		}
		floor = max(floor*flat*floats.Sum(blend), leastFloor/n)
		for k, c := range candidates {
			// A candidate that does for one datum in a hundred, or for under one, costs more time than it gains.
			if shares[k] *= floats.Dot(blend, c.heldOut); step >= pruned && shares[k] < min(0.01, 2/n) && shares[k] < floats.Max(shares) {
				shares[k] = 0
			}
		}
		floats.Scale((1-floor)/floats.Sum(shares), shares)
	}
	return shares, floor
}
