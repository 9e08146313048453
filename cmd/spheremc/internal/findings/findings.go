// Package findings presents a fit to a user's data: as a summary, a JSON
// object, a CSV table and an interactive page.
package findings

import (
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spheremc/spheremc/figure"
	"github.com/spheremc/spheremc/internal/atomicfile"
	"github.com/spheremc/spheremc/internal/runjson"
	"github.com/spheremc/spheremc/internal/summary"
	"github.com/spheremc/spheremc/sphmc"
)

// A Report holds the findings of one run, or of one for each of its parts.
type Report struct {
	name    string // of the files
	title   string
	summary []string
	columns []column
	maps    []figure.Block // before the plots, and with the verdict in their titles already
	plots   []figure.Plot
	run     *sphmc.Result
	common
	marshal func() ([]byte, error)

	parts []*Report // of groups; a report that has them has no run or columns itself
	label string    // of a part
}

// common is the part of the JSON object that every report has.
type common struct {
	Version  int        `json:"version"`
	N        int        `json:"n"`
	Domain   [2]float64 `json:"domain"`
	Dim      int        `json:"dim"`
	Sampler  string     `json:"sampler"`
	Reliable bool       `json:"reliable"`
	Warnings []string   `json:"warnings"`
	Notes    []string   `json:"notes"`
	runjson.Keys
}

func newCommon(n int, domain [2]float64, dim int, run *sphmc.Result) common {
	return common{Version: 1, N: n, Domain: domain, Dim: dim, Sampler: run.Sampler, Warnings: []string{}, Notes: []string{}, Keys: runjson.Of(run)}
}

// A column of the table has a name of ours, never the user's, which a
// spreadsheet could take for a formula.
type column struct {
	name   string
	values []float64
}

// MarshalJSON returns the object that --json prints.
func (r *Report) MarshalJSON() ([]byte, error) { return r.marshal() }

// String returns the summary, the verdict and the first warnings.
func (r *Report) String() string {
	return strings.Join(slices.Concat(r.lines(), r.Alerts()), "\n")
}

func (r *Report) lines() (lines []string) {
	if r.parts == nil {
		return slices.Concat(r.summary, summary.Of(r.run).Findings, []string{r.verdict()})
	}
	for _, part := range r.parts {
		lines = append(lines, part.title)
		for _, line := range part.lines() {
			lines = append(lines, "  "+line)
		}
	}
	return lines
}

// Alerts returns the first warnings as lines. Chains that have not mixed earn
// two for every quantity, which would bury the rest.
func (r *Report) Alerts() (lines []string) {
	for _, w := range r.Warnings[:min(len(r.Warnings), maxAlerts)] {
		lines = append(lines, "warning: "+w)
	}
	if more := len(r.Warnings) - maxAlerts; more > 0 {
		lines = append(lines, fmt.Sprintf("warning: the page and --json have %d more", more))
	}
	return lines
}

const maxAlerts = 4

func (r *Report) verdict() string {
	word := "reliable"
	if !r.Reliable {
		word = "UNRELIABLE"
	}
	tempered := ""
	if r.run.Temperatures > 1 {
		tempered = fmt.Sprintf(" at %d temperatures", r.run.Temperatures)
	}
	return fmt.Sprintf("verdict: %s (%s, %d × %d draws%s)", word, r.Sampler, len(r.run.Chains), r.run.Draws, tempered)
}

// Write saves the table and the page in dir, and returns their paths.
func (r *Report) Write(dir string) (table, page string, err error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return "", "", err
	}
	table, page = filepath.Join(dir, r.name+".csv"), filepath.Join(dir, r.name+".html")
	if err := atomicfile.Write(table, r.writeCSV); err != nil {
		return "", "", err
	}
	return table, page, r.page().Save(page)
}

func (r *Report) writeCSV(w io.Writer) error {
	if r.parts == nil {
		return csv.NewWriter(w).WriteAll(r.rows())
	}
	all := [][]string{append(r.parts[0].rows()[0], "group")}
	for _, part := range r.parts {
		for _, row := range part.rows()[1:] {
			all = append(all, append(row, asText(part.label)))
		}
	}
	return csv.NewWriter(w).WriteAll(all)
}

// asText puts an apostrophe before a label that a spreadsheet would run as a formula.
func asText(label string) string {
	if _, err := strconv.ParseFloat(label, 64); err != nil && strings.IndexAny(label, "=+-@\t\r") == 0 {
		return "'" + label
	}
	return label
}

func (r *Report) rows() [][]string {
	rows := make([][]string, 1+len(r.columns[0].values))
	for _, c := range r.columns {
		rows[0] = append(rows[0], c.name)
		for i, v := range c.values {
			rows[1+i] = append(rows[1+i], number(v, -1))
		}
	}
	rows[0] = append(rows[0], "reliable")
	for i := 1; i < len(rows); i++ {
		rows[i] = append(rows[i], strconv.FormatBool(r.Reliable))
	}
	return rows
}

func (r *Report) page() figure.Page {
	p := figure.Page{Title: r.title}
	say := func(prefix string, lines ...string) {
		for _, line := range lines {
			p.Blocks = append(p.Blocks, figure.Paragraph(prefix+line))
		}
	}
	first := min(len(r.Warnings), maxAlerts)
	if r.parts == nil {
		say("", r.lines()...)
	}
	say("warning: ", r.Warnings[:first]...)
	p.Blocks = append(p.Blocks, r.maps...)
	for _, plot := range r.plots {
		if plot.Width = 880; !r.Reliable && !strings.Contains(plot.Title, "UNRELIABLE") {
			plot.Title += ": UNRELIABLE"
		}
		p.Blocks = append(p.Blocks, plot)
	}
	if len(r.Notes) > 0 {
		p.Blocks = append(p.Blocks, figure.Heading("Notes"))
	}
	say("", r.Notes...)
	for _, part := range r.parts {
		p.Blocks = append(append(p.Blocks, figure.Heading(part.title)), part.page().Blocks...)
	}
	if r.parts == nil {
		p.Blocks = append(p.Blocks, convergence(r.run)...)
		say("warning: ", r.Warnings[first:]...)
	}
	return p
}

func convergence(run *sphmc.Result) []figure.Block {
	table := figure.Table{Header: []string{"quantity", "mean", "sd", "MCSE", "ESS", "R-hat", "Pareto k", "verdict"}}
	slowest := run.Quantities[0]
	for _, q := range run.Quantities {
		table.Rows = append(table.Rows, []string{
			q.Name, number(q.Mean, 4), number(q.SD, 3), number(q.MCSE, 2), fixed(q.ESS, 0), fixed(q.RHat, 3), fixed(q.ParetoK, 2), verdictOf(q),
		})
		if q.ESS < slowest.ESS || slowest.Constant {
			slowest = q
		}
	}
	trace := figure.Trace(slowest.Name, slowest.Draws)
	trace.Title, trace.Width = "Trace of the quantity with the least ESS", 880
	return []figure.Block{figure.Heading("Convergence"), table, trace}
}

func verdictOf(q sphmc.Quantity) string {
	switch {
	case q.Constant:
		return "constant"
	case q.Reliable:
		return "reliable"
	}
	return "UNRELIABLE"
}

func fixed(v float64, decimals int) string {
	if math.IsNaN(v) {
		return "NA"
	}
	return strconv.FormatFloat(v, 'f', decimals, 64)
}

// number writes v to so many significant digits, or exactly for −1.
func number(v float64, digits int) string {
	if math.IsNaN(v) {
		return "NA"
	}
	return strconv.FormatFloat(v, 'g', digits, 64)
}

// posterior words the summary of one quantity.
func posterior(mean, sd, mcse, lower, upper float64) string {
	if sd == 0 {
		return fmt.Sprintf("%.4g (constant)", mean)
	}
	return fmt.Sprintf("%.4g (MCSE %s), 95%% credible interval %.4g to %.4g", mean, number(mcse, 2), lower, upper)
}

func counted(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}
