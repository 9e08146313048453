package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/spheremc/spheremc/study"
)

// An estimate is a mean with its Monte Carlo standard error.
type estimate struct{ mean, se float64 }

func (e estimate) String() string { return fmt.Sprintf("%.5f ± %.5f", e.mean, 1.96*e.se) }

// agreement is the distance, in standard errors, up to which an estimate agrees
// with a value. A report makes some twenty comparisons, so 1.96 would cry wolf.
const agreement = 3.5

func (e estimate) agrees(exact float64) bool { return math.Abs(e.mean-exact) <= agreement*e.se }

func (e estimate) against(exact float64, source string) string {
	word := "✔ agrees with"
	if !e.agrees(exact) {
		word = "✘ DIFFERS from"
	}
	return fmt.Sprintf("%s %s (%.1f standard errors off)", word, source, math.Abs(e.mean-exact)/e.se)
}

func (b *builder) claim(quantity, paper, ours, independent, verdict string) {
	b.claims = append(b.claims, []string{quantity, paper, ours, independent, verdict})
}

func reproduced(ok bool) string {
	if ok {
		return "✔ reproduced"
	}
	return "✘ NOT reproduced"
}

// dimensionClaims holds each sampler's sweep against the paper's main finding.
func (b *builder) dimensionClaims(name string, results []study.Result) {
	for _, sampler := range []string{"pcn", "slice", "geodesic", "tangent"} {
		own := bySampler(results, sampler)
		if len(own) < 2 {
			continue
		}
		first, last := own[0], own[len(own)-1]
		quantity := fmt.Sprintf("%s, %s, d = %d to %d", name, sampler, first.Job.Dim, last.Job.Dim)
		ours := fmt.Sprintf("IACT %.0f to %.0f, RMSJD %.2g to %.2g", first.IACT, last.IACT, first.RMSJD, last.RMSJD)
		f := finding{problem: name, first: first, last: last, walk: sampler == "geodesic" || sampler == "tangent"}
		b.findings = append(b.findings, f)
		paper, verdict := "flat in d", reproduced(f.holds())
		if f.walk {
			paper = "collapses as d grows"
		}
		if n := len(slices.DeleteFunc(slices.Clone(own), func(r study.Result) bool { return r.Reliable })); n > 0 {
			verdict += fmt.Sprintf(": UNRELIABLE at %d of %d dimensions", n, len(own))
		}
		b.claim(quantity, paper, ours, "", verdict)
	}
}

func bySampler(results []study.Result, sampler string) []study.Result {
	return slices.DeleteFunc(slices.Clone(results), func(r study.Result) bool { return r.Job.Sampler != sampler })
}

// samples returns the paper's number of independent samples, or fewer in a quick run.
func (b *builder) samples(n int) int {
	if b.Quick {
		return n / 4
	}
	return n
}
