package diag

import (
	"math"
	"slices"
	"sort"
)

// Ranks returns the rank of each draw among the draws of all the chains, from 1,
// in the shape of chains. Tied draws share the mean of their ranks. A NaN is
// left out of the ranking and has rank NaN. If the chains have mixed, the ranks
// of each are close to uniform.
func Ranks(chains [][]float64) [][]float64 {
	pooled := slices.Concat(chains...)
	if uint64(len(pooled)) > maxDraws {
		panic("diag: too many draws to rank")
	}
	runs, _ := sortedRuns(pooled)
	assignRanks(pooled, runs, func(rank float64) float64 { return rank })
	ranks := make([][]float64, len(chains))
	for c, chain := range chains {
		ranks[c], pooled = pooled[:len(chain):len(chain)], pooled[len(chain):]
	}
	return ranks
}

// assignRanks sets dst to score(rank) at the positions of the sorted runs. Runs
// that lie beyond dst take no part in the ranking.
func assignRanks(dst []float64, runs []run, score func(rank float64) float64) {
	below := 0
	for len(runs) > 0 {
		tied, count := 0, 0
		for ; tied < len(runs) && runs[tied].value == runs[0].value; tied++ {
			if int(runs[tied].start) < len(dst) {
				count += int(runs[tied].count)
			}
		}
		if count > 0 {
			z := score(float64(below) + float64(count+1)/2)
			for _, r := range runs[:tied] {
				for i := int(r.start); i < min(int(r.start+r.count), len(dst)); i++ {
					dst[i] = z
				}
			}
		}
		below += count
		runs = runs[tied:]
	}
}

// quantile returns R's default (type 7) quantile of the n draws in sorted runs.
// The conversions forbid fused multiply-adds, so that it rounds as R does: the
// last bit decides which draws tie after folding.
func quantile(runs []run, n int, prob float64) float64 {
	index, frac := math.Modf(1 + float64(float64(n-1)*prob))
	seen := 0
	for i, r := range runs {
		seen += int(r.count)
		if seen < int(index) {
			continue
		}
		if seen > int(index) || frac == 0 || runs[i+1].value == r.value {
			return r.value
		}
		return float64((1-frac)*r.value) + float64(frac*runs[i+1].value)
	}
	return math.NaN()
}

// fold writes to dst the sorted runs of |x − median|. They need no second sort:
// merging outwards from the median meets them in order.
func fold(dst, runs []run, median float64) []run {
	right := sort.Search(len(runs), func(i int) bool { return runs[i].value >= median })
	left := right - 1
	for i := range dst {
		if left < 0 || right < len(runs) && runs[right].value-median < median-runs[left].value {
			dst[i] = runs[right]
			right++
		} else {
			dst[i] = runs[left]
			left--
		}
		dst[i].value = math.Abs(dst[i].value - median)
	}
	return dst
}

// countOthers returns the number of draws that differ from value.
func countOthers(runs []run, value float64) int {
	count := 0
	for _, r := range runs {
		if r.value != value {
			count += int(r.count)
		}
	}
	return count
}
