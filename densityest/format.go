package densityest

import (
	"fmt"
	"html"
	"math"
	"strconv"
	"strings"

	"github.com/spheremc/spheremc/internal/calendar"
)

// String returns what was fitted, the verdict, and the warnings and notes.
func (e *Estimate) String() string { return strings.Join(e.lines(), "\n") }

// HTML returns what String does as an HTML fragment, for notebooks.
func (e *Estimate) HTML() string {
	var b strings.Builder
	for _, line := range e.lines() {
		fmt.Fprintf(&b, "<p>%s</p>", html.EscapeString(line))
	}
	return "<div>" + b.String() + "</div>"
}

func (e *Estimate) lines() []string {
	m, verdict := e.Model, "reliable"
	if !e.Reliable {
		verdict = "UNRELIABLE"
	}
	tolerance := (m.domain[1] - m.domain[0]) / 1e4
	lines := []string{
		fmt.Sprintf("density of %.0f values on [%s, %s], in dimension %d", m.sample.n, m.show(m.domain[0], tolerance), m.show(m.domain[1], tolerance), m.dim),
		fmt.Sprintf("verdict: %s (%s, %d × %d draws)", verdict, e.Run.Sampler, len(e.Run.Chains), e.Run.Draws),
	}
	for _, w := range e.Warnings {
		lines = append(lines, "warning: "+w)
	}
	for _, note := range e.Notes {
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
	return strconv.FormatFloat(tidy(y, tolerance), format, -1, 64)
}

// showLength writes a difference of values.
func (m *Model) showLength(length float64) string {
	if m.opts.Dates {
		return calendar.Span(length)
	}
	return fmt.Sprint(tidy(length, length/200))
}
