// Package report turns the results of a study into report.html, results.csv
// and a folder of figures.
package report

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spheremc/spheremc/figure"
	"github.com/spheremc/spheremc/study"
	"github.com/spheremc/spheremc/study/plots"
)

// A Report is the state of a study: its results, and the jobs that have none.
type Report struct {
	Paper   bool // the jobs are the paper's, whose other experiments are added
	Quick   bool // the chains are shorter than the paper's
	Results []study.Result
	Missing []study.Job
}

// A drawing is a figure that is also saved as files.
type drawing interface{ Save(path string) error }

// A builder gathers the page, its drawings, and the claims.
type builder struct {
	Report
	blocks   []figure.Block
	drawings map[string]drawing
	claims   [][]string
	findings []finding
}

// Write writes the report into dir.
func (r Report) Write(dir string) error {
	b := &builder{Report: r, drawings: map[string]drawing{}}
	page, err := b.page()
	if err != nil {
		return err
	}
	figures := filepath.Join(dir, "figures")
	if err := os.MkdirAll(figures, 0o777); err != nil {
		return err
	}
	if err := r.writeCSV(filepath.Join(dir, "results.csv")); err != nil {
		return err
	}
	for name, d := range b.drawings {
		for _, extension := range []string{".svg", ".pdf"} {
			if err := d.Save(filepath.Join(figures, name+extension)); err != nil {
				return err
			}
		}
	}
	return page.Save(filepath.Join(dir, "report.html"))
}

func (b *builder) page() (figure.Page, error) {
	page := figure.Page{Title: b.label("spheremc study"), Blocks: b.notices()}
	if !b.Paper {
		for _, problem := range []study.Problem{study.LevelSet, study.Coal} {
			b.sweep(problem)
		}
		page.Blocks = append(page.Blocks, b.blocks...)
		return page, nil
	}
	for _, section := range []func() error{b.naiveSection, b.levelSetSection, b.coalSection, b.appendixSection} {
		if err := section(); err != nil {
			return page, err
		}
	}
	page.Title = b.label("Dimension-independent MCMC on the sphere, reproduced")
	page.Blocks = slices.Concat(page.Blocks, b.lead(), []figure.Block{
		figure.Heading("The paper’s values and ours"),
		figure.Paragraph(fmt.Sprintf("A ± is a 95%% Monte Carlo interval. With this many comparisons one or two will miss, so “agrees” means within %v standard errors. ", agreement) +
			"The paper’s “ESS” is called slice here, and ESS means effective sample size."),
		folded(fmt.Sprintf("All %d comparisons", len(b.claims)), figure.Table{Header: []string{"quantity", "paper", "ours", "independent value", "verdict"}, Rows: b.claims}),
		figure.Paragraph("The paper gives neither the level-set data nor the signs of the eigenfunctions, and the truth depends on those signs: " +
			"over the 256 choices, the posterior mean at d = 3 runs from 0.20 to 2.98. Its means and jump distances therefore cannot be recovered. " +
			"We use noise-free data and eigenfunctions that are positive at 0, and check the samplers against quadrature instead."),
	}, b.blocks)
	return page, nil
}

func (b *builder) notices() (blocks []figure.Block) {
	if b.Quick {
		blocks = append(blocks, figure.Paragraph("QUICK RUN: the chains are a twentieth of the paper’s length, so intervals are wider and more estimates are unreliable."))
	}
	if len(b.Missing) > 0 {
		missing := figure.Table{Header: []string{"missing job"}}
		for _, j := range b.Missing {
			missing.Rows = append(missing.Rows, []string{j.String()})
		}
		blocks = append(blocks,
			figure.Verdict{Title: fmt.Sprintf("INCOMPLETE: %d of %d jobs have no result yet.", len(b.Missing), len(b.Missing)+len(b.Results))},
			folded("The missing jobs", missing))
	}
	return blocks
}

// folded hides a long table under a line that counts its failed verdicts.
func folded(summary string, t figure.Table) figure.Block {
	const long = 8
	if len(t.Rows) <= long {
		return t
	}
	failed := 0
	for _, row := range t.Rows {
		if strings.HasPrefix(row[len(row)-1], "✘") {
			failed++
		}
	}
	if failed > 0 {
		summary += fmt.Sprintf(", with %d marked ✘", failed)
	}
	return figure.Fold{Summary: summary, Blocks: []figure.Block{t}}
}

// label marks the titles of a quick run, so that no figure passes for a full one.
func (b *builder) label(title string) string {
	if b.Quick {
		return strings.TrimSpace(title + " (quick run)")
	}
	return title
}

func (b *builder) add(blocks ...figure.Block) { b.blocks = append(b.blocks, blocks...) }

// plot registers a plot under a file name, at a size that suits a row of so many.
func (b *builder) plot(name string, inRow int, p figure.Plot) figure.Block {
	p.Title, p.Width, p.Height = b.label(p.Title), 520, 380
	b.drawings[name] = p
	if inRow%3 == 0 || inRow == 5 {
		p.Width, p.Height = 365, 330
	}
	return p
}

func (b *builder) globe(name string, g figure.Globe) figure.Block {
	g.Width, g.Height = 440, 380
	b.drawings[name] = g
	g.Width, g.Height = 365, 330
	return g
}

// where returns the problem's results with a dimension from lo to hi.
func (r Report) where(problem study.Problem, lo, hi int) []study.Result {
	return slices.DeleteFunc(slices.Clone(r.Results), func(r study.Result) bool {
		return r.Job.Problem != problem || r.Job.Dim < lo || r.Job.Dim > hi
	})
}

var measureNames = []string{plots.Mean: "mean", plots.IACT: "iact", plots.RMSJD: "rmsjd", plots.AxialRMSJD: "axial-rmsjd", plots.ESSPerSecond: "ess-per-second"}

const unreliableNote = "A hollow marker is an unreliable estimate. Its chain has not converged, so its mean may be far off " +
	"however tight its interval, and its autocorrelation time is a lower bound at best."

// sweeps adds the measures against the dimension, and the table of all results.
func (b *builder) sweeps(prefix string, results []study.Result, measures ...plots.Measure) {
	if len(results) == 0 {
		return
	}
	var row figure.Row
	for _, m := range measures {
		row = append(row, b.plot(prefix+"-"+measureNames[m], len(measures), plots.Sweep(results, m)))
	}
	b.add(row, figure.Paragraph(unreliableNote), folded(fmt.Sprintf("The table of %d results", len(results)), plots.Table(results)))
}

func (b *builder) sweep(problem study.Problem) {
	if results := b.where(problem, 0, math.MaxInt); len(results) > 0 {
		b.add(figure.Heading(problem))
		b.sweeps(string(problem), results, plots.Mean, plots.IACT, plots.RMSJD, plots.AxialRMSJD, plots.ESSPerSecond)
	}
}
