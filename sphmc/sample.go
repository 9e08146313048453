package sphmc

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"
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
	if err := r.open(); err != nil {
		return nil, err
	}
	if err := r.advance(ctx, r.settings.Warmup); err != nil {
		return nil, err
	}
	if err := r.advance(ctx, r.settings.Warmup+r.settings.Draws); err != nil {
		return nil, err
	}
	r.reportProgress()
	err = r.save()
	return r.result(), err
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
	chains   []*chain

	identity     identity
	done         atomic.Int64 // steps over all chains, a little behind
	samplingTime time.Duration
	nextSave     time.Time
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
	if r.settings, err = settings.resolve(m, r.plan); err != nil {
		return nil, err
	}
	return r, nil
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
	return r.save() // an unwritable checkpoint shows before any work is done
}

// advance brings every chain to the given step, pausing for saves.
func (r *run) advance(ctx context.Context, until int) error {
	for !r.reached(until) {
		if ctx.Err() != nil {
			return errors.Join(fmt.Errorf("sphmc: sampling stopped: %w", ctx.Err()), r.save())
		}
		start := time.Now()
		if err := r.round(ctx, until); err != nil {
			return err
		}
		if until > r.settings.Warmup {
			r.samplingTime += time.Since(start)
		}
		if ctx.Err() == nil && !r.reached(until) {
			if err := r.save(); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *run) reached(step int) bool {
	for _, c := range r.chains {
		if c.walker.Steps < step {
			return false
		}
	}
	return true
}

// round runs the chains in parallel until they reach the given step, one
// fails, ctx is cancelled or a save is due.
func (r *run) round(ctx context.Context, until int) error {
	ctx, halt := context.WithCancel(ctx)
	defer halt()
	if r.settings.Checkpoint != "" {
		defer time.AfterFunc(time.Until(r.nextSave), halt).Stop()
	}
	var next atomic.Int64
	var workers sync.WaitGroup
	errs := make([]error, len(r.chains))
	for range min(r.settings.Workers, len(r.chains)) {
		workers.Go(func() {
			for i := int(next.Add(1)) - 1; i < len(r.chains); i = int(next.Add(1)) - 1 {
				if errs[i] = r.drive(ctx, r.chains[i], until); errs[i] != nil {
					halt()
				}
			}
		})
	}
	finished := make(chan struct{})
	go func() {
		workers.Wait()
		close(finished)
	}()

	ticker := time.NewTicker(100 * time.Millisecond)
	defer ticker.Stop()
	for {
		select {
		case <-finished:
			return cmp.Or(errs...)
		case <-ticker.C:
			r.reportProgress()
		}
	}
}

// drive asks ctx before every step, so that none begins after a cancellation.
func (r *run) drive(ctx context.Context, c *chain, until int) error {
	return c.guard(func() {
		// Workers share the counter, so they touch it only now and then.
		for batch := 1; c.walker.Steps < until && ctx.Err() == nil; batch = min(2*batch, 256) {
			from := c.walker.Steps
			for end := min(until, from+batch); c.walker.Steps < end && ctx.Err() == nil; {
				c.step()
			}
			r.done.Add(int64(c.walker.Steps - from))
		}
	})
}

func (r *run) reportProgress() {
	if s := r.settings; s.Progress != nil {
		s.Progress(int(r.done.Load()), s.Chains*(s.Warmup+s.Draws))
	}
}
