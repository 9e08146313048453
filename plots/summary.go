package plots

import (
	"fmt"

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
	l := summary.Of(res)
	for _, row := range l.Tables[0].Rows {
		for _, reliable := range []bool{true, false} {
			if word := &row[len(row)-1]; *word == summary.Verdict(reliable) {
				*word = mark(reliable)
			}
		}
	}
	c := verdict(l.Reliable, l.Grounds, l.Warnings)
	for _, t := range l.Tables {
		c = append(c, figure.Table(t))
	}
	for _, line := range append(l.Findings, l.Account) {
		c = append(c, figure.Paragraph(line))
	}
	return c
}

// mark words a verdict so that it stands out in a table.
func mark(reliable bool, warnings ...string) string {
	if reliable {
		return "✔ " + summary.Verdict(true)
	}
	return "✘ " + summary.Verdict(false, warnings...)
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
