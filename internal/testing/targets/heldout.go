package targets

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// These cases judge the sampler, and are never used to tune it. One that has been
// studied to mend a fault moves to another list, and a new one takes its place.
var heldOut = []entry{
	{"three-peaks-4", Solvable, func() Case { return unequalPeaks(101, 4, 40, 0.5, 0.3, 0.2) }},
	{"four-peaks-15", Solvable, func() Case { return unequalPeaks(102, 15, 150, 0.6, 0.25, 0.1, 0.05) }},
	{"seven-peaks-25", Solvable, func() Case { return unequalPeaks(103, 25, 300, 0.3, 0.2, 0.2, 0.1, 0.1, 0.05, 0.05) }},
	{"two-peaks-150", Solvable, func() Case { return unequalPeaks(104, 150, 900, 0.85, 0.15) }},
	{"ring-6", Solvable, func() Case { return ridge(6, -0.4, 0.01) }},
	{"ridge-60", Solvable, func() Case { return ridge(60, 0.3, 0.003) }},
	{"dirichlet-16", Solvable, func() Case { return dirichlet(floats.Span(make([]float64, 16), 1, 9)) }},
	{"sextic-80", Solvable, func() Case { return oblique(normalise(normals(80, seeded(105))), power(6, 150)) }},
	{"wide-linear-150", Solvable, func() Case { return wideLinear(106, 150, 40) }},
	{"square-logistic-90", Solvable, func() Case { return squareLogistic(107, 90) }},
	{"outliers-5", Solvable, func() Case { return outliers(108, 5, 1.5, 0.2) }},
	{"outliers-30", Solvable, func() Case { return outliers(109, 30, 0.5, 0.3) }},
	{"hierarchy-32", Solvable, func() Case { return hierarchy(110, 30, 0.3, 0.6) }},
	{"hierarchy-502", Solvable, func() Case { return hierarchy(111, 500, 0.7, 1) }},
	{"sparse-means-100", Solvable, func() Case { return sparseMeans(112, 50, 4, 4) }},
	{"two-spheres-312", Solvable, func() Case { return twoSpheres(12, 300, 120) }},
	{"offset-four-peaks-12", Solvable, func() Case { return offset(unequalPeaks(113, 12, 80, 0.4, 0.3, 0.2, 0.1), 3e10) }},
	{"offset-hierarchy-14", Solvable, func() Case { return offset(hierarchy(114, 12, 1, 1), -1e11) }},
	{"offset-wells-4", Solvable, func() Case { return offset(doubleWells(4, 4, 12), 1e11) }},
	{"huge-units-5", Solvable, func() Case { return inUnits(doubleWells(5, 5, 11), []float64{1, 1, 1, 1, 1}, 1e7) }},
	{"far-scalar-12", Solvable, func() Case { return farScalar(12, -11, 0.5, 0.6) }},
	{"far-scalar-2", Solvable, func() Case { return farScalar(2, 6, 0.15, 0.1) }},
	{"weak-signal-120", Solvable, func() Case {
		c, _ := unknownConcentration(15, 120, 2.9, -3.5, 6)
		return c
	}},
	{"mixture-means-3", Solvable, func() Case { return equalMixture(3, 0) }},
	{"mixture-means-6", Solvable, func() Case { return equalMixture(6, 0) }},
	{"double-wells-12", Solvable, func() Case { return doubleWells(12, 8, 10) }},
	{"combs-6", Solvable, func() Case { return combs(115, 6, 4, 4) }},
	{"late-change-2", Solvable, func() Case { return changePoints(series(116, 0, 0, 0.7), 1, true) }},
	{"weak-changes-5", Solvable, func() Case { return changePoints(series(117, 0.5, -0.5, 0.6), 2, false) }},
	{"three-levels-3", Solvable, func() Case { return changePoints(series(118, -1, 1.5, 0), 2, true) }},
}

// unequalPeaks are scattered, and their κ rise from the one given by a tenth of it each.
func unequalPeaks(seed uint64, d int, kappa float64, weights ...float64) Case {
	var peaks []peak
	for k, centre := range scattered(len(weights), d, seeded(seed)) {
		peaks = append(peaks, peak{weights[k], kappa * (1 + float64(k)/10), centre})
	}
	return mixture(peaks...)
}

// power is φ = −a·tⁿ.
func power(n, a float64) profile {
	return profile{func(t float64) float64 { return -a * math.Pow(t, n) }, func(t float64) float64 { return -n * a * math.Pow(t, n-1) }}
}

// wideLinear has fewer readings than coordinates, with noise 0.02 and the prior N(0, diag(1/i²)).
func wideLinear(seed uint64, d, n int) Case {
	rng := seeded(seed)
	a := mat.NewDense(n, d, scaled(50, normals(n*d, rng)))
	c, mean, cov := linearGaussian(a, scaled(20, normals(n, rng)), decaying(d))
	c.observe(coordinate(0), mean[0])
	c.observe(product(d-1, d-1), mean[d-1]*mean[d-1]+cov.At(d-1, d-1))
	c.observe(along("first reading", a.RawRowView(0)), floats.Dot(a.RawRowView(0), mean))
	return c
}
