// Package countcheck compares the number of data in each of many regions with
// what a posterior predicts for it. It knows nothing of the regions' shapes.
package countcheck

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"
)

// FalseAlarms bounds the chance that data from the model show any misfit.
const FalseAlarms = 0.01

// A Region is a set that holds some of the data.
type Region struct {
	Count    float64 // of the data in it
	Mean, SD float64 // of its probability, under the posterior

	// Clump is the size of one observation in the units of Count, which for
	// weights w in the region is Σw²/Σw. Under 1, it counts as 1.
	Clump float64

	// Scale numbers the families of regions of like size. Each gets an equal
	// share of the false alarms, so that the many small regions do not blunt
	// the test of the few large ones.
	Scale int
}

// A Misfit is a region whose count the posterior cannot account for.
type Misfit struct {
	Index int // of the region

	// Z is the discrepancy in standard deviations, positive for an excess of data,
	// and Limit the size that it may have.
	Z, Limit float64

	Observed, Expected float64 // the region's share of the data
}

// Misfits tests regions of a sample of size n, with Bonferroni's correction,
// and returns those that fail, the worst first.
func Misfits(n float64, regions []Region) (misfits []Misfit) {
	sizes := map[int]float64{}
	for _, r := range regions {
		sizes[r.Scale]++
	}
	limits := make(map[int]float64, len(sizes))
	for scale, size := range sizes {
		limits[scale] = -distuv.UnitNormal.Quantile(FalseAlarms / 2 / size / float64(len(sizes)))
	}
	for i, r := range regions {
		if z := r.discrepancy(n); math.Abs(z) > limits[r.Scale] {
			misfits = append(misfits, Misfit{i, z, limits[r.Scale], r.Count / n, r.Mean})
		}
	}
	slices.SortStableFunc(misfits, func(a, b Misfit) int { return cmp.Compare(math.Abs(b.Z), math.Abs(a.Z)) })
	return misfits
}

// discrepancy is the signed root of the binomial deviance, which is near normal
// far into the tails, deflated by the variance that the posterior adds.
func (r Region) discrepancy(n float64) float64 {
	const least = 1e-12
	clump := max(1, r.Clump)
	n, count, p := n/clump, r.Count/clump, max(least, min(1-least, r.Mean))
	// A region whose ends are data holds one more, or one fewer, than chance would put there.
	count = max(count-1, min(count+1, n*p))
	deviance := 2 * (excess(count, n*p) + excess(n-count, n*(1-p)))
	inflation := 1 + n*r.SD*r.SD/(p*(1-p))
	return math.Copysign(math.Sqrt(max(0, deviance)/inflation), count-n*p)
}

func excess(observed, expected float64) float64 {
	if observed <= 0 {
		return 0
	}
	return observed * math.Log(observed/expected)
}

// Apart returns at most limit of the misfits, each the worst that overlaps none
// before it. overlap takes the indices of two regions.
func Apart(misfits []Misfit, limit int, overlap func(i, j int) bool) (apart []Misfit) {
	for _, m := range misfits {
		if len(apart) < limit && !slices.ContainsFunc(apart, func(a Misfit) bool { return overlap(a.Index, m.Index) }) {
			apart = append(apart, m)
		}
	}
	return apart
}
