package diag

import "math"

// The limits below were chosen by simulation: tails of shape 0.8 fail from 600
// effective draws up, and the log-normal with σ = 1.5 passes from 20,000 up.
const (
	// A shape is suspect unless it is shapeMargin/ESS^¼, about 3.5 standard
	// errors, below hopelessShape, at which 95% intervals cover 60%. So wide a
	// margin leaves room for a caller who asks again as the chains grow.
	hopelessShape = 0.8
	shapeMargin   = 2.3
	// Up to safeShape the variance is finite. Log-normal tails whose intervals
	// cover can still look as heavy as worstShape.
	safeShape  = 0.45
	worstShape = 0.65

	maxDiscount = 0.1 // of the Pareto shape, on the word of Hill's

	// Under a power law a handful of draws carry the variance however long the
	// run, and the heavier the tail the fewer. More than maxCarriers show that
	// it ends, and minCarriers visits to a far mode give a sound interval.
	maxCarriers = 60
	minCarriers = 25
	// In a short run even a light tail has few, and a power law has fewer still.
	carriersPerRootESS = 0.75
)

// shape combines the tail's two estimates. Their mean is much less noisy than
// the Pareto fit, but Hill's misses a power law that starts far from the median.
func (t tail) shape() float64 {
	if math.IsNaN(t.hill) {
		return t.pareto
	}
	return max((t.pareto+t.hill)/2, t.pareto-maxDiscount)
}

// tooHeavy reports whether the tail makes the MCSE untrustworthy. carriers is
// the effective number of draws that carry the variance, ESS/kurtosis. The shape
// alone would condemn a bounded quantity with a rare far mode for ever, and the
// carriers alone a log-normal one that is well estimated.
func (t tail) tooHeavy(ess, carriers float64) bool {
	shape, rootESS := t.shape(), math.Sqrt(ess)
	shapeLimit := min(max(hopelessShape-shapeMargin/math.Sqrt(rootESS), safeShape), worstShape)
	needed := min(max(maxCarriers/(shape*shape), minCarriers), maxCarriers, carriersPerRootESS*rootESS)
	return shape > shapeLimit && carriers < needed
}

// checkTails sets ParetoK, and reports whether either tail is too heavy. The
// mean and median are on the scale of the runs.
func (s *Summary) checkTails(runs []run, draws int, mean, median float64) (heavy bool) {
	length := tailLength(draws, s.ESS)
	carriers := s.ESS / kurtosis(runs, mean)
	// One brief outlier can make a sticky chain's ESS look large, but not its ranks'.
	ess := min(s.ESS, s.BulkESS)
	for _, end := range [2]side{lower, upper} {
		t := fitTail(runs, end, length, median)
		if math.IsNaN(s.ParetoK) || t.pareto > s.ParetoK {
			s.ParetoK = t.pareto
		}
		heavy = heavy || t.tooHeavy(ess, carriers)
	}
	return heavy
}
