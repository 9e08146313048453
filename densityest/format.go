package densityest

import (
	"fmt"
	"html"
	"math"
	"strconv"
	"strings"

	"github.com/spheremc/spheremc/densityest/internal/rounding"
	"github.com/spheremc/spheremc/internal/calendar"
	"github.com/spheremc/spheremc/internal/summary"
	"github.com/spheremc/spheremc/sphmc"
)

// String returns what was fitted, the verdict, and the warnings and notes.
func (e *Estimate) String() string { return strings.Join(e.lines(), "\n") }

// HTML returns what String does as an HTML fragment, for notebooks.
func (e *Estimate) HTML() string { return paragraphs(e.lines()) }

func paragraphs(lines []string) string {
	var b strings.Builder
	for _, text := range lines {
		fmt.Fprintf(&b, "<p>%s</p>", html.EscapeString(text))
	}
	return "<div>" + b.String() + "</div>"
}

func (e *Estimate) lines() []string {
	m := e.Model
	tolerance := (m.domain[1] - m.domain[0]) / 1e4
	what := fmt.Sprintf("density of %.0f values on [%s, %s], in dimension %d", m.sample.N, m.show(m.domain[0], tolerance), m.show(m.domain[1], tolerance), m.Dim())
	return report(what, e.Run, e.Reliable, e.Warnings, e.Notes)
}

func report(what string, run *sphmc.Result, reliable bool, warnings, notes []string) []string {
	lines := append([]string{what}, summary.Of(run).Findings...)
	lines = append(lines, fmt.Sprintf("verdict: %s (%s, %d × %d draws)", summary.Verdict(reliable), run.Sampler, len(run.Chains), run.Draws))
	for _, w := range warnings {
		lines = append(lines, "warning: "+w)
	}
	for _, note := range notes {
		lines = append(lines, "note: "+note)
	}
	return lines
}

// show writes a value of the data, to within the tolerance.
func (m *Model) show(y, tolerance float64) string {
	if m.opts.Dates {
		return calendar.Date(y, tolerance)
	}
	format := byte('g')
	if size := math.Abs(y); size >= 1 && size < 1e15 {
		format = 'f'
	}
	return strconv.FormatFloat(rounding.Tidy(y, tolerance), format, -1, 64)
}

// showLength writes a difference of values.
func (m *Model) showLength(length float64) string {
	if m.opts.Dates {
		return calendar.Span(length)
	}
	return fmt.Sprint(rounding.Tidy(length, length/200))
}

// showShares gives as many digits as tell the two apart.
func showShares(observed, expected float64, of string) string {
	observed, expected = 100*observed, 100*expected
	difference := math.Abs(observed - expected)
	return fmt.Sprintf("%v%% of the %s where it expects %v%%", rounding.Tidy(observed, min(difference, observed)/20), of, rounding.Tidy(expected, min(difference, expected)/20))
}
