package sphmc

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

// A job takes steps of chain i until it is done. It asks ctx before every step,
// so that none begins after a cancellation.
type job func(ctx context.Context, i int) (done bool, err error)

// work does a job for every chain, pausing for saves.
func (r *run) work(ctx context.Context, j job) error {
	for {
		start, live := time.Now(), ctx.Err() == nil
		done, err := r.shift(ctx, j)
		if r.sampling && live {
			r.samplingTime += time.Since(start)
		}
		switch {
		case done || err != nil:
			return err
		case ctx.Err() != nil:
			return errors.Join(fmt.Errorf("sphmc: sampling stopped: %w", ctx.Err()), r.save())
		}
		if err := r.save(); err != nil {
			return err
		}
	}
}

// shift runs the chains in parallel until they are done, one fails, ctx is
// cancelled or a save is due.
func (r *run) shift(ctx context.Context, j job) (bool, error) {
	ctx, halt := context.WithCancel(ctx)
	defer halt()
	if r.settings.Checkpoint != "" {
		defer time.AfterFunc(time.Until(r.nextSave), halt).Stop()
	}
	done, errs, finished := make([]bool, len(r.chains)), make([]error, len(r.chains)), make(chan struct{})
	go func() {
		defer close(finished)
		inParallel(len(r.chains), r.settings.Workers, func(i int) {
			if done[i], errs[i] = j(ctx, i); errs[i] != nil {
				halt()
			}
		})
	}()
	for {
		select {
		case <-finished:
			return !slices.Contains(done, false), cmp.Or(errs...)
		case <-r.ticks:
			r.reportProgress()
		}
	}
}

// inParallel calls f with each of 0 to n−1, on so many goroutines.
func inParallel(n, workers int, f func(i int)) {
	var next atomic.Int64
	var group sync.WaitGroup
	for range min(workers, n) {
		group.Go(func() {
			for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
				f(i)
			}
		})
	}
	group.Wait()
}
