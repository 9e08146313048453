package sphmc

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/spheremc/spheremc/sphmc/internal/explore"
	"github.com/spheremc/spheremc/sphmc/internal/verdict"
	"github.com/spheremc/spheremc/sphmc/internal/walk"
)

// Sample runs chains on the target and summarises them. A nil kernel means [Auto].
//
// Check [Result.Reliable]: chains that have not converged are not an error.
// If ctx is cancelled, Sample saves the checkpoint, if there is one, and
// returns an error that wraps ctx's. If only the final save fails, it returns
// the result together with that error.
func Sample(ctx context.Context, target Target, kernel Kernel, settings Settings) (*Result, error) {
	r, err := newRun(target, kernel, settings)
	if err != nil {
		return nil, err
	}
	return r.sample(ctx)
}

// Check returns the error that [Sample] would give for its arguments, if any,
// without evaluating the potential.
func Check(target Target, kernel Kernel, settings Settings) error {
	_, err := newRun(target, kernel, settings)
	return err
}

// A run drives the chains of one call of Sample.
type run struct {
	model    *model
	plan     plan
	settings Settings
	length   length
	explorer *explore.Explorer // nil unless the kernel is Auto
	chains   []*chain

	identity     identity
	doubts       []verdict.Doubt // about the whole run, at the latest look
	goal         int             // the draws of a chain at the next look
	done         atomic.Int64    // the chains' steps, a little behind
	reported     int
	sampling     bool // warm-up is over
	samplingTime time.Duration
	nextSave     time.Time
	ticks        <-chan time.Time // when progress is due
}

func newRun(target Target, kernel Kernel, settings Settings) (*run, error) {
	m, err := newModel(target)
	if err != nil {
		return nil, err
	}
	if kernel == nil {
		kernel = Auto{}
	}
	r := &run{model: m}
	if r.plan, err = kernel.plan(m); err != nil {
		return nil, fmt.Errorf("sphmc: cannot use %v: %w", kernel, err)
	}
	automatic := r.plan.explores && !begunWithoutExploring(settings)
	r.plan.explores = automatic && (settings.Warmup == 0 || settings.Warmup >= walk.MinInformedWarmup)
	if r.settings, err = settings.resolve(m, r.plan); err != nil {
		return nil, err
	}
	if r.plan.explores {
		r.explorer = r.newExplorer(settings.Warmup)
	}
	r.length = newLength(r.settings, m, r.plan.long, r.explorer)
	return r, nil
}

func (r *run) sample(ctx context.Context) (*Result, error) {
	r.ticks = time.Tick(100 * time.Millisecond)
	if err := r.open(); err != nil {
		return nil, err
	}
	for r.goal = 0; ; {
		if r.goal == 0 {
			if err := r.prepare(ctx); err != nil {
				return nil, err
			}
		}
		if err := r.advance(ctx, r.goal); err != nil {
			return nil, err
		}
		res := r.result()
		if more := r.judge(res); r.reopen() {
			r.goal = 0
			continue
		} else if more {
			r.goal = r.length.look(r.goal + 1)
			continue
		}
		r.reportProgress()
		saveErr := r.save()
		if err := cmp.Or(r.addLogLikelihood(res), r.weigh(ctx, res)); err != nil {
			return nil, errors.Join(err, saveErr)
		}
		return res, saveErr
	}
}

// prepare brings the chains through their warm-up, and sets the first look ahead of them.
func (r *run) prepare(ctx context.Context) error {
	r.goal, r.sampling = r.length.first, false
	if err := r.explore(ctx); err != nil {
		return err
	}
	r.goal = r.length.first
	for _, c := range r.chains {
		r.goal = max(r.goal, r.length.look(c.record.draws()))
	}
	return r.advance(ctx, 0)
}

// open makes the chains, and resumes them from the checkpoint or starts them.
func (r *run) open() error {
	for i := range r.settings.Chains {
		r.chains = append(r.chains, newChain(r.model, r.plan, r.settings, i))
	}
	resumed, err := r.resume()
	if err != nil || resumed {
		return err
	}
	for _, c := range r.chains {
		if err := c.guard(func() { r.model.begin(c.walker) }); err != nil {
			return err
		}
	}
	if r.explorer != nil {
		if err := r.beginExploring(); err != nil {
			return err
		}
	}
	return r.save() // an unwritable checkpoint shows before any work is done
}

// advance brings every chain through its warm-up, and to so many draws.
func (r *run) advance(ctx context.Context, draws int) error {
	r.sampling = draws > 0
	return r.work(ctx, func(ctx context.Context, i int) (bool, error) {
		c := r.chains[i]
		steps, until := c.steps(), c.warmup.Steps+draws
		c.reserve(draws)
		err := c.guard(func() {
			// Workers share the counter, so they touch it only now and then.
			for batch := 1; *steps < until && ctx.Err() == nil; batch = min(2*batch, 256) {
				from := *steps
				for end := min(until, from+batch); *steps < end && ctx.Err() == nil; {
					c.step()
				}
				r.done.Add(int64(*steps - from))
			}
		})
		return *steps >= until, err
	})
}

// warmup returns the steps that each chain took before its first draw.
func (r *run) warmup() int {
	if e := r.explorer; e != nil {
		return max(e.Warmup, e.Spent())
	}
	return r.settings.Warmup
}

// reportProgress counts an exploration as the nominal warm-up, whatever it takes.
func (r *run) reportProgress() {
	s := r.settings
	if s.Progress == nil {
		return
	}
	done := int(r.done.Load())
	if e := r.explorer; e != nil && e.Done() {
		// The steps that are left of the warm-up count for none of it.
		done = s.Chains*s.Warmup + max(0, done-s.Chains*r.chains[0].warmup.Steps)
	} else if e != nil {
		done = int(e.Progress() * float64(s.Chains*s.Warmup))
	}
	r.reported = max(r.reported, done) // a run that explores again starts over
	s.Progress(r.reported, max(r.reported, s.Chains*(s.Warmup+r.goal)))
}
