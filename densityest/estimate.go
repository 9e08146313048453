package densityest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/sphmc"
)

// An Estimate is a sampled posterior of a density.
type Estimate struct {
	Bands // at a level of 95%

	Model *Model
	Run   *sphmc.Result // its last quantities are the density at points across the data

	// Reliable is false if the chains have not converged, or if the posterior does
	// not fit the data. Warnings says why, and where.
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
// A checkpoint of the first release finishes under that release's model, which
// is then the estimate's Model.
func (m *Model) Estimate(ctx context.Context, kernel sphmc.Kernel, settings sphmc.Settings) (*Estimate, error) {
	if m.plain != nil && begunByLegacy(settings.Checkpoint) {
		old, err := m.asLegacy()
		if err != nil {
			return nil, err
		}
		settings.Observe = m.lend(settings.Observe, old)
		e, err := old.Estimate(ctx, kernel, settings)
		if e != nil {
			m.keepOnLoan(e.Run, old)
		}
		return e, err
	}
	settings.Observe = slices.Concat(settings.Observe, m.probes())
	settings = withDefaults(kernel, settings, m.runLength())
	run, saveErr := sphmc.Sample(ctx, m.target, kernel, settings)
	if run == nil {
		return nil, saveErr
	}
	states := run.States()
	bands, err := m.Bands(thin(states, maxBandStates), level)
	if err != nil {
		return nil, errors.Join(err, saveErr)
	}
	e := &Estimate{Bands: bands, Model: m, Run: run, Notes: slices.Clone(m.notes), Warnings: slices.Clone(m.warnings)}
	e.Warnings = append(e.Warnings, m.checkFit(states)...)
	if m.legacy != nil && m.legacy.bins != nil {
		if report, ok := m.legacy.checkBinning(states); ok {
			e.Notes = append(e.Notes, report)
		} else {
			e.Warnings = append(e.Warnings, report)
		}
	}
	e.Reliable = run.Reliable && len(e.Warnings) == 0
	e.Warnings = append(e.Warnings, run.Warnings...)
	return e, saveErr
}

// shortRun is the warm-up and the draws of a model whose steps are dear, and
// whose draws are still nearly independent.
const shortRun = 1500

// runLength returns the default of both, or 0 for the sampler's own.
func (m *Model) runLength() int {
	switch {
	case m.dim <= 128:
		return 0
	case m.tooSmall: // no length would make the result reliable, and steps are dearer still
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

// probesAmong returns quantiles of sorted points of [0, 1], and points across it,
// where gaps and tails are.
func probesAmong(points []float64) []float64 {
	at := []float64{0, 0.25, 0.5, 0.75, 1}
	for _, p := range []float64{0.1, 0.3, 0.5, 0.7, 0.9} {
		at = append(at, quantile(points, p))
	}
	slices.Sort(at)
	return at
}

// probes returns the density at the probed points.
func (m *Model) probes() (probes []sphmc.Observable) {
	for _, t := range m.probed {
		y := m.axis.value(t)
		row, slope := m.at(t), m.axis.slope(y)
		name := fmt.Sprintf("density at %v", tidy(y, 0.002/slope))
		if slices.ContainsFunc(probes, func(o sphmc.Observable) bool { return o.Name == name }) {
			continue
		}
		probes = append(probes, sphmc.Observable{Name: name, Func: func(x []float64) float64 {
			g := simd.Dot(row, x)
			return g * g * slope
		}})
	}
	return probes
}

// credible returns the interval with equal tails that holds the given share of sorted draws.
func credible(sorted []float64, share float64) (lower, upper float64) {
	return stat.Quantile((1-share)/2, stat.LinInterp, sorted, nil), stat.Quantile((1+share)/2, stat.LinInterp, sorted, nil)
}

// thin returns at most n evenly spaced states.
func thin(states [][]float64, n int) [][]float64 {
	out := make([][]float64, min(n, len(states)))
	for i := range out {
		out[i] = states[i*len(states)/len(out)]
	}
	return out
}
