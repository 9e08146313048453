package targets

import (
	"fmt"
	"slices"
)

type entry struct {
	name  string
	kind  Kind
	build func() Case
}

var catalogue = []entry{
	{"two-peaks-10", Solvable, func() Case { return twoPeaks(10, 100, 100) }},
	{"two-peaks-30", Solvable, func() Case { return twoPeaks(30, 400, 300) }},
	{"five-peaks-k50", Solvable, func() Case { return fivePeaks(50) }},
	{"five-peaks-k100", Solvable, func() Case { return fivePeaks(100) }},
	{"five-peaks-k200", Solvable, func() Case { return fivePeaks(200) }},
	{"five-peaks-k500", Solvable, func() Case { return fivePeaks(500) }},
	{"quartic-200", Solvable, narrowPhase},
	{"curve-12", Solvable, func() Case { return nearCurve(12, curve12) }},
	{"curve-24", Solvable, func() Case { return nearCurve(24, curve24) }},
	{"bingham-50", Solvable, denseBingham},
	{"phase-retrieval-20", Solvable, phaseRetrieval},
	{"dirichlet-10", Solvable, func() Case { return dirichlet(dirichletWalls) }},
	{"vmf-100", Solvable, farPeak},
	{"levelset-a", Solvable, levelSets[0].build},
	{"levelset-b", Solvable, levelSets[1].build},
	{"levelset-c", Solvable, levelSets[2].build},
	{"levelset-d", Solvable, levelSets[3].build},
	{"mild-peaks-3", Solvable, mildPeaks},
	{"circle-peaks-2", Solvable, circlePeaks},
	{"minor-mode-20", Solvable, minorMode},
	{"antipodal-40", Solvable, antipodalPeaks},
	{"twelve-peaks-5", Solvable, twelvePeaks},
	{"mirror-bump-10", Solvable, mirrorAndBump},
	{"tilted-bingham-20", Solvable, tiltedBingham},
	{"all-axes-6", Solvable, allAxes},
	{"two-phases-60", Solvable, twoPhases},
	{"ring-3", Solvable, func() Case { return ridge(3, 0.6, 0.005) }},
	{"ridge-200", Solvable, func() Case { return ridge(200, 0.15, 0.001) }},
	{"two-caps-5", Solvable, twoCaps},
	{"staircase-20", Solvable, staircase},
	{"flat-10", Solvable, flat},
	{"acg-peaks-12", Solvable, acgPeaks},
	{"acg-bearing-30", Solvable, acgBearing},
	{"vmf-prior-8", Solvable, func() Case { return fisherBinghamPeaks(0) }},
	{"fb-prior-8", Solvable, func() Case { return fisherBinghamPeaks(1.5) }},
	{"gaussian-mixture-8", Solvable, gaussianMixture},
	{"label-switching-3", Solvable, labelSwitching},
	{"ill-conditioned-40", Solvable, illConditioned},
	{"banana-2", Solvable, banana},
	{"lognormal-s1", Solvable, func() Case { return logNormal(1) }},

	{"infinite-mean-3", Flaggable, infiniteMean},
	{"heavy-tail-a10", Flaggable, func() Case { return heavyTail(10) }},
	{"heavy-tail-a8", Flaggable, func() Case { return heavyTail(8) }},
	{"dirichlet-poles-4", Flaggable, func() Case { return dirichlet(dirichletPoles) }},
	{"sine-20", Flaggable, sineRegression},
	{"lognormal-s3", Flaggable, func() Case { return logNormal(3) }},

	{"needle-10", Needle, func() Case { return twoPeaks(10, 200, 20) }},
	{"needle-50", Needle, func() Case { return twoPeaks(50, 500, 250) }},
}

var hard = []entry{
	{"large-count-1", Solvable, func() Case { return largeCount(0) }},
	{"large-offset-1", Solvable, func() Case { return largeCount(1e11) }},
	{"mixture-means-4", Solvable, func() Case { return equalMixture(4, 0) }},
	{"mixture-means-5", Solvable, func() Case { return equalMixture(5, 0) }},
	{"full-mixture-15", Solvable, fullMixture},
	{"mixture-parameters-1", Solvable, mixtureOfParameters},
	{"weak-signal-300", Solvable, weakSignal},
	{"double-wells-10", Solvable, func() Case { return doubleWells(10, 10, 20) }},
	{"double-wells-30", Solvable, func() Case { return doubleWells(30, 10, 20) }},
	{"one-change-2", Solvable, func() Case { return changePoints(bump(), 1, true) }},
	{"one-change-3", Solvable, func() Case { return changePoints(bump(), 1, false) }},
	{"two-changes-3", Solvable, func() Case { return changePoints(series(26, 0, 2, -0.5, 1), 2, true) }},
	{"two-changes-5", Solvable, func() Case { return changePoints(series(27, 0, 2, -1), 2, false) }},
	{"offset-tilt-20", Solvable, func() Case { return offset(tiltedBingham(), 1e11) }},
	{"offset-peaks-10", Solvable, func() Case { return offset(twoPeaks(10, 100, 100), -1e11) }},
	{"offset-stairs-20", Solvable, func() Case { return offset(staircase(), 1e11) }},
	{"tiny-units-8", Solvable, func() Case { return inUnits(gaussianMixture(), decaying(8), 1e-8) }},
	{"huge-units-6", Solvable, func() Case { return inUnits(doubleWells(6, 5, 8), []float64{1, 1, 1, 1, 1, 1}, 1e9) }},
	{"far-scalar-3", Solvable, func() Case { return farScalar(3, 7, 0.3, 0.4) }},
	{"close-peaks-10", Solvable, closePeaks},
	{"hill-on-plain-12", Solvable, hillOnPlain},
	{"spike-on-plain-30", Solvable, spikeOnPlain},
	{"hierarchy-10", Solvable, func() Case { return hierarchy(30, 8, 0.5, 1) }},
	{"hierarchy-202", Solvable, func() Case { return hierarchy(31, 200, 1, 0.5) }},
	{"sparse-means-40", Solvable, func() Case { return sparseMeans(32, 20, 3, 5) }},
	{"two-spheres-120", Solvable, func() Case { return twoSpheres(20, 100, 300) }},
}

var large = []entry{
	{"all-read-500", Solvable, func() Case { return allRead(500) }},
	{"all-read-520", Solvable, func() Case { return allRead(520) }},
	{"all-read-2000", Solvable, func() Case { return allRead(2000) }},
	{"linear-600", Solvable, func() Case { return linearRegression(600, 1800) }},
	{"logistic-1000", Solvable, func() Case { return logistic(1000, 1000, nil) }},
	{"square-logistic-1000", Solvable, func() Case { return squareLogistic(33, 1000) }},
	{"tall-logistic-20", Solvable, func() Case { return logistic(20, 50_000, tall20) }},
	{"clear-signal-2000", Solvable, clearSignal},
	{"robust-20", Solvable, func() Case { return robust(20, robust20) }},
	{"blind-robust-20", Solvable, func() Case { return blind(robust(20, robust20)) }},
}

func namesOf(entries []entry) (names []string) {
	for _, e := range entries {
		names = append(names, e.name)
	}
	return names
}

// Names lists the basic cases, in a fixed order.
func Names() []string { return namesOf(catalogue) }

// Hard lists cases that mislead a search for modes: large constants in Φ, mass far
// out in a prior, exchangeable components, products of modes, change points and hierarchies.
func Hard() []string { return namesOf(hard) }

// Large lists single-peaked cases that test how cost grows with dimension and data.
func Large() []string { return namesOf(large) }

// HeldOut lists cases of all those kinds, on which no constant of the sampler may be tuned.
func HeldOut() []string { return namesOf(heldOut) }

// Get builds the named case, the same at every call. It panics if there is none.
func Get(name string) Case {
	for _, e := range slices.Concat(catalogue, hard, large, heldOut) {
		if e.name == name {
			c := e.build()
			c.Name, c.Kind = name, e.kind
			return c
		}
	}
	panic(fmt.Sprintf("targets: there is no case named %q", name))
}
