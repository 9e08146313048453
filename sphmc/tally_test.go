package sphmc_test

import (
	"fmt"
	"math"
	"time"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/spheremc/spheremc/internal/testing/targets"
	"github.com/spheremc/spheremc/sphmc"
)

// Errors are counted in standard errors, those of the run and the truth combined.
const (
	covering   = 1.959964
	wrongAt    = 4
	impossible = 5
)

// A tally counts how runs compare with the truth.
type tally struct {
	right, wrong, flagged int
	intervals, covered    int     // of the estimates that were called reliable
	worst                 float64 // the largest error among those
	time                  time.Duration
}

func (a tally) runs() int { return a.right + a.wrong + a.flagged }

func (a tally) coverage() float64 { return float64(a.covered) / float64(a.intervals) }

func (a *tally) add(b tally) {
	a.right, a.wrong, a.flagged = a.right+b.right, a.wrong+b.wrong, a.flagged+b.flagged
	a.intervals, a.covered, a.worst = a.intervals+b.intervals, a.covered+b.covered, max(a.worst, b.worst)
	a.time += b.time
}

// errorOf allows for rounding, since an exact answer has no standard error.
func errorOf(estimate, se, truth, truthSE float64) float64 {
	z := math.Abs(estimate-truth) / max(math.Hypot(se, truthSE), 1e-9)
	if math.IsNaN(z) {
		return math.Inf(1)
	}
	return z
}

// tallyOf counts one run, given the errors of the estimates that it vouched for.
func tallyOf(reliable bool, errors ...float64) (a tally) {
	for _, z := range errors {
		if a.intervals, a.worst = a.intervals+1, max(a.worst, z); z <= covering {
			a.covered++
		}
	}
	switch {
	case a.worst > wrongAt:
		a.wrong = 1
	case reliable:
		a.right = 1
	default:
		a.flagged = 1
	}
	return a
}

// scoreMeans holds a reliable quantity to its truth even if the run is flagged for another.
func scoreMeans(c targets.Case, res *sphmc.Result) tally {
	const unseen = 1e-4 // what a rare event may add to a quantity that seems constant
	var errors []float64
	for i, q := range res.Quantities {
		if q.Reliable {
			errors = append(errors, errorOf(q.Mean, q.MCSE, c.Truth[i], c.TruthSE[i]))
		} else if q.Constant && res.Reliable && math.Abs(q.Mean-c.Truth[i]) > unseen {
			errors = append(errors, math.Inf(1))
		}
	}
	return tallyOf(res.Reliable, errors...)
}

func scoreEvidence(c targets.Case, res *sphmc.Result) tally {
	if e := res.Evidence; e.Reliable {
		return tallyOf(true, errorOf(e.LogZ, e.SE, c.LogZ, c.LogZSE))
	}
	return tallyOf(false)
}

// weightsFault says how the modes differ from the case's, if they do. Both are
// in decreasing order, and sorting cannot enlarge the largest error.
func weightsFault(c targets.Case, modes []sphmc.Mode) string {
	var se float64
	for _, m := range modes {
		se = max(se, m.MCSE)
	}
	for i := range max(len(modes), len(c.Weights)) {
		var got, want float64
		if i < len(modes) {
			got = modes[i].Weight
		}
		if i < len(c.Weights) {
			want = c.Weights[i]
		}
		if errorOf(got, se, want, 0) > impossible {
			return fmt.Sprintf("mode %d of %d weighs %.4f ± %.4f, want %.4f", i+1, len(modes), got, se, want)
		}
	}
	return ""
}

// unlikely reports whether so few successes, each of probability p, come about
// less often than alpha.
func unlikely(successes, trials int, p, alpha float64) bool {
	return trials > 0 && distuv.Binomial{N: float64(trials), P: p}.CDF(float64(successes)) < alpha
}

// wrongBeyondChance says why sound error bars cannot have given the tally, if they cannot.
func (a tally) wrongBeyondChance() string {
	switch {
	case a.worst > impossible:
		return fmt.Sprintf("a reliable estimate is %.1f standard errors from the truth", a.worst)
	case unlikely(a.intervals-a.wrong, a.intervals, 1-2*distuv.UnitNormal.Survival(wrongAt), 0.001):
		return fmt.Sprintf("%d runs are wrong, which is too many for %d estimates", a.wrong, a.intervals)
	}
	return ""
}

// cells returns the tally's part of a row of a Markdown table.
func (a tally) cells() string {
	if a.runs() == 0 {
		return " | "
	}
	return fmt.Sprintf("%d / %d / %d | %.2f", a.right, a.wrong, a.flagged, a.time.Seconds()/float64(a.runs()))
}
