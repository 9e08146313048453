package diag

import (
	"math"

	"github.com/spheremc/spheremc/internal/pareto"
	"github.com/spheremc/spheremc/internal/simd"
)

// A side is an end of the distribution, as the sign that makes it the upper end.
type side float64

const (
	lower side = -1
	upper side = 1
)

// A tail holds two estimates of the shape k of one side, where the chance of
// exceeding x falls as x^(−1/k). Both are NaN if the side cannot be fitted.
type tail struct {
	pareto float64 // from the generalised Pareto fit
	hill   float64 // Hill's, from the distances to the median
}

const (
	minTailValues = 5 // distinct ones; fewer cannot support a fit
	// A tail that keeps returning to fewer values than this is discrete. With
	// more, as for large counts, the steps are too fine to upset the fit.
	minLatticeValues = 30
)

// tailLength returns how many of the draws make up a tail. Correlated draws
// need a longer one to hold as much information. It is 0 if ess is undefined.
func tailLength(draws int, ess float64) int {
	if !(ess > 0) {
		return 0
	}
	s := float64(draws)
	return int(math.Ceil(min(0.2*s, 3*math.Sqrt(s/(ess/s)))))
}

// fitTail fits the outermost length draws on one side of the sorted runs.
// Repeats after rejections count in full, since they are the weight of a state.
func fitTail(runs []run, end side, length int, median float64) tail {
	// draws[0] is the threshold, and the rest are the tail in increasing order.
	draws := make([]float64, length+1)
	var visits, distinct int
	for free := len(draws); free > 0; visits++ {
		r := runs[visits]
		if end == upper {
			r = runs[len(runs)-1-visits]
		}
		x := float64(end) * r.value
		if visits == 0 || x != draws[free] {
			distinct++
		}
		for range min(int(r.count), free) {
			free--
			draws[free] = x
		}
	}
	// Rejections repeat a value within one visit; only a discrete quantity comes back to it.
	discrete := 2*distinct <= visits && distinct < minLatticeValues
	if discrete || distinct-1 < minTailValues {
		return tail{math.NaN(), math.NaN()}
	}

	threshold, excesses := draws[0], draws[1:]
	for i := range excesses {
		excesses[i] -= threshold
	}
	t := tail{hill: math.NaN()}
	t.pareto, _ = pareto.Fit(excesses)
	if reach := threshold - float64(end)*median; reach > 0 {
		for i, x := range excesses {
			excesses[i] = 1 + x/reach
		}
		t.hill = simd.SumLogAbs(excesses) / float64(length)
	}
	return t
}
