package pde

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"html"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/spheremc/spheremc/internal/advice"
	"github.com/spheremc/spheremc/internal/amend"
	"github.com/spheremc/spheremc/sphmc"
	"github.com/spheremc/spheremc/sphmc/diag"
)

// An Estimate is a sampled and checked posterior of a medium on a line.
type Estimate struct {
	Materials

	Model *Model

	// Run has the model's Observables first, and so begins with the effective
	// permeability. Its verdict and its Doubts take in the checks of the model.
	Run *sphmc.Result

	// Reliable and Warnings are the Run's. It is unreliable if the chains have not
	// converged, if the model does not fit, or if the data contradict the boundary.
	Reliable bool
	Warnings []string

	Notes  []string // what was assumed
	Misfit float64  // the root mean square residual, in units of the noise
}

// An Estimate2D is a sampled and checked posterior of a medium on a rectangle.
type Estimate2D struct {
	Materials2D

	Model *Model2D

	// These are as in an [Estimate].
	Run      *sphmc.Result
	Reliable bool
	Warnings []string
	Notes    []string
	Misfit   float64

	Residuals []float64 // each observation's value less its posterior mean
	MeshError float64   // as from [Model2D.MeshError]; over 1, the estimate is unreliable
}

// Fit infers a medium on a line with the default sampler and settings. To choose
// those, use [Options.Model] and [Model.Estimate].
func Fit(ctx context.Context, data []Observation, opts Options) (*Estimate, error) {
	m, err := opts.Model(data)
	if err != nil {
		return nil, err
	}
	return m.Estimate(ctx, sphmc.Auto{}, sphmc.Settings{Checkpoint: opts.Checkpoint})
}

// Fit2D is [Fit] on a rectangle.
func Fit2D(ctx context.Context, data []Observation2D, opts Options2D) (*Estimate2D, error) {
	m, err := opts.Model(data)
	if err != nil {
		return nil, err
	}
	return m.Estimate(ctx, sphmc.Auto{}, sphmc.Settings{Checkpoint: opts.Checkpoint})
}

// Estimate samples the posterior as [sphmc.Sample] does, and checks the model against
// the data. It puts the model's Observables before those of the settings, and keeps
// states even if they do not ask for that.
//
// A checkpoint finishes under the basis and priors that it holds, which are then those of the estimate's Model.
func (m *Model) Estimate(ctx context.Context, kernel sphmc.Kernel, settings sphmc.Settings) (*Estimate, error) {
	const keepEvery = 40 // a few autocorrelation times of the slice sampler
	m, err := m.resumed(settings.Checkpoint)
	if err != nil {
		return nil, err
	}
	run, saveErr := m.sample(ctx, kernel, settings, m.Observables(), keepEvery)
	if run == nil {
		return nil, saveErr
	}
	materials, err := m.Materials(run)
	fit, fitErr := m.fit(run)
	if err = cmp.Or(err, fitErr); err != nil {
		return nil, errors.Join(err, saveErr)
	}
	e := &Estimate{Materials: materials, Model: m, Misfit: fit.rms()}
	e.Run, e.Notes = m.conclude(run, fit.doubts())
	e.Reliable, e.Warnings = e.Run.Reliable, slices.Clone(e.Run.Warnings)
	return e, saveErr
}

// Estimate is as [Model.Estimate], and checks the mesh too.
func (m *Model2D) Estimate(ctx context.Context, kernel sphmc.Kernel, settings sphmc.Settings) (*Estimate2D, error) {
	const meshDraws = 20
	keepEvery := 200 // of a sampler without gradients, whose steps are short
	switch kernel.(type) {
	case nil, sphmc.Auto, sphmc.HMC:
		keepEvery = 1
	}
	m, err := m.resumed(settings.Checkpoint)
	if err != nil {
		return nil, err
	}
	run, saveErr := m.sample(ctx, kernel, settings, m.Observables(), keepEvery)
	if run == nil {
		return nil, saveErr
	}
	materials, err := m.Materials(run)
	fit, residuals, fitErr := m.fit(run)
	few, fewErr := m.Draws(run, meshDraws)
	if err = cmp.Or(err, fitErr, fewErr); err != nil {
		return nil, errors.Join(err, saveErr)
	}
	e, doubts := &Estimate2D{Materials2D: materials, Model: m, Misfit: fit.rms(), Residuals: residuals, MeshError: m.MeshError(few)}, fit.doubts()
	if e.MeshError > 1 {
		doubts = append(doubts, diag.Doubt{
			Kind: diag.CoarseModel, Value: e.MeshError, Limit: 1, Advice: advice.To(advice.MoreCells),
			Finding: "the cells are too coarse for data so precise, and the map's detail depends on them",
		})
	}
	e.Run, e.Notes = m.conclude(run, doubts)
	e.Reliable, e.Warnings = e.Run.Reliable, slices.Clone(e.Run.Warnings)
	return e, saveErr
}

func (p *posterior) sample(ctx context.Context, kernel sphmc.Kernel, s sphmc.Settings, observe []sphmc.Observable, keepEvery int) (*sphmc.Result, error) {
	if most := cmp.Or(s.Draws, s.MaxDraws); most > 0 {
		keepEvery = min(keepEvery, most)
	}
	s.Observe, s.KeepEvery = slices.Concat(observe, s.Observe), cmp.Or(s.KeepEvery, keepEvery)
	return sphmc.Sample(ctx, p.target, kernel, s)
}

// conclude returns the run with the one verdict, given the doubts about its fit, and the notes.
func (p *posterior) conclude(run *sphmc.Result, doubts []diag.Doubt) (_ *sphmc.Result, notes []string) {
	notes, parameters, factor := p.Notes(), run.Quantities[len(run.Quantities)-len(p.target.Parameters):], 1.0
	if isSet(p.media.noise) {
		factor = parameters[0].Mean
	}
	if doubts = append(doubts, p.survey.doubts(factor, isSet(p.media.noise))...); doubts == nil && !run.Reliable {
		notes = append(notes, "the more precise the data, the slower the chains")
	}
	if run.Evidence != nil {
		notes = append(notes, fmt.Sprintf("log Z includes the Gaussian likelihood's normalising constant, %.3f, so it can compare noise levels as well as priors on the same data", p.survey.logConstant()))
	}
	if run = amend.Distrust(run, doubts...); isSet(p.media.contrast) {
		// The posterior is right for its prior, so this is only a remark.
		if d := unbounded(parameters[len(parameters)-1], p.media.contrast); d.Value > d.Limit {
			run.Doubts, run.Warnings = append(run.Doubts, d), append(run.Warnings, d.String())
		}
	}
	return run, notes
}

// unbounded compares the contrast's 95% interval with the last tenth of its prior.
func unbounded(contrast sphmc.Quantity, prior sphmc.ScalarPrior) diag.Doubt {
	draws := slices.Sorted(slices.Values(slices.Concat(contrast.Draws...)))
	lo, hi := prior.Support()
	return diag.Doubt{
		Kind: diag.CoarseModel, Value: max(-stat.Quantile(0.025, stat.Empirical, draws, nil), stat.Quantile(0.975, stat.Empirical, draws, nil)), Limit: 0.9 * max(-lo, hi),
		Finding: "the contrast reaches the far end of its prior, so the data do not bound it, and the effective permeability depends on that end",
		Advice:  advice.To(advice.WiderLevels),
	}
}

// String returns the run's summary, with its warnings, and the notes.
func (e *Estimate) String() string { return describe(e.Run, e.Notes) }

// String is as [Estimate.String].
func (e *Estimate2D) String() string { return describe(e.Run, e.Notes) }

// HTML returns what String does as an HTML fragment, for notebooks.
func (e *Estimate) HTML() string { return e.Run.HTML() + notesHTML(e.Notes) }

// HTML is as [Estimate.HTML].
func (e *Estimate2D) HTML() string { return e.Run.HTML() + notesHTML(e.Notes) }

func notesHTML(notes []string) (fragment string) {
	for _, note := range notes {
		fragment += "<p>note: " + html.EscapeString(note) + "</p>"
	}
	return fragment
}

func describe(run *sphmc.Result, notes []string) string {
	return strings.Join(append([]string{run.String()}, notes...), "\nnote: ")
}
