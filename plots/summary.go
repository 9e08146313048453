package plots

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/spheremc/spheremc/figure"
	"github.com/spheremc/spheremc/internal/summary"
	"github.com/spheremc/spheremc/sphmc"
)

// Summary returns a run's verdict with its reasons, a table of each quantity's
// mean, median and 95% credible interval, the modes and the evidence.
func Summary(res *sphmc.Result) figure.Column {
	if res == nil {
		return figure.Column{figure.Plot{Err: errNoResult}}
	}
	table := figure.Table{Header: summary.Header()}
	for _, q := range res.Quantities {
		row := summary.Row(q.Name, q.Summary)
		if last := len(row) - 1; !q.Constant {
			row[last] = mark(q.Reliable)
		}
		table.Rows = append(table.Rows, row)
	}
	c := append(verdict(res.Reliable, grounds(res), gravestFirst(res)), table)
	if res.Symmetric && slices.ContainsFunc(res.Quantities, func(q sphmc.Quantity) bool { return coordinates.MatchString(q.Name) }) {
		c = append(c, figure.Paragraph("x and −x are equally probable, so each draw has a random sign: a coordinate's mean is 0, and its ESS says little. Plots align the signs."))
	}
	if len(res.Modes) > 1 {
		c = append(c, modes(res))
	}
	if e := res.Evidence; e != nil {
		c = append(c, figure.Paragraph(fmt.Sprintf("Evidence: log Z = %.3f ± %.2g, %s.", e.LogZ, e.SE, withReason(e.Reliable, e.Warnings))))
	}
	return append(c, figure.Paragraph(account(res)))
}

func mark(reliable bool) string {
	if reliable {
		return "✔ reliable"
	}
	return "✘ UNRELIABLE"
}

func withReason(reliable bool, warnings []string) string {
	if reliable || len(warnings) == 0 {
		return mark(reliable)
	}
	return mark(reliable) + ": " + warnings[0]
}

// verdict folds all but the first warnings: chains that have not mixed earn
// several for every quantity. Those of a reliable run are only remarks.
func verdict(reliable bool, grounds, warnings []string) figure.Column {
	const open = 3
	v := figure.Verdict{Title: "Unreliable: do not use these numbers", Reasons: warnings[:min(open, len(warnings))]}
	label, rest := "Further warnings", warnings[len(v.Reasons):]
	if reliable {
		v, label, rest = figure.Verdict{OK: true, Reasons: grounds}, "Remarks", warnings
	}
	if len(rest) == 0 {
		return figure.Column{v}
	}
	return figure.Column{v, fold(label, rest)}
}

func fold(label string, lines []string) figure.Fold {
	f := figure.Fold{Summary: fmt.Sprintf("%s (%d)", label, len(lines))}
	for _, line := range lines {
		f.Blocks = append(f.Blocks, figure.Paragraph(line))
	}
	return f
}

// gravestFirst returns the warnings, with those about quantities that passed at the end.
func gravestFirst(res *sphmc.Result) []string {
	var grave, mild []string
	for _, w := range res.Warnings {
		passed := func(q sphmc.Quantity) bool { return (q.Reliable || q.Constant) && strings.HasPrefix(w, q.Name+": ") }
		if slices.ContainsFunc(res.Quantities, passed) {
			mild = append(mild, w)
		} else {
			grave = append(grave, w)
		}
	}
	return append(grave, mild...)
}

// grounds says why a reliable run is, and what that leaves open.
func grounds(res *sphmc.Result) []string {
	ess, rHat := math.Inf(1), 1.0
	for _, q := range res.Quantities {
		if !q.Constant {
			ess, rHat = min(ess, q.ESS), max(rHat, q.RHat)
		}
	}
	reasons := []string{fmt.Sprintf("the chains have mixed: the least effective sample size is %.0f, and the largest R-hat is %.3f", ess, rHat)}
	if math.IsInf(ess, 1) {
		reasons[0] = "the chains have mixed, but no quantity varies"
	}
	if len(res.Modes) == 0 {
		reasons = append(reasons, "no modes were searched for, so one that every chain has missed would not show")
	}
	return reasons
}

func modes(res *sphmc.Result) figure.Table {
	const listed, places = 12, 4
	t := figure.Table{Caption: "Modes", Header: []string{"mode", "probability", "MCSE", "mirror images", "peak"}}
	if len(res.Modes) > listed {
		t.Caption = fmt.Sprintf("The heaviest %d of %d modes", listed, len(res.Modes))
	}
	for i, m := range res.Modes[:min(listed, len(res.Modes))] {
		var peak []string
		for _, v := range m.Peak[:min(places, len(m.Peak))] {
			peak = append(peak, summary.Round(v, floats.Norm(m.Peak[:min(places, len(m.Peak))], math.Inf(1))/200))
		}
		if len(m.Peak) > places {
			peak = append(peak, "…")
		}
		t.Rows = append(t.Rows, []string{
			fmt.Sprint(i + 1), fmt.Sprintf("%.3g", m.Weight), fmt.Sprintf("%.1g", m.MCSE), fmt.Sprintf("%.4g", m.Copies), "(" + strings.Join(peak, ", ") + ")",
		})
	}
	return t
}

// account says how the run was made, and what its search found.
func account(res *sphmc.Result) string {
	s := fmt.Sprintf("%s: %d × %d draws", res.Sampler, len(res.Chains), res.Draws)
	if res.Temperatures > 1 {
		s += fmt.Sprintf(" at %d temperatures", res.Temperatures)
	}
	if res.Divergences > 0 {
		s += fmt.Sprintf(", %d divergent", res.Divergences)
	}
	found := fmt.Sprintf("%d modes", len(res.Modes))
	switch {
	case len(res.Modes) == 0:
		return s + "."
	case len(res.Modes) == 1 && res.Modes[0].Copies > 1:
		found = fmt.Sprintf("one mode, in %.4g mirror images", res.Modes[0].Copies)
	case len(res.Modes) == 1:
		found = "one mode"
	}
	return s + fmt.Sprintf(". The search found %s, and could have missed one whose basin holds under %.2g%% of the prior.", found, 100*res.MissedBasin)
}
