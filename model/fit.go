package model

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"

	"github.com/spheremc/spheremc/sphmc"
)

// A Fit is a model with draws from its posterior. It is safe for concurrent use.
type Fit struct {
	// Run has the verdict, the evidence if it was asked for, and each entry of each unknown
	// and derived quantity. Packages plots and draws show and export it.
	Run *sphmc.Result

	model   Model
	prior   bool // the observations were left out
	seed    uint64
	workers int
}

// Fit samples the posterior with [sphmc.Auto]. Check the Run's verdict: chains that have
// not converged are not an error. Every setting but Observe applies, and ESS is that of
// every entry. As with [sphmc.Sample], a failure of the last save comes with the fit.
func (m *Model) Fit(ctx context.Context, settings sphmc.Settings) (*Fit, error) {
	return m.sample(ctx, m, settings)
}

// Prior is [Model.Fit] without the observations and likelihoods, for prior predictive checks.
func (m *Model) Prior(ctx context.Context, settings sphmc.Settings) (*Fit, error) {
	if err := m.check(); err != nil {
		return nil, err
	}
	return m.sample(ctx, &Model{variables: m.with(data, latent, derived, term)}, settings)
}

func (m *Model) sample(ctx context.Context, sampled *Model, s sphmc.Settings) (*Fit, error) {
	target, err := sampled.Target()
	if err != nil {
		return nil, err
	}
	for _, v := range m.with(latent) {
		if s.Evidence && v.value.unknown.unnormalised && target.Prior != v.value.unknown.alone {
			return nil, v.blame(errors.New("a SurfaceDensity can be normalised only if it has a gradient and few other unknowns stand beside it, so there is no evidence; compare by LOO"))
		}
	}
	res, err := sphmc.Sample(ctx, target, sphmc.Auto{}, s)
	if res == nil {
		return nil, err
	}
	if s.Workers == 0 {
		s.Workers = runtime.GOMAXPROCS(0)
	}
	return &Fit{Run: res, model: Model{variables: slices.Clone(m.variables)}, prior: sampled != m, seed: s.Seed, workers: s.Workers}, err
}

// String returns the estimates as a table, with the verdict and the warnings.
func (f *Fit) String() string { return f.Run.String() }

// HTML returns the same as a fragment.
func (f *Fit) HTML() string { return f.Run.HTML() }

// maxValues is the most numbers that one table of draws may hold: a gigabyte.
const maxValues = 1 << 27

// Draws returns those of an unknown or a derived quantity, one chain after another. Draw i
// of every variable is from the same state. It has a matrix's entries column by column.
func (f *Fit) Draws(name string) (draws [][]float64, err error) {
	v, err := f.model.named(name, latent, derived)
	if err != nil {
		return nil, err
	}
	total := f.Run.Draws * len(f.Run.Chains)
	if n := v.value.node.Len(); n > maxValues/total {
		return nil, v.blame(fmt.Errorf("%d draws of its %d entries would take too much memory; Predict summarises them", total, n))
	}
	defer catch(&err)
	s, inputs := f.model.overDraws()
	p := compile(inputs, s.node(v.value))
	for _, x := range f.states(total, 0) {
		draws = append(draws, p.run(nil, x))
	}
	return draws, nil
}

// states returns the unknowns' values at up to so many draws, evenly spaced, each with room for more numbers.
func (f *Fit) states(most, room int) [][]float64 {
	dim, total := 0, f.Run.Draws*len(f.Run.Chains)
	for _, v := range f.model.with(latent) {
		dim += v.value.node.Len()
	}
	states := make([][]float64, min(most, total))
	for i := range states {
		at := i * total / len(states)
		states[i] = make([]float64, dim, dim+room)
		for j, q := range f.Run.Quantities[:dim] {
			states[i][j] = q.Draws[at/f.Run.Draws][at%f.Run.Draws]
		}
	}
	return states
}
