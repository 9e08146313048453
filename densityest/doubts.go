package densityest

import (
	"fmt"
	"math"
	"strconv"

	"github.com/spheremc/spheremc/densityest/internal/legacy"
	"github.com/spheremc/spheremc/densityest/internal/line"
	"github.com/spheremc/spheremc/densityest/internal/rounding"
	"github.com/spheremc/spheremc/densityest/internal/surface"
	"github.com/spheremc/spheremc/internal/advice"
	"github.com/spheremc/spheremc/internal/countcheck"
	"github.com/spheremc/spheremc/sphmc"
	"github.com/spheremc/spheremc/sphmc/diag"
)

// reported is the most misfits, or point masses, that a verdict names.
const reported = 3

// assumptions returns notes on how the data are taken.
func (m *Model) assumptions() (notes []string) {
	const few = 30
	s := m.sample
	if s.N < few {
		notes = append(notes, "with so few values, the estimate owes much to the domain and to the prior")
	}
	switch {
	case s.Heap > 0:
		notes = append(notes, fmt.Sprintf("the values heap on multiples of %s, so they are taken as rounded to that", m.showLength(s.Heap)))
	case s.Uneven():
		notes = append(notes, fmt.Sprintf("some values are tied, so each is taken as rounded, in a cell typically %s wide", m.showLength(s.Width)))
	case s.Width > 0:
		notes = append(notes, fmt.Sprintf("the values are taken as rounded to the nearest %s", m.showLength(s.Width)))
	}
	return notes
}

// dataDoubts are of what no density describes.
func (m *Model) dataDoubts() (doubts []diag.Doubt) {
	s := m.sample
	if s.Distinct <= 3 && s.N >= 10 {
		doubts = append(doubts, fewValues("the data take", s))
	}
	for _, c := range s.Atoms[:min(len(s.Atoms), reported)] {
		doubts = append(doubts, diag.Doubt{
			Kind: diag.BadData, Advice: advice.To(countcheck.LeaveOut),
			Finding: fmt.Sprintf("%.0f of the %.0f values are exactly %s, and no density describes such a point mass", c.Count, s.N, m.show(c.Value, 1e-12*math.Abs(c.Value))),
		})
	}
	return doubts
}

func fewValues(take string, s *rounding.Sample) diag.Doubt {
	return diag.Doubt{
		Kind: diag.BadData, Value: float64(s.Distinct), Limit: 4,
		Finding: fmt.Sprintf("%s only %d values, which is too few to show the shape of a density", take, s.Distinct),
	}
}

// fitDoubts are of the dimension, and of intervals whose counts the states cannot account for.
func (m *Model) fitDoubts(fit *line.Model, states [][]float64) (doubts []diag.Doubt) {
	if fit.Wanted > 0 {
		doubts = append(doubts, diag.Doubt{
			Kind: diag.CoarseModel, Value: float64(fit.Dim), Limit: float64(fit.Wanted), Advice: countcheck.RaiseDimTo.By(strconv.Itoa(fit.Wanted)),
			Finding: fmt.Sprintf("the dimension %d is too small for these data, so the estimate is too smooth and its band too narrow", fit.Dim),
		})
	}
	for i, f := range fit.Misfits(states, reported) {
		d := misfit(f.Misfit, fmt.Sprintf("from %s to %s", m.show(f.Lo, (f.Hi-f.Lo)/20), m.show(f.Hi, (f.Hi-f.Lo)/20)), "values")
		switch cosines := float64(fit.Dim) * (fit.Axis.Unit(f.Hi) - fit.Axis.Unit(f.Lo)); {
		case i > 0:
		case cosines < 4 && fit.Wanted == 0:
			d.Advice = advice.To(countcheck.Coarsen)
		default:
			d.Advice = advice.To(countcheck.RaiseDim)
		}
		doubts = append(doubts, d)
	}
	if len(doubts) > 0 && fit.Caveats != nil {
		doubts[0].Advice = advice.To(legacy.BeginAnew)
	}
	return doubts
}

// misfit takes where it is, and what the data are called.
func misfit(f countcheck.Misfit, where, of string) diag.Doubt {
	return diag.Doubt{
		Kind: diag.Misfit, Value: math.Abs(f.Z), Limit: f.Limit,
		Finding: fmt.Sprintf("the estimate does not fit the data %s, which holds %s", where, showShares(f.Observed, f.Expected, of)),
	}
}

// evidenceNote is for a run under a fitted prior.
func evidenceNote(run *sphmc.Result) []string {
	if run.Evidence == nil {
		return nil
	}
	return []string{"log Z is under a prior that was fitted to the data, so it overstates the evidence for this model, and is no fair test against another"}
}

// misfits are of boxes whose counts the posterior cannot account for.
func misfits(p *surface.Posterior) (doubts []diag.Doubt) {
	for _, f := range p.Misfits(reported) {
		var box [4]float64
		for i := range box {
			box[i] = rounding.Tidy(f.Box[i], (f.Box[i|1]-f.Box[i&2])/20)
		}
		doubts = append(doubts, misfit(f.Misfit, "in "+showBox(box), "points"))
	}
	remedy := advice.Remedy("look there for repeated points, a line of them or a sharp edge")
	if !p.Sphere {
		remedy += ", at which a domain could end"
	}
	if doubts != nil {
		doubts[0].Advice = advice.To(remedy)
	}
	return doubts
}
