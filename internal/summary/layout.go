// Package summary lays a result out once, in words and cells, so that a
// terminal, a page and a notebook say the same of it.
package summary

import (
	"fmt"
	"html"
	"strings"
	"text/tabwriter"
)

// A Layout is all that is said of a result. A renderer adds only marks and spacing.
type Layout struct {
	Account  string // of how the run was made
	Reliable bool
	Grounds  []string // why a reliable run is, and what that leaves open
	Warnings []string // the gravest first
	Tables   []Table  // the quantities, and the modes if there are several
	Findings []string // on signs, modes and the evidence
}

// A Table has a cell in each row for each in its header.
type Table struct {
	Caption string
	Header  []string
	Rows    [][]string
}

// Of lays out a *sphmc.Result. That type cannot be named here, so its package sets this.
var Of func(result fmt.Stringer) Layout

// OfComparison does the same for a model.Comparison.
var OfComparison func(comparison fmt.Stringer) Table

// Verdict gives the word for a verdict, and after a bad one the first of any warnings.
func Verdict(reliable bool, warnings ...string) string {
	switch {
	case reliable:
		return "reliable"
	case len(warnings) == 0:
		return "UNRELIABLE"
	}
	return "UNRELIABLE: " + warnings[0]
}

// Text renders the table for a terminal, with any lines after it.
func (t Table) Text(notes ...string) string {
	var b strings.Builder
	if t.Caption != "" {
		fmt.Fprintln(&b, t.Caption)
	}
	w := tabwriter.NewWriter(&b, 0, 0, 2, ' ', 0)
	for _, row := range append([][]string{t.Header}, t.Rows...) {
		fmt.Fprintln(w, strings.TrimRight(strings.Join(row, "\t"), "\t"))
	}
	_ = w.Flush() // a Builder cannot fail
	return strings.Join(append([]string{strings.TrimSuffix(b.String(), "\n")}, notes...), "\n")
}

// Text renders the layout for a terminal.
func (l Layout) Text() string {
	var b strings.Builder
	lines := func(prefix string, lines ...string) {
		for _, line := range lines {
			fmt.Fprintln(&b, prefix+line)
		}
	}
	lines("", l.Account)
	for _, t := range l.Tables {
		lines("", t.Text())
	}
	lines("", l.Findings...)
	lines("verdict: ", strings.Join(append([]string{Verdict(l.Reliable)}, l.Grounds...), "; "))
	lines("warning: ", l.Warnings...)
	return strings.TrimSuffix(b.String(), "\n")
}

// HTML renders the layout as a fragment that needs no plotting code.
func (l Layout) HTML() string {
	var b strings.Builder
	each := func(format string, texts ...string) {
		for _, text := range texts {
			fmt.Fprintf(&b, format, html.EscapeString(text))
		}
	}
	verdict, colour := "✔ Reliable", "0,158,115"
	if !l.Reliable {
		verdict, colour = "✘ Unreliable", "225,45,30"
	}
	fmt.Fprintf(&b, `<div class="tex2jax_ignore mathjax_ignore"><div style="padding:8px 14px;background-color:rgba(%s,0.17)"><strong>%s</strong>`, colour, verdict)
	each("<br>%s.", l.Grounds...)
	each("<br>%s.", l.Warnings...)
	each("</div><p>%s</p>", l.Account)
	for _, t := range l.Tables {
		each("<table><caption>%s</caption><tr>", t.Caption)
		each("<th>%s</th>", t.Header...)
		for _, row := range t.Rows {
			b.WriteString("</tr><tr>")
			each("<td>%s</td>", row...)
		}
		b.WriteString("</tr></table>")
	}
	each("<p>%s</p>", l.Findings...)
	return b.String() + "</div>"
}
