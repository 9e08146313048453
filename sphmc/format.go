package sphmc

import (
	"fmt"
	"html"
	"strings"
	"text/tabwriter"

	"github.com/spheremc/spheremc/internal/summary"
)

// String returns the estimates as a table, with the warnings in plain words.
func (r *Result) String() string {
	var b strings.Builder
	fmt.Fprintln(&b, r.headline())
	w := tabwriter.NewWriter(&b, 0, 0, 2, ' ', 0)
	for _, row := range r.table() {
		fmt.Fprintln(w, strings.Join(row, "\t"))
	}
	_ = w.Flush() // a Builder cannot fail
	for _, line := range r.findings() {
		fmt.Fprintln(&b, line)
	}
	for _, warning := range r.Warnings {
		fmt.Fprintln(&b, "warning:", warning)
	}
	return strings.TrimSuffix(b.String(), "\n")
}

// HTML returns what String does as an HTML fragment. Package plots has a
// fuller summary.
func (r *Result) HTML() string {
	var b strings.Builder
	verdict, colour := "✔ Reliable", "0,158,115"
	if !r.Reliable {
		verdict, colour = "✘ Unreliable", "225,45,30"
	}
	fmt.Fprintf(&b, `<div class="tex2jax_ignore mathjax_ignore"><div style="padding:8px 14px;background-color:rgba(%s,0.17)"><strong>%s</strong>`, colour, verdict)
	for _, warning := range r.Warnings {
		fmt.Fprintf(&b, "<br>%s.", html.EscapeString(warning))
	}
	fmt.Fprintf(&b, "</div><p>%s</p><table>", html.EscapeString(r.headline()))
	for i, row := range r.table() {
		tag := "td"
		if i == 0 {
			tag = "th"
		}
		b.WriteString("<tr>")
		for _, cell := range row {
			fmt.Fprintf(&b, "<%s>%s</%[1]s>", tag, html.EscapeString(cell))
		}
		b.WriteString("</tr>")
	}
	b.WriteString("</table>")
	for _, line := range r.findings() {
		fmt.Fprintf(&b, "<p>%s</p>", html.EscapeString(line))
	}
	return b.String() + "</div>"
}

func (r *Result) headline() string {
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

// findings returns a line on the modes and one on the evidence, if there are any.
func (r *Result) findings() (lines []string) {
	const listed = 12
	if len(r.Modes) > 0 {
		var weights []string
		for _, m := range r.Modes[:min(len(r.Modes), listed)] {
			weight := fmt.Sprintf("%.3g ± %.1g", m.Weight, m.MCSE)
			if len(r.Modes) == 1 {
				weight = "one"
			}
			if m.Copies > 1 {
				weight += fmt.Sprintf(" (in %.4g mirror images)", m.Copies)
			}
			weights = append(weights, weight)
		}
		if more := len(r.Modes) - listed; more > 0 {
			weights = append(weights, fmt.Sprintf("and %d more", more))
		}
		lines = append(lines, fmt.Sprintf("modes: %s; the search could have missed one whose basin holds under %.2g%% of the prior",
			strings.Join(weights, ", "), 100*r.MissedBasin))
	}
	if e := r.Evidence; e != nil {
		verdict := "reliable"
		if !e.Reliable {
			verdict = "UNRELIABLE: " + e.Warnings[0]
		}
		lines = append(lines, fmt.Sprintf("evidence: log Z = %.3f ± %.2g, %s", e.LogZ, e.SE, verdict))
	}
	return lines
}

func (r *Result) table() [][]string {
	rows := [][]string{summary.Header()}
	for _, q := range r.Quantities {
		rows = append(rows, summary.Row(q.Name, q.Summary))
	}
	return rows
}
