package sphmc

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/spheremc/spheremc/internal/summary"
	"github.com/spheremc/spheremc/internal/variables"
	"github.com/spheremc/spheremc/sphmc/diag"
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
	r.listQuantities(&l)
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

// listedEntries is the most of one variable that a summary shows.
const listedEntries = 20

// listQuantities fills the first table, and adds what it takes to read it.
func (r *Result) listQuantities(l *summary.Layout) {
	list := func(quantities []Quantity) {
		for _, q := range quantities {
			if l.Tables[0].Rows = append(l.Tables[0].Rows, summary.Row(q.Name, q.Summary)); q.Period > 0 && len(r.Variables) == 0 {
				l.Findings = append(l.Findings, angleNote(q.Name, q.Period))
			}
		}
	}
	rest := r.Quantities
	for _, v := range r.Variables {
		n := min(len(rest), variables.Variable(v).Len())
		shown := n
		if n > listedEntries {
			shown = defaultCoordinates
			l.Findings = append(l.Findings, fmt.Sprintf("%s: %d of its %d entries are shown; the verdict covers them all", v.Name, shown, n))
		}
		if list(rest[:shown]); n > 0 && rest[0].Period > 0 {
			l.Findings = append(l.Findings, angleNote(v.Name, rest[0].Period))
		}
		rest = rest[n:]
	}
	list(rest)
	coordinates := 0
	for _, q := range rest {
		if coordinateName.MatchString(q.Name) {
			coordinates++
		}
	}
	if coordinates > 0 && coordinates < r.Dim {
		l.Findings = append(l.Findings, fmt.Sprintf("x: %d of its %d coordinates are shown; keep states for the rest", coordinates, r.Dim))
	}
	for _, d := range r.Directions[:min(len(r.Directions), listedEntries)] {
		line := fmt.Sprintf("%s: mean direction %s, with 95%% of the draws within %.3g° of it", d.Name, leading(d.Mean), d.Cone)
		if d.Axial {
			line = fmt.Sprintf("%s: an axis, as its sign is free: ±%s, with 95%% of the draws within %.3g° of it; its rows are of the draws turned to that side", d.Name, leading(d.Mean), d.Cone)
		}
		l.Findings = append(l.Findings, line)
	}
	if more := len(r.Directions) - listedEntries; more > 0 {
		l.Findings = append(l.Findings, fmt.Sprintf("%d more directions are not shown", more))
	}
}

func angleNote(name string, period float64) string {
	return fmt.Sprintf("%s: an angle of period %.6g, summarised about its mean direction", name, period)
}

// leading writes the first few entries of a vector.
func leading(x []float64) string {
	const places = 4
	var cells []string
	for _, v := range x[:min(places, len(x))] {
		cells = append(cells, summary.Round(v, floats.Norm(x[:min(places, len(x))], math.Inf(1))/200))
	}
	if len(x) > places {
		cells = append(cells, "…")
	}
	return "(" + strings.Join(cells, ", ") + ")"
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
// Of those of one kind about one variable's entries, it keeps the first and counts the rest.
func (r *Result) gravestFirst() []string {
	type topic struct {
		variable string
		kind     diag.Kind
		passed   bool
	}
	passed, variable, counts := map[string]bool{}, map[string]string{}, map[topic]int{}
	for _, q := range r.Quantities {
		passed[q.Name] = q.Reliable || q.Constant
	}
	for _, v := range r.Variables {
		for i := range variables.Variable(v).Len() {
			variable[variables.Variable(v).Entry(i)] = v.Name
		}
	}
	topics := make([]topic, len(r.Warnings))
	for i, d := range r.Doubts[:min(len(r.Doubts), len(topics))] {
		topics[i] = topic{variable[d.Quantity], d.Kind, passed[d.Quantity]}
		counts[topics[i]]++
	}
	lists := map[bool][]string{}
	for i, w := range r.Warnings {
		t := topics[i]
		if t.variable != "" && counts[t] == 0 {
			continue
		} else if t.variable != "" && counts[t] > 1 {
			w += fmt.Sprintf(" (and %d more such warnings about %s)", counts[t]-1, t.variable)
		}
		counts[t], lists[t.passed] = 0, append(lists[t.passed], w)
	}
	return append(lists[false], lists[true]...)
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
	t = summary.Table{Caption: "Modes", Header: []string{"mode", "probability", "MCSE", "mirror images", "peak"}}
	for i, m := range r.Modes[:min(listedModes, len(r.Modes))] {
		weight, mcse, copies := summary.Number("%.3g", m.Weight), summary.Number("%.1g", m.MCSE), summary.Number("%.4g", m.Copies)
		t.Rows = append(t.Rows, []string{fmt.Sprint(i + 1), weight, mcse, copies, leading(m.Peak)})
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
