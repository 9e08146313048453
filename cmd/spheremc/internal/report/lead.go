package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spheremc/spheremc/figure"
	"github.com/spheremc/spheremc/study"
	"github.com/spheremc/spheremc/study/plots"
)

// A finding is one sampler's results at the two ends of a sweep.
type finding struct {
	problem     string
	first, last study.Result
	walk        bool // which the paper finds to collapse
}

func (f finding) holds() bool {
	if f.walk {
		return f.last.RMSJD < f.first.RMSJD/10
	}
	return f.last.IACT < 2*f.first.IACT && f.last.RMSJD > f.first.RMSJD/2
}

func (f finding) String() string {
	text := fmt.Sprintf("%s’s autocorrelation time goes from %.0f to %.0f", f.first.Job.Sampler, f.first.IACT, f.last.IACT)
	switch {
	case f.walk:
		text = fmt.Sprintf("%s’s jumps shrink %.0f-fold", f.first.Job.Sampler, f.first.RMSJD/f.last.RMSJD)
	case !f.first.Reliable || !f.last.Reliable:
		text += " (UNRELIABLE)"
	}
	if !f.holds() {
		text += ", NOT as in the paper"
	}
	return text
}

// verdict judges the paper's claim by four samplers on two problems.
func (b *builder) verdict() figure.Verdict {
	v := figure.Verdict{Title: "Not reproduced"}
	switch {
	case len(b.findings) < 8 || slices.ContainsFunc(b.Missing, func(j study.Job) bool { return j.Dim >= 10 }):
		v.Title = "Not decided: results are missing"
	case !slices.ContainsFunc(b.findings, func(f finding) bool { return !f.holds() }):
		v.OK, v.Title = true, "Reproduced"
	}
	v.Title = b.label(v.Title)
	group := ""
	for _, f := range b.findings {
		span := fmt.Sprintf("%s, d = %d to %d: ", strings.ToUpper(f.problem[:1])+f.problem[1:], f.first.Job.Dim, f.last.Job.Dim)
		if span == group {
			v.Reasons[len(v.Reasons)-1] += "; " + f.String()
		} else {
			group, v.Reasons = span, append(v.Reasons, span+f.String())
		}
	}
	return v
}

// lead opens the report with the paper's claim, its verdict and the figure that shows it.
func (b *builder) lead() []figure.Block {
	blocks := []figure.Block{
		figure.Paragraph("Lie, Rudolf, Sprungk and Sullivan (Scandinavian Journal of Statistics 50(4), 1818–1858, 2023, doi:10.1111/sjos.12653) " +
			"claim that their reprojected pCN and slice samplers " +
			"keep their efficiency as the dimension of the sphere grows, while the geodesic and tangent random walks collapse."),
		b.verdict(),
	}
	grid := figure.Grid{Columns: 2, Width: 1060, PanelHeight: 300}
	for _, measure := range []plots.Measure{plots.IACT, plots.RMSJD} {
		for i, results := range [][]study.Result{b.where(study.LevelSet, 10, 640), b.where(study.Coal, 10, 800)} {
			if len(results) > 0 {
				p := plots.Sweep(results, measure)
				p.Title = b.label([]string{"Level-set inversion", "Coal-mine density"}[i])
				grid.Panels = append(grid.Panels, p)
			}
		}
	}
	if len(grid.Panels) > 0 {
		blocks = append(blocks, grid, figure.Paragraph("Flat lines are the claim. "+unreliableNote+
			" “Reproduced” means that from the least dimension to the greatest, pCN and slice neither double their autocorrelation time "+
			"nor halve their jumps, and the walks’ jumps shrink more than tenfold."))
	}
	return append(blocks, figure.Paragraph(b.coalProbability()))
}
