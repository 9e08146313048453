package densityest

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/spheremc/spheremc/densityest/internal/line"
	"github.com/spheremc/spheremc/internal/amend"
	"github.com/spheremc/spheremc/sphmc"
)

// An Estimate is a sampled posterior of a density.
type Estimate struct {
	Bands // at a level of 95%

	Model *Model
	Run   *sphmc.Result // its last quantities are the density at points across the data

	// Reliable is false if the chains have not converged, or if the posterior does
	// not fit the data. Warnings says why, and where. Both are those of Run, whose
	// Doubts have them as values.
	Reliable bool
	Warnings []string

	// Notes says what was assumed or approximated.
	Notes []string
}

const (
	level = 0.95

	// maxBandStates bounds the work of the bands in a long run.
	maxBandStates = 10_000
)

// Fit estimates the density of the data with the default sampler and settings.
// To choose those, use [New] and [Model.Estimate].
func Fit(ctx context.Context, data []float64, opts Options) (*Estimate, error) {
	m, err := New(data, opts)
	if err != nil {
		return nil, err
	}
	return m.Estimate(ctx, sphmc.Auto{}, sphmc.Settings{})
}

// Estimate samples the posterior as [sphmc.Sample] does, and summarises it. It
// keeps states even if the settings do not ask for that, and adds to their
// observables the density at points across the data, so that the verdict
// covers the whole curve. Above 128 dimensions the default run of Auto and HMC
// is short, and goes on only if the settings have an ESS or MaxDraws.
//
// A checkpoint is finished under the model that it holds, or that of the release
// which began it. That is then the estimate's Model.
func (m *Model) Estimate(ctx context.Context, kernel sphmc.Kernel, settings sphmc.Settings) (*Estimate, error) {
	begun, err := m.fit.For(settings.Checkpoint)
	if err != nil {
		return nil, err
	}
	fit, err := begun.Own()
	if err != nil {
		return nil, err
	}
	run, saveErr := m.fit.Sample(ctx, begun, kernel, withDefaults(kernel, settings, runLength(fit)), fit.Probes()...)
	if run == nil {
		return nil, saveErr
	}
	if begun != m.fit {
		m = &Model{m.opts, fit.Domain, m.sample, begun, m.notes}
	}
	states := run.States()
	bands, err := m.Bands(line.Thin(states, maxBandStates), level)
	if err != nil {
		return nil, errors.Join(err, saveErr)
	}
	notes, doubts := slices.Clone(m.notes), slices.Concat(m.dataDoubts(), m.fitDoubts(fit, states))
	if fit.Caveats != nil {
		own, more := fit.Caveats(states)
		notes, doubts = own, append(doubts, more...)
	} else if fit.Warped() {
		notes = append(notes, evidenceNote(run)...)
	}
	run = amend.Distrust(run, doubts...)
	return &Estimate{Bands: bands, Model: m, Run: run, Reliable: run.Reliable, Warnings: slices.Clone(run.Warnings), Notes: notes}, saveErr
}

// shortRun is the warm-up and the draws of a model whose steps are dear, and
// whose draws are still nearly independent.
const shortRun = 1500

// runLength returns the default of both, or 0 for the sampler's own.
func runLength(m *line.Model) int {
	switch {
	case m.Dim <= 128:
		return 0
	case m.Wanted > 0: // no length would make the result reliable, and steps are dearer still
		return 400
	}
	return shortRun
}

// withDefaults thins by about as much as the kernel's draws are correlated.
// Beyond the shortest runs that ignores the length, so a checkpoint can be extended.
func withDefaults(kernel sphmc.Kernel, s sphmc.Settings, length int) sphmc.Settings {
	every := 20
	switch kernel.(type) {
	case nil, sphmc.Auto, sphmc.HMC:
		every = 2
		if s.Warmup = cmp.Or(s.Warmup, length); s.ESS == 0 && s.MaxDraws == 0 {
			s.Draws = cmp.Or(s.Draws, length)
		}
	}
	if most := cmp.Or(s.Draws, s.MaxDraws); most > 0 {
		every = min(every, most)
	}
	s.KeepEvery = cmp.Or(s.KeepEvery, every)
	return s
}
