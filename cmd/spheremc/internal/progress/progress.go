// Package progress shows how far a long task has come.
package progress

import (
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"golang.org/x/term"
)

// A Meter draws a bar with the time left on a terminal, and prints a plain
// line now and then anywhere else.
type Meter struct {
	w        io.Writer
	label    string
	terminal bool
	now      func() time.Time

	start, shown time.Time
	first        float64 // the share done at the start, which a resumed task did not take time for
	width        int     // of the bar on the screen
}

// New returns a meter that writes to w.
func New(w io.Writer, label string) *Meter {
	f, ok := w.(*os.File)
	return &Meter{w: w, label: label, terminal: ok && term.IsTerminal(int(f.Fd())), now: time.Now}
}

// Update shows that done of total is done.
func (m *Meter) Update(done, total int) {
	now, share := m.now(), float64(done)/float64(total)
	if m.start.IsZero() {
		m.start, m.shown, m.first = now, now, share
	}
	interval := 5 * time.Second
	if m.terminal {
		interval = 90 * time.Millisecond
	}
	if now.Sub(m.shown) < interval {
		return
	}
	m.shown = now
	status := fmt.Sprintf("%3.0f%%", 100*share)
	if share > m.first {
		left := time.Duration(float64(now.Sub(m.start)) * (1 - share) / (share - m.first))
		status += fmt.Sprintf(", %v left", left.Round(time.Second))
	}
	if !m.terminal {
		fmt.Fprintf(m.w, "%s: %s\n", m.label, strings.TrimSpace(status))
		return
	}
	const cells = 30
	filled := max(0, min(cells, int(share*cells)))
	line := fmt.Sprintf("%s [%s%s] %s", m.label, strings.Repeat("#", filled), strings.Repeat("-", cells-filled), status)
	fmt.Fprintf(m.w, "\r%-*s", m.width, line)
	m.width = max(m.width, len(line))
}

// Close wipes the bar.
func (m *Meter) Close() {
	if m.width > 0 {
		fmt.Fprintf(m.w, "\r%*s\r", m.width, "")
	}
}
