package sphmc

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/spheremc/spheremc/internal/summary"
)

func init() {
	summary.Of = func(result fmt.Stringer) summary.Layout { return result.(*Result).layOut() }
}

// String returns the estimates as a table, with the verdict and the warnings in plain words.
func (r *Result) String() string { return r.layOut().Text() }

// HTML returns what String does as an HTML fragment. Package plots has the same
// as a figure, which can be saved.
func (r *Result) HTML() string { return r.layOut().HTML() }

const listedModes = 12

var coordinateName = regexp.MustCompile(`^x\[\d+\]$`)

func (r *Result) layOut() summary.Layout {
	l := summary.Layout{Account: r.account(), Reliable: r.Reliable, Warnings: r.gravestFirst(), Tables: []summary.Table{{Header: summary.Header()}}}
	for _, q := range r.Quantities {
		l.Tables[0].Rows = append(l.Tables[0].Rows, summary.Row(q.Name, q.Summary))
	}
	if r.Reliable {
		l.Grounds = r.grounds()
	}
	if r.Symmetric && slices.ContainsFunc(r.Quantities, func(q Quantity) bool { return coordinateName.MatchString(q.Name) }) {
		l.Findings = append(l.Findings, "signs: x and −x are equally probable, so each draw has a random sign: a coordinate's mean is 0, and its ESS says little; plots align the signs")
	}
	if len(r.Modes) > 0 {
		table, weights := r.listModes()
		if len(r.Modes) > 1 {
			l.Tables = append(l.Tables, table)
		}
		l.Findings = append(l.Findings, fmt.Sprintf("modes: %s; the search could have missed one whose basin holds under %.2g%% of the prior",
			strings.Join(weights, ", "), 100*r.MissedBasin))
	}
	if e := r.Evidence; e != nil {
		l.Findings = append(l.Findings, fmt.Sprintf("evidence: log Z = %.3f ± %s, %s", e.LogZ, summary.Number("%.2g", e.SE), summary.Verdict(e.Reliable, e.Warnings...)))
	}
	return l
}

func (r *Result) account() string {
	s := fmt.Sprintf("%s: %d × %d draws after %d of warm-up; acceptance %.2f, RMSJD %.3g, %.1f evaluations a step",
		r.Sampler, len(r.Chains), r.Draws, r.Warmup, r.Acceptance, r.RMSJD, r.EvalsPerStep)
	if r.Temperatures > 1 {
		s += fmt.Sprintf(" at %d temperatures", r.Temperatures)
	}
	if r.Divergences > 0 {
		s += fmt.Sprintf(", %d divergent", r.Divergences)
	}
	return s
}

// gravestFirst returns the warnings, with those about quantities that passed at the end.
func (r *Result) gravestFirst() []string {
	var grave, mild []string
	for i, w := range r.Warnings {
		passed := func(q Quantity) bool { return (q.Reliable || q.Constant) && q.Name == r.Doubts[i].Quantity }
		if i < len(r.Doubts) && slices.ContainsFunc(r.Quantities, passed) {
			mild = append(mild, w)
		} else {
			grave = append(grave, w)
		}
	}
	return append(grave, mild...)
}

func (r *Result) grounds() []string {
	ess, rHat := math.Inf(1), 1.0
	for _, q := range r.Quantities {
		if !q.Constant {
			ess, rHat = min(ess, q.ESS), max(rHat, q.RHat)
		}
	}
	reasons := []string{fmt.Sprintf("the chains have mixed: the least effective sample size is %.0f, and the largest R-hat is %.3f", ess, rHat)}
	if math.IsInf(ess, 1) {
		reasons[0] = "the chains have mixed, but no quantity varies"
	}
	if len(r.Modes) == 0 {
		reasons = append(reasons, "no modes were searched for, so one that every chain has missed would not show")
	}
	return reasons
}

// listModes gives the heaviest as a table, and in short for a line.
func (r *Result) listModes() (t summary.Table, weights []string) {
	const places = 4
	t = summary.Table{Caption: "Modes", Header: []string{"mode", "probability", "MCSE", "mirror images", "peak"}}
	for i, m := range r.Modes[:min(listedModes, len(r.Modes))] {
		var peak []string
		leading := m.Peak[:min(places, len(m.Peak))]
		for _, v := range leading {
			peak = append(peak, summary.Round(v, floats.Norm(leading, math.Inf(1))/200))
		}
		if len(m.Peak) > places {
			peak = append(peak, "…")
		}
		weight, mcse, copies := summary.Number("%.3g", m.Weight), summary.Number("%.1g", m.MCSE), summary.Number("%.4g", m.Copies)
		t.Rows = append(t.Rows, []string{fmt.Sprint(i + 1), weight, mcse, copies, "(" + strings.Join(peak, ", ") + ")"})
		if weight += " ± " + mcse; len(r.Modes) == 1 {
			weight = "one"
		}
		if m.Copies > 1 {
			weight += " (in " + copies + " mirror images)"
		}
		weights = append(weights, weight)
	}
	if more := len(r.Modes) - listedModes; more > 0 {
		t.Caption, weights = fmt.Sprintf("The heaviest %d of %d modes", listedModes, len(r.Modes)), append(weights, fmt.Sprintf("and %d more", more))
	}
	return t, weights
}
