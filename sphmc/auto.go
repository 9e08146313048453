package sphmc

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/spheremc/spheremc/internal/binfile"
	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/sphmc/internal/explore"
	"github.com/spheremc/spheremc/sphmc/internal/search"
	"github.com/spheremc/spheremc/sphmc/internal/space"
	"github.com/spheremc/spheremc/sphmc/internal/verdict"
	"github.com/spheremc/spheremc/sphmc/internal/walk"
)

// Auto explores the posterior before it samples, and then samples until its
// verdict is reliable.
//
// It descends from many draws of the prior, and from the target's starts, to
// find the modes; it notices changes of sign or order that keep the potential; and it
// fits a Gaussian to each mode that matters. Its chains jump between those, and
// move within one by informed [HMC] if the target has a gradient and at least 10
// dimensions, and by informed [Slice] otherwise; within the walls of a
// NonNegative target they bounce. [Result.Sampler] names the choice. If a pilot run mixes poorly, the chains are also tempered.
//
// On a Rugged target it only samples until its verdict is reliable, by plain Slice
// or by excursions: a few HMC trajectories a step, which climb over the ridges
// between modes. Their warm-up is 400 steps, and their MaxDraws 4,000, by default.
type Auto struct{}

// Below autoHMCDim the lifted radius varies so much that a concentrated target
// is a sharp cone, in whose tip trajectories diverge.
const autoHMCDim = 10

func (Auto) String() string { return "auto" }

func (Auto) plan(m *model) (p plan, err error) {
	var local Kernel = Slice{Informed: true}
	if m.differentiable && m.Cov.Dim() >= autoHMCDim {
		local = HMC{Informed: true}
	}
	if m.Walls != nil {
		local = billiard{}
	}
	p, err = local.plan(m)
	p.explores = true
	return p, err
}

// simplify leaves out the exploration of a Rugged target, and returns the settings to go with that.
func (r *run) simplify(s Settings) Settings {
	m := r.model
	sparse := m.graph != nil && m.graph.Sparse
	if !r.plan.explores || !m.target.Rugged && !sparse || s.Search > 0 || s.Evidence || m.Walls != nil {
		return s
	}
	var local Kernel = Slice{}
	if sparse {
		const warmup = 1_000
		local, s.Warmup = HMC{Informed: true}, cmp.Or(s.Warmup, warmup)
	} else if r.plan.Duration > 0 {
		const warmup, most = 400, 4_000
		if local, s.Warmup = (excursions{}), cmp.Or(s.Warmup, warmup); s.Draws == 0 {
			s.MaxDraws = cmp.Or(s.MaxDraws, max(most, 10*min(s.ESS, maxSteps/10)))
		}
	}
	if r.plan, _ = local.plan(m); s.Draws == 0 { // which fails only for a Step out of range
		s.ESS = cmp.Or(s.ESS, defaultESS)
	}
	return s
}

// newExplorer takes the warm-up as the user gave it.
func (r *run) newExplorer(warmup int) *explore.Explorer {
	m, s := r.model, r.settings
	kernel := func(k Kernel) walk.Kernel {
		p, _ := k.plan(m) // these fail only for a Step out of range
		p.Plain = sliceStep
		return p.Kernel
	}
	c := explore.Config{
		Landscape:    search.Landscape{Target: m.Target, Differentiable: m.differentiable, Convex: m.target.fitted.Convex, Draw: m.priorStart, Seed: s.Seed},
		NewPotential: m.newPotential,
		Slice:        kernel(Slice{}),
		Chains:       s.Chains, Warmup: warmup, Search: s.Search, Evidence: s.Evidence,
	}
	switch {
	case m.Walls != nil: // whose cone is too thin for any other move
		c.Slice, c.Long = r.plan.Kernel, true
	case r.plan.Duration > 0:
		c.HMC = kernel(HMC{})
		c.HMC.Swift = m.HasForce()
	}
	return explore.New(c)
}

// hintsTried is the number of calls of the target's Start that the search
// descends from, so that one that picks among several points shows them all.
const hintsTried = 64

// beginExploring hands the chains' starts to the explorer.
func (r *run) beginExploring() error {
	var starts, hints [][]float64
	for _, c := range r.chains {
		starts = append(starts, slices.Clone(c.walker.Z(&c.walker.X)))
	}
	first := r.chains[0]
	return first.guard(func() {
		w := first.walker
		for i := 0; r.model.target.Start != nil && i < hintsTried; i++ {
			w.Load(&w.Y, r.model.drawStart(w.Rand), w.Reference())
			if z := w.Z(&w.Y); !slices.ContainsFunc(hints, func(hint []float64) bool { return simd.Equal(hint, z) }) {
				hints = append(hints, slices.Clone(z))
			}
		}
		r.explorer.Begin(starts, hints)
	})
}

// explore runs the explorer's rounds, and then gives the chains their ladders.
func (r *run) explore(ctx context.Context) error {
	e := r.explorer
	for e != nil && !e.Done() {
		workers := e.Workers()
		err := r.work(ctx, stage{
			run: func(ctx context.Context, i int) error {
				taken, _ := workers[i].Reached()
				return guard(i, &taken, func() {
					for ctx.Err() == nil && workers[i].Step() {
						taken++
					}
				})
			},
			reached:  func(i int) (int, bool) { return workers[i].Reached() },
			transfer: func(i int, f *binfile.Codec) { workers[i].Transfer(f) },
		})
		if err != nil {
			return err
		}
		taken, _ := workers[0].Reached()
		err = guard(0, &taken, func() {
			if e.Advance(); e.Done() {
				r.mountLadders()
			}
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// mountLadders makes the chains that the finished explorer has prepared.
func (r *run) mountLadders() {
	e := r.explorer
	if !e.LongSteps() {
		r.plan.name = Slice{Informed: true}.String()
	}
	for i, ladder := range e.Ladders() {
		r.chains[i].mount(ladder, e, r.settings)
	}
	r.length = r.newLength(r.settings, e.LongSteps())
}

// reopen discards the draws and explores again, if the latest look has found
// the chains stuck, and one of them is in a mode that the search missed.
func (r *run) reopen() bool {
	const stuck = 5
	if r.explorer == nil || r.length.fixed || !slices.ContainsFunc(r.doubts, func(d verdict.Doubt) bool { return d.Shortfall > stuck }) {
		return false
	}
	var ladders []*walk.Ladder
	for _, c := range r.chains {
		ladders = append(ladders, c.ladder)
	}
	if !r.explorer.Reopen(ladders) {
		return false
	}
	r.newChains()
	return true
}

// describeSearch adds to the result what the exploration found.
func (r *run) describeSearch(res *Result, recorded verdict.Run) {
	e := r.explorer
	res.Temperatures = len(e.Betas())
	res.MissedBasin = -math.Expm1(math.Log(0.01) / float64(e.Descents()))
	weights, mcse := recorded.Weights()
	for i, m := range e.Modes() {
		peak, p := make([]float64, e.Dim()), space.Point{Data: m.Z}
		e.Measure(&p, 0)
		if e.Store(peak, e.Unit(&p), &p); r.model.graph != nil {
			x := peak
			peak = make([]float64, len(r.settings.Observe))
			r.model.graph.Values(peak, x)
		}
		if weights[i] > 0 || m.Upper > 0.01 {
			res.Modes = append(res.Modes, Mode{Weight: weights[i], MCSE: mcse[i], Peak: peak, Copies: m.Copies})
		}
	}
	slices.SortStableFunc(res.Modes, func(a, b Mode) int { return cmp.Compare(b.Weight, a.Weight) })
}
